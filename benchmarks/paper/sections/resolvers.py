"""Section 10: how much a resolver must know."""

from collections.abc import Mapping
from functools import partial

from hdpda.automata.classes import as_vpa
from hdpda.benchmarks.catalogue import catalogue
from hdpda.benchmarks.paper.instances import dfa_for, vpas, written
from hdpda.benchmarks.paper.results import INSTANCES, Finding, Statement
from hdpda.benchmarks.paper.sections.expressiveness import hd_with_language
from hdpda.benchmarks.paper.steps import (
    Undecided,
    build,
    check,
    demand,
    equal,
    expect,
    find_resolver,
    proved_for,
    pump,
    resolved,
    span,
)

_B_3 = "a^i $ a^j $ a^k $ b^l $ : l <= max(i,j,k)"


def _positional(*names: str) -> Finding:
    """The flat prover's resolvers are conditions on the configuration."""
    for name in names:
        if not expect(check(catalogue(name)), "hd", name).resolver_conditions:
            raise Undecided(f"{name} was proved HD without a positional resolver")
    return proved_for(f"{' and '.join(names)}")


def _needs_memory(memories: Mapping[str, int]) -> Finding:
    for name, states in memories.items():
        expect(check(catalogue(name), language=dfa_for(name)), "hd", name)
        expect(find_resolver(catalogue(name), states=states), "none", f"a {states}-state resolver for {name}")
    excluded = ", ".join(f"{states} for {name}" for name, states in memories.items())
    return Finding(INSTANCES, f"HD, and more memory states are needed than {excluded}")


def _no_pushdown_resolver() -> Finding:
    hd_with_language("B_3", _B_3)
    return pump(*(f"B_3-resolver-{block}" for block in "ijk"))


def _finite_state(values: range) -> Finding:
    for n in values:
        resolved(catalogue(f"buried_{n}"), states=n)
    return proved_for(f"buried_n, {span(values)}")


def _stack_access(values: range) -> Finding:
    """The good move of buried_n is the stack height modulo n, a regular property that the top hides."""
    for n in values:
        name, buried = f"buried_{n}", catalogue(f"buried_{n}")
        height = written(";".join(["initial h0", *(f"h{i} X -> h{(i + 1) % n}" for i in range(n))]))
        annotated = build("annotate", buried, height)
        expect(equal(buried, annotated), "yes", f"whether annotating {name} keeps its language")
        expect(find_resolver(buried, states=1), "none", f"a resolver without memory for {name}")
        expect(find_resolver(annotated, states=1), "found", f"a resolver without memory for annotated {name}")
    return proved_for(f"buried_n, {span(values)}")


def _visibly_pushdown() -> Finding:
    sample = [catalogue("Cv_1"), catalogue("Cv_2"), catalogue("buried_3"), *vpas("hd", 20)]
    for vpa in sample:
        demand(as_vpa(resolved(vpa)) is not None, f"the resolver of {vpa.name} is not visibly pushdown")
    return Finding(INSTANCES, f"the resolver is built and proved for {len(sample)} HD-VPAs")


STATEMENTS = (
    Statement(
        "Lemma 10.1",
        "every HD-PDA has a positional resolver",
        "check",
        partial(_positional, "B_2", "B"),
    ),
    Statement(
        "Lemma 10.2",
        "Figure 5 is an HD-PDA for B_3, and has no pushdown resolver",
        "check, Parikh images, prove not-cfl",
        _no_pushdown_resolver,
    ),
    Statement(
        "Remark 10.3",
        "a finite-state resolver determinises its automaton",
        "resolver, build apply-resolver, equal",
        partial(_finite_state, range(2, 5)),
    ),
    Statement(
        "Section 10",
        "the HD-PDAs for C_n cannot be pruned to DPDAs, and P_10 has no finite-state resolver",
        "check --language, resolver --states",
        partial(_needs_memory, {"C_2": 1, "P_2": 2, "P_10": 1}),
        gap="all numbers of memory states at once",
    ),
    Statement(
        "Lemma 10.4",
        "regular access to the stack can be moved from the resolver into the automaton",
        "build annotate, resolver",
        partial(_stack_access, range(2, 6)),
    ),
    Statement(
        "Theorem 10.5",
        "every HD-VPA has a visibly pushdown resolver, computable in exponential time",
        "resolver, build apply-resolver, equal",
        _visibly_pushdown,
        gap="the running time, which no instance can show",
    ),
)
