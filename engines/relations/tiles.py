"""Solve the game on tiles, with ever longer overhangs and ever more freedom for her."""

from collections.abc import Sequence

from hdpda.automata.duels.duel import DuelGame
from hdpda.certificates.relations.tiles import Tiling
from hdpda.engines.relations.finder import Finder, GameLost
from hdpda.engines.relations.narrowed import (
    Allowance,
    Style,
    is_lost,
    tiling,
)


class TileFinder(Finder):
    """Each style gets half the effort of the one before, which was likelier to win."""

    styles: Sequence[Style] = (Style(1, answers=2), Style(3), Style(7), Style(15))

    def __init__(self, game: DuelGame) -> None:
        super().__init__(game)
        self._lost = len(self.styles) if game.has_memory else 0

    def work(self, effort: float) -> Tiling | None:
        for style in self.styles[self._lost :]:
            share = effort / 2**self._lost
            if found := tiling(self.game, style, (), Allowance(share)):
                return found
            self._lost += 1
            if (
                style.copies
                and not style.forgets
                and is_lost(self.game, style.overhang, Allowance(share / 2))
            ):
                raise GameLost
        return None


class FreeTileFinder(TileFinder):
    styles = (
        Style(1, forgets=True),
        Style(2, None, copies=False),
        Style(2, None, copies=False, forgets=True),
        Style(5, None, copies=False),
    )
