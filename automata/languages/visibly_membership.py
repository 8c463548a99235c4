"""Membership for VPAs in linear time: determinise along the word, then read a run off backwards.

Steps between the same subsets are computed once, so a long word costs a few look-ups a letter.
"""

from collections.abc import Sequence
from functools import cache, reduce
from typing import Any

from hdpda.automata.constructions.determinize import Subset, Subsets
from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import BOTTOM, Automaton, Kind, Move, Word
from hdpda.automata.runs.long_runs import follow
from hdpda.automata.runs.membership import FurthestRun
from hdpda.automata.runs.ropes import Rope, join, leaf, rope_of

Triple = tuple[int, int, int]  # a member of a `Subset`: (entry, top, state)


def visibly_furthest_run(vpa: Automaton, word: Word) -> FurthestRun | None:
    """None without an initial state. The automaton has its `kinds`."""
    assert vpa.kinds is not None
    subsets = Subsets(vpa)
    stay, call, resume = cache(subsets.stay), cache(subsets.call), cache(subsets.resume)
    shared: dict[Subset, Subset] = {}
    reached, open_calls = [subsets.start], []
    call_of: dict[int, int] = {}  # for the position of a return, that of its call
    for position, letter in enumerate(word):
        if vpa.kinds[letter] is Kind.CALL:
            open_calls.append(position)
            after = call(reached[-1], letter)
        elif vpa.kinds[letter] is Kind.RETURN and open_calls:
            opened = call_of[position] = open_calls.pop()
            after = resume(reached[opened], word[opened], reached[-1], letter)
        else:
            after = stay(reached[-1], letter)
        if not after:
            break
        reached.append(shared.setdefault(after, after))
    if not vpa.initial:
        return None
    read = len(reached) - 1
    last = min(reached[-1], key=lambda triple: (triple[2] not in vpa.final, triple))
    moves = _backwards(vpa, word[:read], reached, call_of, last)
    start = vpa.rules[moves[0].rule].source if moves else last[2]
    return FurthestRun(read == len(word) and last[2] in vpa.final, read, start, rope_of(moves))


def _backwards(
    vpa: Automaton, word: Word, reached: list[Subset], call_of: dict[int, int], at: Triple
) -> list[Move]:
    @cache
    def steps_into(subset: Subset, letter: int) -> dict[Triple, tuple[Triple, Move]]:
        """For each triple that the letter leads to, one way there. A return stays on its level."""
        ways = {}
        for entry, top, state in sorted(subset):
            for move in vpa.moves(state, top).get(letter, ()):
                level = (move.target, move.write[1]) if len(move.write) == 2 else (entry, top)
                ways[(*level, move.target)] = ((entry, top, state), move)
        return ways

    @cache
    def matched(
        caller: Subset, call: int, inner: Subset, letter: int, after: Triple
    ) -> tuple[Triple, Move, Triple]:
        returns = steps_into(inner, letter)
        return next(
            (before, move, way_out)
            for before in sorted(caller)
            if before[:2] == after[:2]
            for move in vpa.moves(before[2], before[1]).get(call, ())
            if (way_out := (move.target, move.write[1], after[2])) in returns
        )

    moves: list[Move] = []
    calls: dict[int, tuple[Triple, Move]] = {}
    for position in reversed(range(len(word))):
        if (opened := call_of.get(position)) is not None:
            caller, call_move, at = matched(
                reached[opened], word[opened], reached[position], word[position], at
            )
            calls[opened] = (caller, call_move)
        at, move = calls[position] if position in calls else steps_into(reached[position], word[position])[at]
        moves.append(move)
    return moves[::-1]


class Continuations:
    """Membership from any configuration, for words as ropes: a shared part is mostly read once.

    Raises `TooLargeError` once all questions together have cost more steps than `budget`.
    """

    def __init__(self, vpa: Automaton, budget: int = 1_000_000) -> None:
        assert vpa.kinds is not None
        self._kinds = vpa.kinds
        self._subsets = Subsets(vpa)
        self._budget = budget

    def accepts(self, state: int, stack: Sequence[int], word: Rope) -> bool:
        """`stack` starts with BOTTOM, and has its top last."""
        beneath = [leaf((symbol,)) for symbol in stack[:-1]]
        start = frozenset([(BOTTOM, stack[-1], state)])
        return self._subsets.accepts(follow(reduce(join, [*beneath, word]), start, self._step))

    def _step(self, subset: Subset, top: Any, item: Any) -> tuple[Subset, tuple[Any, ...]]:
        """The machine's stack holds (caller, call letter), above a (symbol,) for each one that was given."""
        self._budget -= 1 + len(subset)
        if self._budget < 0:
            raise TooLargeError
        subsets = self._subsets
        if isinstance(item, tuple):
            return subset, (top, item)
        if self._kinds[item] is Kind.CALL:
            return subsets.call(subset, item), (top, (subset, item))
        if self._kinds[item] is Kind.INTERNAL or top == BOTTOM:
            return subsets.stay(subset, item), (top,)
        if len(top) == 2:
            return subsets.resume(top[0], top[1], subset, item), ()
        return frozenset((BOTTOM, top[0], state) for _, _, state in subsets.stay(subset, item)), ()
