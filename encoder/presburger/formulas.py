"""Quantifier-free Presburger formulas as plain values, and their SMT-LIB text.

Variables range over the integers. Everything is a sorted tuple, so no order depends on hashing.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import gcd
from typing import NamedTuple

ONE = ""  # the variable whose coefficient is a term's constant

Term = tuple[tuple[str, int], ...]  # variables with their coefficients, sorted and without zeros
Values = Mapping[str, int]  # a missing variable is 0


def term_of(coefficients: Mapping[str, int]) -> Term:
    return tuple(sorted(entry for entry in coefficients.items() if entry[1]))


def combined(first: Term, second: Term, times_first: int = 1, times_second: int = 1) -> Term:
    total = {name: times_first * factor for name, factor in first}
    for name, factor in second:
        total[name] = total.get(name, 0) + times_second * factor
    return term_of(total)


def negated(term: Term) -> Term:
    return tuple((name, -factor) for name, factor in term)


def shifted(term: Term, constant: int) -> Term:
    return combined(term, ((ONE, constant),))


def coefficient(term: Term, variable: str) -> int:
    return next((factor for name, factor in term if name == variable), 0)


def value_of(term: Term, values: Values) -> int:
    return sum(factor * (1 if name == ONE else values.get(name, 0)) for name, factor in term)


class Atom(NamedTuple):
    """`term >= 0` or, with a positive modulus, that the modulus divides the term."""

    term: Term
    modulus: int = 0


Cube = tuple[Atom, ...]  # a conjunction
Region = tuple[Cube, ...]  # a union of cubes


def is_zero(term: Term) -> Cube:
    return Atom(term), Atom(negated(term))


def fixed(values: Values) -> Cube:
    """Each of these variables has its value."""
    return tuple(atom for name, value in values.items() for atom in is_zero(term_of({name: 1, ONE: -value})))


def cube_of(atoms: Iterable[Atom]) -> Cube | None:
    """The conjunction in lowest terms, with only the tightest of parallel bounds. None if plainly false."""
    bounds: dict[Term, int] = {}
    divisions = set()
    for term, modulus in atoms:
        if modulus:
            term = term_of({name: factor % modulus for name, factor in term})
        constant, slope = coefficient(term, ONE), tuple(entry for entry in term if entry[0] != ONE)
        common = gcd(modulus, *(factor for _, factor in slope))
        if constant % common if modulus else not slope and constant < 0:
            return None
        if slope:
            constant, slope = constant // common, tuple((name, factor // common) for name, factor in slope)
            if modulus:
                divisions.add(_monic(shifted(slope, constant), modulus // common))
            else:
                bounds[slope] = min(constant, bounds.get(slope, constant))
    if any(constant + bounds.get(negated(slope), -constant) < 0 for slope, constant in bounds.items()):
        return None
    return tuple(sorted([*divisions, *(Atom(shifted(*bound)) for bound in bounds.items())]))


def _monic(term: Term, modulus: int) -> Atom:
    """The atom with the last coefficient 1 if possible, so that equal conditions look alike to a solver."""
    unit = pow(term[-1][1], -1, modulus) if gcd(term[-1][1], modulus) == 1 else 1
    return Atom(term_of({name: factor * unit % modulus for name, factor in term}), modulus)


def renamed(region: Region, names: Mapping[str, str]) -> Region:
    """The new names must not occur in the region."""
    return tuple(
        tuple(
            Atom(term_of({names.get(v, v): factor for v, factor in term}), modulus) for term, modulus in cube
        )
        for cube in region
    )


@dataclass(frozen=True)
class Junction:
    """`and` or `or` of any number of parts, or `not` of one."""

    operator: str
    parts: tuple["Formula", ...]

    @cached_property
    def text(self) -> str:
        if self.operator != "not" and len(self.parts) < 2:  # SMT-LIB wants two operands
            return smtlib(self.parts[0]) if self.parts else str(self.operator == "and").lower()
        return f"({self.operator} {' '.join(map(smtlib, self.parts))})"

    @cached_property
    def variables(self) -> frozenset[str]:
        return frozenset().union(*map(variables_of, self.parts))


Formula = Atom | Junction


def all_of(*parts: Formula) -> Junction:
    return Junction("and", parts)


def any_of(*parts: Formula) -> Junction:
    return Junction("or", parts)


def none_of(*parts: Formula) -> Junction:
    return Junction("not", (any_of(*parts),))


def inside(region: Iterable[Cube]) -> Junction:
    return any_of(*(all_of(*cube) for cube in region))


def outside(region: Iterable[Cube]) -> Junction:
    return none_of(inside(region))


def variables_of(formula: Formula) -> frozenset[str]:
    if isinstance(formula, Junction):
        return formula.variables
    return frozenset(name for name, _ in formula.term if name != ONE)


def holds(formula: Formula, values: Values) -> bool:
    if isinstance(formula, Atom):
        value = value_of(formula.term, values)
        return value % formula.modulus == 0 if formula.modulus else value >= 0
    truths = (holds(part, values) for part in formula.parts)
    return any(truths) if formula.operator == "or" else all(truths) == (formula.operator == "and")


def smtlib(formula: Formula) -> str:
    if isinstance(formula, Junction):
        return formula.text
    term, modulus = formula
    if not modulus:
        return f"(>= {_positive_part(term)} {_positive_part(negated(term))})"
    slope = tuple((name, factor % modulus) for name, factor in term if name != ONE)
    return f"(= (mod {_positive_part(slope)} {modulus}) {-coefficient(term, ONE) % modulus})"


def declarations(variables: Iterable[str]) -> str:
    return "".join(f"(declare-const {name} Int)\n" for name in sorted(variables))


def _positive_part(term: Term) -> str:
    parts = [
        str(factor) if name == ONE else name if factor == 1 else f"(* {factor} {name})"
        for name, factor in term
        if factor > 0
    ]
    return f"(+ {' '.join(parts)})" if len(parts) > 1 else "".join(parts) or "0"
