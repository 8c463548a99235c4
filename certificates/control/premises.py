"""Check what a loss rests on: that the automaton is history-deterministic, with an end marker or without."""

from hdpda.automata.classes import is_deterministic
from hdpda.automata.model import Automaton
from hdpda.certificates.aids import Aids
from hdpda.certificates.claims import HD
from hdpda.certificates.documents import require, typed

DETERMINISTIC = "deterministic"


def replay_premise(automaton: Automaton, premise: object, aids: Aids) -> None:
    if premise == DETERMINISTIC:
        require(is_deterministic(automaton), "premise: the automaton is not deterministic")
    else:
        replay_check(automaton, premise, HD, aids)


def replay_check(automaton: Automaton, nested: object, claim: str, aids: Aids) -> None:
    """A certificate of `check` inside another."""
    document = typed(nested, dict)
    require(document["claim"] == claim, f"premise: the certificate within does not claim `{claim}`")
    aids.replay(automaton, document, aids)
