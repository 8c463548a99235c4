"""Solve the game on tiles, with ever longer overhangs and ever more freedom for her.

Most of the cost is in showing that her bad options lose, whatever she tries. So she first gets only the
answers that are nearly always right. A win with fewer answers is a win in the whole game.
"""

from collections.abc import Sequence
from typing import NamedTuple

from hdpda.automata.duels import duel as duels
from hdpda.automata.duels.duel import DuelGame, is_level
from hdpda.automata.duels.tiles import Control, Rewriting, Tile, TileGame
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.rules import ATTACKER_WINS, Challenge
from hdpda.certificates.games.strategies import Defence
from hdpda.certificates.relations.tiles import Tiling
from hdpda.engines.games.solve import solve
from hdpda.engines.relations.finder import Finder, GameLost


class Style(NamedTuple):
    overhang: int  # beyond the longest push
    copies: bool = True  # where she can make his very move, she does
    forgets: bool = False  # or else she loses when the overhang grows too long


_STYLES = (
    Style(1),
    Style(1, forgets=True),
    Style(3),
    Style(2, copies=False),
    Style(7),
    Style(2, copies=False, forgets=True),
    Style(15),
    Style(5, copies=False),
)
_AT_ONCE = 3  # styles that share a turn


class _Narrowed(TileGame):
    def __init__(self, game: DuelGame, style: Style, rewritings: Sequence[Rewriting] = ()) -> None:
        longest_push = max([1, *(len(rule.push) for rule in game.automaton.rules)])
        super().__init__(game, style.overhang + longest_push, rewritings)
        self._style = style

    def round(self, inner: duels.Control, her_top: int, his_top: int) -> Sequence[duels.Challenge]:
        challenges = super().round(inner, her_top, his_top)
        if not self._style.copies or not is_level(inner) or her_top != his_top:
            return challenges
        return [c[:1] if c and is_level(c[0].control) and c[0].hers == c[0].his else c for c in challenges]

    def overflow(self, control: Control, top: Tile) -> Sequence[Challenge]:
        return super().overflow(control, top) if self._style.forgets else ATTACKER_WINS


class _Generous(_Narrowed):
    """She wins when the overhang grows too long. Nothing is forgotten, so a win of his is real."""

    def overflow(self, control: Control, top: Tile) -> Sequence[Challenge]:
        return []


def tiling(game: DuelGame, style: Style, rewritings: Sequence[Rewriting], effort: float) -> Tiling | None:
    tiled = _Narrowed(game, style, rewritings)
    strategy = solve(tiled, budget=effort)
    return Tiling(tiled.overhang, tuple(rewritings), strategy) if isinstance(strategy, Defence) else None


class TileFinder(Finder):
    def __init__(self, game: DuelGame) -> None:
        super().__init__(game)
        self._styles = [] if game.has_memory else list(_STYLES)

    def work(self, effort: float) -> Tiling | None:
        unfinished = 0
        for style in list(self._styles):
            try:
                if found := tiling(self.game, style, (), effort):
                    return found
                self._styles.remove(style)
                if style.copies and not style.forgets:
                    generous = _Generous(self.game, style._replace(copies=False))
                    if not isinstance(solve(generous, budget=effort / 4), Defence):
                        raise GameLost
                effort *= 0.7
            except TooLargeError:
                effort, unfinished = effort / 3, unfinished + 1
                if unfinished == _AT_ONCE:
                    break
        if self._styles:
            raise TooLargeError
        return None
