"""Look for the evidence that an automaton is an upper bound for a general target."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial

from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import Automaton, NamedWord
from hdpda.certificates.claims import HD, NOT_HD
from hdpda.certificates.documents import Document
from hdpda.certificates.languages.blocks import Language, word_only_in
from hdpda.certificates.sizes.evidence import BLOCKS, inclusions
from hdpda.certificates.sizes.judge import with_limited_silence
from hdpda.encoder.minimize.formula import Problem
from hdpda.encoder.minimize.target import GeneralTarget
from hdpda.engines.minimize.trials import Trial
from hdpda.questions.check import check
from hdpda.questions.languages import subset
from hdpda.runtime.answer import aside
from hdpda.runtime.limits import LimitReached, Limits, run_limited
from hdpda.solvers.sat import SolverGaveUp

_SECONDS = 20.0  # for each of these questions, unless it is about VPAs and so decidable
_LONGEST = 64  # letters; a longer word would swamp the formula


def prove(problem: Problem, automaton: Automaton) -> Trial:
    assert isinstance(problem.target, GeneralTarget)
    limited, evidence = with_limited_silence(automaton, problem.model), {}
    for key, pair in inclusions(problem.target.source, automaton, limited).items():
        outcome = _inclusion(*pair)
        if not isinstance(outcome, dict):
            return _refuted(automaton, None if outcome is None else [outcome])
        evidence[key] = outcome
    if problem.model.needs_a_resolver:
        answer = aside(partial(check, limited, timeout=0 if limited.kinds else _SECONDS))
        if answer.verdict != HD or answer.certificate is None:
            return _refuted(automaton, answer.words if answer.verdict == NOT_HD else None)
        evidence["hd"] = answer.certificate
    return Trial(True, automaton, evidence)


def _inclusion(smaller: Language, bigger: Language) -> Document | NamedWord | None:
    """A proof, or a word against it."""
    if (
        isinstance(smaller, Automaton)
        and isinstance(bigger, Automaton)
        and smaller.kinds
        and smaller.kinds == bigger.kinds
    ):
        return _by_subset(smaller, bigger, 0)
    with suppress(LimitReached):
        outcome = run_limited(partial(_by_blocks, smaller, bigger), Limits(_SECONDS))
        if outcome is not None:
            return outcome
    if not (isinstance(smaller, Automaton) and isinstance(bigger, Automaton)):
        return None
    return _by_subset(smaller, bigger, _SECONDS)


def _by_subset(smaller: Automaton, bigger: Automaton, seconds: float) -> Document | NamedWord | None:
    answer = aside(partial(subset, smaller, bigger, timeout=seconds))
    return answer.certificate["inclusions"][0] if answer.holds and answer.certificate else answer.word


def _by_blocks(smaller: Language, bigger: Language) -> Document | NamedWord | None:
    try:
        word = word_only_in(smaller, bigger)
    except (TooLargeError, SolverGaveUp):
        return None
    return BLOCKS if word is None else word


def _refuted(automaton: Automaton, words: Iterable[NamedWord] | None) -> Trial:
    indexed = tuple(tuple(map(automaton.letter_index.__getitem__, word)) for word in words or ())
    return Trial(False, words=indexed) if indexed and max(map(len, indexed)) <= _LONGEST else Trial(None)
