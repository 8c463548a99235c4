"""Section 7: what the HD languages are closed under."""

from hdpda.benchmarks.catalogue import catalogue
from hdpda.benchmarks.paper.blocks import expect_language
from hdpda.benchmarks.paper.instances import dfa_for, written
from hdpda.benchmarks.paper.results import Finding, Statement
from hdpda.benchmarks.paper.steps import build, check, expect, proved_for, pump

_OPERATIONS = ("union", "intersect", "difference")
_REGULAR = {
    "P_2": "initial e; final e; e a -> o; e b -> e; e # -> e; o a -> e; o b -> o; o # -> o",
    "C_2": "initial e; final o; e 0 -> e; e 1 -> o; e $ -> e; e # -> e; o # -> o; o $ -> e; o 1 -> o",
}


def _counter(name: str, opening: str, closing: str, twice: bool) -> str:
    """Rules from the state `name` to f, for opening^n closing^n or opening^n closing^2n, with n ≥ 1."""
    up, down, half = (f"{name}.{part}" for part in ("up", "down", "half"))
    lines = [f"{name} {opening} -> {up} push F", f"{up} {opening} -> {up} push A"]
    lines += [f"{state} {closing} -> {half}" for state in (up, down) if twice]
    for state in (half,) if twice else (up, down):
        lines += [f"{state} {closing} [A] -> {down} pop", f"{state} {closing} [F] -> f pop"]
    return ";".join(lines)


_L_5 = f"s c -> t; {_counter('t', 'a', 'b', False)}; {_counter('s', 'a', 'b', True)}"
_L_6 = "c a^n b^k : k = n or k = 2*n"
_OPERANDS = {
    "a^n b^n": f"final s f; {_counter('s', 'a', 'b', False)}",
    "a^n b^k : k = 2*n": f"final s f; {_counter('s', 'a', 'b', True)}",
    "a^n b^n c^m": f"final s f; {_counter('s', 'a', 'b', False)}; s c -> f; f c -> f",
    "a^m b^n c^n": f"final s f; {_counter('s', 'b', 'c', False)}; s a -> s",
    "c^i a^n b^k : i = 1 and k = n or i = 0 and k = 2*n": f"final s t f; {_L_5}",
    "x^i y^j b^k : j = 0 and k = i or i = 0 and k = 2*j": (
        f"final s f; {_counter('s', 'x', 'b', False)}; s y -> t.up push F; {_counter('t', 'y', 'b', True)}"
    ),
}
# c* L_5 and L_5*. The stack is empty in each final state.
_COMBINED = (
    f"initial r; final s t f; r c -> r; r eps -> s; {_L_5}",
    f"initial s; final s; t eps -> s; f eps -> s; {_L_5}",
)
_C_A_B = "initial p; final q r; p c -> q; q a -> q; q b -> r; r b -> r"


def _with_regular() -> Finding:
    for name, rules in _REGULAR.items():
        for operation in _OPERATIONS:
            product, language = (
                build(operation, a, written(rules)) for a in (catalogue(name), dfa_for(name))
            )
            expect(check(product, language=language), "hd", f"`{operation}` of {name} and a DFA")
    return proved_for(f"{' and '.join(_REGULAR)}, each with one DFA")


def _not_closed() -> Finding:
    for language, rules in _OPERANDS.items():
        operand = written(f"initial s; {rules}")
        expect_language(operand, language)
        expect(check(operand), "hd", f"the automaton for `{language}`")
    for rules in _COMBINED:
        expect_language(build("intersect", written(rules), written(_C_A_B)), _L_6)
    return pump("union", "intersection", "concatenation")


STATEMENTS = (
    Statement(
        "Theorem 7.1",
        "with L in HD-CFL and R regular, L ∪ R, L ∩ R and L - R are in HD-CFL, and R - L need not be",
        "build, check --language",
        _with_regular,
        parts=("4.2", "4.3"),
    ),
    Statement(
        "Theorem 7.2",
        "HD-CFL is not closed under ∪, ∩, complement, difference, concatenation, star or homomorphism",
        "check, Parikh images, prove",
        _not_closed,
        parts=("4.2", "4.3"),
    ),
)
