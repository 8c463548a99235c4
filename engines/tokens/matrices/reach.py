"""Which states can be met on the stack level that a call opens.

Frames need only these states, and so do not differ in exits that no play takes. In a program each level is
one procedure. Where most calls reach most states, telling the levels apart costs more than it saves, and
all levels above the bottom are taken as one.
"""

from collections.abc import Iterable

from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import BOTTOM
from hdpda.engines.tokens.matrices.groups import Groups

_CALLS_REPEATED = 4  # how many levels may, on average, share a call
_STATES_REPEATED = 60


class Level:
    """The states reached from some entries by words that are well matched, or that leave the stack empty."""

    __slots__ = ("callers", "calls", "exits", "states")

    def __init__(self) -> None:
        self.states: dict[int, None] = {}  # in the order of discovery
        self.calls: dict[tuple[int, int], tuple[int, Level]] = {}  # by group and letter: symbols, level above
        self.callers: dict[int, dict[Level, None]] = {}  # by the group of symbols pushed
        self.exits: dict[int, set[int]] = {}  # by the group of symbols popped


def levels_of(groups: Groups) -> list[Level]:
    """The first is the level of the empty stack."""
    try:
        return _Reach(groups, apart=True).levels()
    except TooLargeError:
        return _Reach(groups, apart=False).levels()


class _Reach:
    def __init__(self, groups: Groups, apart: bool) -> None:
        self._groups = groups
        self._apart = apart
        self._bottom = Level()
        self._by_entries: dict[frozenset[int], Level] = {}
        self._callees: dict[tuple[int, int], Level] = {}
        self._pending: list[tuple[Level, int]] = []
        self._calls = 0

    def levels(self) -> list[Level]:
        groups, pending = self._groups, self._pending
        of, first, allowed = groups.of, groups.first_symbol, _STATES_REPEATED * groups.first_symbol
        self._add(self._bottom, groups.initial)
        while pending:
            level, state = pending.pop()
            if (allowed := allowed - 1) < 0:
                raise TooLargeError
            states = level.states
            for _, letter, top, target, pops, push in groups.rules[state]:
                if pops:
                    symbols = of[first + top]
                    exits = level.exits.setdefault(symbols, set())
                    if target not in exits:
                        exits.add(target)
                        for caller in level.callers.get(symbols, ()):
                            self._add(caller, (target,))
                elif top == BOTTOM and level is not self._bottom:
                    continue
                elif push:
                    if (of[state], letter) not in level.calls:
                        self._call(level, of[state], letter, of[first + push[0]])
                elif target not in states:
                    states[target] = None
                    pending.append((level, target))
        return [self._bottom, *self._by_entries.values()]

    def _add(self, level: Level, states: Iterable[int]) -> None:
        for state in states:
            if state not in level.states:
                level.states[state] = None
                self._pending.append((level, state))

    def _call(self, level: Level, group: int, letter: int, symbols: int) -> None:
        callee = self._callees.get((group, letter))
        if callee is None:
            rules, members = self._groups.rules, self._groups.members[group]
            entries = frozenset(r.target for state in members for r in rules[state] if r.letter == letter)
            key = entries if self._apart else frozenset()
            callee = self._by_entries.get(key) or self._by_entries.setdefault(key, Level())
            self._callees[group, letter] = callee
            self._add(callee, entries)
        self._calls += 1
        if self._apart and self._calls > _CALLS_REPEATED * (len(self._callees) + 10):
            raise TooLargeError
        level.calls[group, letter] = symbols, callee
        callers = callee.callers.setdefault(symbols, {})
        if level not in callers:
            callers[level] = None
            self._add(level, callee.exits.get(symbols, ()))
