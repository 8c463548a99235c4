"""Sections 2 to 4: the model, trailing ε-moves, and DCFL ⊊ HD-CFL ⊊ CFL."""

from functools import partial

from hdpda.automata.classes import is_deterministic
from hdpda.benchmarks.catalogue import catalogue
from hdpda.benchmarks.paper.blocks import expect_language
from hdpda.benchmarks.paper.instances import dfa_for, written
from hdpda.benchmarks.paper.results import CHECKED, Finding, Statement
from hdpda.benchmarks.paper.steps import (
    FOR_ALL_LENGTHS,
    build,
    check,
    demand,
    expect,
    find,
    find_resolver,
    proved_for,
    pump,
    span,
)

_EXAMPLE = "a^p b^q c^n d^m a^p b^q : p + q = 1 and n >= 1 and (p = 1 and m = n or q = 1 and m = 2*n)"
_B_2 = "a^i $ a^j $ b^k $ : k <= max(i,j)"
_B = "a^i b^j c^k : min(i,j) >= 1 and k >= 1 and k <= max(i,j)"
_ONCE_OR_TWICE = "a^n b^k : k = n or k = 2*n"
_GRAMMAR_OF_B = {
    "S": ("S1", "S2"),
    "S1": ("a S1", "a S1 c", "a B c"),
    "B": ("b B", "b"),
    "S2": ("a S2", "a D"),
    "D": ("b D c", "b D", "b c"),
}
# The ε-run that ends in a final state, passes one, never ends, and accepts the empty word.
_DPDAS = {
    "a^i b^j : i = j and i >= 1": "p a -> p push X; p b [X] -> q pop; q b [X] -> q pop; q eps [_] -> f",
    "a^i : i >= 1": "p a -> q; q eps -> f; f eps -> p",
    "a^i : i = 1": "p a -> q; q eps -> f push X; f eps -> q",
    "a^i b^j : i = j and i <= 1": "p eps [_] -> f; f a [_] -> p push X; p b [X] -> f",
}
_AMBIGUITY_DEPTH = 60


def hd_with_language(name: str, language: str) -> Finding:
    expect_language(catalogue(name), language)
    expect(check(catalogue(name)), "hd", name)
    return FOR_ALL_LENGTHS


def _example() -> Finding:
    example = catalogue("example")
    demand(not is_deterministic(example), "the example is deterministic")
    found = expect(find_resolver(example, states=2), "found", "a resolver with two states")
    product = build("apply-resolver", example, found.resolver)
    demand(is_deterministic(product), "the product with the resolver has a choice")
    expect_language(product, _EXAMPLE)
    return hd_with_language("example", _EXAMPLE)


def _dpdas_to_hd() -> Finding:
    for language, rules in _DPDAS.items():
        dpda = written(f"initial p; final f; {rules}")
        converted = build("to-hd", dpda)
        for automaton, verdict, role in ((dpda, "not-hd", "DPDA"), (converted, "hd", "converted DPDA")):
            expect_language(automaton, language)
            expect(check(automaton), verdict, f"the {role} for `{language}`")
    return proved_for(f"{len(_DPDAS)} DPDAs that are not HD themselves")


def _end_marker(values: range) -> Finding:
    for name in (f"Leow_{n}" for n in values):
        automaton, language = catalogue(name), dfa_for(name)
        expect(check(automaton, end_marker=True, language=language), "hd", f"{name} with the end marker")
        expect(check(automaton, engine="sat"), "not-hd", f"{name} without it")
        expect(check(build("remove-end-marker", automaton), language=language), "hd", f"{name}, converted")
    return proved_for(f"Leow_n, {span(values)}")


def _not_hd() -> Finding:
    expect_language(catalogue("anbn_anb2n"), _ONCE_OR_TWICE)
    return pump("union")


def _ambiguity() -> Finding:
    answer = find(catalogue("anbn_anb2n"), length=_AMBIGUITY_DEPTH, ambiguous=True)
    expect(answer, "none", "a word with two runs of anbn_anb2n")
    hd_with_language("B", _B)
    return Finding(CHECKED, f"one run a word up to depth {answer.length}, and B is HD for all lengths")


def _grammar() -> Finding:
    """The grammar as the PDA that parses it from the top."""
    lines = ["initial start", "final f", "start eps -> q push S", "q eps [_] -> f"]
    lines += [f"q {letter} [{letter}] -> q pop" for letter in "abc"]
    for head, bodies in _GRAMMAR_OF_B.items():
        lines += [f"q eps [{head}] -> q pop push {' '.join(reversed(body.split()))}" for body in bodies]
    expect_language(written(";".join(lines)), _B)
    return FOR_ALL_LENGTHS


STATEMENTS = (
    Statement(
        "Remark 2.1",
        "a run's transitions determine its configurations",
        gap="it is part of the definition of a move",
    ),
    Statement(
        "Example 2.2",
        "Figure 1 is HD, not deterministic, and accepts a c^n d^n a ∪ b c^n d^2n b, which is in DCFL",
        "check, resolver, Parikh images",
        _example,
    ),
    Statement("Lemma 3.1", "DCFL ⊆ HD-CFL", "build to-hd, check, Parikh images", _dpdas_to_hd),
    Statement(
        "Lemma 3.2",
        "an end marker adds no languages",
        "build remove-end-marker, check",
        partial(_end_marker, range(1, 7)),
    ),
    Statement(
        "Theorem 3.3",
        "whether a PDA, or its language, is HD is undecidable",
        gap="no instance can show undecidability",
    ),
    Statement(
        "Theorem 4.1",
        "DCFL ≠ HD-CFL ≠ CFL",
        "prove not-dcfl",
        partial(pump, "B_2-not-dcfl"),
        parts=("4.2", "4.4"),
    ),
    Statement(
        "Lemma 4.2",
        "B_2 is in HD-CFL, by Figure 2",
        "check, Parikh images",
        partial(hd_with_language, "B_2", _B_2),
    ),
    Statement(
        "Lemma 4.3", "the complement of B_2 is not in CFL", "prove not-cfl", partial(pump, "complement")
    ),
    Statement(
        "Lemma 4.4",
        "a^n b^n ∪ a^n b^2n is in CFL, and not in HD-CFL",
        "prove not-hd-cfl, Parikh images",
        _not_hd,
    ),
    Statement(
        "Theorem 4.5",
        "a^n b^n ∪ a^n b^2n is unambiguous and not HD; B is HD and inherently ambiguous",
        "find --ambiguous, check, Parikh images",
        _ambiguity,
        parts=("4.4",),
        gap="inherent ambiguity, which is Lemma 4.7",
    ),
    Statement(
        "Lemma 4.6",
        "an unambiguous grammar can be made almost-looping",
        gap="it is Maurer's lemma on all grammars, which the paper only cites",
    ),
    Statement("Figure 3", "the grammar generates B", "Parikh images", _grammar),
    Statement(
        "Lemma 4.7",
        "B is inherently ambiguous",
        gap="the proof compares derivations in every grammar, and `prove` only pumps words",
    ),
)
