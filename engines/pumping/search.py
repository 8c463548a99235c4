"""Which shapes and routes are tried for a claim, and in which order."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, combinations, groupby

from hdpda.automata.blocks.language import BlockLanguage
from hdpda.automata.blocks.pumping import ROUTES, Argument, Suffix, Target, Witness
from hdpda.engines.pumping.shape import Flaw, Marks, Shape
from hdpda.engines.pumping.suffixes import suffixes
from hdpda.solvers.sat import SolverGaveUp

_LEAST_BLOCKS = 3  # with two, a linear condition always gives a context-free language

Letters = tuple[str, ...]  # of the runs of a word


def search(claim: str, language: BlockLanguage) -> Argument | None:
    for target, shape in chain(_plain_attempts(claim, language), _quotient_attempts(claim, language)):
        if len(shape) - target.route.prefixes >= _LEAST_BLOCKS:
            with suppress(SolverGaveUp):
                if argument := Shape(target, shape).search():
                    return argument
    return None


def _plain_attempts(claim: str, language: BlockLanguage) -> Iterator[tuple[Target, Letters]]:
    for letters in _shapes(language):
        for route in (route for route in ROUTES[claim] if not route.quotient):
            target = Target(language, route)
            for shape in _with_marker(letters, target.marker) if route.prefixes else (letters,):
                yield target, shape


def _quotient_attempts(claim: str, language: BlockLanguage) -> Iterator[tuple[Target, Letters]]:
    """The prefix that is divided goes on as in some word of the language, in its last run or after it."""
    if not any(route.quotient for route in ROUTES[claim]):
        return
    shapes, divisions = _divisions(language)
    for route in ROUTES[claim]:
        for prefix, suffix in divisions if route.quotient else ():
            if suffix or route.complement != route.prefix_outside:  # else it is a plain route
                target, cut = Target(language, route, suffix), len(prefix)
                for letters in (letters for letters in shapes if letters[:cut] == prefix):
                    yield target, (*prefix, target.marker, *letters[cut - 1 :])
                    if letters[cut:]:
                        yield target, (*prefix, target.marker, *letters[cut:])


def _divisions(language: BlockLanguage) -> tuple[list[Letters], list[tuple[Letters, Suffix]]]:
    """The shapes of words with two long runs, and how to cut them into a prefix and a fixed word."""
    found = [(letters, *each) for letters in _shapes(language) for each in suffixes(language, letters)]
    by_rank = sorted(found, key=lambda each: each[1])
    divisions = ((letters[:cut], suffix) for letters, _, cut, suffix in by_rank)
    return list(dict.fromkeys(each[0] for each in found)), list(dict.fromkeys(divisions))


def quotients_for(claim: str, language: BlockLanguage, witness: Witness) -> Iterator[Target]:
    """Those worth trying on a witness with a marker."""
    attempts = _quotient_attempts(claim, language)
    return iter(dict.fromkeys(target for target, shape in attempts if shape == witness.letters))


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


def _shapes(language: BlockLanguage) -> Iterator[Letters]:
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


def _with_marker(letters: Letters, marker: str) -> Iterator[Letters]:
    """Within a run or between two, from the end backwards."""
    for run in reversed(range(len(letters))):
        yield (*letters[: run + 1], marker, *letters[run:])
        if run:
            yield (*letters[:run], marker, *letters[run:])
