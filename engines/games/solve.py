"""Solve a pushdown game exactly, exploring no more of it than the winner's strategy needs.

Exploring and solving take turns, and the explored part grows by a constant factor each time, so all the
turns together cost a small multiple of the last. Half of each turn follows the defender's present strategy,
which finds her wins early. The rest is breadth first, which finds the attacker's shallow ones.

Unexplored positions count as safe, and that can make a part of a game need far more frames than the whole.
So a turn whose solving costs much more than its exploring is given up, until nothing is left to explore.
"""

import math
from collections import deque
from contextlib import closing

from hdpda.automata.collector import without_cycle_collection
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.rules import Game
from hdpda.certificates.games.strategies import Strategy
from hdpda.engines.games.attack import read_attack
from hdpda.engines.games.circuit import Circuit
from hdpda.engines.games.defence import read_defence
from hdpda.engines.games.frames import Frames

WIRES_PER_GATE = 3  # that take as long to make


def solve(game: Game, first_turn: int = 256, budget: float = math.inf, breadth: float = 1) -> Strategy:
    """The winner's strategy. It is not checked here: see `certificates.games`.

    Raises `TooLargeError` rather than build or win many more gates than `budget`. A low `breadth` trusts
    the defender's first answers, and explores little else.
    """
    with without_cycle_collection(), closing(Solver(game, first_turn, breadth)) as solver:
        return solver.strategy(budget)


class Solver:
    """`solve` in instalments: what was explored under one budget is kept for the next.

    In a race with other methods, `wires_per_gate` makes the budget bound the time on dense games too.
    """

    def __init__(
        self, game: Game, first_turn: int = 256, breadth: float = 1, wires_per_gate: float = math.inf
    ) -> None:
        self._breadth = breadth
        self._circuit = Circuit(game)
        self._first_turn = first_turn
        self._wires_per_gate = wires_per_gate
        self._frontier = [self._circuit.root]
        self._patience = 2.0  # wins allowed for each gate of an unfinished circuit

    @property
    def gates(self) -> int:
        return len(self._circuit.parents)

    def close(self) -> None:
        self._circuit.close()

    def strategy(self, budget: float = math.inf) -> Strategy:
        circuit = self._circuit
        while self._fits(budget):
            turn = max(self._first_turn, len(circuit.rounds))
            self._follow_first_answers(turn, budget)
            self._widen(int(turn * self._breadth), budget)
            allowed = min(budget, self._patience * len(circuit.parents)) if circuit.unexpanded else budget
            with closing(Frames(circuit, allowed)) as frames:
                try:
                    if frames.attacker_wins():
                        return read_attack(frames)
                except TooLargeError:
                    if not circuit.unexpanded:
                        raise
                    self._patience *= 1.5
                    continue
                defence, self._frontier = read_defence(frames, budget)
            if not self._frontier:
                return defence
        raise TooLargeError

    def _fits(self, budget: float) -> bool:
        circuit = self._circuit
        return len(circuit.parents) <= budget and circuit.wires / self._wires_per_gate <= budget

    def _follow_first_answers(self, count: int, budget: float) -> None:
        circuit, queue = self._circuit, deque(self._frontier)
        limit = len(circuit.rounds) + count
        while queue and len(circuit.rounds) < limit and self._fits(budget):
            gate = queue.popleft()
            if gate not in circuit.rounds:
                queue += circuit.expand(gate)

    def _widen(self, count: int, budget: float) -> None:
        circuit = self._circuit
        limit = len(circuit.rounds) + count
        while circuit.unexpanded and len(circuit.rounds) < limit and self._fits(budget):
            gate = circuit.unexpanded.popleft()
            if gate not in circuit.rounds:
                circuit.expand(gate)
