"""Where at most one move can lead to acceptance, follow any accepting run that reads the letter next."""

from collections.abc import Iterator

from hdpda.automata.model import BOTTOM, Automaton, Move
from hdpda.automata.runs.ropes import EMPTY, items, leaf
from hdpda.automata.runs.summaries import summaries_towards
from hdpda.certificates.documents import Document
from hdpda.engines.guides.guide import Guide


class LiveMoveGuide(Guide):
    def __init__(self, automaton: Automaton, proof: Document) -> None:
        self._runs = summaries_towards(automaton, lambda _, owed, move: EMPTY if owed is None else leaf(move))
        live = (q for q in automaton.initial if self._runs.shortest([(q, None)], (BOTTOM,)) is not None)
        super().__init__(automaton, next(live, None))

    def moves(self, state: int, letter: int) -> Iterator[Move]:
        return items(self._runs.shortest([(state, letter)], self.stack) or EMPTY)
