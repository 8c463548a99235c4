"""Solve the game on tiles, with ever longer overhangs."""

from collections.abc import Sequence

from hdpda.automata.duels.duel import DuelGame
from hdpda.automata.duels.tiles import Control, Rewriting, Tile, TileGame
from hdpda.automata.games.rules import Challenge
from hdpda.certificates.games.strategies import Defence
from hdpda.certificates.relations.tiles import Tiling
from hdpda.engines.games.solve import solve
from hdpda.engines.relations.finder import Finder, GameLost

_OVERHANGS = (2, 4, 8, 16)


class Generous(TileGame):
    """She wins when the overhang grows too long. Nothing is forgotten, so a win of his is real."""

    def overflow(self, control: Control, top: Tile) -> Sequence[Challenge]:
        return []


def longest_push(game: DuelGame) -> int:
    return max((len(rule.push) for rule in game.automaton.rules), default=0)


def tiling(game: DuelGame, overhang: int, rewritings: Sequence[Rewriting], effort: float) -> Tiling | None:
    strategy = solve(TileGame(game, overhang, rewritings), budget=effort)
    return Tiling(overhang, tuple(rewritings), strategy) if isinstance(strategy, Defence) else None


class TileFinder(Finder):
    def __init__(self, game: DuelGame) -> None:
        super().__init__(game)
        self._overhangs = [] if game.has_memory else [n + max(0, longest_push(game) - 1) for n in _OVERHANGS]

    def work(self, effort: float) -> Tiling | None:
        while self._overhangs:
            if found := tiling(self.game, self._overhangs[0], (), effort):
                return found
            if not isinstance(solve(Generous(self.game, self._overhangs.pop(0)), budget=effort), Defence):
                raise GameLost
            effort /= 2
        return None
