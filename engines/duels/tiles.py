"""Solve the game on tiles, with ever longer overhangs and ever more freedom for her."""

from collections.abc import Sequence

from hdpda.automata.duels.duel import DuelGame
from hdpda.automata.errors import TooLargeError
from hdpda.certificates.duels.tiles import Tiling
from hdpda.engines.duels.finder import Finder, GameLost
from hdpda.engines.duels.narrowed import (
    Allowance,
    Style,
    is_lost,
    tiling,
)

_AT_ONCE = 2  # styles that may run out of effort in one turn


class TileFinder(Finder):
    """Each style gets half the effort of the one before, which was likelier to win."""

    styles: Sequence[Style] = (Style(2, answers=2, glances=True), Style(3, answers=2), Style(7), Style(15))

    def __init__(self, game: DuelGame) -> None:
        super().__init__(game)
        self._open = [] if game.has_memory else list(self.styles)

    def work(self, effort: float) -> Tiling | None:
        unfinished = 0
        for style in list(self._open):
            share = effort / 2 ** self.styles.index(style)
            try:
                if found := tiling(self.game, style, (), Allowance(share)):
                    return found
            except TooLargeError:
                if (unfinished := unfinished + 1) == _AT_ONCE:
                    break
                continue
            self._open.remove(style)
            if (
                style.copies
                and not style.forgets
                and is_lost(self.game, style.overhang, Allowance(share / 2))
            ):
                raise GameLost
        if self._open:
            raise TooLargeError
        return None


class FreeTileFinder(TileFinder):
    styles = (
        Style(1, forgets=True),
        Style(2, None, copies=False),
        Style(2, None, copies=False, forgets=True),
        Style(5, None, copies=False),
    )
