"""Lower the upper bound for a regular language, by packing its DFA into shapes just below the best.

The formula of a shape must allow for every automaton, and is far too large at the size of the constructions.
A packing allows for few, and is small. That it has no solution proves nothing.
"""

import time
from dataclasses import dataclass
from typing import NamedTuple

from hdpda.automata.languages.dfa import Dfa
from hdpda.certificates.sizes.refutations import Case
from hdpda.encoder.minimize.formula import Problem
from hdpda.encoder.minimize.packing import Packing, Room
from hdpda.encoder.minimize.space import Shape, shapes_of_size
from hdpda.engines.minimize.attempt import Result
from hdpda.engines.minimize.ledger import Ledger
from hdpda.engines.minimize.pruning import pruned
from hdpda.solvers.sat import sat_solver


class Level(NamedTuple):
    room: Room
    effort: int  # conflicts, with symmetry breaking and then without: it speeds a no, and slows a yes


LEVELS = (
    Level(Room(2, 1, forgets=False), 20_000),
    Level(Room(3, 1, forgets=True), 20_000),
    Level(Room(3, 1, forgets=False), 200_000),
    Level(Room(3, 1, forgets=True), 200_000),
    Level(Room(4, 2, forgets=True), 200_000),
)

_EASY_SIZE = 5  # up to here, the shapes themselves are quick
_SHAPES = 4  # of a size: those with the most modes
_CLAUSES = 3_000_000


@dataclass(frozen=True)
class PackingAttempt:
    problem: Problem
    shape: Shape
    level: Level

    def __call__(self) -> Result:
        started, language, automaton = time.process_time(), self.problem.target.source, None
        assert isinstance(language, Dfa)
        for symmetry in (True, False):
            packing = Packing(language, self.shape, self.level.room, symmetry)
            solver = sat_solver(packing.formula)
            found = solver.try_solve((), self.level.effort)
            if found:
                automaton = pruned(self.problem, packing.automaton(solver.model()))
            if found is not None:
                break
        return Result(case=Case(), automaton=automaton, search_seconds=time.process_time() - started)


def failed_effort(ledger: Ledger) -> int:
    return sum(level.effort for tried in ledger.packings.values() for level in LEVELS[:tried])


def next_packing(ledger: Ledger) -> PackingAttempt | None:
    """At the lowest level that is left, the shape with the most modes."""
    problem, language = ledger.problem, ledger.problem.target.source
    if not isinstance(language, Dfa) or not language.distance or problem.model.visibly or problem.plain:
        return None
    if ledger.asked is not None:
        shapes = [ledger.asked]
    else:
        shapes = shapes_of_size(0 if ledger.best is None else ledger.best.size - 1)
    roomy = sorted(filter(ledger.matters, shapes), key=lambda shape: (-shape.modes, -shape.states))[:_SHAPES]
    moves = len(language.distance) * len(language.letters)
    for number, level in enumerate(LEVELS):
        for shape in roomy:
            is_cheap = 4 * moves * level.room.copies * shape.modes * shape.size < _CLAUSES
            if ledger.packings.get(shape, 0) == number and shape.size > _EASY_SIZE and is_cheap:
                return PackingAttempt(problem, shape, level)
    return None
