"""Semilinear sets of vectors of naturals, with union, sum and star. A vector is a term without a constant."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from hdpda.automata.errors import TooLargeError
from hdpda.encoder.flat.elimination import eliminated
from hdpda.encoder.flat.formulas import ONE, Atom, Region, Term, coefficient, combined, is_zero, term_of

MAX_PARTS = 400
_MULTIPLES_TRIED = 16

Periods = tuple[Term, ...]  # none is zero


class Linear(NamedTuple):
    """The base, plus any sum of periods."""

    base: Term
    periods: Periods = ()


Semilinear = tuple[Linear, ...]

NOTHING: Semilinear = ()
ORIGIN: Semilinear = (Linear(()),)


def union(parts: Iterable[Linear]) -> Semilinear:
    """The union, without parts that others plainly contain or extend."""
    return _tidied(frozenset(parts))


@lru_cache(maxsize=1 << 12)
def plus(first: Semilinear, second: Semilinear) -> Semilinear:
    """All sums of a vector of each."""
    if ORIGIN in (first, second):
        return second if first == ORIGIN else first
    return union(
        Linear(combined(one.base, other.base), _generators(one.periods + other.periods))
        for one in first
        for other in second
    )


def star(vectors: Semilinear) -> Semilinear:
    """All finite sums. Since addition commutes, each part can be taken by itself."""
    sums = ORIGIN
    for base, periods in vectors:
        sums = plus(sums, union([*ORIGIN, Linear(base, _generators((base, *periods)))]))
    return sums


def region_of(vectors: Semilinear, coordinates: Sequence[str]) -> Region:
    """Exactly the set, as a formula. `coordinates` names all of its variables, and none is called `k...`."""
    cubes = []
    for base, periods in vectors:
        multiples = {f"k{index}": period for index, period in enumerate(periods)}
        atoms = [Atom(((multiple, 1),)) for multiple in multiples]
        for name in coordinates:
            row = {multiple: coefficient(period, name) for multiple, period in multiples.items()}
            atoms += is_zero(term_of({**row, ONE: coefficient(base, name), name: -1}))
        cubes += eliminated(atoms, list(multiples))
    return tuple(dict.fromkeys(cubes))


@lru_cache(maxsize=1 << 12)
def _tidied(parts: frozenset[Linear]) -> Semilinear:
    bases: dict[Periods, list[Term]] = {}
    kept = []
    for part in sorted(parts, key=_likely_bigger_first):
        if not _covered(part, bases):
            bases.setdefault(part.periods, []).append(part.base)
            kept.append(part)
        if len(kept) > MAX_PARTS:
            raise TooLargeError(f"more than {MAX_PARTS} linear sets in one formula")
    longer = [_extended(part, bases) for part in kept]
    return tuple(kept) if longer == kept else _tidied(frozenset(longer))


def _likely_bigger_first(part: Linear) -> tuple[int, int, int, Linear]:
    def size(*vectors: Term) -> int:
        return sum(factor for vector in vectors for _, factor in vector)

    return size(part.base), -len(part.periods), size(*part.periods), part


def _covered(part: Linear, bases: Mapping[Periods, list[Term]]) -> bool:
    """True only if one of these sets contains the part. A miss just leaves more parts than are needed."""
    return any(
        (gap := _gap(part.base, base)) is not None and _is_sum(gap, periods)
        for periods in bases
        if _spans(periods, part.periods)
        for base in bases[periods]
    )


def _extended(part: Linear, bases: Mapping[Periods, list[Term]]) -> Linear:
    """The part, started as many periods earlier as these sets hold all that this adds."""
    base, periods = part
    for period in periods:
        others = tuple(other for other in periods if other != period)
        while (earlier := _gap(base, period)) is not None and _covered(Linear(earlier, others), bases):
            base = earlier
    return Linear(base, periods)


@lru_cache(maxsize=1 << 16)
def _gap(bigger: Term, smaller: Term) -> Term | None:
    """The difference, if it is a vector of naturals."""
    difference = combined(bigger, smaller, 1, -1)
    return difference if all(factor > 0 for _, factor in difference) else None


@lru_cache(maxsize=1 << 14)
def _spans(periods: Periods, vectors: Periods) -> bool:
    return all(_is_sum(vector, periods) for vector in vectors)


@lru_cache(maxsize=1 << 14)
def _generators(periods: Periods) -> Periods:
    """Fewer periods with the same sums."""
    kept = tuple(sorted(set(periods) - {()}))
    for period in kept:
        others = tuple(other for other in kept if other != period)
        if _is_sum(period, others):
            kept = others
    return kept


@lru_cache(maxsize=1 << 16)
def _is_sum(vector: Term, periods: Periods) -> bool:
    """True only if the vector is a sum of periods."""
    if not vector:
        return True
    if not periods:
        return False
    most = min(coefficient(vector, name) // factor for name, factor in periods[0])
    multiples = range(most, -1, -1)[:_MULTIPLES_TRIED]
    return any(_is_sum(combined(vector, periods[0], 1, -times), periods[1:]) for times in multiples)
