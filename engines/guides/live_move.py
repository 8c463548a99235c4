"""Where at most one move can lead to acceptance, follow any accepting run that reads the letter next."""

from collections.abc import Iterator

from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Move
from hdpda.automata.runs.ropes import EMPTY, items, leaf
from hdpda.automata.runs.summaries import Edge, Summaries
from hdpda.certificates.documents import Document
from hdpda.engines.guides.guide import Guide

_Control = tuple[int, int | None]  # a state, and the letter that it must read next


class LiveMoveGuide(Guide):
    def __init__(self, automaton: Automaton, proof: Document) -> None:
        def edges(control: _Control, top: int) -> Iterator[Edge]:
            state, owed = control
            for letter, moves in automaton.moves(state, top).items():
                for move in moves if owed is None or letter in (owed, EPSILON) else ():
                    after = move.target, owed if letter == EPSILON else None
                    yield EMPTY if owed is None else leaf(move), after, move.write

        self._runs = Summaries(edges, lambda control: control[1] is None and control[0] in automaton.final)
        live = (q for q in automaton.initial if self._runs.shortest([(q, None)], (BOTTOM,)) is not None)
        super().__init__(automaton, next(live, None))

    def moves(self, state: int, letter: int) -> Iterator[Move]:
        return items(self._runs.shortest([(state, letter)], self.stack) or EMPTY)
