"""A gauge sums up a stack as a shape and a few counts. It reads the stack from the bottom.

The shape tells the top. Nothing else is asked of a gauge: a set of positions that is stated in its terms
holds only stacks that it can read, so a bad gauge proves nothing wrong.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

ZERO = -1  # as a counter: one that is always 0

Update = tuple[tuple[int, int], ...]  # the greatest of some old counters, each plus a constant
Counts = tuple[int, ...]
Reading = tuple[int, Counts]  # a shape, and its counters

EMPTY_STACK: Reading = (0, ())


class Push(NamedTuple):
    shape: int
    updates: tuple[Update, ...]  # one for each counter of that shape

    def counts(self, old: Counts) -> Counts:
        padded = (*old, 0)
        return tuple(max(padded[counter] + plus for counter, plus in update) for update in self.updates)


class Shape(NamedTuple):
    top: int
    counters: int
    pushes: Mapping[int, Push]  # by symbol


class Caption(NamedTuple):
    """What a counter means."""

    text: str
    counts_the_top: bool  # if so, that is 1 more than the counter


@dataclass(frozen=True)
class Gauge:
    """Shape 0 is that of the empty stack alone."""

    shapes: tuple[Shape, ...]
    legend: tuple[tuple[Caption, ...], ...] = ()  # by shape; only for explanations
    is_exact: bool = False  # whether a reading tells all of the stack that a run can see; only for searches

    @cached_property
    def below(self) -> list[list[int]]:
        """For each shape, those from which a push leads to it."""
        below: list[list[int]] = [[] for _ in self.shapes]
        for number, shape in enumerate(self.shapes):
            for push in shape.pushes.values():
                below[push.shape].append(number)
        return below

    def after(self, reading: Reading, symbols: Iterable[int]) -> Reading | None:
        """The reading once these are pushed, or None if the gauge cannot read that stack."""
        shape, counts = reading
        for symbol in symbols:
            push = self.shapes[shape].pushes.get(symbol)
            if push is None:
                return None
            shape, counts = push.shape, push.counts(counts)
        return shape, counts
