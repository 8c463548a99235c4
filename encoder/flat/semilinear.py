"""Semilinear sets of vectors of naturals, with union, sum and star. A vector is a term without a constant."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from hdpda.automata.errors import TooLargeError
from hdpda.encoder.flat.elimination import eliminated
from hdpda.encoder.flat.formulas import ONE, Atom, Region, Term, coefficient, combined, is_zero, term_of

MAX_PARTS = 400
_MULTIPLES_TRIED = 16


class Linear(NamedTuple):
    """The base, plus any sum of periods."""

    base: Term
    periods: tuple[Term, ...] = ()


Semilinear = tuple[Linear, ...]

NOTHING: Semilinear = ()
ORIGIN: Semilinear = (Linear(()),)


def union(parts: Iterable[Linear]) -> Semilinear:
    """The union, without parts that others plainly contain or extend."""
    kept: list[Linear] = []
    pending = sorted(set(parts), key=lambda part: (len(part.periods), part))
    while pending:
        part = pending.pop()
        if any(_contains(other, part) for other in kept):
            continue
        kept = [other for other in kept if not _contains(part, other)]
        pairs = (pair for other in kept for pair in ((part, other), (other, part)))
        pending += (longer for pair in pairs if (longer := _extended(*pair)))
        kept.append(part)
        if len(kept) > MAX_PARTS:
            raise TooLargeError(f"more than {MAX_PARTS} linear sets in one formula")
    return tuple(sorted(kept))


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


def _contains(bigger: Linear, smaller: Linear) -> bool:
    """May miss an inclusion, which only leaves a set with more parts than it needs."""
    return all(_is_sum(period, bigger.periods) for period in smaller.periods) and _is_sum(
        combined(smaller.base, bigger.base, 1, -1), bigger.periods
    )


def _extended(part: Linear, other: Linear) -> Linear | None:
    """The part, started one period earlier, if the other holds all that this adds."""
    for period in part.periods:
        base = combined(part.base, period, 1, -1)
        if _contains(other, Linear(base, tuple(rest for rest in part.periods if rest != period))):
            return Linear(base, part.periods)
    return None


@lru_cache(maxsize=1 << 14)
def _generators(periods: tuple[Term, ...]) -> tuple[Term, ...]:
    """Fewer periods with the same sums."""
    kept = tuple(sorted(set(periods)))
    for period in kept:
        others = tuple(other for other in kept if other != period)
        if _is_sum(period, others):
            kept = others
    return kept


@lru_cache(maxsize=1 << 16)
def _is_sum(vector: Term, periods: tuple[Term, ...]) -> bool:
    """True only if the vector is a sum of periods."""
    if not vector:
        return True
    if not periods or any(factor < 0 for _, factor in vector):
        return False
    most = min((coefficient(vector, name) // factor for name, factor in periods[0]), default=0)
    multiples = range(most, -1, -1)[:_MULTIPLES_TRIED]
    return any(_is_sum(combined(vector, periods[0], 1, -times), periods[1:]) for times in multiples)
