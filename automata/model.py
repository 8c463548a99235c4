"""Pushdown automata as immutable values.

States, letters and stack symbols are indices into the automaton's name tables. Integers keep every
iteration order, and so every output, independent of Python's string hashing.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from enum import Enum
from functools import cached_property
from typing import Any, NamedTuple

from hdpda.automata.display import Displayable

EPSILON = -1  # as a letter: read nothing
BOTTOM = -1  # as a stack symbol: the marker that is never pushed or popped
ANY = -2  # as a rule's top: whatever is there

Word = tuple[int, ...]
NamedWord = tuple[str, ...]


def shortlex(word: Word) -> tuple[int, Word]:
    return len(word), word


class Kind(Enum):
    """What a letter does to the stack of a visibly pushdown automaton."""

    CALL = "call"
    RETURN = "return"
    INTERNAL = "internal"


class Rule(NamedTuple):
    """`source letter [top] -> target pop push ...`; the last symbol pushed is the new top."""

    source: int
    letter: int
    top: int
    target: int
    pop: bool
    push: tuple[int, ...]


class Move(NamedTuple):
    """A rule as it acts in one mode: `write` replaces the top, and starts with BOTTOM on the empty stack."""

    target: int
    write: tuple[int, ...]
    rule: int  # index of the first rule that makes this move


Moves = Mapping[int, tuple[Move, ...]]  # by letter, EPSILON included


@dataclass(frozen=True, kw_only=True, repr=False)
class Automaton(Displayable):
    """A pushdown automaton that accepts by final state. Make one with `load`, `parse` or `catalogue`.

    >>> import hdpda
    >>> counter = hdpda.parse("initial p\\nfinal p\\np a -> p push X\\np b [X] -> p pop")
    >>> counter.states, counter.letters, counter.symbols, counter.size
    (('p',), ('a', 'b'), ('X',), 2)
    """

    states: tuple[str, ...]
    letters: tuple[str, ...]
    symbols: tuple[str, ...]
    initial: tuple[int, ...]
    final: frozenset[int]
    rules: tuple[Rule, ...]
    kinds: tuple[Kind, ...] | None = None  # one for each letter, if declared a VPA

    name: str | None = field(default=None, compare=False)
    lines: tuple[int | None, ...] = field(default=(), compare=False)  # where each rule was read
    included_from: str | None = field(default=None, compare=False)  # the file of those lines, if another
    origins: tuple[str, ...] = field(default=(), compare=False)  # each rule in its author's terms, if other
    wildcard: str | None = field(default=None, compare=False)  # in a pattern, the letter for all others
    warnings: tuple[str, ...] = field(default=(), compare=False)
    # Builds a finite automaton said to have the same language. `check` verifies this before relying on it.
    hint: Callable[[], "Automaton"] | None = field(default=None, compare=False)

    @property
    def size(self) -> int:
        """States plus stack symbols, the bottom not counted."""
        return len(self.states) + len(self.symbols)

    @cached_property
    def has_epsilon(self) -> bool:
        return any(rule.letter == EPSILON for rule in self.rules)

    @cached_property
    def letter_index(self) -> Mapping[str, int]:
        return {name: letter for letter, name in enumerate(self.letters)}

    def spell(self, word: Word) -> NamedWord:
        return tuple(self.letters[letter] for letter in word)

    def line_of(self, rule: int) -> int | None:
        return self.lines[rule] if self.lines else None

    def origin_of(self, rule: int) -> str | None:
        """Such as `expand S -> a S b`, in the parser of a grammar."""
        return self.origins[rule] if len(self.origins) == len(self.rules) else None

    def moves(self, state: int, top: int) -> Moves:
        """The distinct moves of a mode, by letter, in the order of the rules."""
        found = self._moves.get((state, top))
        if found is None:
            rules = self._rules_by_mode.get((state, ANY), []) + self._rules_by_mode.get((state, top), [])
            found = self._moves[state, top] = self._spell_out(sorted(rules), top)
        return found

    def tested_tops(self, state: int) -> list[int]:
        """The tops that some rule of this state names. It treats all other symbols alike."""
        return self._tested_tops.get(state, [])

    def _spell_out(self, rules: list[int], top: int) -> Moves:
        by_letter: dict[int, dict[tuple[int, tuple[int, ...]], Move]] = {}
        for index in rules:
            _, letter, _, target, pop, push = self.rules[index]
            if not (pop and top == BOTTOM):
                write = push if pop else (top, *push)
                by_letter.setdefault(letter, {}).setdefault((target, write), Move(target, write, index))
        return {letter: tuple(moves.values()) for letter, moves in by_letter.items()}

    # "Any top" rules are spelt out on demand: a nested word automaton has as many symbols as states.
    @cached_property
    def _moves(self) -> dict[tuple[int, int], Moves]:
        return {}

    @cached_property
    def _rules_by_mode(self) -> dict[tuple[int, int], list[int]]:
        by_mode: dict[tuple[int, int], list[int]] = {}
        for index, rule in enumerate(self.rules):
            by_mode.setdefault((rule.source, rule.top), []).append(index)
        return by_mode

    @cached_property
    def _tested_tops(self) -> dict[int, list[int]]:
        tops: dict[int, list[int]] = {}
        for state, top in self._rules_by_mode:
            if top != ANY:
                tops.setdefault(state, []).append(top)
        return tops

    def __getstate__(self) -> dict[str, Any]:
        """Leave the caches behind when crossing to another process."""
        return {entry.name: getattr(self, entry.name) for entry in fields(self)}

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        counts = f"{len(self.states)} states, {len(self.symbols)} stack symbols, {len(self.rules)} rules"
        return f"<Automaton{name}: {counts}>"
