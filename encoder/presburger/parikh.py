"""The Parikh image of a context-free grammar whose productions carry vectors.

The image is the least solution of the grammar read as equations over semilinear sets. Each strongly
connected component is solved by itself. A linear one, as flat automata give, takes one Gaussian elimination.
Any other takes Newton's method, which is exact after as many steps as it has unknowns, because the
semiring is commutative and idempotent (Esparza, Kiefer and Luttenberger).
"""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import reduce

from hdpda.automata.components import components
from hdpda.automata.errors import TooLargeError
from hdpda.encoder.presburger.semilinear import NOTHING, ORIGIN, Semilinear, plus, star, union

Production = tuple[Semilinear, tuple[Hashable, ...]]  # its own vectors, and the nonterminals that it derives
Row = dict[Hashable, Semilinear]  # a linear right side: coefficients by unknown, the constant under None


class ParikhImages:
    """Reads the grammar on demand, and keeps each image for later questions."""

    def __init__(self, productions: Callable[..., Iterable[Production]], budget: float = math.inf) -> None:
        """Raises `TooLargeError` after about `budget` comparisons of two linear sets."""
        self._budget = budget
        self._productions = productions
        self._images: dict[Hashable, Semilinear] = {}

    def of(self, start: Hashable) -> Semilinear:
        grammar: dict[Hashable, list[Production]] = {}

        def unsolved(nonterminal: Hashable) -> list[Hashable]:
            grammar[nonterminal] = list(self._productions(nonterminal))
            return [part for _, parts in grammar[nonterminal] for part in parts if part not in self._images]

        if start not in self._images:
            for component in components([start], unsolved):
                self._images.update(self._least_solution({name: grammar.pop(name) for name in component}))
        return self._images[start]

    def _least_solution(self, grammar: dict[Hashable, list[Production]]) -> dict[Hashable, Semilinear]:
        system = {name: [self._reduced(*production) for production in grammar[name]] for name in grammar}
        linear = all(len(unknowns) <= 1 for productions in system.values() for _, unknowns in productions)
        estimate = dict.fromkeys(system, NOTHING)
        for _ in range(1 if linear else len(system) + 1):
            better = self._solve_linear({name: self._tangent(system[name], estimate) for name in system})
            if better == estimate:
                break
            estimate = better
        return estimate

    def _reduced(self, vectors: Semilinear, parts: tuple[Hashable, ...]) -> Production:
        known = (self._images[part] for part in parts if part in self._images)
        return reduce(plus, known, vectors), tuple(part for part in parts if part not in self._images)

    def _add(self, row: Row, unknown: Hashable, vectors: Semilinear) -> None:
        self._budget -= (len(row.get(unknown, ())) + len(vectors)) ** 2
        if self._budget < 0:
            raise TooLargeError("too many linear sets")
        if vectors:
            row[unknown] = union(row[unknown] + vectors) if unknown in row else vectors

    def _tangent(self, productions: list[Production], estimate: Mapping[Hashable, Semilinear]) -> Row:
        """The productions, with all unknowns but one replaced by their estimates, in every way."""
        row: Row = {}
        for vectors, unknowns in productions:
            if not unknowns:
                self._add(row, None, vectors)
            for place, unknown in enumerate(unknowns):
                others = (estimate[other] for other in unknowns[:place] + unknowns[place + 1 :])
                self._add(row, unknown, reduce(plus, others, vectors))
        return row

    def _solve_linear(self, rows: dict[Hashable, Row]) -> dict[Hashable, Semilinear]:
        triangle: list[tuple[Hashable, Row]] = []
        while rows:
            pivot, row = rows.popitem()
            turns = star(row.pop(pivot, NOTHING))
            row = {unknown: plus(turns, vectors) for unknown, vectors in row.items()}
            triangle.append((pivot, row))
            for other in rows.values():
                if factor := other.pop(pivot, NOTHING):
                    for unknown, vectors in row.items():
                        self._add(other, unknown, plus(factor, vectors))
        solution: dict[Hashable, Semilinear] = {None: ORIGIN}
        for pivot, row in reversed(triangle):
            solution[pivot] = union(
                part for name, vectors in row.items() for part in plus(vectors, solution[name])
            )
        del solution[None]
        return solution
