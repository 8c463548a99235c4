"""From the first values of the frontiers to a linear invariant of the dominance game.

Each frontier is infinite from some point on, or its rises are periodic from some point on (Jančar, Kučera
and Moller). So the simplest such pattern that fits enough of its values is the true one.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from math import inf
from typing import NamedTuple

import numpy as np

from hdpda.automata.duels.dominance import RESTING, DominanceGame
from hdpda.automata.duels.duel import NO_LETTER, Control, Step, duel, is_solo
from hdpda.automata.duels.gauges import ZERO, Caption, Gauge, Push, Shape
from hdpda.automata.duels.options import NOWHERE
from hdpda.automata.model import BOTTOM
from hdpda.certificates.duels.counters import Condition, Counting, Location, Region
from hdpda.engines.nets.frontiers import Frontiers, Net
from hdpda.formats.tokens import token_of


class Belt(NamedTuple):
    """A frontier: its first values, the last `period` of which repeat, each time higher by `rise`."""

    values: tuple[int, ...]
    period: int = 0  # or 0, if it is infinite after these
    rise: int = 0

    def at(self, count: int) -> float:
        if count < len(self.values):
            return self.values[count]
        if not self.period:
            return inf
        turns = (count - len(self.values)) // self.period + 1
        return self.values[count - turns * self.period] + turns * self.rise

    def region(self) -> Region:
        """Over her count and his."""
        start, period, rise = len(self.values) - self.period, self.period, self.rise
        cubes: list[tuple[Condition, ...]] = [
            (Condition((1, 0), self.values[his]), Condition((0, -1), -his))
            for his in range(start)
            if his == start - 1 or self.values[his] < self.values[his + 1]
        ]
        bounds = {his: period * self.values[his] - rise * his for his in range(start, start + period)}
        late = Condition((0, 1), start)
        if bounds and max(bounds.values()) - min(bounds.values()) < period:  # one line serves all remainders
            return (*cubes, (late, Condition((period, -rise), min(bounds.values()))))
        for his, bound in bounds.items():
            cubes.append((late, Condition((period, -rise), bound), Condition((0, 1), his, period)))
        return tuple(cubes)


Belts = dict[tuple[int, int], Belt]  # by her state and his


def repetition(values: Sequence[object]) -> tuple[int, int] | None:
    """The simplest start and period, among those that are seen twice and cover the second half."""
    best = None
    for period in range(1, len(values) // 2 + 1):
        if best is not None and 2 * period >= best[0] + 2 * best[1]:
            break
        start = len(values) - period
        while start and values[start - 1] == values[start - 1 + period]:
            start -= 1
        is_simpler = best is None or start + 2 * period < best[0] + 2 * best[1]
        if start + max(2 * period, start) <= len(values) and is_simpler:
            best = start, period
    return best


def belt_of(values: Sequence[float]) -> Belt | None:
    finite = tuple(map(int, values[: values.index(inf)] if inf in values else values))
    if len(finite) < len(values):
        return Belt(finite)
    if (found := repetition([high - low for low, high in pairwise(finite)])) is None:
        return None
    start, period = found
    return Belt(finite[: start + period], period, finite[start + period] - finite[start])


def belts_of(net: Net, frontiers: Frontiers) -> Belts | None:
    """For the pairs of states that one word can reach, if they all show a pattern."""
    initial = net.automaton.initial
    queue, belts = list(product((*initial, NOWHERE), initial)), {}
    for pair in queue:
        if pair not in belts:
            if (belt := belt_of(frontiers[pair].tolist())) is None:
                return None
            belts[pair] = belt
            for letter in range(len(net.automaton.letters)):
                hers, his = ([step.target for step in net.steps.get((state, letter), ())] for state in pair)
                queue += product((*hers, NOWHERE), his)
    return belts


def seem_closed(net: Net, belts: Belts, height: int) -> bool:
    """Up to this count of his. It spares Z3 the wrong guesses."""
    frontiers = np.full_like(net.before_any_round(height), np.inf)
    for pair, belt in belts.items():
        frontiers[pair] = [belt.at(count) for count in range(height + 1)]
    return net.start(frontiers) is not None and np.array_equal(net.after_a_round(frontiers), frontiers)


def invariant_of(game: DominanceGame, belts: Belts, height: int) -> Counting | None:
    """She rests where she can keep up with herself. The patterns of her choices are read up to the height."""
    regions: dict[Location, Region] = {}
    for (hers, his), belt in belts.items():
        for shapes in product((0, 1), repeat=2):
            control = duel(hers, False, his, False, NO_LETTER)
            regions[control, shapes[0], shapes[1]] = _below_the_tops(belt.region(), shapes)
    for control, shape in _solo_locations(game):
        held = [_holds(game, belts, control, count) for count in (range(1, height) if shape else [0])]
        if (region := _region_of(held) if shape else ((),) * held[0]) is None:
            return None
        regions[control, shape, 0] = region
    caption = Caption(f"#{token_of(game.automaton.symbols[0])}", counts_the_top=True)
    shapes_of_a_counter = (
        Shape(BOTTOM, 0, {0: Push(1, (((ZERO, 0),),))}),
        Shape(0, 1, {0: Push(1, (((0, 1),),))}),
    )
    gauge = Gauge(shapes_of_a_counter, ((), (caption,)))
    return Counting(gauge, {location: region for location, region in regions.items() if region})


def _below_the_tops(region: Region, shapes: Sequence[int]) -> Region:
    """A gauge has no counter for an empty stack, and leaves out the top of another."""
    cubes = []
    for cube in region:
        conditions = [
            Condition(
                tuple(weight for weight, shape in zip(weights, shapes, strict=True) if shape),
                bound - sum(weight * shape for weight, shape in zip(weights, shapes, strict=True)),
                modulus,
            )
            for weights, bound, modulus in cube
        ]
        if all(any(each.weights) or each.holds(each.weights) for each in conditions):
            cubes.append(tuple(each for each in conditions if any(each.weights)))
    return tuple(cubes)


def _solo_locations(game: DominanceGame) -> Iterator[tuple[Control, int]]:
    queue = [(game.start, 0)]
    seen = set(queue)
    for control, shape in queue:
        yield control, shape
        top = 0 if shape else BOTTOM
        for step in (step for challenge in game.challenges(control, top, BOTTOM) for step in challenge):
            shapes = (int(step.hers[-1] != BOTTOM),) if step.hers else (0, 1)
            fresh = sorted({(step.control, after) for after in shapes if is_solo(step.control)} - seen)
            seen.update(fresh)
            queue += fresh


def _holds(game: DominanceGame, belts: Belts, control: Control, count: int) -> bool:
    def stays(step: Step) -> bool:
        hers, his = (count + len(write) - 1 for write in step[1:])
        if is_solo(step.control):
            return _holds(game, belts, step.control, hers)
        return hers >= belts[step.control[1], step.control[3]].at(his)

    if control[0] == RESTING:
        return count >= belts[control[1], control[1]].at(count)
    return all(any(map(stays, each)) for each in game.challenges(control, 0 if count else BOTTOM, BOTTOM))


def _region_of(held: list[bool]) -> Region | None:
    if (found := repetition(held)) is None:
        return None
    start, period = found
    edges = [n for n, (was, now) in enumerate(pairwise([False, *held[:start], False])) if was != now]
    early = (
        (*[Condition((1,), low)] * bool(low), Condition((-1,), 1 - high))
        for low, high in zip(edges[::2], edges[1::2], strict=True)
    )
    late = (
        (*[Condition((1,), start)] * bool(start), *[Condition((1,), count, period)] * (period > 1))
        for count in range(start, start + period)
        if held[count]
    )
    return (*early, *late)
