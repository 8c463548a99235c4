"""Solve the game on tiles, with ever longer overhangs and ever more freedom for her.

Most of the cost is in showing that her bad options lose, whatever she tries. So she first gets only the
answers that are nearly always right. A win with fewer answers is a win in the whole game.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from hdpda.automata.duels import duel as duels
from hdpda.automata.duels.duel import DuelGame, is_level
from hdpda.automata.duels.tiles import Control, Rewriting, Tile, TileGame
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.rules import ATTACKER_WINS, Challenge
from hdpda.certificates.games.strategies import Attack, Defence, Strategy
from hdpda.certificates.relations.tiles import Tiling
from hdpda.engines.games.solve import solve
from hdpda.engines.relations.finder import Finder, GameLost

_PER_GAME, _PER_POSITION, _PER_ANSWER = 200, 3, 1  # effort


class Style(NamedTuple):
    overhang: int  # beyond the longest push
    copies: bool = True  # where she can make his very move, she does
    forgets: bool = False  # or else she loses when the overhang grows too long


class Allowance:
    """Effort that several games draw on."""

    def __init__(self, effort: float) -> None:
        self.left = effort

    def spend(self, effort: float) -> None:
        self.left -= effort
        if self.left < 0:
            raise TooLargeError


class _Narrowed(TileGame):
    def __init__(
        self, game: DuelGame, style: Style, allowance: Allowance, rewritings: Sequence[Rewriting] = ()
    ) -> None:
        longest_push = max([1, *(len(rule.push) for rule in game.automaton.rules)])
        super().__init__(game, style.overhang + longest_push, rewritings)
        self._style, self._allowance = style, allowance

    def strategy(self) -> Strategy:
        self._allowance.spend(_PER_GAME)
        return solve(self, budget=self._allowance.left)

    def challenges(self, control: Control, top: Tile) -> Sequence[Challenge]:
        challenges = super().challenges(control, top)
        self._allowance.spend(_PER_POSITION + _PER_ANSWER * sum(map(len, challenges)))
        return challenges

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


def tiling(
    game: DuelGame, style: Style, rewritings: Sequence[Rewriting], allowance: Allowance
) -> Tiling | None:
    tiled = _Narrowed(game, style, allowance, rewritings)
    strategy = tiled.strategy()
    return Tiling(tiled.overhang, tuple(rewritings), strategy) if isinstance(strategy, Defence) else None


class TileFinder(Finder):
    """Each style gets half the effort of the one before, which was likelier to win."""

    styles: Sequence[Style] = (Style(1), Style(3), Style(7), Style(15))

    def __init__(self, game: DuelGame) -> None:
        super().__init__(game)
        self._lost = len(self.styles) if game.has_memory else 0

    def work(self, effort: float) -> Tiling | None:
        for style in self.styles[self._lost :]:
            share = effort / 2**self._lost
            if found := tiling(self.game, style, (), Allowance(share)):
                return found
            self._lost += 1
            with suppress(TooLargeError):
                generous = _Generous(self.game, style._replace(copies=False), Allowance(share / 2))
                if style.copies and not style.forgets and isinstance(generous.strategy(), Attack):
                    raise GameLost
        return None


class FreeTileFinder(TileFinder):
    styles = (
        Style(1, forgets=True),
        Style(2, copies=False),
        Style(2, copies=False, forgets=True),
        Style(5, copies=False),
    )
