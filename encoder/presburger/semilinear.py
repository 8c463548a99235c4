"""Semilinear sets of vectors of naturals, with union, sum and star. A vector is a term without a constant."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from math import gcd
from typing import NamedTuple

from hdpda.automata.errors import InternalError, TooLargeError
from hdpda.encoder.presburger.elimination import eliminated
from hdpda.encoder.presburger.formulas import (
    ONE,
    Atom,
    Cube,
    Region,
    Term,
    coefficient,
    combined,
    is_zero,
    term_of,
)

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
    cubes: list[Cube] = []
    while vectors:
        regions = {part: _convex_region(part, coordinates) for part in vectors}
        cubes += (cube for region in regions.values() for cube in region or ())
        vectors = union(piece for part in vectors if regions[part] is None for piece in _split(part))
    return tuple(dict.fromkeys(cubes))


def _convex_region(part: Linear, coordinates: Sequence[str]) -> Region | None:
    """The part as one cube, if that is easy. It is whenever the periods are linearly independent."""
    multiples = {f"k{index}": period for index, period in enumerate(part.periods)}
    atoms = [Atom(((multiple, 1),)) for multiple in multiples]
    for name in coordinates:
        row = {multiple: coefficient(period, name) for multiple, period in multiples.items()}
        atoms += is_zero(term_of({**row, ONE: coefficient(part.base, name), name: -1}))
    return eliminated(atoms, list(multiples))


def _split(part: Linear) -> Iterator[Linear]:
    """The same set, in pieces with one period fewer.

    If a sum of some periods equals a sum of others, the first can be traded for the second until one of its
    periods occurs less often than the trade needs (Eilenberg and Schützenberger).
    """
    base, periods = part
    relation = _relation(periods)
    sign = 1 if sum(relation) < 0 else -1  # the side with fewer terms
    for index, (period, needed) in enumerate(zip(periods, relation, strict=True)):
        others = periods[:index] + periods[index + 1 :]
        yield from (Linear(combined(base, period, 1, times), others) for times in range(sign * needed))


def _relation(periods: Periods) -> list[int]:
    """Factors, not all 0, with which these linearly dependent periods add up to zero."""
    tags = [f"k{index}" for index in range(len(periods))]  # they record how a row was combined
    pivots: list[tuple[str, Term]] = []
    for tag, period in zip(tags, periods, strict=True):
        row = combined(period, ((tag, 1),))
        for name, pivot in pivots:
            row = combined(row, pivot, coefficient(pivot, name), -coefficient(row, name))
        coordinates = [name for name, _ in row if name not in tags]
        if not coordinates:
            common = gcd(*(factor for _, factor in row))
            return [coefficient(row, name) // common for name in tags]
        pivots.append((coordinates[0], row))
    raise InternalError("independent periods did not give one cube")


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
