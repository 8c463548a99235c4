"""Z3 as an oracle for quantifier-free formulas, and projection on top of it."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from hdpda.automata.errors import InternalError, TooLargeError
from hdpda.encoder.presburger.elimination import projected
from hdpda.encoder.presburger.formulas import (
    Cube,
    Formula,
    Region,
    Values,
    all_of,
    declarations,
    holds,
    outside,
)
from hdpda.solvers.smt import Session

MAX_CASES = 2000

T = TypeVar("T")


class Arithmetic:
    def __init__(self) -> None:
        self._session = Session("(set-logic QF_LIA)")
        self._declared: frozenset[str] = frozenset()

    def model(self, *parts: Formula) -> Values | None:
        """Values that make all parts true, or None if there are none."""
        formula = all_of(*parts)
        if fresh := formula.variables - self._declared:
            self._session.run(declarations(fresh))
            self._declared |= fresh
        satisfiable, values = self._session.check(formula.text, sorted(formula.variables))
        if satisfiable is None:
            raise TooLargeError("a formula that Z3 gave up on")
        if satisfiable and not holds(formula, values):
            raise InternalError("Z3's model does not satisfy its formula")
        return values if satisfiable else None

    def possible(self, *parts: Formula) -> bool:
        return self.model(*parts) is not None

    def project(self, formula: Formula, kept: Sequence[str], context: Formula) -> Region:
        """Within the context, exactly the values of `kept` that extend to a model of the formula.

        The context mentions only `kept`, and the formula bounds each other variable from below.
        """
        hidden = sorted(all_of(formula).variables.difference(kept))
        cubes: list[Cube] = []
        while (model := self.model(context, formula, outside(cubes))) is not None:
            cubes.append(projected(formula, hidden, model))
            if len(cubes) > MAX_CASES:
                raise TooLargeError(f"more than {MAX_CASES} cases in one formula")
        return self.simplified(cubes, context)

    def simplified(self, cubes: Sequence[Cube], context: Formula) -> Region:
        """The same union within the context, in fewer and shorter cubes."""
        beyond = outside(cubes)
        wider: list[Cube] = []
        for cube in cubes:
            if not wider or self.possible(context, *cube, outside(wider)):
                wider.append(self.widened(cube, all_of(context, beyond)))
        return tuple(self.irredundant(wider, lambda cube: cube, context))

    def widened(self, cube: Cube, forbidden: Formula) -> Cube:
        """The cube, which excludes the forbidden, without the atoms that are not needed for that."""
        if not cube or not self.possible(forbidden):
            return ()
        for atom in sorted(cube, key=lambda atom: len(atom.term), reverse=True):
            rest = tuple(other for other in cube if other != atom)
            if not self.possible(*rest, forbidden):
                cube = rest
        return cube

    def irredundant(self, items: Sequence[T], cube_of: Callable[[T], Cube], context: Formula) -> list[T]:
        """The items, without those whose cubes the others cover within the context."""
        kept = list(items)
        for place in reversed(range(len(kept))):
            others = kept[:place] + kept[place + 1 :]
            if others and not self.possible(context, *cube_of(kept[place]), outside(map(cube_of, others))):
                kept = others
        return kept
