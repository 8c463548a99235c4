"""Propositional formulas whose variables have names, and their dumps."""

import json
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import combinations

_PAIRWISE_LIMIT = 6


class Cnf:
    """Clauses over variables that are named by keys such as `("at", node, state)`. It only ever grows."""

    def __init__(self) -> None:
        self.clauses: list[Sequence[int]] = []
        self.keys: list[Hashable] = []  # of the variables 1, 2, ...; None for auxiliary ones
        self.numbers: dict[Hashable, int] = {}

    def var(self, *key: Hashable) -> int:
        number = self.numbers.get(key)
        if number is None:
            self.keys.append(key)
            number = self.numbers[key] = len(self.keys)
        return number

    def fresh(self) -> int:
        self.keys.append(None)
        return len(self.keys)

    def add(self, *literals: int) -> None:
        self.clauses.append(literals)

    def at_most_one(self, literals: Sequence[int]) -> None:
        """Pairwise for a few literals, and by a sequential counter for more."""
        if len(literals) <= _PAIRWISE_LIMIT:
            self.clauses += [(-first, -second) for first, second in combinations(literals, 2)]
            return
        earlier = literals[0]
        for literal in literals[1:]:
            so_far = self.fresh()
            self.clauses += ((-earlier, -literal), (-earlier, so_far), (-literal, so_far))
            earlier = so_far

    def dimacs(self, comments: Iterable[str] = (), units: Iterable[int] = ()) -> str:
        """The formula with `units` asserted, after the comments and a legend of the variables."""
        clauses = [*self.clauses, *((unit,) for unit in units)]
        lines = [f"c {line}" for line in self._preamble(comments, "")]
        lines.append(f"p cnf {len(self.keys)} {len(clauses)}")
        lines += (" ".join(map(str, (*clause, 0))) for clause in clauses)
        return "\n".join(lines) + "\n"

    def smtlib(self, comments: Iterable[str] = (), units: Iterable[int] = ()) -> str:
        """The same in SMT-LIB, where variable n is `vn`."""
        lines = [f"; {line}" for line in self._preamble(comments, "v")]
        lines.append("(set-logic QF_UF)")
        lines += (declaration(number) for number in range(1, len(self.keys) + 1))
        lines += map(assertion, [*self.clauses, *((unit,) for unit in units)])
        return "\n".join([*lines, "(check-sat)"]) + "\n"

    def _preamble(self, comments: Iterable[str], prefix: str) -> Iterator[str]:
        """Keys are written as JSON, so that no name can break out of its comment."""
        for comment in comments:
            yield from comment.splitlines()
        for number, key in enumerate(self.keys, 1):
            if key is not None:
                yield f"{prefix}{number} {json.dumps(key, default=str)}"


def declaration(variable: int) -> str:
    return f"(declare-const v{variable} Bool)"


def assertion(clause: Sequence[int]) -> str:
    """Strict solvers refuse an `or` of fewer than two terms."""
    terms = [f"v{literal}" if literal > 0 else f"(not v{-literal})" for literal in clause]
    return f"(assert (or {' '.join(terms)}))" if len(terms) > 1 else f"(assert {(terms or ['false'])[0]})"
