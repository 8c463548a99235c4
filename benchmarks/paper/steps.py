"""The questions as a replay asks them. They have no limits of their own, since the replay runs under one."""

from collections.abc import Iterable
from functools import partial
from typing import Any, TypeVar

from hdpda.automata.classes import is_deterministic
from hdpda.automata.model import Automaton
from hdpda.benchmarks.claims import PUMPING_CLAIMS
from hdpda.benchmarks.paper.results import INSTANCES, PROVED, Finding
from hdpda.questions import build as building
from hdpda.questions import check as checking
from hdpda.questions import find as finding
from hdpda.questions import games, languages, prove, resolver, rotation
from hdpda.questions import minimize as minimizing
from hdpda.questions import synthesize as synthesizing
from hdpda.runtime.answer import UNKNOWN, Answer

A = TypeVar("A", bound=Answer)

check = partial(checking.check, timeout=0)
equal = partial(languages.equal, timeout=0)
find = partial(finding.find, timeout=0)
find_resolver = partial(resolver.find_resolver, timeout=0)
game = partial(games.game, timeout=0)
minimize = partial(minimizing.minimize, timeout=0)
prove_rotation = partial(rotation.prove_rotation, timeout=0)
subset = partial(languages.subset, timeout=0)
synthesize = partial(synthesizing.synthesize, timeout=0)
universal = partial(languages.universal, timeout=0)

FOR_ALL_LENGTHS = Finding(PROVED, "proved for all lengths")


class Refuted(Exception):
    """Something that the statement implies is false."""


class Undecided(Exception):
    """A question was left open, which says nothing against the statement."""


def build(operation: str, automaton: Automaton, other: Any = None, *, assume_hd: bool = False) -> Automaton:
    built: Automaton = building.build(operation, automaton, other, assume_hd=assume_hd, timeout=0)
    return built


def demand(holds: bool, otherwise: str) -> None:
    if not holds:
        raise Refuted(otherwise)


def settled(answer: A, subject: str) -> A:
    if answer.verdict == UNKNOWN:
        raise Undecided("; ".join([f"{subject} is unknown", *answer.notes]))
    return answer


def expect(answer: A, verdict: str, subject: str) -> A:
    demand(settled(answer, subject).verdict == verdict, f"{subject} is {answer.verdict}, not {verdict}")
    return answer


def agree(first: Answer, second: Answer, subject: str) -> bool:
    """The yes or no that both give."""
    holds = settled(first, subject).holds
    demand(holds == settled(second, subject).holds, f"{subject}: {first.verdict} against {second.verdict}")
    return bool(holds)


def for_sample(outcomes: Iterable[bool], what: str, shown: str = "proved") -> Finding:
    """An equivalence says little on a sample where one side never holds, or always does."""
    seen = list(outcomes)
    if len(set(seen)) < 2:
        raise Undecided(f"all {what} of the sample have the same outcome")
    return Finding(INSTANCES, f"{shown} for {len(seen)} {what}, {sum(seen)} yes and {seen.count(False)} no")


def span(values: range) -> str:
    return f"n = {values[0]} to {values[-1]}"


def proved_for(instances: str) -> Finding:
    return Finding(INSTANCES, f"proved for {instances}")


def resolved(automaton: Automaton, states: int | None = None) -> Automaton:
    """The product with a resolver: deterministic, and with the same language."""
    subject = f"a resolver for {automaton.name}"
    found = expect(find_resolver(automaton, states=states), "found", subject)
    product = build("apply-resolver", automaton, found.resolver)
    demand(is_deterministic(product), f"the product with {subject} has a choice")
    expect(equal(automaton, product), "yes", f"whether {subject} keeps the language")
    return product


def pump(*names: str) -> Finding:
    claims = {claim.name: claim for claim in PUMPING_CLAIMS}
    for claim in map(claims.__getitem__, names):
        witness = claim.witness if claim.needs_witness else None
        answer = prove.prove(claim.claim, claim.language, witness=witness, timeout=0)
        expect(answer, "proved", f"{claim.claim} of `{claim.language}`")
    return FOR_ALL_LENGTHS
