"""Make an automaton, or a grammar, from one or two automata."""

from collections.abc import Callable
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from typing import Any, NamedTuple

from hdpda.automata.bits.minterms import sharing_minterms
from hdpda.automata.builder import with_end_marker
from hdpda.automata.classes import first_conflict, is_deterministic
from hdpda.automata.combinations import boolean, reductions
from hdpda.automata.combinations.alphabets import aligned, is_finite, why_not_visible
from hdpda.automata.constructions import annotations, lookahead
from hdpda.automata.constructions.blind import without_idle_tests
from hdpda.automata.constructions.grammar import grammar_of
from hdpda.automata.constructions.normalize import is_normal, normalize
from hdpda.automata.constructions.trim import trim
from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.automata.strategies.resolved import apply_resolver
from hdpda.automata.strategies.resolvers import Resolver
from hdpda.formats.grammars import write_grammar
from hdpda.formats.tokens import shorten, token_of
from hdpda.runtime.answer import DEFAULT_TIMEOUT, aside
from hdpda.runtime.limits import LimitReached, Limits, run_limited

APPLY_RESOLVER, GRAMMAR, INCLUSION_TO_HD = "apply-resolver", "grammar", "inclusion-to-hd"


def build(
    operation: str,
    automaton: Automaton,
    other: Automaton | Resolver | None = None,
    *,
    assume_hd: bool = False,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_memory: float | None = None,
) -> Any:
    """The `Automaton` that the operation makes, with its `warnings`; for `grammar`, a text.

    `other` is the second automaton or, for `apply-resolver`, a resolver. With `assume_hd`, `inclusion-to-hd`
    takes the second automaton as it is. A limit raises `TimeoutError` or `MemoryError`.

    >>> import hdpda
    >>> parity = hdpda.load("examples/height-parity.pda")
    >>> hdpda.build("difference", parity, parity).final
    frozenset()
    """
    check_usage(operation, other is not None, assume_hd)
    expected = Resolver if operation == APPLY_RESOLVER else Automaton
    if not isinstance(automaton, Automaton) or not (other is None or isinstance(other, expected)):
        raise InputError(
            f"`{operation}` takes an Automaton, and as `other` only a value of {expected.__name__}"
        )
    job = partial(_work, operation, automaton, other, assume_hd)
    limits = Limits(timeout, max_memory)
    try:
        return run_limited(job, limits) if limits else job()
    except LimitReached as reached:
        error = TimeoutError if reached.resource == "time" else MemoryError
        raise error(f"`{operation}` stopped at the {reached.resource} limit") from None


def check_usage(operation: str, has_other: bool, assume_hd: bool) -> None:
    """What can be refused before any file is read."""
    if operation not in OPERATIONS:
        close = get_close_matches(operation.lower()[:40], OPERATIONS, n=1)
        hint = f"did you mean `{close[0]}`?" if close else f"choose one of {', '.join(OPERATIONS)}"
        raise InputError(f"unknown operation `{shorten(operation)}`; {hint}")
    second = OPERATIONS[operation].second
    if has_other and second is None:
        raise InputError(f"`{operation}` takes one automaton; drop the second")
    if not has_other and second is not None and operation != APPLY_RESOLVER:
        raise InputError(f"`{operation}` also needs {second}")
    if assume_hd and operation != INCLUSION_TO_HD:
        raise InputError(f"--assume-hd is for `{INCLUSION_TO_HD}` alone; drop it")


def _work(
    operation: str, automaton: Automaton, other: Automaton | Resolver | None, assume_hd: bool
) -> Automaton | str:
    if isinstance(other, Automaton):
        automaton, other = sharing_minterms(automaton, other)
    # The result's warnings are about the result: those of the operands belong to their files.
    given = [
        replace(a, warnings=(), wildcard=None) if isinstance(a, Automaton) else a
        for a in (automaton, other)
        if a is not None
    ]
    result = OPERATIONS[operation].make(*given, **({"assume_hd": True} if assume_hd else {}))
    undeclared = any(isinstance(a, Automaton) and a.kinds is None for a in given)
    if undeclared and isinstance(result, Automaton) and is_finite(result):
        return replace(result, kinds=None)  # so that it still fits any calls and returns
    return result


def _tidy(automaton: Automaton) -> Automaton:
    return without_idle_tests(trim(automaton))


def _tidied(construction: Callable[..., Automaton]) -> Callable[..., Automaton]:
    return lambda *operands: _tidy(construction(*operands))


def _visibly(automaton: Automaton, limit: str) -> Automaton:
    vpa = aligned(automaton, automaton)[0]
    if vpa.kinds is None:
        raise InputError(f"{why_not_visible(automaton)}, and {limit}; give a VPA or a finite automaton")
    return vpa


def _choice(automaton: Automaton) -> str:
    """Where an automaton that is not deterministic has a choice."""
    conflict = first_conflict(automaton)
    if conflict is None:
        return "it has several initial states"
    lines = sorted(filter(None, {automaton.line_of(move.rule) for move in (conflict.first, conflict.second)}))
    where = f" (lines {lines[0]} and {lines[1]})" if len(lines) == 2 else ""
    return f"it has a choice in state `{token_of(automaton.states[conflict.state])}`{where}"


def _determinize(automaton: Automaton) -> Automaton:
    if is_deterministic(automaton) and not is_finite(automaton):
        return automaton
    limit = "a PDA, even a history-deterministic one, may have no deterministic equivalent"
    return boolean.determinized(_visibly(automaton, limit))


def _complement(automaton: Automaton) -> Automaton:
    return boolean.complement(_visibly(automaton, "context-free languages are not closed under complement"))


def _to_hd(automaton: Automaton) -> Automaton:
    useful = automaton if is_deterministic(automaton) else trim(automaton)
    if not is_deterministic(useful):
        raise InputError(
            f"`to-hd` needs a deterministic automaton, but {_choice(useful)}; use `remove-end-marker` for "
            "one that is HD with an end marker, or `determinize` for a VPA"
        )
    return lookahead.to_hd(useful)


def _remove_end_marker(automaton: Automaton) -> Automaton:
    return annotations.remove_end_marker(trim(automaton)) if automaton.has_epsilon else automaton


def _annotate(automaton: Automaton, dfa: Automaton) -> Automaton:
    need = "`annotate` needs a DFA over the first automaton's stack symbols, but"
    if not is_finite(dfa):
        raise InputError(f"{need} the second automaton has a stack")
    if dfa.has_epsilon or not is_deterministic(dfa):
        cause = "it has ε-rules" if dfa.has_epsilon else _choice(dfa)
        raise InputError(f"{need} the second is none: {cause}; apply `determinize` to it first")
    foreign = [token_of(name) for name in dfa.letters if name not in automaton.symbols]
    if foreign and len(foreign) == len(dfa.letters):
        raise InputError(f"{need} the second reads `{foreign[0]}` and no stack symbol at all")
    warnings = [
        f"the DFA's letter `{name}` is not a stack symbol, so it is never read" for name in foreign[:10]
    ]
    return replace(without_idle_tests(annotations.annotate(automaton, dfa)), warnings=tuple(warnings))


def _normalize(automaton: Automaton) -> Automaton:
    return automaton if is_normal(automaton) else without_idle_tests(normalize(automaton))


def _reduce(automaton: Automaton) -> Automaton:
    from hdpda.engines.reduce import reduce

    return reduce(automaton)


def _grammar(automaton: Automaton) -> str:
    return write_grammar(grammar_of(trim(automaton)))


def _apply_resolver(automaton: Automaton, resolver: Resolver | None = None) -> Automaton:
    if resolver is None:
        from hdpda.questions.resolver import find_resolver

        answer = aside(lambda: find_resolver(automaton, timeout=0))
        if answer.resolver is None or not answer.holds:
            cause = "no resolver is known" if answer.holds is None else "the automaton has no resolver"
            raise InputError("; ".join([f"{cause}, so there is nothing to apply", *answer.notes]))
        return _tidy(apply_resolver(answer.resolver))
    played = with_end_marker(automaton) if resolver.end_marker else automaton
    if replace(resolver.automaton, kinds=played.kinds) != played:
        raise InputError("the resolver belongs to another automaton; load or find it for this one")
    product = apply_resolver(resolver)
    result = _tidy(annotations.without_last_letter(trim(product)) if resolver.end_marker else product)
    return replace(result, warnings=_unserved(automaton, result))


def _unserved(automaton: Automaton, served: Automaton) -> tuple[str, ...]:
    """A given resolver may be wrong. That can be decided for VPAs."""
    if aligned(automaton, served)[0].kinds is None:
        return ()
    from hdpda.questions.languages import subset

    missed = aside(lambda: subset(automaton, served, timeout=0))
    if missed.holds:
        return ()
    word = f"a word of {missed.length} letters"
    if missed.word is not None and len(missed.word) <= 40:
        word = f"`{' '.join(map(token_of, missed.word)) or 'ε'}`"
    return (f"the resolver does not serve {word}, so the result accepts less than the automaton",)


def _inclusion_to_hd(smaller: Automaton, bigger: Automaton, assume_hd: bool = False) -> Automaton:
    """The reduction is exact only if `bigger` is HD, so prove that, or make it so, where that can be done."""
    smaller, bigger = aligned(smaller, bigger)
    if assume_hd:
        return reductions.inclusion_to_hd(smaller, bigger)
    if aligned(bigger, bigger)[0].kinds is not None:
        from hdpda.questions.premises import establish

        is_hd = not bigger.has_epsilon and establish(bigger)[1] is not None
        return reductions.inclusion_to_hd(smaller, bigger if is_hd else _tidy(_determinize(bigger)))
    if is_deterministic(bigger):
        return reductions.inclusion_to_hd(smaller, _tidy(lookahead.to_hd(bigger)))
    warning = (
        "the second automaton is neither a VPA nor deterministic; unless it is HD, the result is not HD, "
        "even where inclusion holds"
    )
    return replace(reductions.inclusion_to_hd(smaller, bigger), warnings=(warning,))


def _hd_to_synthesis(automaton: Automaton) -> Automaton:
    if automaton.has_epsilon:
        raise InputError("the automaton has ε-rules, and a specification must be a VPA; give a VPA")
    return reductions.hd_to_synthesis(_visibly(automaton, "a specification must be a VPA"))


class Operation(NamedTuple):
    make: Callable[..., Automaton | str]
    second: str | None = None  # what the second argument is, if there is one


_AUTOMATON = "a second automaton"

OPERATIONS = {
    "determinize": Operation(_tidied(_determinize)),
    "complement": Operation(_tidied(_complement)),
    "union": Operation(_tidied(boolean.union), _AUTOMATON),
    "intersect": Operation(_tidied(boolean.intersect), _AUTOMATON),
    "difference": Operation(_tidied(boolean.difference), _AUTOMATON),
    "to-hd": Operation(_tidied(_to_hd)),
    "remove-end-marker": Operation(_tidied(_remove_end_marker)),
    APPLY_RESOLVER: Operation(_apply_resolver, "a resolver"),
    "annotate": Operation(_annotate, "a DFA over the stack symbols"),
    "trim": Operation(trim),
    "reduce": Operation(_reduce),
    "normalize": Operation(_normalize),
    GRAMMAR: Operation(_grammar),
    INCLUSION_TO_HD: Operation(_inclusion_to_hd, _AUTOMATON),
    "hd-to-synthesis": Operation(_hd_to_synthesis),
}
