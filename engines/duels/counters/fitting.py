"""A short union of linear conditions that holds on some points and not on others.

Conjunctions are grown by information gain, as in Quinlan's FOIL, over ever richer stocks of conditions. The
cheapest result wins, since simple conditions are the ones that hold beyond the points.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, pairwise, permutations, product
from math import gcd, inf, log
from operator import mul
from typing import NamedTuple

from hdpda.automata.duels.gauges import Counts
from hdpda.certificates.duels.counters import Condition, Region

_STEEPEST = 6
_MODULI = (2, 3, 4, 5, 6)
_PER_UNIT = 0.35  # what a condition costs for each unit of its bound
_LEAST_COSTS = (1.0, 1.6, 2.5)  # of a condition in each stock

_Direction = tuple[tuple[int, ...], int, float]  # weights, a modulus and a cost


class _Candidate(NamedTuple):
    condition: Condition
    cost: float
    points: int  # a bit for each point that it holds on


def fit(inside: Sequence[Counts], outside: Sequence[Counts], hers: int) -> Region:
    """The first `hers` coordinates are her counts."""
    if not inside or not outside:
        return ((),) if inside else ()
    points, wanted = [*inside, *outside], (1 << len(inside)) - 1
    everything = (1 << len(points)) - 1
    candidates: dict[int, _Candidate] = {}
    best: list[list[_Candidate]] = []
    least = inf
    for least_cost, stock in zip(_LEAST_COSTS, _stocks(hers, len(points[0])), strict=True):
        if least <= least_cost + 1:
            break
        for candidate in (c for direction in stock for c in _candidates(direction, points)):
            useful = candidate.points & wanted and candidate.points | wanted != everything
            if useful and candidate.cost < candidates.get(candidate.points, (None, inf))[1]:
                candidates[candidate.points] = candidate
        cubes = _cover(list(candidates.values()), wanted, everything)
        if (cost := sum(1 + sum(part.cost for part in cube) for cube in cubes)) < least:
            best, least = cubes, cost
    return tuple(tuple(part.condition for part in cube) for cube in best)


def _cover(candidates: list[_Candidate], wanted: int, everything: int) -> list[list[_Candidate]]:
    unwanted = everything ^ wanted
    cubes: list[list[_Candidate]] = []
    left = wanted
    while left:
        cube: list[_Candidate] = []
        while (held := _held(cube, left | unwanted)) & unwanted:
            cube.append(_best(candidates, held & left, held & unwanted))
        for part in sorted(cube, key=lambda part: -part.cost):
            if not _held(rest := [other for other in cube if other is not part], unwanted):
                cube = rest
        cubes.append(cube)
        left &= ~_held(cube, left)
    for cube in reversed(list(cubes)):
        missed = wanted
        for other in cubes:
            missed &= ~_held(other, wanted) if other is not cube else wanted
        if not missed:
            cubes.remove(cube)
    return cubes


def _held(cube: Sequence[_Candidate], points: int) -> int:
    for part in cube:
        points &= part.points
    return points


def _best(candidates: list[_Candidate], good: int, bad: int) -> _Candidate:
    """A bound on one coordinate tells any two points apart, so some candidate gains."""
    before = log(good.bit_count() / (good | bad).bit_count())

    def gain(candidate: _Candidate) -> float:
        kept, wrong = (candidate.points & good).bit_count(), candidate.points & bad
        if not kept or wrong == bad:
            return -inf
        return kept * (log(kept / (kept + wrong.bit_count())) - before) / (2 + candidate.cost)

    return max(candidates, key=gain)


def _candidates(direction: _Direction, points: Sequence[Counts]) -> Iterator[_Candidate]:
    weights, modulus, cost = direction
    at: dict[int, int] = {}
    for index, point in enumerate(points):
        value = sum(map(mul, weights, point))
        value = value % modulus if modulus else value
        at[value] = at.get(value, 0) | 1 << index
    if modulus:
        yield from (_Candidate(Condition(weights, rest, modulus), cost, held) for rest, held in at.items())
        return
    values, opposite = sorted(at), tuple(-weight for weight in weights)
    lower, everything, unit = 0, (1 << len(points)) - 1, _PER_UNIT / max(map(abs, weights))
    for low, high in pairwise(values):
        lower |= at[low]
        least, most = min(max(low + 1, 0), high), min(max(low, 0), high - 1)  # as near 0 as the gap allows
        yield _Candidate(Condition(weights, least), cost + unit * abs(least), everything ^ lower)
        yield _Candidate(Condition(opposite, -most), cost + unit * abs(most), lower)


@cache
def _stocks(hers: int, width: int) -> tuple[list[_Direction], ...]:
    def direction(cost: float, weights: dict[int, int], modulus: int = 0) -> _Direction:
        return tuple(weights.get(index, 0) for index in range(width)), modulus, cost

    pairs = list(combinations(range(width), 2))
    across = [(i, j) for i, j in pairs if i < hers <= j] or pairs
    simple = [direction(1.0, {i: 1}) for i in range(width)]
    simple += (direction(1.0 if (i, j) in across else 1.2, {i: 1, j: -1}) for i, j in pairs)
    steepest = _STEEPEST if width <= 2 else 3
    slopes = [(a, b) for a, b in product(range(1, steepest + 1), repeat=2) if gcd(a, b) == 1 and a != b]
    sloped = [direction(1.2 + 0.15 * (a + b), {i: a, j: -b}) for i, j in across for a, b in slopes]
    sloped += (direction(1.8, {i: 1, j: 1}) for i, j in pairs)
    sloped += (direction(1.6, {i: 1, j: 1, k: -1}) for i, j, k in permutations(range(width), 3) if i < j)
    quartets = (q for q in permutations(range(width), 4) if q[0] < min(q[1:]) and q[2] < q[3])
    sloped += (direction(1.8, {i: 1, j: 1, k: -1, m: -1}) for i, j, k, m in quartets)
    for values in product((1, 2, 3), repeat=width) if width in (3, 4) and 0 < hers < width else ():
        if gcd(*values) == 1:  # each symbol has a value, and her stack is worth at least his
            sloped.append(
                direction(1.2 + 0.15 * sum(values), {i: v if i < hers else -v for i, v in enumerate(values)})
            )
    periodic = [direction(1.9 + 0.3 * m, {i: 1}, m) for i in range(width) for m in _MODULI]
    periodic += (direction(2.2 + 0.3 * m, {i: 1, j: -1}, m) for i, j in pairs for m in _MODULI[:3])
    return simple, sloped, periodic
