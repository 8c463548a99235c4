"""Which case of which shape to attempt next.

An attempt that runs out of effort keeps its words, and comes back once with more effort, and then
as several cubes. That bounds each proof, and the work that a killed search loses. The shapes of the least
open size take turns. Larger ones, which can lower the upper bound, get a share that shrinks with their size,
and packings get a fixed share.
"""

from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module

from hdpda.automata.model import Word
from hdpda.certificates.sizes.refutations import Case, formula_of
from hdpda.encoder.minimize.formula import Cube, subcubes
from hdpda.encoder.minimize.space import Shape, shapes_of_size
from hdpda.engines.minimize.attempt import Attempt, Result
from hdpda.engines.minimize.descent import failed_effort, next_packing
from hdpda.engines.minimize.ledger import Inquiry, Ledger, Task
from hdpda.engines.minimize.trials import Prover
from hdpda.engines.minimize.words import first_words
from hdpda.runtime.limits import Limits
from hdpda.runtime.pool import Pool

FIRST_EFFORT = 40_000
SECOND_EFFORT = 100_000
CUBE_EFFORT = 250_000  # one long proof takes more time and memory to check than several short ones
_UNLIMITED = 10**15
_CUBES = 5  # a split makes at least this many
_SIZES_AHEAD = 3
_HANDICAP = 24  # for each size above the least open one
_EAGER_HANDICAP = 2  # while there is no upper bound


class Search:
    def __init__(self, ledger: Ledger, pool: Pool[Result], solver: str, prove: Prover, packs: bool) -> None:
        self._ledger = ledger
        self._pool = pool
        self._solver = solver
        self._prove = prove
        self._packs = packs
        self._running: dict[int, tuple[Inquiry, Task]] = {}
        self._packing: dict[int, Shape] = {}  # one at most

    def run(self) -> Iterator[bool]:
        """Yields whenever the ledger has changed, and says whether it has more than a new running task."""
        if not self._ledger.settled:
            for module in (
                "cdclkit_native",
                "hdpda.solvers.binary_drat",
                "pysat.solvers",
            ):  # once here, and not in each forked attempt
                import_module(module)
        news = True
        while True:
            self._cancel_what_no_longer_matters()
            if self._fill_the_pool() or news:
                yield news
            if not self._pool.pending:
                return
            outcomes = self._pool.collect()
            for outcome in outcomes:
                if outcome.ticket in self._packing:
                    self._record_packing(self._packing.pop(outcome.ticket), outcome.result())
                else:
                    self._record(*self._running.pop(outcome.ticket), outcome.result())
            news = bool(outcomes)

    def _cancel_what_no_longer_matters(self) -> None:
        for ticket, (inquiry, task) in list(self._running.items()):
            if not self._is_open(inquiry.shape):
                self._pool.cancel(ticket)
                inquiry.running.remove(task)
                del self._running[ticket]
        for ticket in [ticket for ticket, shape in self._packing.items() if not self._ledger.matters(shape)]:
            self._pool.cancel(ticket)
            del self._packing[ticket]

    def _fill_the_pool(self) -> bool:
        before = len(self._running)
        if self._packing_is_due() and (packing := next_packing(self._ledger)) is not None:
            self._packing[self._pool.submit(packing, Limits())] = packing.shape
        while self._pool.pending < self._pool.slots and (shape := self._next_shape()) is not None:
            inquiry = self._ledger.inquiries.get(shape) or self._open(shape)
            task = next(task for task in inquiry.tasks if task not in inquiry.running)
            attempt = Attempt(
                self._ledger.problem, shape, inquiry.words, task.case, task.effort, self._solver, self._prove
            )
            self._running[self._pool.submit(attempt, Limits())] = inquiry, task
            inquiry.running.append(task)
        return len(self._running) > before

    def _packing_is_due(self) -> bool:
        """At the start until one fails, and then for as much effort as the open shapes have had."""
        hard = sum(inquiry.spent for inquiry in self._ledger.inquiries.values() if inquiry.tasks)
        has_room = self._packs and not self._packing and self._pool.pending < self._pool.slots
        return has_room and failed_effort(self._ledger) <= hard

    def _record_packing(self, shape: Shape, result: Result) -> None:
        ledger = self._ledger
        ledger.search_seconds += result.search_seconds
        if result.automaton is None:
            ledger.packings[shape] = ledger.packings.get(shape, 0) + 1
        else:
            ledger.accept(result.automaton, "sat")

    def _is_open(self, shape: Shape) -> bool:
        inquiry = self._ledger.inquiries.get(shape)
        return self._ledger.matters(shape) and (inquiry is None or inquiry.candidate is None)

    def _open_shapes(self) -> list[Shape]:
        ledger = self._ledger
        if ledger.asked is not None:
            return list(filter(self._is_open, [ledger.asked]))
        shapes: list[Shape] = []
        size = ledger.lower
        while (ledger.best is None or size < ledger.best.size) and (
            not shapes or size <= shapes[0].size + _SIZES_AHEAD
        ):
            shapes += filter(self._is_open, shapes_of_size(size))
            size += 1
        return shapes

    def _next_shape(self) -> Shape | None:
        """The one that will have had the least effort after its next attempt, larger sizes handicapped."""
        shapes, costs = self._open_shapes(), {}
        handicap = _EAGER_HANDICAP if self._ledger.best is None else _HANDICAP
        for shape in shapes:
            inquiry = self._ledger.inquiries.get(shape) or Inquiry(shape, tasks=[self._task(())])
            if len(inquiry.running) < len(inquiry.tasks):
                effort = inquiry.spent + (len(inquiry.running) + 1) * inquiry.tasks[0].effort
                costs[shape] = effort * handicap ** (shape.size - shapes[0].size)
        return min(costs, key=costs.__getitem__, default=None)

    def _open(self, shape: Shape) -> Inquiry:
        inquiry = Inquiry(shape, tasks=[self._task(self._first_words(shape))])
        return self._ledger.inquiries.setdefault(shape, inquiry)

    def _task(self, words: tuple[Word, ...]) -> Task:
        return Task(Case(words=words), _UNLIMITED if self._ledger.problem.plain else FIRST_EFFORT)

    def _first_words(self, shape: Shape) -> tuple[Word, ...]:
        """Without windows, also the words that refuted the smaller shape with the most modes."""
        problem = self._ledger.problem
        words = list(first_words(problem, shape))
        if problem.plain or problem.silence(shape) is None or (problem.has_windows and words):
            return tuple(words)
        smaller = [other for other in self._ledger.refuted if other.within(shape)]
        if smaller:
            refutation = self._ledger.inquiries[max(smaller, key=lambda other: other.modes)].refutation()
            words += refutation.words or refutation.cases[0].words
        return tuple(dict.fromkeys(words))

    def _record(self, inquiry: Inquiry, task: Task, result: Result) -> None:
        self._ledger.search_seconds += result.search_seconds
        self._ledger.check_seconds += result.check_seconds
        inquiry.running.remove(task)
        inquiry.spent += task.effort
        place = inquiry.tasks.index(task)
        if result.case.proof is not None:
            inquiry.refuted.append(result.case)
            del inquiry.tasks[place]
        elif result.automaton is None:
            inquiry.tasks[place : place + 1] = self._sequels(inquiry, Task(result.case, task.effort))
        elif result.agrees_up_to is None:
            self._ledger.accept(result.automaton, "sat", result.evidence)
        else:
            inquiry.candidate, inquiry.agrees_up_to = result.automaton, result.agrees_up_to

    def _sequels(self, inquiry: Inquiry, task: Task) -> list[Task]:
        case = task.case
        if task.effort < SECOND_EFFORT:
            return [Task(case, SECOND_EFFORT)]
        shared = inquiry.words if case.cube else (*inquiry.words, *case.words)
        cubes = self._split(inquiry.shape, shared, case.cube)
        if len(cubes) == 1:
            return [Task(case, 2 * task.effort)]
        inquiry.words, own = shared, case.words if case.cube else ()
        return [Task(replace(case, cube=cube, words=own), CUBE_EFFORT) for cube in cubes]

    def _split(self, shape: Shape, shared: tuple[Word, ...], cube: Cube) -> list[Cube]:
        problem, cubes = self._ledger.problem, [cube]
        longest = formula_of(problem, shape, shared, Case()).longest_cube
        while len(cubes) < _CUBES and len(cubes[0]) < longest:
            cubes = [finer for coarse in cubes for finer in subcubes(problem, shape, coarse)]
        return cubes
