"""Follow the guarded moves of a flat automaton's plans."""

from collections.abc import Iterator

from hdpda.automata.model import BOTTOM, Automaton, Move
from hdpda.certificates.documents import Document
from hdpda.certificates.flat.documents import read_resolver
from hdpda.certificates.flat.runs import stack_variables
from hdpda.certificates.flat.shapes import instance
from hdpda.encoder.presburger.formulas import all_of, holds, value_of
from hdpda.engines.guides.guide import Guide


class FlatGuide(Guide):
    def __init__(self, automaton: Automaton, proof: Document) -> None:
        self._position, self._plans = read_resolver(automaton, proof)
        self._counts: dict[str, int] = {}  # a missing one is 0
        super().__init__(automaton, None if self._position is None else self._position.state)

    def moves(self, state: int, letter: int) -> Iterator[Move]:
        assert self._position is not None
        for move in self._plans[self._position].moves:
            if move.letter == letter and holds(all_of(*move.guard), self._counts):
                counts = [value_of(term, self._counts) // divisor for term, divisor in move.counts]
                stack = (BOTTOM, *instance(move.target.stack, counts))
                self._position = move.target
                self._counts = dict(zip(stack_variables(move.target.stack), counts, strict=True))
                if min(counts, default=0) >= 0 and self._exists(letter, move.target.state, stack):
                    return self.route(self.stack, letter, move.target.state, stack)
                break
        return iter(())

    def _exists(self, letter: int, target: int, stack: tuple[int, ...]) -> bool:
        """A plan need only be right on a letter that can lead to acceptance."""
        return self._routes(self.state, tuple(self.stack), letter, target, stack) is not None
