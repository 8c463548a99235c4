"""What a pumping argument is made of: the language that is pumped, a witness, marks and cases.

The lemma is applied to the target's intersection with the witness's *shape*: the regular language with a⁺ for
each block a of the witness that grows with m, and the other blocks as they are. Then v and x each lie within
one growing block, since otherwise uv²wx²y is not of that shape.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, count
from typing import NamedTuple

from hdpda.automata.blocks.language import BlockLanguage


class Route(NamedTuple):
    """From L to the language that is pumped: L or its complement, or else the words p#q with pq in that.

    Those are restricted by whether pr is in L, for a fixed word r. A resolver's configuration after p accepts
    exactly the continuations of p, and the configurations that accept r form a regular set. So an automaton
    can keep on its stack whether it is in one, and read # just then. To read # when it is not in one, it must
    have no other run.
    """

    name: str
    complement: bool  # pq is outside L
    prefixes: bool  # there is a marker
    prefix_outside: bool = False  # pr is outside L
    quotient: bool = False  # r is part of the argument; else it is empty


ITSELF = Route("language", False, False)
_COMPLEMENT = Route("complement", True, False)
_PREFIXES = Route("prefixes", False, True)
_BOTH = Route("prefixes-of-complement", True, True, True)
_QUOTIENTS = (
    Route("quotient", False, True, False, True),
    Route("quotient-then-complement", True, True, False, True),
    Route("quotient-of-complement", True, True, True, True),
    Route("quotient-of-complement-then-language", False, True, True, True),
)

# For each claim, the languages that would be context-free if it were false. Only DCFL has complements.
ROUTES = {
    "not-cfl": (ITSELF,),
    "not-dcfl": (ITSELF, _COMPLEMENT, _PREFIXES, _BOTH, *_QUOTIENTS),
    "not-hd-cfl": (ITSELF, _PREFIXES, _QUOTIENTS[0]),
}


class Run(NamedTuple):
    """A block of a witness: `slope` · m + `offset` times one letter, which its neighbours do not have."""

    letter: str
    slope: int
    offset: int


Suffix = tuple[Run, ...]  # a fixed word: no run has a slope


def marker_for(language: BlockLanguage) -> str:
    """The first of #, #1, #2, ... that is not a letter of the language."""
    return next(name for n in count() if (name := f"#{n or ''}") not in language.letters)


@dataclass(frozen=True)
class Target:
    """The language that is shown not to be context-free."""

    language: BlockLanguage
    route: Route
    suffix: Suffix = ()  # the word r

    @property
    def marker(self) -> str:
        return marker_for(self.language)

    def accepts(self, word: tuple[str, ...], on_step: Callable[[], None] = lambda: None) -> bool:
        accepts, route = self.language.accepts, self.route
        if route.prefixes:
            if word.count(self.marker) != 1:
                return False
            cut = word.index(self.marker)
            ending = tuple(run.letter for run in self.suffix for _ in range(run.offset))
            if accepts(word[:cut] + ending, on_step) == route.prefix_outside:
                return False
            word = word[:cut] + word[cut + 1 :]
        return accepts(word, on_step) != route.complement


@dataclass(frozen=True)
class Witness:
    runs: tuple[Run, ...]

    @property
    def letters(self) -> tuple[str, ...]:
        return tuple(run.letter for run in self.runs)

    @property
    def growing(self) -> tuple[int, ...]:
        return tuple(index for index, run in enumerate(self.runs) if run.slope)

    @property
    def least_m(self) -> int:
        """From here on no block is empty. That loses nothing: any number above a pumping length is one."""
        return max([1, *(-run.offset // run.slope + 1 for run in self.runs if run.slope)])

    def lengths(self, m: int) -> list[int]:
        return [run.slope * m + run.offset for run in self.runs]


Place = tuple[int, ...]  # the one or two blocks in which vx has letters


def places(growing: Sequence[int]) -> Iterator[Place]:
    yield from ((block,) for block in growing)
    yield from combinations(growing, 2)


@dataclass(frozen=True)
class Case:
    """Whenever vx has letters in exactly these blocks, one of the exponents leaves the target."""

    blocks: Place
    exponents: tuple[int, ...]


@dataclass(frozen=True)
class Argument:
    """Says that no split has vx in a place for which it has no case."""

    target: Target
    witness: Witness
    marked: tuple[int, ...] | None  # blocks, for Ogden's lemma; None for the plain lemma, which marks all
    cases: tuple[Case, ...]

    def exponents_at(self, place: Place) -> tuple[int, ...]:
        return next((case.exponents for case in self.cases if case.blocks == place), ())
