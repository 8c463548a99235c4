"""The one-token game on a one-counter net, solved for all of her counts at once.

More on the counter never hurts, so for two states and his count there is a least count of hers that wins.
These numbers are the *frontiers*. They rise round by round, as in an energy game. Where his count passes a
given height it is cut back to it, which only helps her: a win of his is real, and hers is a guess.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hdpda.automata.model import BOTTOM, Automaton

Frontiers = NDArray[np.float32]  # by her state, his state and his count; infinite where no count is enough

STUCK = -1  # as her state: the last row


class Step(NamedTuple):
    target: int
    effect: int
    needs: int  # the least count at which it can be taken


class Net:
    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self.steps: dict[tuple[int, int], list[Step]] = {}  # by state and letter
        for state in range(len(automaton.states)):
            at_zero = automaton.moves(state, BOTTOM)
            for letter, moves in automaton.moves(state, 0).items():
                free = {(move.target, len(move.write)) for move in at_zero.get(letter, ())}
                self.steps[state, letter] = [
                    Step(target, length - 1, int((target, length) not in free))
                    for target, length in sorted({(move.target, len(move.write)) for move in moves})
                ]

    def options(self, state: int, count: int, letter: int) -> list[tuple[int, int]]:
        steps = self.steps.get((state, letter), ())
        return [(step.target, count + step.effect) for step in steps if count >= step.needs]

    def start(self, frontiers: Frontiers) -> int | None:
        """An initial state that keeps up with all of his."""
        initial = list(self.automaton.initial)
        return next((state for state in initial if not frontiers[state, initial, 0].any()), None)

    def cells(self, height: int) -> int:
        """The work of one round."""
        return (len(self.automaton.states) + 1) * sum(map(len, self.steps.values())) * (height + 1)

    def before_any_round(self, height: int) -> Frontiers:
        count, final = len(self.automaton.states), sorted(self.automaton.final)
        frontiers = np.zeros((count + 1, count, height + 1), np.float32)
        frontiers[:, final] = np.inf
        frontiers[final] = 0
        return frontiers

    def after_a_round(self, frontiers: Frontiers) -> Frontiers:
        """He names a letter, she moves or gives up, and he moves."""
        counts, after = np.arange(frontiers.shape[2]), frontiers.copy()
        for letter in range(len(self.automaton.letters)):
            steps = [(state, step) for (state, a), own in self.steps.items() if a == letter for step in own]
            shown = np.zeros_like(frontiers)
            for state, (target, effect, needs) in steps:
                reached = frontiers[:, target, np.minimum(counts[needs:] + effect, counts[-1])]
                np.maximum(shown[:, state, needs:], reached, out=shown[:, state, needs:])
            answered = np.repeat(shown[STUCK, None], len(frontiers), axis=0)
            for state, (target, effect, needs) in steps:
                np.minimum(answered[state], np.maximum(shown[target] - effect, needs), out=answered[state])
            np.maximum(after, answered, out=after)
        return after

    def rounds(self, height: int, slope: int | None = None) -> Iterator[Frontiers]:
        """Until they are stable, or she has no start.

        With a slope, a frontier far above it counts as infinite. That is a guess too, and ends the rounds.
        """
        frontiers = self.before_any_round(height)
        while True:
            yield frontiers
            after = self.after_a_round(frontiers)
            if slope is not None:
                after[after > slope * (slope + np.arange(height + 1))] = np.inf
                after = np.maximum.accumulate(after, axis=2)
            if self.start(frontiers) is None or np.array_equal(after, frontiers):
                return
            frontiers = after
