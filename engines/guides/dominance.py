"""Take the first option that stays in the invariant."""

from collections.abc import Hashable, Iterator
from typing import Any

from hdpda.automata.duels.dominance import CHOSEN, OPENING, Place, is_choice, menu_at
from hdpda.automata.duels.options import Option, Options
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Move
from hdpda.certificates.documents import Document
from hdpda.certificates.duels.documents import options_of, parts_of
from hdpda.certificates.duels.invariant import Invariant
from hdpda.engines.guides.guide import Guide


def chosen(options: Options, invariant: Invariant, place: Place, top: int, label: Any) -> Option | None:
    menu = menu_at(options, place, top)
    free = not is_choice(options, menu)
    return next(
        (o for n, o in enumerate(menu.options) if free or invariant.holds((CHOSEN, *place, n), label)), None
    )


class DominanceGuide(Guide):
    def __init__(self, automaton: Automaton, proof: Document) -> None:
        self._options, self._parts = options_of(automaton, proof), parts_of(proof)
        self._cells = [BOTTOM]  # the stack in the symbols of `_options`
        self._labels: list[list[Hashable]] = [[part.invariant.ground for part in self._parts]]  # of each cell
        opening = self._chosen(OPENING, BOTTOM)
        super().__init__(automaton, None if opening is None else opening.target)

    def moves(self, state: int, letter: int) -> Iterator[Move]:
        while option := self._chosen((state, letter), self._cells[-1]):
            reads, state, write = option
            self._cells[-1:] = write
            del self._labels[max(1, len(self._labels) - 1) :]
            for symbol in write[write[:1] == (BOTTOM,) :]:
                below = zip(self._parts, self._labels[-1], strict=True)
                self._labels.append([part.invariant.label(label, symbol) for part, label in below])
            plain = [*map(self._options.plain_symbol, write)]
            yield from self.route(self.stack[-1:], letter if reads else EPSILON, state, plain)

    def _chosen(self, place: Place, top: int) -> Option | None:
        number = next(n for n, part in enumerate(self._parts) if part.focus.holds(place))
        return chosen(self._options, self._parts[number].invariant, place, top, self._labels[-1][number])
