"""The automaton as the engines see it, and the answers that they give about it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from hdpda.automata.builder import with_end_marker
from hdpda.automata.classes import is_deterministic
from hdpda.automata.model import Automaton, NamedWord, Word
from hdpda.certificates.claims import NOT_HD
from hdpda.certificates.documents import Document, certificate
from hdpda.certificates.games.strategies import Attack, strategy_to_json
from hdpda.certificates.kinds import confirm
from hdpda.engines.games.solve import solve
from hdpda.provers.answer import CheckAnswer

if TYPE_CHECKING:
    from hdpda.automata.runs.stacks import Stacks


@dataclass(frozen=True)
class Task:
    """With `end_marker`, the engines work on the automaton for L·end, and answers hide that letter."""

    original: Automaton
    end_marker: bool = False
    engine: str = "auto"
    depth: int | None = None  # the longest words to search
    dump: str | None = None  # the file for the formula that gives the verdict

    @cached_property
    def automaton(self) -> Automaton:
        return with_end_marker(self.original) if self.end_marker else self.original

    @cached_property
    def stacks(self) -> "Stacks":
        from hdpda.automata.runs.stacks import Stacks

        return Stacks(self.automaton)

    @cached_property
    def deterministic(self) -> bool:
        return is_deterministic(self.original)

    @property
    def marker(self) -> int | None:
        return len(self.original.letters) if self.end_marker else None

    def shown(self, word: Word) -> NamedWord:
        return self.original.spell(tuple(letter for letter in word if letter != self.marker))

    def proved(self, method: str, evidence: Document, **details: Any) -> CheckAnswer:
        """The answer that this certificate gives, once its checker has accepted it."""
        evidence = evidence | {"end_marker": self.end_marker}
        confirm(self.original, evidence)
        details["deterministic"] = self.deterministic
        return CheckAnswer(verdict=evidence["claim"], method=method, certificate=evidence, **details)

    def attack_with(self, words: Sequence[Word], budget: float = math.inf) -> Attack | None:
        """The challenger's win with these words alone, against any number of ε-moves."""
        from hdpda.automata.games.letter_game import LetterGame
        from hdpda.automata.languages.dfa import dfa_of_words

        language = dfa_of_words(map(self.automaton.spell, words), self.automaton.letters)
        strategy = solve(LetterGame(self.automaton, language), budget=budget)
        return strategy if isinstance(strategy, Attack) else None

    def refuted_by(self, method: str, words: Sequence[Word]) -> CheckAnswer | None:
        """`not-hd`, if no resolver serves these words."""
        attack = self.attack_with(words)
        if attack is None:
            return None
        spelt = [list(self.automaton.spell(word)) for word in words]
        evidence = certificate("words", NOT_HD, words=spelt, letter_game=strategy_to_json(attack))
        return self.proved(method, evidence, **self.details_of(words))

    def details_of(self, words: Sequence[Word]) -> dict[str, Any]:
        from hdpda.provers.explanations.failures import choice_in_words

        shown = tuple(map(self.shown, words))
        choice = choice_in_words(self.automaton, words, self.marker)
        return {"words": shown, "depth": max(map(len, shown)), "choice": choice}
