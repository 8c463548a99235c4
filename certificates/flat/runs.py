"""What a configuration of symbolic size accepts, and where it can move, as exact formulas.

Variables count the repetitions of blocks:

    x0, x1, ...   in the stack, from the bottom
    y0, y1, ...   in the stack after a move, from the bottom
    n0, n1, ...   in the word, from its end, so that words with the same end share their work

Each question is one about a larger pushdown system. It loads a stack of the given shape, runs the automaton
along the shape of the word and, for a move, unloads the stack against the shape of the target. Starting a
repeated block counts 1 for its variable. The answer is the Parikh image of the runs that get through.
"""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from hdpda.automata.builder import Table
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Word
from hdpda.automata.runs.ropes import EMPTY
from hdpda.automata.runs.summaries import GOAL, Summaries
from hdpda.certificates.flat.outline import Position
from hdpda.certificates.flat.shapes import Block, Shape, repetitions
from hdpda.encoder.presburger.formulas import Region, renamed
from hdpda.encoder.presburger.parikh import ParikhImages, Production
from hdpda.encoder.presburger.semilinear import ORIGIN, Linear, Semilinear, region_of

# The first field of a control.
LOAD = 0  # (LOAD, cursor, control): push the rest of a shape, then go on in `control`
READ = 1  # (READ, state, cursor): accept the rest of a shape
MOVE = 2  # (MOVE, state, letter, target, cursor): make ε-moves, then read `letter` into `target`
UNLOAD = 3  # (UNLOAD, cursor): pop the rest of a reversed shape, down to the bottom
DONE = (4,)

Control = tuple[Any, ...]
Edge = tuple[Semilinear, Control, Word]  # what it counts, the next control, what replaces the top


def stack_variables(shape: Shape) -> list[str]:
    return [f"x{index}" for index in range(repetitions(shape))]


def next_variables(shape: Shape) -> list[str]:
    return [f"y{index}" for index in range(repetitions(shape))]


def word_variables(shape: Shape) -> list[str]:
    return [f"n{index}" for index in reversed(range(repetitions(shape)))]


def after_move(region: Region, target: Position) -> Region:
    """A region of the target's configurations, in y instead of x."""
    return renamed(
        region, dict(zip(stack_variables(target.stack), next_variables(target.stack), strict=True))
    )


def starting_with(letter: int, shape: Shape) -> Shape:
    return (Block((letter,), False), *shape)


class _Cursors:
    """Numbers the places in shapes. A place is what remains: words, each with its variable if it repeats."""

    def __init__(self) -> None:
        self._places = Table()
        self.steps = cache(self._steps)

    def start(self, shape: Shape, variables: Iterable[str]) -> int:
        names = iter(variables)
        return self._places(tuple((word, next(names) if repeated else None) for word, repeated in shape))

    def may_end(self, cursor: int) -> bool:
        return all(variable for _, variable in self._places.keys[cursor])

    def _steps(self, cursor: int) -> list[tuple[int, Semilinear, int]]:
        """Each item that can come next, with what it counts and the cursor after it."""
        steps = []
        blocks = self._places.keys[cursor]
        for index, (word, variable) in enumerate(blocks):
            rest = ((word[1:], None),) if word[1:] else ()
            if variable is None:
                steps.append((word[0], ORIGIN, self._places(rest + blocks[index + 1 :])))
                break
            steps.append((word[0], (Linear(((variable, 1),)),), self._places(rest + blocks[index:])))
        return steps


class Runs:
    """The formulas of one automaton. Each implies that its variables are naturals."""

    def __init__(self, automaton: Automaton, budget: float = math.inf) -> None:
        self.automaton = automaton
        self._cursors = _Cursors()
        self._edges = cache(lambda control, top: list(self._find_edges(control, top)))
        self._ends = cache(self._find_ends)
        self._region = cache(self._find_region)
        self._summaries = Summaries(
            lambda control, top: ((EMPTY, after, write) for _, after, write in self._edges(control, top)),
            lambda control: control == DONE,
        )
        self._images = ParikhImages(self._productions, budget)

    def accepts(self, position: Position, word: Shape) -> Region:
        """The x and n for which the configuration accepts the word, trailing ε-moves allowed."""
        variables = word_variables(word)
        control = (READ, position.state, self._cursors.start(word, variables))
        return self._region(position.stack, control, tuple(variables))

    def moves(self, source: Position, letter: int, target: Position) -> Region:
        """The x and y for which ε-moves and then one move on the letter lead from source to target."""
        variables = next_variables(target.stack)
        top_first = tuple(Block(word[::-1], repeated) for word, repeated in reversed(target.stack))
        control = (MOVE, source.state, letter, target.state, self._cursors.start(top_first, variables[::-1]))
        return self._region(source.stack, control, tuple(variables))

    def _find_region(self, stack: Shape, control: Control, variables: Sequence[str]) -> Region:
        loading = (LOAD, self._cursors.start(stack, stack_variables(stack)), control)
        return region_of(self._images.of((loading, (BOTTOM,), GOAL)), [*stack_variables(stack), *variables])

    def _find_edges(self, control: Control, top: int) -> Iterator[Edge]:
        cursors, phase = self._cursors, control[0]
        if phase == LOAD:
            for symbol, counted, after in cursors.steps(control[1]):
                yield counted, (LOAD, after, control[2]), (top, symbol)
            if cursors.may_end(control[1]):
                yield ORIGIN, control[2], (top,)
        elif phase == UNLOAD:
            for symbol, counted, after in cursors.steps(control[1]):
                if symbol == top:
                    yield counted, (UNLOAD, after), ()
            if top == BOTTOM and cursors.may_end(control[1]):
                yield ORIGIN, DONE, (top,)
        elif control != DONE:
            yield from self._automaton_edges(control, top)

    def _automaton_edges(self, control: Control, top: int) -> Iterator[Edge]:
        phase, state, cursor = control[0], control[1], control[-1]
        moves = self.automaton.moves(state, top)
        for move in moves.get(EPSILON, ()):
            yield ORIGIN, (phase, move.target, *control[2:]), move.write
        if phase == MOVE:
            for move in moves.get(control[2], ()):
                if move.target == control[3]:
                    yield ORIGIN, (UNLOAD, cursor), move.write
            return
        for letter, counted, after in self._cursors.steps(cursor):
            for move in moves.get(letter, ()):
                yield counted, (READ, move.target, after), move.write
        if state in self.automaton.final and self._cursors.may_end(cursor):
            yield ORIGIN, DONE, (top,)

    def _find_ends(self, control: Control, segment: Word) -> set[Hashable]:
        """The controls in which the segment can be popped, and GOAL if DONE can be reached before that."""
        ends: set[Hashable] = {control}
        for top in reversed(segment):
            ends = {end for at in ends for end in ([GOAL] if at is GOAL else self._summaries.of(at, top))}
        return ends

    def _productions(self, nonterminal: tuple[Control, Word, Hashable]) -> Iterator[Production]:
        """The runs from a control, with a segment on top of the stack, to one of its `_ends`."""
        control, segment, end = nonterminal
        if not segment or (control == DONE and end is GOAL):
            yield ORIGIN, ()
        elif len(segment) == 1:
            for counted, after, write in self._edges(control, segment[0]):
                if end in self._ends(after, write):
                    yield counted, ((after, write, end),)
        else:
            for middle in self._summaries.of(control, segment[-1]):
                first = (control, segment[-1:], middle)
                if middle is GOAL:
                    if end is GOAL:
                        yield ORIGIN, (first,)
                elif end in self._ends(middle, segment[:-1]):
                    yield ORIGIN, (first, (middle, segment[:-1], end))
