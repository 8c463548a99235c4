"""Membership of a word that is too long to spell out, given as a rope of letters.

All runs are followed at once. A shared part is followed once for each state and each top segment of the stack
that it looks at. The problem is PSPACE-complete, so this works only while runs are few and stacks are low.
"""

from collections.abc import Generator
from typing import Any, TypeVar

from hdpda.automata.builder import Table
from hdpda.automata.errors import TooLargeError
from hdpda.automata.languages.inclusion import without_dead_ends
from hdpda.automata.model import BOTTOM, EPSILON, Automaton
from hdpda.automata.runs.ropes import Rope, join, leaf

T = TypeVar("T")

Recursion = Generator[Any, Any, T]  # yields its recursive calls, and is sent their values
Configuration = tuple[int, tuple[int, ...]]  # a state, and a top segment of the stack

_END = -2  # as a letter: the word is over, and final states alone go on
_BUDGET = 20_000_000  # stack symbols in all configurations made


def evaluate(call: Recursion[T]) -> T:
    """Recursion without Python's limit on its depth."""
    calls, value = [call], None
    while True:
        try:
            calls.append(calls[-1].send(value))
            value = None
        except StopIteration as end:
            calls.pop()
            if not calls:
                result: T = end.value
                return result
            value = end.value


def accepts_long_word(automaton: Automaton, word: Rope) -> bool:
    """Exact, or raises `TooLargeError`."""
    runs, ended = _Runs(without_dead_ends(automaton)), join(word, leaf(_END))
    return any(evaluate(runs.within(ended, state, (BOTTOM,))) for state in automaton.initial)


class _Runs:
    """Each method gives the configurations after a part, or None if some run looks beneath the segment."""

    def __init__(self, automaton: Automaton) -> None:
        self._automaton = automaton
        self._known: dict[tuple[int, int, tuple[int, ...]], list[Configuration] | None] = {}
        self._budget = _BUDGET

    def within(self, part: Rope, state: int, stack: tuple[int, ...]) -> Recursion[list[Configuration] | None]:
        """On as little of the stack as will do."""
        for cut in reversed(range(len(stack))):
            key = (id(part), *self._charged(state, stack[cut:]))
            if key not in self._known:
                self._known[key] = yield self._exactly(part, state, stack[cut:])
            if (after := self._known[key]) is not None:
                return [self._charged(end, stack[:cut] + written) for end, written in after]
        return None

    def _exactly(
        self, part: Rope, state: int, stack: tuple[int, ...]
    ) -> Recursion[list[Configuration] | None]:
        if len(part) == 2:
            return self._reading(part[1], state, stack)
        reached = [(state, stack)]
        for half in part[1:]:
            following: dict[Configuration, None] = {}
            for configuration in reached:
                if (after := (yield self.within(half, *configuration))) is None:
                    return None
                following.update(dict.fromkeys(after))
            reached = list(following)
        return reached

    def _reading(self, letter: int, start: int, segment: tuple[int, ...]) -> list[Configuration] | None:
        silent, after = Table([(start, segment)]), Table()
        for state, stack in silent.keys:
            if not stack:
                return None
            if letter == _END and state in self._automaton.final:
                return [(state, stack)]
            moves = self._automaton.moves(state, stack[-1])
            for read, table in ((EPSILON, silent), (letter, after)):
                for move in moves.get(read, ()):
                    table(self._charged(move.target, stack[:-1] + move.write))
        return after.keys

    def _charged(self, state: int, stack: tuple[int, ...]) -> Configuration:
        self._budget -= 20 + len(stack)
        if self._budget < 0:
            raise TooLargeError
        return state, stack
