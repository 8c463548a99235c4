"""Solve the one-token game of a VPA against itself, by several methods that share the work.

The general solver goes first and briefly, since it explores on demand and most real automata fail for a
shallow reason. Then three searches on bit matrices take turns, from the coarsest to the exact one, and the
general solver keeps a share in case few pairs of large groups are ever met.
"""

import math
from contextlib import closing, suppress
from typing import TYPE_CHECKING

from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.token_game import TokenGame
from hdpda.certificates.games.strategies import Strategy
from hdpda.engines.games.solve import Solver, without_cycle_collection

if TYPE_CHECKING:
    from hdpda.engines.tokens.matrices.frames import Frames

FIRST_LOOK = 4_000  # gates
_STEPS_PER_GATE = 5
_SMALL_GROUP = 1_000  # up to here, a whole matrix costs little more than a few of its pairs


class _Settled(Exception):
    """The general solver won the race, during its turn in the middle of another method."""

    def __init__(self, strategy: Strategy) -> None:
        self.strategy = strategy


def solve_tokens(game: TokenGame, first_look: int = FIRST_LOOK) -> "Strategy | Frames":
    """The winner's strategy, or frames that the resolver holds. Neither is checked here."""
    assert game.his is game.hers
    with without_cycle_collection(), closing(Solver(game)) as solver:
        with suppress(TooLargeError):
            return solver.strategy(first_look if game.hers.initial else math.inf)
        try:
            return _on_matrices(game, solver, first_look)
        except _Settled as settled:
            return settled.strategy
        except TooLargeError:
            pass
        return solver.strategy()


def _on_matrices(game: TokenGame, solver: Solver, gates: int) -> "Strategy | Frames":
    from hdpda.engines.tokens.matrices.attack import read_attack
    from hdpda.engines.tokens.matrices.groups import Groups
    from hdpda.engines.tokens.matrices.memo import Meter
    from hdpda.engines.tokens.matrices.search import winning_frames

    groups = Groups(game.hers)
    steps_per_gate = _STEPS_PER_GATE * (30 if max(map(len, groups.members)) <= _SMALL_GROUP else 2)

    def general_turn(work: float) -> float:
        if work > steps_per_gate * gates:
            with suppress(TooLargeError):
                raise _Settled(solver.strategy(work / steps_per_gate))
        return 3 * max(work, steps_per_gate * max(gates, FIRST_LOOK))

    frames = winning_frames(groups, Meter(general_turn))
    return frames if frames.openings() else read_attack(game, frames)
