"""Shapes such as `a* $ (b c)*`, and a bounded regular language as a disjoint union of them.

A regular language is bounded exactly when no useful state of its DFA lies on two cycles. A word is then
fixed by its route through the DFA and by its number of turns round each cycle on that route.
"""

from collections.abc import Iterable
from typing import NamedTuple

from hdpda.automata.components import components
from hdpda.automata.errors import TooLargeError
from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.model import Word

MAX_SHAPES = 256


class Block(NamedTuple):
    word: Word  # letters or stack symbols; never empty
    repeated: bool  # any number of times, or else exactly once


Shape = tuple[Block, ...]


class Unbounded(Exception):
    """Two words can follow each other in any order, so no finite union of shapes covers the language."""

    def __init__(self, first: Word, second: Word) -> None:
        super().__init__(first, second)
        self.loops = (first, second)


def repetitions(shape: Shape) -> int:
    return sum(block.repeated for block in shape)


def instance(shape: Shape, counts: Iterable[int]) -> Word:
    """The word with these counts for the repeated blocks."""
    count = iter(counts)
    return tuple(item for block in shape for item in block.word * (next(count) if block.repeated else 1))


def shapes_of(language: Dfa) -> list[Shape]:
    """Each word of the language is an instance of one of these shapes, in one way."""
    useful = language.distance
    if 0 not in useful:
        return []
    onward = _cycle_edges(language)
    shapes: list[Shape] = []
    routes: list[tuple[int, Shape]] = [(0, ())]
    while routes:
        entry, shape = routes.pop()
        cycle = _cycle_from(entry, onward)
        if cycle:
            shape = (*shape, Block(cycle, True))
        for steps in range(len(cycle) or 1):
            state = language.after(cycle[:steps], entry)
            if state in language.final:
                shapes.append(_followed_by(shape, cycle[:steps]))
            for letter, target in enumerate(language.step[state]):
                if target in useful and (letter, target) != onward.get(state):
                    routes.append((target, _followed_by(shape, (*cycle[:steps], letter))))
        if len(shapes) > MAX_SHAPES:
            raise TooLargeError(f"more than {MAX_SHAPES} shapes of words or stacks")
    return shapes


def _followed_by(shape: Shape, word: Word) -> Shape:
    if shape and not shape[-1].repeated:
        shape, word = shape[:-1], shape[-1].word + word
    return (*shape, Block(word, False)) if word else shape


def _cycle_from(entry: int, onward: dict[int, tuple[int, int]]) -> Word:
    word: list[int] = []
    state = entry
    while state in onward and not (word and state == entry):
        letter, state = onward[state]
        word.append(letter)
    return tuple(word)


def _cycle_edges(language: Dfa) -> dict[int, tuple[int, int]]:
    """For each useful state on a cycle, the letter and the state that come next on it."""
    onward = {}
    for component in components([0], lambda s: (t for t in language.step[s] if t in language.distance)):
        members = set(component)
        for state in component:
            inside = [edge for edge in enumerate(language.step[state]) if edge[1] in members]
            if len(inside) > 1:
                back = Dfa(letters=language.letters, step=language.step, final=frozenset({state}))
                raise Unbounded(*((letter, *back.shortest_from(target)) for letter, target in inside[:2]))
            if inside:
                onward[state] = inside[0]
    return onward
