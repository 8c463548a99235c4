"""What a loss rests on: that the automaton is history-deterministic, with an end marker or without."""

from hdpda.automata.classes import is_deterministic
from hdpda.automata.model import Automaton
from hdpda.certificates.claims import HD, NOT_HD
from hdpda.certificates.control.premises import DETERMINISTIC
from hdpda.certificates.documents import Document
from hdpda.questions.check import check
from hdpda.runtime.answer import aside

HD_SECONDS = 10.0  # for each try at history-determinism where it is undecidable

Premise = Document | str  # a certificate of `check`, or DETERMINISTIC


def establish(automaton: Automaton, timeout: float = 0) -> tuple[str, Premise | None]:
    """The verdict on history-determinism with an end marker, and with `hd` its proof."""
    if is_deterministic(automaton):
        return HD, DETERMINISTIC
    answer = aside(lambda: check(automaton, end_marker=automaton.has_epsilon, timeout=timeout))
    if answer.verdict not in (HD, NOT_HD) and automaton.has_epsilon:
        plain = aside(lambda: check(automaton, timeout=timeout))
        answer = plain if plain.verdict == HD else answer
    return answer.verdict, answer.certificate if answer.verdict == HD else None
