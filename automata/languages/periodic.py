"""Periodic words in a regular language, and the conflicts between their positions.

A resolver's run on an infinite word has infinitely many steps: moments after which the stack is never
lower. What follows a step depends on its mode alone, so it is also a run from any other configuration of
that mode. Two positions conflict if that exchange, one way or the other, would accept a wrong word.
"""

from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.model import Word


class Position(NamedTuple):
    """A place in a periodic word. `ahead` repeats for ever, and leads from the DFA's `state` back to it."""

    state: int
    ahead: Word


def positions_of(dfa: Dfa, start: Position) -> list[Position]:
    """The positions of one turn of the loop."""
    state, loop = start
    positions = []
    for offset, letter in enumerate(loop):
        positions.append(Position(state, loop[offset:] + loop[:offset]))
        state = dfa.step[state][letter]
    return positions


def misleads(dfa: Dfa, position: Position, other: int, epsilon: bool) -> bool:
    """Whether some prefix of what lies ahead is accepted from the position, and not from the state `other`.

    With ε-moves a step may come after the test for acceptance, so the empty prefix does not count.
    """
    step, final = dfa.step, dfa.final
    own = position.state
    if not epsilon and own in final and other not in final:
        return True
    seen = set()
    while other != own and other not in seen:
        seen.add(other)
        for letter in position.ahead:
            own, other = step[own][letter], step[other][letter]
            if own in final and other not in final:
                return True
    return False


def conflict(dfa: Dfa, first: Position, second: Position, epsilon: bool) -> bool:
    """Whether steps at these positions must have different modes."""
    return misleads(dfa, first, second.state, epsilon) or misleads(dfa, second, first.state, epsilon)


def all_conflict(dfa: Dfa, words: list[Position], epsilon: bool) -> bool:
    """Whether each position of each word conflicts with each position of every other."""
    turns = [positions_of(dfa, word) for word in words]
    return all(
        conflict(dfa, first, second, epsilon)
        for one, other in combinations(turns, 2)
        for first, second in product(one, other)
    )


def stems(dfa: Dfa) -> dict[int, Word]:
    """A shortest word to each state."""
    found: dict[int, Word] = {0: ()}
    queue = [0]
    for state in queue:
        for letter, target in enumerate(dfa.step[state]):
            if target not in found:
                found[target] = (*found[state], letter)
                queue.append(target)
    return found


class Loops:
    """The periodic words whose every prefix extends to an accepted word, each in one rotation only.

    The list ends early, once the closed walks that were looked at have `budget` letters together.
    """

    def __init__(self, dfa: Dfa, budget: int) -> None:
        self._dfa, self._budget = dfa, budget
        # Letters that act alike give the same conflicts, so the first stands for all.
        columns: dict[tuple[int, ...], int] = {}
        for letter, column in enumerate(zip(*dfa.step, strict=True)):
            columns.setdefault(column, letter)
        self._letters = list(columns.values())
        sources: list[set[int]] = [set() for _ in dfa.step]
        for state in dfa.distance:
            for target in dfa.step[state]:
                sources[target].add(state)
        self._sources = sources
        self._arrivals = {state: [{state}] for state in sorted(dfa.distance)}

    def of_length(self, length: int) -> Iterator[Position]:
        """Those that repeat after `length` letters, and no sooner."""
        self._arrivals = {home: arrivals for home, arrivals in self._arrivals.items() if arrivals[-1]}
        for home, arrivals in self._arrivals.items():
            if self._budget <= 0:
                return
            # arrivals[n]: the states that reach `home` by n letters, through no lesser state
            while len(arrivals) <= length:
                arrivals.append({s for target in arrivals[-1] for s in self._sources[target] if s >= home})
            pending: list[tuple[int, Word]] = [(home, ())] if home in arrivals[length] else []
            while pending and self._budget > 0:
                state, word = pending.pop()
                if len(word) < length:
                    row, allowed = self._dfa.step[state], arrivals[length - len(word) - 1]
                    pending += [(row[a], (*word, a)) for a in reversed(self._letters) if row[a] in allowed]
                    continue
                self._budget -= length
                first, *others = positions_of(self._dfa, Position(home, word))
                if all(first < other for other in others):
                    yield first
