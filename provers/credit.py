"""Refute where her ε-moves must fix a number in advance, and he answers with a word that needs more.

No finite set of words shows that. But he wins the letter game against a regular part of the language.
"""

from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.letter_game import LetterGame
from hdpda.automata.languages.credit import loops, low_language
from hdpda.automata.runs.epsilon import EpsilonSteps
from hdpda.automata.runs.summaries import reachable_modes
from hdpda.certificates.claims import NOT_HD
from hdpda.certificates.documents import certificate
from hdpda.certificates.games.strategies import Attack, strategy_to_json
from hdpda.engines.games.solve import solve
from hdpda.provers.answer import CheckAnswer
from hdpda.provers.interface import Prover

_FIRST_EFFORT = 80_000  # words make a better explanation, so the bounded search has a head start
_EFFORT_PER_CONFIGURATION = 4
_HIGHEST = 24
_NOTE = (
    "the challenger picks his word after seeing how much her ε-moves have pushed, "
    "so no list of words is given; the certificate holds his strategy"
)


class Credit(Prover):
    _height = 2

    def applies(self) -> bool:
        """Not where the user has bounded the words, or asked for the least depth."""
        automaton = self.task.automaton
        if self.task.engine != "auto" or self.task.depth is not None or not automaton.has_epsilon:
            return False
        steps = EpsilonSteps(automaton)
        return any(loops(steps, *mode) for mode in reachable_modes(automaton))

    def work(self, effort: float) -> CheckAnswer | None:
        automaton = self.task.automaton
        if effort < _FIRST_EFFORT:
            raise TooLargeError
        while self._height <= _HIGHEST:
            effort *= 0.7
            language = low_language(automaton, self._height, effort / _EFFORT_PER_CONFIGURATION)
            strategy = solve(LetterGame(automaton, language), budget=effort)
            if isinstance(strategy, Attack):
                evidence = certificate(
                    "credit", NOT_HD, height=self._height, letter_game=strategy_to_json(strategy)
                )
                return self.task.proved("credit", evidence, notes=(_NOTE,))
            self._height += 1
        return None
