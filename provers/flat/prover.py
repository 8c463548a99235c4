"""The method for flat automata, as the portfolio calls it."""

from dataclasses import replace
from functools import partial

from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import shortlex
from hdpda.certificates.claims import HD
from hdpda.engines.bounded import shrink
from hdpda.formats.text import write_atomically
from hdpda.provers.answer import CheckAnswer
from hdpda.provers.flat.answers import check_flat, flat_obstacle, flat_smtlib
from hdpda.provers.interface import Prover
from hdpda.runtime.limits import LimitReached, Limits, run_limited

_EFFORT_PER_SECOND = 16_000  # Z3 has no cheap measure of work, and gets time instead
_LEAST_SECONDS = 2


class Flatness(Prover):
    """Also refutes, where the configuration that Z3 finds gives words."""

    def applies(self) -> bool:
        """Not for `sat` and `smt`, whose words have the least depth."""
        return self.task.engine == "auto" and flat_obstacle(self.task.automaton) is None

    def work(self, effort: float) -> CheckAnswer | None:
        task, automaton = self.task, self.task.automaton
        if effort / _EFFORT_PER_SECOND < _LEAST_SECONDS:
            raise TooLargeError
        try:
            outcome = run_limited(partial(check_flat, automaton), Limits(effort / _EFFORT_PER_SECOND))
        except LimitReached as reached:
            raise TooLargeError from reached
        if outcome.verdict == HD:
            assert outcome.certificate is not None
            if task.dump is not None:
                write_atomically(task.dump, flat_smtlib(automaton))
            return replace(outcome, certificate=outcome.certificate | {"end_marker": task.end_marker})
        if outcome.words is None:
            return CheckAnswer(notes=outcome.notes)
        words = sorted(
            {tuple(automaton.letter_index[name] for name in word) for word in outcome.words}, key=shortlex
        )
        answer = task.refuted_by("flat", shrink(task.stacks, words, pushes=8))
        return task.refuted_by("flat", words) if answer is None else answer
