"""Learn a linear invariant from a growing corner of the game.

The conditions are fitted to the positions that her strategy reaches and to those that are lost. Z3 then
finds a position in the set that is not closed. Either it is lost, or the corner shows successors that the set
lacks. Once the set is closed near the origin but not beyond, the corner grows. Simulation on one-counter
nets is semilinear, so for them a large enough corner shows the truth.
"""

from collections.abc import Iterator

from hdpda.automata.duels.duel import DuelGame
from hdpda.automata.duels.gauges import Counts, Gauge
from hdpda.automata.duels.steered import SteeredGame
from hdpda.automata.errors import TooLargeError
from hdpda.certificates.duels.counters import Counting, Location, Region, contains, variables
from hdpda.engines.duels.counters.corner import Corner, Position, size
from hdpda.engines.duels.counters.fitting import fit
from hdpda.engines.duels.counters.shapes import gauges, side_by_side, stack_graph
from hdpda.engines.duels.finder import Finder, GameLost
from hdpda.formats.tokens import token_of
from hdpda.solvers.smt import Session

_FIRST_SIZE = 4
_MOST_COUNTERS = 5
_STEPS = 2_000_000  # of Z3, for one formula
_QUERY, _POINT = 150, 8  # what a call of Z3 and fitting one point cost, in steps of the corner


class CounterFinder(Finder):
    def __init__(self, game: DuelGame) -> None:
        super().__init__(game)
        names = game.automaton.symbols
        try:
            graph = stack_graph(game.automaton)
            if isinstance(game, SteeredGame) and game.has_memory:
                graph = side_by_side(graph, stack_graph(game.memory_automaton()), game.shift)
            found = list(gauges(graph, lambda x: token_of(names[x]) if x < len(names) else str(x)))
        except TooLargeError:
            found = []
        few = (gauge for gauge in found if all(shape.counters <= _MOST_COUNTERS for shape in gauge.shapes))
        self._learners = [_Learner(game, gauge) for gauge in few]

    def work(self, effort: float) -> Counting | None:
        for rank, learner in enumerate(list(self._learners)):
            try:
                if found := learner.learn(effort / (1 + rank)):
                    return found
                self._learners.remove(learner)
            except TooLargeError:
                continue
        if self._learners:
            raise TooLargeError
        return None


class _Learner:
    def __init__(self, game: DuelGame, gauge: Gauge) -> None:
        self._game, self._gauge = game, gauge
        self._corner = Corner(game, gauge)
        self._size = _FIRST_SIZE  # of the positions that are fitted; the corner reaches further
        self._roots: dict[Position, None] = {self._corner.start: None}
        self._regions: dict[Location, Region] = {}
        self._closed: set[str] = set()  # formulas known to be unsatisfiable
        self._closed_nearby: set[str] = set()  # likewise, within the present size
        self._session: Session | None = None
        self._limit = 0.0

    def learn(self, effort: float) -> Counting | None:
        corner = self._corner
        self._limit = corner.work + effort
        while True:
            self._explore()
            if corner.start in corner.lost:
                if self._gauge.is_exact:
                    raise GameLost
                return None
            self._fit()
            invariant = Counting(self._gauge, dict(self._regions))
            formulas = [
                (location, below, formula)
                for location in self._regions
                for below, formula in invariant.violations(self._game, location)
                if formula not in self._closed
            ]
            self._session = self._session or invariant.session(_STEPS)
            nearby = [found for entry in formulas if (found := self._unclosed(*entry))]
            for position, below in nearby:
                self._learn_from(position, below)
            if not nearby:
                if all(self._is_closed(formula) for *_, formula in formulas):
                    return invariant
                self._size += max(2, self._size // 2)
                self._regions.clear()
                self._closed_nearby.clear()

    def _explore(self, *roots: Position) -> None:
        self._corner.explore(roots or self._roots, 5 * self._size // 2 - 3, self._limit)

    def _spend(self, work: int) -> None:
        self._corner.work += work
        if self._corner.work > self._limit:
            raise TooLargeError

    def _fit(self) -> None:
        inside, outside = _by_location(self._needed()), _by_location(self._lost())
        regions = {}
        for location, points in inside.items():
            region, others = self._regions.get(location, ()), outside.get(location, [])
            if not all(contains(region, p) for p in points) or any(contains(region, p) for p in others):
                self._corner.work += _POINT * (len(points) + len(others)) * bool(others)
                region = fit(points, others, self._gauge.shapes[location[1]].counters)
            regions[location] = region
        self._regions = regions

    def _needed(self) -> list[Position]:
        queue = [root for root in self._roots if root not in self._corner.lost]
        seen = set(queue)
        for position in queue:
            for after in self._corner.needs(position):
                if after not in seen and size(after) <= self._size:
                    seen.add(after)
                    queue.append(after)
        self._corner.work += len(queue)
        return queue

    def _lost(self) -> Iterator[Position]:
        return (p for p in sorted(self._corner.lost) if size(p) <= self._size or p in self._roots)

    def _is_closed(self, formula: str) -> bool:
        assert self._session is not None
        if formula not in self._closed:
            self._spend(_QUERY)
            if self._session.check(formula)[0] is False:
                self._closed.add(formula)
        return formula in self._closed

    def _unclosed(
        self, location: Location, below: tuple[int, ...], formula: str
    ) -> tuple[Position, list[tuple[int, Counts]]] | None:
        """A small position that satisfies the formula, with the readings below its tops."""
        assert self._session is not None
        if formula in self._closed_nearby or self._is_closed(formula):
            return None
        self._spend(_QUERY)
        names = [variables(side, self._gauge.shapes[shape].counters) for side, shape in enumerate(below)]
        small = " ".join(f"(< (+ 0 0 {' '.join(side)}) {self._size})" for side in names)
        found, values = self._session.check(f"(and {formula} {small})", [*names[0], *names[1]])
        if not found:
            self._closed_nearby.add(formula)
            return None
        bases = [
            (shape, tuple(values[name] for name in side)) for shape, side in zip(below, names, strict=True)
        ]
        hers, his = (
            self._gauge.after(base, [self._gauge.shapes[shape].top] * bool(shape))
            for base, shape in zip(bases, location[1:], strict=True)
        )
        assert hers is not None and his is not None
        return (location[0], hers, his), bases

    def _learn_from(self, position: Position, below: list[tuple[int, Counts]]) -> None:
        corner = self._corner
        self._explore(position)
        needed = [position]
        for answers in corner.answers(position, below) if position not in corner.lost else ():
            for after in answers:
                self._explore(after)
                if after not in corner.lost:
                    needed.append(after)
                    break
            else:
                corner.lose(position)
        self._roots |= dict.fromkeys([position] if position in corner.lost else needed)


def _by_location(positions: Iterator[Position] | list[Position]) -> dict[Location, list[Counts]]:
    points: dict[Location, list[Counts]] = {}
    for control, (her_shape, hers), (his_shape, his) in positions:
        points.setdefault((control, her_shape, his_shape), []).append(hers + his)
    return points
