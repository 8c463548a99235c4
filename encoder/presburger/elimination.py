"""Eliminate existential variables from a cube: exactly, or only in the case that a model falls in.

An equation removes a variable by substitution. Without one, take the least solution v, which exists since
our variables count something. Let m be the period of the divisibility atoms on v. Then v - m breaks a lower
bound a·v + t >= 0, so a·v + t = r for some r < a·m: finitely many equations (Cooper's argument).
"""

from collections.abc import Iterable, Iterator, Sequence
from math import gcd, lcm
from typing import NamedTuple

from hdpda.encoder.presburger.formulas import (
    Atom,
    Cube,
    Formula,
    Region,
    Term,
    Values,
    coefficient,
    combined,
    cube_of,
    holds,
    negated,
    shifted,
    value_of,
)


class Quotient(NamedTuple):
    """`term / divisor`, rounded down. The divisor is positive."""

    term: Term
    divisor: int


def eliminated(atoms: Iterable[Atom], variables: Sequence[str]) -> Region | None:
    """Says exactly that the variables have a solution. None if that would need a split into cases."""
    cube = cube_of(atoms)
    while cube is not None and (variable := _easiest(cube, variables)) is not None:
        if equation := _equation(cube, variable):
            cube = _substituted(cube, variable, equation)
        elif (shadow := _exact_shadow(cube, variable)) is not None:
            cube = cube_of(shadow)
        else:
            return None
    return () if cube is None else (cube,)


def projected(formula: Formula, variables: Sequence[str], model: Values) -> Cube:
    """A cube that holds in the model and implies that the variables have a solution; one of finitely many."""
    cube = cube_of(_implicant(formula, model))
    while cube is not None and (variable := _easiest(cube, variables)) is not None:
        shadow = None if _equation(cube, variable) else _exact_shadow(cube, variable)
        if shadow is None:
            cube = _substituted(cube, variable, _case_of(cube, variable, model))
        else:
            cube = cube_of(shadow)
    assert cube is not None, "the model satisfies it"
    return cube


def solved(formula: Formula, variables: Sequence[str], model: Values) -> tuple[Cube, tuple[Quotient, ...]]:
    """As `projected`, with a solution in terms of the other variables that is right all over the cube."""
    cube = cube_of(_implicant(formula, model))
    equations: dict[str, Term] = {}
    while cube is not None and (variable := _easiest(cube, variables)) is not None:
        equation = _case_of(cube, variable, model)
        cube = _substituted(cube, variable, equation)
        equations = {name: _without(earlier, variable, equation) for name, earlier in equations.items()}
        equations[variable] = equation
    assert cube is not None, "the model satisfies it"
    return cube, tuple(_quotient(equations[variable], variable) for variable in variables)


def _implicant(formula: Formula, model: Values) -> Iterator[Atom]:
    """Atoms that hold in the model, and that force the formula to the truth value which it has there."""
    truth = holds(formula, model)
    if not isinstance(formula, Atom):
        parts = formula.parts
        if formula.operator == ("or" if truth else "and"):
            parts = (next(part for part in parts if holds(part, model) == truth),)
        for part in parts:
            yield from _implicant(part, model)
    elif truth:
        yield formula
    elif formula.modulus:
        yield Atom(shifted(formula.term, -value_of(formula.term, model)), formula.modulus)
    else:
        yield Atom(shifted(negated(formula.term), -1))


def _easiest(cube: Cube, variables: Sequence[str]) -> str | None:
    """The variable to remove next: one with an equation if possible, and a small coefficient in it."""
    present = {name for atom in cube for name, _ in atom.term}

    def effort(variable: str) -> tuple[bool, int]:
        equation = _equation(cube, variable)
        return not equation, coefficient(equation, variable) or _exact_shadow(cube, variable) is None

    return min((variable for variable in variables if variable in present), key=effort, default=None)


def _lower_bounds(cube: Cube, variable: str) -> list[Term]:
    return [term for term, modulus in cube if not modulus and coefficient(term, variable) > 0]


def _equation(cube: Cube, variable: str) -> Term:
    """A term that the cube forces to 0, with a positive coefficient for the variable; empty if none."""
    tight = (term for term in _lower_bounds(cube, variable) if Atom(negated(term)) in cube)
    return min(tight, key=lambda term: (coefficient(term, variable), -len(term)), default=())


def _period(cube: Cube, variable: str) -> int:
    return lcm(*(m // gcd(m, coefficient(term, variable)) for term, m in cube if m))


def _case_of(cube: Cube, variable: str, model: Values) -> Term:
    """The equation that holds once the model's value is lowered, by whole periods, as far as it can be."""
    if equation := _equation(cube, variable):
        return equation
    period = _period(cube, variable)
    (_, remainder), bound = min(
        (divmod(value_of(bound, model), coefficient(bound, variable) * period), bound)
        for bound in _lower_bounds(cube, variable)
    )
    return shifted(bound, -remainder)


def _without(term: Term, variable: str, equation: Term) -> Term:
    """A positive multiple of the term, with the variable cancelled by the equation."""
    return combined(term, equation, coefficient(equation, variable), -coefficient(term, variable))


def _substituted(cube: Cube, variable: str, equation: Term) -> Cube | None:
    factor = coefficient(equation, variable)
    atoms = [Atom(_without(term, variable, equation), modulus * factor) for term, modulus in cube]
    return cube_of([*atoms, Atom(equation, factor)])  # the variable's own part vanishes modulo its factor


def _exact_shadow(cube: Cube, variable: str) -> list[Atom] | None:
    """Fourier-Motzkin elimination, if it is exact over the integers: each pair of bounds has a unit."""
    lower = _lower_bounds(cube, variable)
    upper = [term for term, modulus in cube if not modulus and coefficient(term, variable) < 0]
    pairs = [(low, high) for low in lower for high in upper]
    if _period(cube, variable) > 1 or any(
        coefficient(low, variable) > 1 and coefficient(high, variable) < -1 for low, high in pairs
    ):
        return None
    others = [atom for atom in cube if not coefficient(atom.term, variable)]
    return others + [Atom(_without(high, variable, low)) for low, high in pairs]


def _quotient(equation: Term, variable: str) -> Quotient:
    common = gcd(*(factor for _, factor in equation))
    rest = tuple((name, -factor // common) for name, factor in equation if name != variable)
    return Quotient(rest, coefficient(equation, variable) // common)
