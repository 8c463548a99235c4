"""Decide one-counter nets: one stack symbol, no ε-moves, and no move that needs the stack to be empty."""

from functools import cached_property
from typing import TYPE_CHECKING

from hdpda.automata.duels.dominance import DominanceGame, Focus
from hdpda.automata.duels.options import Options
from hdpda.automata.errors import InternalError, TooLargeError
from hdpda.automata.model import BOTTOM, Word
from hdpda.certificates.duels.documents import Part
from hdpda.provers.answer import CheckAnswer
from hdpda.provers.dominance import proved_by
from hdpda.provers.interface import Prover

if TYPE_CHECKING:
    from collections.abc import Generator

    from hdpda.certificates.duels.counters import Counting

_FIRST_EFFORT = 80_000  # the bounded search has a head start, since its words are the shortest


class OneCounterNet(Prover):
    def applies(self) -> bool:
        automaton = self.task.automaton

        def effects(state: int, top: int) -> set[tuple[int, int, int]]:
            return {(a, m.target, len(m.write)) for a, ms in automaton.moves(state, top).items() for m in ms}

        if len(automaton.symbols) != 1 or automaton.has_epsilon or not automaton.initial:
            return False
        return all(effects(state, BOTTOM) <= effects(state, 0) for state in range(len(automaton.states)))

    def work(self, effort: float) -> CheckAnswer | None:
        if effort < _FIRST_EFFORT:
            raise TooLargeError
        try:
            while effort > 0:
                effort -= next(self._search)
        except StopIteration as end:
            if isinstance(end.value, list):
                return self._refuted(end.value)
            return proved_by(self.task, self._game.options, [Part(Focus(), end.value)])
        raise TooLargeError

    @cached_property
    def _game(self) -> DominanceGame:
        return DominanceGame(Options(self.task.automaton), Focus())

    @cached_property
    def _search(self) -> "Generator[float, None, Counting | list[Word]]":
        from hdpda.engines.nets.decide import decide

        return decide(self._game)

    def _refuted(self, words: list[Word]) -> CheckAnswer | None:
        """Not where the user has bounded the words, or asked for the least depth."""
        from hdpda.engines.bounded import shrink

        if self.task.engine != "auto" or self.task.depth is not None:
            return None
        answer = self.task.refuted_by("net", shrink(self.task.stacks, words, pushes=0))
        if answer is None:
            raise InternalError("a resolver serves the words of his win on a net")
        return answer
