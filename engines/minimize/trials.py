"""What becomes of a candidate: it is right, or some words show that it is wrong, or neither is shown.

For a general target nothing decides that. Short words are compared first, since they refute nearly every
candidate. Only one that survives them is worth the search for a proof.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from hdpda.automata.classes import is_deterministic
from hdpda.automata.languages.word_trees import LanguageTree, WordTree
from hdpda.automata.model import Automaton, Word
from hdpda.automata.runs.stacks import Stacks
from hdpda.certificates.documents import Document
from hdpda.certificates.sizes.judge import as_stored, coverage, with_limited_silence
from hdpda.encoder.minimize.formula import Problem
from hdpda.encoder.minimize.target import Target
from hdpda.engines.aids import AIDS
from hdpda.engines.minimize.differences import LONGEST, first_difference, tree_of
from hdpda.engines.minimize.pruning import pruned
from hdpda.engines.minimize.words import Challenger

_POSITIONS = 3_000  # of the letter game, before the challenger leaves it to `check`


@dataclass(frozen=True)
class Trial:
    """`holds` is None if the automaton is only known to agree on the words up to `length`."""

    holds: bool | None
    automaton: Automaton | None = None
    evidence: Document | None = None  # for a general target
    words: tuple[Word, ...] = ()  # on which a wrong one fails, if there are such
    length: int | None = None


Prover = Callable[[Problem, Automaton], Trial]  # for a general target; it must pickle


class Examiner:
    """Candidates must do what `problem` says. The evidence is for `asked`, whose model may be wider."""

    def __init__(self, problem: Problem, asked: Problem, silence: int | None, prove: Prover | None) -> None:
        self._problem, self._asked, self._silence, self._prove = problem, asked, silence, prove

    def trial(self, candidate: Automaton) -> Trial:
        return self._exact(candidate) if isinstance(self._problem.target, Target) else self._tested(candidate)

    def _exact(self, candidate: Automaton) -> Trial:
        """The formula has kept the candidate inside the language."""
        served = coverage(self._problem, candidate, AIDS)
        if served.holds:
            return Trial(True, pruned(self._asked, candidate))
        if served.holds is None:
            return Trial(None, candidate, length=served.length)
        if served.missing is not None:
            return Trial(False, words=(served.missing,))
        return Trial(False, words=self._challenge(candidate, None))

    def _tested(self, candidate: Automaton) -> Trial:
        model, (language, horizon) = self._problem.model, self._language
        limited, lengths = with_limited_silence(candidate, model), []
        for automaton in dict.fromkeys((candidate, limited)):
            word, length = first_difference(language, LanguageTree(Stacks(automaton)), horizon)
            if word is not None:
                return Trial(False, words=(word,))
            lengths.append(length)
        if model.needs_a_resolver and (candidate.has_epsilon or not is_deterministic(candidate)):
            words = self._challenge(candidate, _POSITIONS)
            if words:
                return Trial(False, words=tuple(dict.fromkeys(map(self._completed, words))))
        automaton = as_stored(self._problem, pruned(self._problem, candidate))
        proof = Trial(None) if self._prove is None else self._prove(self._asked, automaton)
        return Trial(None, automaton, length=min(lengths)) if proof.holds is None else proof

    def _challenge(self, candidate: Automaton, positions: int | None) -> tuple[Word, ...]:
        if self._silence is None:
            return ()
        challenger = Challenger(candidate, self._language[0], self._silence, self._problem.model.trailing)
        return tuple(challenger.winning_words(None if positions is None else LONGEST, positions))

    def _completed(self, prefix: Word) -> Word:
        language, node = self._language[0], 0
        for letter in prefix:
            node = language.children(node)[letter]
        return prefix + language.shortest(node)

    @cached_property
    def _language(self) -> tuple[WordTree, int]:
        return tree_of(self._problem.target)
