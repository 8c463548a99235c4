"""Positions as frames over one stack of tiles, with the rewritings that they rest on.

A frame holds above every stack on which its exits are safe, so closure is a condition on single positions.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

from hdpda.automata.duels.duel import Control, DuelGame
from hdpda.automata.duels.rewritings import Rewriting
from hdpda.automata.duels.tiles import BELOW, GROUND, TileGame, solo_position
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
    lemmas: tuple["Tiling", ...] = ()  # each proves the last of its rewritings, and may use earlier ones

    def check(self, game: DuelGame) -> None:
        proved: set[Rewriting] = set()
        for lemma in self.lemmas:
            require(game.options.suits_any_stack, "rewriting: it would falsify the outlooks")
            require(lemma.rewritings, "rewriting: a lemma has none")
            better, worse, states = rule = lemma.rewritings[-1]
            for symbol in better + worse:
                reference(symbol, len(game.automaton.symbols), "stack symbol")
            for state in states:
                reference(state, len(game.automaton.states), "state")
                is_closed = set(game.options.sighted_from(state)) <= set(states)
                require(is_closed, "rewriting: runs leave its states")
            proved.add(rule)
            lemma._check_closure(game, proved, lemma=True)
        self._check_closure(game, proved, lemma=False)

    def _check_closure(self, game: DuelGame, proved: set[Rewriting], *, lemma: bool) -> None:
        require(proved.issuperset(self.rewritings), "rewriting: one is used before it is proved")
        tiled, frames = TileGame(game, self.overhang, self.rewritings, lemma=lemma), self.defence.frames
        require(frames and (tiled.start, GROUND) in frames[0].positions, "start: it is not in the set")
        for number, frame in enumerate(frames):
            for (below, _), above in frame.links.items():
                returns = all((end, below) in frame.positions for end in frames[above].exits)
                require(returns, f"return: a pop from frame {above} leaves frame {number}")
            for control, top in frame.positions:
                for challenge in tiled.challenges(control, top):
                    if not any(stays_safe(frames, frame, answer) for answer in challenge):
                        where = game.text(control[1]) if control[0] < BELOW else "below a rewriting"
                        raise InvalidCertificate(f"closure: {where}, a challenge has no answer in the set")

    def to_json(self) -> Document:
        rewritings = [{key: list(part) for key, part in rule._asdict().items()} for rule in self.rewritings]
        lemmas = {"lemmas": [lemma.to_json() for lemma in self.lemmas]} if self.lemmas else {}
        return {
            "overhang": self.overhang,
            "rewritings": rewritings,
            **lemmas,
            **strategy_to_json(self.defence),
        }

    @classmethod
    def from_json(cls, document: Document) -> Self:
        rows = typed(document["rewritings"], list)
        rewritings = tuple(Rewriting(*(numbers(row[key]) for key in Rewriting._fields)) for row in rows)
        lemmas = tuple(map(cls.from_json, typed(document.get("lemmas", []), list)))
        return cls(typed(document["overhang"], int), rewritings, defence_from_json(document), lemmas)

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
