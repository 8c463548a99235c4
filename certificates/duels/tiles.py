"""Positions as frames over one stack of tiles, with the rewritings that they rest on.

A frame holds above every stack on which its exits are safe, so closure is a condition on single positions.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

from hdpda.automata.duels.duel import Control, DuelGame
from hdpda.automata.duels.tiles import BELOW, GROUND, Rewriting, TileGame, solo_position
from hdpda.automata.model import BOTTOM
from hdpda.certificates.documents import Document, InvalidCertificate, reference, require, typed
from hdpda.certificates.duels.invariant import Invariant, numbers
from hdpda.certificates.games.strategies import Defence, defence_from_json, strategy_to_json
from hdpda.certificates.games.winning import stays_safe

Label = tuple[frozenset[int], int]  # the frames that hold at this height, and the top


@dataclass(frozen=True)
class Tiling(Invariant):
    form = "tiles"

    overhang: int
    rewritings: tuple[Rewriting, ...]
    defence: Defence

    def check(self, game: DuelGame) -> None:
        for better, worse, states in self.rewritings:
            require(game.options.suits_any_stack, "rewriting: it would falsify the outlooks")
            for symbol in better + worse:
                reference(symbol, len(game.automaton.symbols), "stack symbol")
            for state in states:
                reference(state, len(game.automaton.states), "state")
        tiled, frames = TileGame(game, self.overhang, self.rewritings), self.defence.frames
        require(frames and (tiled.start, GROUND) in frames[0].positions, "start: it is not in the set")
        for number, frame in enumerate(frames):
            for (below, _), above in frame.links.items():
                returns = all((end, below) in frame.positions for end in frames[above].exits)
                require(returns, f"return: a pop from frame {above} leaves frame {number}")
            for control, top in frame.positions:
                for challenge in tiled.challenges(control, top):
                    if not any(stays_safe(frames, frame, answer) for answer in challenge):
                        where = game.text(control[1]) if control[0] < BELOW else "round a rewriting"
                        raise InvalidCertificate(f"closure: {where}, a challenge has no answer in the set")

    def to_json(self) -> Document:
        rewritings = [{key: list(part) for key, part in rule._asdict().items()} for rule in self.rewritings]
        return {"overhang": self.overhang, "rewritings": rewritings, **strategy_to_json(self.defence)}

    @classmethod
    def from_json(cls, document: Document) -> Self:
        rows = typed(document["rewritings"], list)
        rewritings = tuple(Rewriting(*(numbers(row[key]) for key in Rewriting._fields)) for row in rows)
        return cls(typed(document["overhang"], int), rewritings, defence_from_json(document))

    @property
    def ground(self) -> Label:
        return frozenset([0]), BOTTOM

    def label(self, below: Label, symbol: int) -> Label:
        frames, top = below
        return frozenset(above for frame in frames for above in self._above.get((frame, top), ())), symbol

    def holds(self, control: Control, label: Label) -> bool:
        position = solo_position(control, label[1])
        return any(position in self.defence.frames[frame].positions for frame in label[0])

    @cached_property
    def _above(self) -> dict[tuple[int, int], list[int]]:
        above: dict[tuple[int, int], list[int]] = {}
        for number, frame in enumerate(self.defence.frames):
            for (below, _), linked in frame.links.items():
                if below == solo_position((), below[0][0])[1]:
                    above.setdefault((number, below[0][0]), []).append(linked)
        return above
