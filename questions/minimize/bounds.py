"""The bounds that are known before any shape is searched."""

from collections.abc import Iterator
from functools import partial

from hdpda.automata.classes import uses_stack
from hdpda.automata.errors import InputError
from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.model import Automaton
from hdpda.certificates.documents import Document
from hdpda.certificates.sizes.judge import as_stored, breach_of_class
from hdpda.certificates.sizes.stand_in import reduction_to_json
from hdpda.encoder.minimize.space import Model, shape_of
from hdpda.encoder.minimize.target import Target
from hdpda.engines.minimize.constructions import proposals
from hdpda.engines.minimize.ledger import Ledger
from hdpda.engines.minimize.pruning import pruned
from hdpda.engines.reduce.search import reduce, reduction
from hdpda.questions.minimize.proving import prove
from hdpda.questions.rotation import prove_rotation
from hdpda.runtime.answer import aside

_ROTATION_SECONDS = 10.0
_PUMPING_SECONDS = 5.0
_OUTSIDE = {"dpda": ("not-dcfl", "DPDA"), "hd": ("not-hd-cfl", "HD-PDA"), "pda": ("not-cfl", "PDA")}


def reduction_of(subject: Automaton | str) -> list[Document] | None:
    """If it pays. A regular language needs none, since its minimal DFA stands in for it."""
    if isinstance(subject, str) or subject.hint is not None or not uses_stack(subject):
        return None
    first, steps = reduction(subject)
    return (
        reduction_to_json(first, steps) if steps and steps[-1].stage.automaton.size < subject.size else None
    )


def construct(ledger: Ledger, subject: Automaton | str) -> Iterator[None]:
    """Yields after each new upper bound."""
    problem = ledger.problem
    is_regular = isinstance(problem.target.source, Dfa)
    given = None if isinstance(subject, str) else reduce(subject) if is_regular else subject
    for proposal in proposals(problem, given, ledger.asked):
        if not ledger.matters(shape_of(proposal)) or breach_of_class(problem, proposal):
            continue
        if not isinstance(problem.target, Target):
            trial = prove(problem, as_stored(problem, pruned(problem, proposal)))
            if trial.automaton is not None:
                ledger.accept(trial.automaton, "construction", trial.evidence)
                yield
                return  # the next would be the determinised VPA, which can take long and is seldom smaller
        elif ledger.propose(proposal, "construction") is None:
            yield  # pruning can take long
            ledger.accept(pruned(problem, proposal), "construction")
            yield


def cut_by_rotation(ledger: Ledger) -> None:
    target, model = ledger.problem.target, ledger.problem.model
    if model.resolved and isinstance(target, Target) and isinstance(target.source, Dfa):
        finite, bounded = target.inside.automaton, model.epsilon == 0
        job = partial(prove_rotation, finite, epsilon=0 if bounded else "any", timeout=_ROTATION_SECONDS)
        ledger.rotation = aside(job).certificate


def refuse_if_outside_the_class(language: str, model: Model) -> None:
    """The search would raise its lower bound for ever."""
    from hdpda.questions.prove import prove as pump

    claim, noun = _OUTSIDE[model.name]
    if aside(partial(pump, claim, language, timeout=_PUMPING_SECONDS)).holds:
        raise InputError(f"no {noun} of any size accepts this language; `hdpda prove {claim}` shows why")
