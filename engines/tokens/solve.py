"""Solve the one-token game of a VPA against itself, by several methods that share the work.

The general solver goes first and briefly, since it explores on demand and most real automata fail for a
shallow reason. Then three searches on bit matrices take turns, from the coarsest to the exact one, and the
general solver keeps a share in case few pairs of large groups are ever met.
"""

import math
from collections import Counter
from collections.abc import Callable
from contextlib import closing, suppress
from operator import itemgetter
from typing import TYPE_CHECKING, TypeAlias

from hdpda.automata.collector import without_cycle_collection
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.token_game import TokenGame
from hdpda.certificates.games.strategies import Strategy
from hdpda.engines.games.solve import WIRES_PER_GATE, Solver

if TYPE_CHECKING:
    from hdpda.engines.tokens.matrices.frames import Frames

FIRST_LOOK = 4_000  # gates
_STEPS_PER_GATE = 4
_EVEN_SHARE = 8_000  # up to this many gates, the general solver gets as much work as the matrices
_LATER_SHARE = 0.02  # of their further work, for each copy that notes on the top make of a state
_LARGE_SHARE = 0.4  # at least, if a group is large; this about evens their times
_SMALL_GROUP = 1_000  # states; a whole matrix of these is never much dearer than the pairs that are met
_PAIRS_PER_GATE = 2_500  # of a round on a large matrix, which take as long as one gate

Outcome: TypeAlias = "Strategy | Frames"
_Turn = Callable[[float], None]


class _Settled(Exception):
    """The general solver won the race, during its turn in the middle of another method."""

    def __init__(self, strategy: Strategy) -> None:
        self.strategy = strategy


def solve_tokens(game: TokenGame, first_look: int = FIRST_LOOK, rival: _Turn = lambda work: None) -> Outcome:
    """The winner's strategy, or frames that the resolver holds. Neither is checked here.

    Now and then `rival` is told the steps taken on matrices. It may end the search with an exception.
    """
    assert game.his is game.hers
    # The general solver takes a round whole: each of her moves with each of his.
    widest = max(Counter(map(itemgetter(0, 1, 2), game.hers.vpa.rules)).values(), default=0)
    least = max(widest, len(game.hers.initial)) ** 2
    with without_cycle_collection(), closing(Solver(game, wires_per_gate=WIRES_PER_GATE)) as solver:

        def general_turn(gates: float) -> None:
            if gates >= least:
                with suppress(TooLargeError):
                    raise _Settled(solver.strategy(gates))

        try:
            general_turn(first_look if game.hers.initial else math.inf)
            return _on_matrices(game, general_turn, rival)
        except _Settled as settled:
            return settled.strategy
        except TooLargeError:
            pass
        return solver.strategy()


def _on_matrices(game: TokenGame, general_turn: _Turn, rival: _Turn) -> Outcome:
    from hdpda.engines.tokens.matrices.attack import read_attack
    from hdpda.engines.tokens.matrices.groups import Groups
    from hdpda.engines.tokens.matrices.lifting import lifted, lowered_attack
    from hdpda.engines.tokens.matrices.memo import Meter
    from hdpda.engines.tokens.matrices.search import winning_frames

    played = lifted(game)
    groups = Groups(played.hers)
    large = [members for members in groups.members if len(members) > _SMALL_GROUP]
    copies = len(played.hers.vpa.states) / len(game.hers.vpa.states)
    share = min(1.0, max(_LARGE_SHARE * bool(large), _LATER_SHARE * copies))
    given = float(FIRST_LOOK)

    def offer(gates: float) -> None:
        nonlocal given
        if gates >= 2 * given:  # each turn solves its part afresh
            general_turn(given := gates)

    def interrupt(work: float) -> float:
        rival(work)
        gates = work / _STEPS_PER_GATE
        offer(min(gates, _EVEN_SHARE + share * gates))
        return 1.2 * work

    # One round on each letter is as good as certain, so the general solver gets as long at once.
    letters = [{rule.letter for node in members for rule in groups.rules[node]} for members in large]
    pairs = sum(len(members) ** 2 * len(read) for members, read in zip(large, letters, strict=True))
    offer(pairs / _PAIRS_PER_GATE)
    frames = winning_frames(groups, Meter(interrupt))
    return (
        frames if frames.openings() else lowered_attack(game.hers, played.hers, read_attack(played, frames))
    )
