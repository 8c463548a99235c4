"""The duel on a gauge's readings, solved on demand where the counts are small.

Beyond the bound she counts as safe. So a position that is lost here is lost for good, and the others are
only likely to be won. Each challenge watches one answer, and moves on to the next when that is lost.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import prod

from hdpda.automata.duels.duel import Control, DuelGame
from hdpda.automata.duels.gauges import EMPTY_STACK, ZERO, Gauge, Reading
from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import BOTTOM
from hdpda.certificates.duels.counters import sources

Position = tuple[Control, Reading, Reading]
_Write = tuple[int | None, tuple[int, ...]]  # 0 or 1 to push on a stack, 2 or 3 on what is below its top
_Answer = tuple[Control, _Write, _Write]


class _Watch:
    __slots__ = ("answers", "owner", "target")

    def __init__(self, owner: Position, answers: Iterator[Position]) -> None:
        self.owner = owner
        self.answers = answers
        self.target = owner


def size(position: Position) -> int:
    return max(sum(position[1][1]), sum(position[2][1]))


class Corner:
    def __init__(self, game: DuelGame, gauge: Gauge) -> None:
        self.start: Position = (game.start, EMPTY_STACK, EMPTY_STACK)
        self.lost: set[Position] = set()
        self.work = 0
        self._game, self._gauge = game, gauge
        self._watches: dict[Position, list[_Watch]] = {}  # of the positions expanded
        self._watchers: dict[Position, list[_Watch]] = {}  # of the positions met
        self._pending: deque[Position] = deque()
        self._beyond: list[Position] = []
        self._bound = 0
        self._rounds: dict[tuple[Control, int, int], tuple[list[list[_Answer]], bool, bool]] = {}
        self._after: dict[tuple[Reading, tuple[int, ...]], Reading | None] = {}
        self._below: dict[Reading, list[Reading]] = {}

    def explore(self, roots: Iterable[Position], bound: int, work_limit: float) -> None:
        if bound > self._bound:
            self._pending += self._beyond
            self._beyond, self._bound = [], bound
        for root in roots:
            if root not in self._watchers:
                self._watchers[root] = []
                self._pending.append(root)
        while self._pending and self.start not in self.lost:
            if self.work > work_limit:
                raise TooLargeError
            position = self._pending.popleft()
            if size(position) > bound:
                self._beyond.append(position)
            elif position not in self.lost:
                self._expand(position)

    def needs(self, position: Position) -> Iterator[Position]:
        """Where her present answers lead."""
        return (watch.target for watch in self._watches.get(position, ()))

    def answers(self, position: Position, below: Sequence[Reading]) -> list[Iterator[Position]]:
        """For each challenge where its answers lead, given the readings below the two tops."""
        readings = (*position[1:], *below)
        return [self._targets(challenge, readings) for challenge in self._round(position)[0]]

    def lose(self, position: Position) -> None:
        self.lost.add(position)
        queue = [position]
        for lost in queue:
            for watch in self._watchers.get(lost, ()):
                if watch.owner not in self.lost and not self._advance(watch):
                    self.lost.add(watch.owner)
                    queue.append(watch.owner)
            self._watchers[lost] = []

    def _expand(self, position: Position) -> None:
        _, her_pop, his_pop = self._round(position)
        watches = self._watches[position] = []
        hers, his = position[1:]
        for below in product(
            self._preimages(hers) if her_pop else [hers], self._preimages(his) if his_pop else [his]
        ):
            for answers in self.answers(position, below):
                self.work += 1
                watches.append(_Watch(position, answers))
                if not self._advance(watches[-1]):
                    self.lose(position)
                    return

    def _advance(self, watch: _Watch) -> bool:
        for target in watch.answers:
            self.work += 1
            if target not in self.lost:
                watch.target = target
                watchers = self._watchers.get(target)
                if watchers is None:
                    watchers = self._watchers[target] = []
                    self._pending.append(target)
                watchers.append(watch)
                return True
        return False

    def _targets(self, answers: list[_Answer], readings: Sequence[Reading]) -> Iterator[Position]:
        for control, (her_source, her_push), (his_source, his_push) in answers:
            hers = EMPTY_STACK if her_source is None else self._pushed(readings[her_source], her_push)
            his = EMPTY_STACK if his_source is None else self._pushed(readings[his_source], his_push)
            if hers is not None and his is not None:
                yield control, hers, his

    def _pushed(self, reading: Reading, symbols: tuple[int, ...]) -> Reading | None:
        if not symbols:
            return reading
        if (reading, symbols) not in self._after:
            self._after[reading, symbols] = self._gauge.after(reading, symbols)
        return self._after[reading, symbols]

    def _round(self, position: Position) -> tuple[list[list[_Answer]], bool, bool]:
        """The challenges, and for each stack whether any of them removes its top."""
        control, (her_shape, _), (his_shape, _) = position
        if (control, her_shape, his_shape) not in self._rounds:
            tops = [self._gauge.shapes[shape].top for shape in (her_shape, his_shape)]

            def write(side: int | None, symbols: tuple[int, ...]) -> _Write:
                if side is None:
                    return None, ()
                keeps = symbols[:1] == (tops[side],) or tops[side] == BOTTOM
                return (side, symbols[1:]) if keeps else (side + 2, symbols)

            challenges: list[list[_Answer]] = []
            for challenge in self._game.challenges(control, *tops):
                sides = (sources(self._game, control, step) for step in challenge)
                challenges.append(
                    [
                        (s.control, write(a, s.hers), write(b, s.his))
                        for s, (a, b) in zip(challenge, sides, strict=True)
                    ]
                )
            used = {part[0] for challenge in challenges for answer in challenge for part in answer[1:]}
            self._rounds[control, her_shape, his_shape] = challenges, 2 in used, 3 in used
        return self._rounds[control, her_shape, his_shape]

    def _preimages(self, reading: Reading) -> list[Reading]:
        """Readings that can lie below the top. A counter that the push forgets gets a few small values."""
        if reading not in self._below:
            shape, counts = reading
            found = self._below[reading] = []
            for below in self._gauge.below[shape]:
                push = self._gauge.shapes[below].pushes[self._gauge.shapes[shape].top]
                ranges = [range(2)] * self._gauge.shapes[below].counters
                for update, count in zip(push.updates, counts, strict=True):
                    for counter, plus in update:
                        if counter != ZERO:
                            ranges[counter] = range(
                                max(0, count - plus) if len(update) == 1 else 0, count - plus + 1
                            )
                self.work += prod(map(len, ranges))
                found += ((below, old) for old in product(*ranges) if push.counts(old) == counts)
        return self._below[reading]
