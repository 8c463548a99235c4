"""Solve a pushdown game exactly, exploring no more of it than the winner's strategy needs.

Exploring and solving take turns, and the explored part grows by a constant factor each time, so all the
turns together cost a small multiple of the last. Half of each turn follows the defender's present strategy,
which finds her wins early. The rest is breadth first, which finds the attacker's shallow ones.
"""

import gc
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from hdpda.automata.games.rules import Game
from hdpda.certificates.strategies import Strategy
from hdpda.solvers.games.attack import read_attack
from hdpda.solvers.games.circuit import Circuit
from hdpda.solvers.games.defence import read_defence
from hdpda.solvers.games.frames import Frames


def solve(game: Game, first_budget: int = 256) -> Strategy:
    """The winner's strategy. It is not checked here: see `certificates.games`."""
    with _without_cycle_collection():
        circuit = Circuit(game)
        frontier = [circuit.root]
        while True:
            budget = max(first_budget, len(circuit.rounds))
            _follow_first_answers(circuit, frontier, budget)
            _widen(circuit, budget)
            frames = Frames(circuit)
            if frames.attacker_wins():
                return read_attack(frames)
            defence, frontier = read_defence(frames)
            if not frontier:
                return defence


def _follow_first_answers(circuit: Circuit, frontier: Iterable[int], budget: int) -> None:
    limit = len(circuit.rounds) + budget
    queue = deque(frontier)
    while queue and len(circuit.rounds) < limit:
        gate = queue.popleft()
        if gate not in circuit.rounds:
            queue += circuit.expand(gate)


def _widen(circuit: Circuit, budget: int) -> None:
    limit = len(circuit.rounds) + budget
    while circuit.unexpanded and len(circuit.rounds) < limit:
        gate = circuit.unexpanded.popleft()
        if gate not in circuit.rounds:
            circuit.expand(gate)


@contextmanager
def _without_cycle_collection() -> Iterator[None]:
    """The collector would scan millions of live gates again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
