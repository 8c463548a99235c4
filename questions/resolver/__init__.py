"""Find a resolver: exactly for a VPA, or with a given number of memory states for any PDA."""

import math
import os
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count

from hdpda.automata.classes import as_vpa
from hdpda.automata.errors import InputError, InternalError, TooLargeError
from hdpda.automata.model import Automaton, NamedWord
from hdpda.automata.strategies.resolvers import Resolver
from hdpda.certificates.claims import NOT_HD
from hdpda.engines.guides.playing import guide_of
from hdpda.formats.text import FilePath, check_writable
from hdpda.provers.answer import CheckAnswer
from hdpda.provers.task import Task
from hdpda.questions.arguments import check_length
from hdpda.questions.check import check
from hdpda.questions.resolver.judge import prove
from hdpda.runtime.answer import DEFAULT_TIMEOUT, Answer, answer_within, aside
from hdpda.runtime.progress import report

ENGINES = ("sat", "smt")

_BRIEF, _THOROUGH = 1_000_000, 200_000_000  # budgets for finding a table, which callers may rely on


@dataclass(frozen=True, kw_only=True)
class ResolverAnswer(Answer):
    """`found`, `none`, or `unknown` with a resolver that is good up to `depth`.

    >>> import hdpda
    >>> hdpda.find_resolver(hdpda.load("examples/height-parity.pda"), states=1).depth
    6
    """

    states: int | None = None  # the memory states allowed
    depth: int | None = None  # with `none`, the least length that rules all out
    words: tuple[NamedWord, ...] | None = None  # if the automaton is not HD: words that show it
    resolver_conditions: tuple[str, ...] = ()  # for one that follows a proof: when it takes which move
    resolver: Resolver | None = field(default=None, repr=False)


def find_resolver(
    automaton: Automaton,
    *,
    states: int | None = None,
    depth: int | None = None,
    end_marker: bool = False,
    engine: str = "sat",
    dump: FilePath | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_memory: float | None = None,
) -> ResolverAnswer:
    """A resolver with at most `states` memory states, tried on words of up to `depth` letters, then proved.

    Without `states`, a VPA gets a visibly pushdown resolver. Any other PDA gets the least memory that
    works or, if none is found soon, a resolver that follows the proof of `check`.

    >>> import hdpda
    >>> hdpda.find_resolver(hdpda.load("examples/height-parity.pda"), states=2).verdict
    'found'
    """
    if states is not None and states < 1:
        raise InputError(f"--states is {states}; a resolver has at least 1 memory state")
    check_length("--depth", depth)
    if engine not in ENGINES:
        raise InputError(f"unknown engine `{engine}`; choose {' or '.join(ENGINES)}")
    if dump is not None:
        check_writable(dump)
    task = Task(automaton, end_marker and automaton.has_epsilon)
    job = partial(_find, task, states, depth, engine, None if dump is None else os.fspath(dump))
    return answer_within(ResolverAnswer, job, timeout, max_memory)


def _find(task: Task, states: int | None, depth: int | None, engine: str, dump: str | None) -> ResolverAnswer:
    if states is not None:
        return _with_memory(task, states, depth, engine, dump)
    vpa = as_vpa(task.original)
    if vpa is not None:
        return _visibly_pushdown(vpa).noting(*["no formula is needed without --states"] * (dump is not None))
    if depth is None and dump is None:
        with suppress(TooLargeError):
            return _least_memory(task, None, engine, None, _BRIEF)
        checked = aside(partial(check, task.original, end_marker=task.end_marker, timeout=0))
        if checked.holds is not None:
            return _from_verdict(task, checked, engine)
    return _least_memory(task, depth, engine, dump, math.inf)


def _from_verdict(task: Task, checked: CheckAnswer, engine: str) -> ResolverAnswer:
    proof = checked.certificate
    assert proof is not None
    if not checked.holds:
        return ResolverAnswer(
            verdict="none", method=checked.method, depth=checked.depth, words=checked.words, certificate=proof
        )
    initial = guide_of(task.automaton, proof).state
    found = ResolverAnswer(
        verdict="found",
        method=checked.method,
        resolver=Resolver(
            automaton=task.automaton, initial=initial, decisions={}, end_marker=task.end_marker, proof=proof
        ),
        resolver_conditions=checked.resolver_conditions,
        certificate=proof,
    )
    if proof["kind"] == "language":  # a regular language mostly has a table, which can do more
        report(found)
        with suppress(TooLargeError):
            return aside(lambda: _least_memory(task, None, engine, None, _THOROUGH))
    return found


def _least_memory(
    task: Task, depth: int | None, engine: str, dump: str | None, budget: float
) -> ResolverAnswer:
    for memories in count(1):
        answer = _with_memory(task, memories, depth, engine, dump, budget / memories**2)
        if answer.holds is not False:
            break
        marker, reached = task.end_marker, answer.depth
        refuted = aside(
            partial(check, task.original, engine=engine, depth=reached, end_marker=marker, timeout=0)
        )
        if refuted.verdict == NOT_HD:
            return ResolverAnswer(
                verdict="none",
                method=engine,
                depth=refuted.depth,
                words=refuted.words,
                certificate=refuted.certificate,
            )
    return answer


def _visibly_pushdown(vpa: Automaton) -> ResolverAnswer:
    from hdpda.provers.exact import follows_relations, resolve

    answer, resolver = resolve(vpa)
    proof = answer.certificate
    if resolver is None:
        return ResolverAnswer(verdict="none", method="exact", words=answer.words, certificate=proof)
    if not (follows_relations(resolver, vpa, proof) or prove(resolver).holds):
        raise InternalError("the resolver of a checked strategy loses a word")
    return ResolverAnswer(verdict="found", method="exact", resolver=resolver, certificate=proof)


def _with_memory(
    task: Task, states: int, depth: int | None, engine: str, dump: str | None, budget: float = math.inf
) -> ResolverAnswer:
    from hdpda.engines.finite_resolvers import resolvers_by_depth

    reached, tried = -1, None
    for reached, resolver in enumerate(
        resolvers_by_depth(task.stacks, task.end_marker, states, engine, dump, budget)
    ):
        known = ResolverAnswer(method=engine, states=states, depth=reached, resolver=resolver)
        report(known)
        due = reached == depth or (dump is None or depth is None)  # a dump is of the depth asked for
        if due and resolver != tried:
            tried, judgement = resolver, prove(resolver)
            if judgement.holds:
                return replace(known, verdict="found", method=f"{engine} and {judgement.method}", depth=None)
        if reached == depth:
            return known
    return ResolverAnswer(verdict="none", method=engine, states=states, depth=reached + 1)
