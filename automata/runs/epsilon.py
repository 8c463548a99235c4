"""Sequences of ε-moves in a normal form: first pop, then push for good.

Every sequence has that form once each detour that restores the stack height is taken as one step. A detour
may be exponentially long, and costs nothing here.
"""

from collections.abc import Iterator

from hdpda.automata.model import EPSILON, Automaton
from hdpda.automata.runs.summaries import GOAL, epsilon_summaries

EpsilonStep = tuple[int, tuple[int, ...]]  # the target, and what replaces the top


class EpsilonSteps:
    def __init__(self, automaton: Automaton) -> None:
        self._automaton = automaton
        self._detours = epsilon_summaries(automaton)
        self._steps: dict[tuple[int, int], list[EpsilonStep]] = {}

    def __call__(self, state: int, top: int) -> list[EpsilonStep]:
        """The steps of a mode, shortest writes first. Stored certificates rely on this order."""
        if (state, top) not in self._steps:
            moves = self._automaton.moves(state, top).get(EPSILON, ())
            steps = {step for move in moves for step in self._with_detours(move.target, move.write)}
            self._steps[state, top] = sorted(steps, key=lambda step: (len(step[1]), step))
        return self._steps[state, top]

    def _with_detours(self, target: int, write: tuple[int, ...]) -> Iterator[EpsilonStep]:
        """An ε-move, followed by ε-moves that pop any number of the symbols that it added."""
        states = {target}
        yield target, write
        while len(write) > 1:
            states = {end for state in states for end in self._detours.of(state, write[-1])} - {GOAL}
            write = write[:-1]
            yield from ((state, write) for state in states)
