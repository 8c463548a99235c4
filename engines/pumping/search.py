"""Which shapes and routes are tried for a claim, and in which order."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, groupby

from hdpda.automata.blocks.language import BlockLanguage
from hdpda.automata.blocks.pumping import ROUTES, Argument, Target, Witness
from hdpda.engines.pumping.shape import Flaw, Marks, Shape
from hdpda.solvers.sat import SolverGaveUp

_LEAST_BLOCKS = 3  # with two, a linear condition always gives a context-free language


def search(claim: str, language: BlockLanguage) -> Argument | None:
    for letters in _shapes(language):
        for route in ROUTES[claim]:
            target = Target(language, route)
            for shape in _with_marker(letters, target.marker) if route.prefixes else (letters,):
                if len(shape) - route.prefixes >= _LEAST_BLOCKS:
                    with suppress(SolverGaveUp):
                        if argument := Shape(target, shape).search():
                            return argument
    return None


def argue(target: Target, witness: Witness) -> Argument | Flaw:
    """An argument on a witness that grows, or else its first flaw under the plain lemma."""
    shape = Shape(target, witness.letters)
    first = next(shape.flaws(witness, None), None)
    if first is None:
        return shape.argument(witness, None)
    for marked in _markings(witness) if first.place else ():
        if next(shape.flaws(witness, marked), None) is None:
            return shape.argument(witness, marked)
    return first


def _markings(witness: Witness) -> Iterator[Marks]:
    for count in range(1, len(witness.growing)):
        yield from combinations(witness.growing, count)


def _shapes(language: BlockLanguage) -> Iterator[tuple[str, ...]]:
    """The letters of the runs of a word, as more and more blocks are empty."""
    blocks = dict(enumerate(language.blocks))
    optional = [index for index, block in blocks.items() if block.may_be_empty]
    seen = set()
    for count in range(len(optional) + 1):
        for empty in combinations(optional, count):
            kept = (block.letter for index, block in blocks.items() if index not in empty)
            letters = tuple(letter for letter, _ in groupby(kept))
            if letters not in seen:
                seen.add(letters)
                yield letters


def _with_marker(letters: tuple[str, ...], marker: str) -> Iterator[tuple[str, ...]]:
    """Within a run or between two, from the end backwards."""
    for run in reversed(range(len(letters))):
        yield (*letters[: run + 1], marker, *letters[run:])
        if run:
            yield (*letters[:run], marker, *letters[run:])
