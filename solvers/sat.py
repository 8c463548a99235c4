"""One incremental interface to PySAT's back ends and to Z3."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from hdpda.automata.errors import InputError
from hdpda.encoder.cnf import Cnf, assertion, declaration

# PySAT's Kissat is left out: it ignores assumptions, and then answers wrongly.
SOLVERS = (
    "cadical195",
    "cadical153",
    "cadical300",
    "glucose4",
    "glucose42",
    "maplechrono",
    "minisat22",
    "z3",
)


class SolverGaveUp(Exception):
    """The solver ended without an answer. Nothing follows about the formula."""


class SatSolver(ABC):
    """Follows a growing formula: each call first passes on the clauses added since the last."""

    def __init__(self, formula: Cnf) -> None:
        self.formula = formula
        self._passed = 0

    def solve(self, assumptions: Sequence[int] = ()) -> bool:
        outcome = self.try_solve(assumptions, None)
        if outcome is None:
            raise SolverGaveUp
        return outcome

    def try_solve(self, assumptions: Sequence[int], conflicts: int | None) -> bool | None:
        """None if it takes more conflicts. Unlike seconds, they give the same result on every run."""
        self._add(self.formula.clauses[self._passed :])
        self._passed = len(self.formula.clauses)
        return self._solve(assumptions, conflicts)

    @abstractmethod
    def model(self) -> set[int]:
        """The true variables, after a satisfiable call."""

    @abstractmethod
    def core(self) -> list[int]:
        """Assumptions that suffice for the contradiction, after an unsatisfiable call."""

    @abstractmethod
    def _add(self, clauses: list[Sequence[int]]) -> None: ...

    @abstractmethod
    def _solve(self, assumptions: Sequence[int], conflicts: int | None) -> bool | None: ...


def solver_of(engine: str) -> str:
    """The solver behind `--engine sat` or `--engine smt`."""
    return "z3" if engine == "smt" else SOLVERS[0]


def sat_solver(formula: Cnf, name: str = SOLVERS[0]) -> SatSolver:
    if name not in SOLVERS:
        raise InputError(f"unknown or unsound solver `{name}`; choose one of {', '.join(SOLVERS)}")
    return _Z3(formula) if name == "z3" else _PySat(formula, name)


class _PySat(SatSolver):
    def __init__(self, formula: Cnf, name: str) -> None:
        from pysat.solvers import Solver

        super().__init__(formula)
        self._solver = Solver(name=name)

    def model(self) -> set[int]:
        return {literal for literal in self._solver.get_model() or () if literal > 0}

    def core(self) -> list[int]:
        return list(self._solver.get_core() or ())

    def _add(self, clauses: list[Sequence[int]]) -> None:
        add = self._solver.solver.add_clause
        for clause in clauses:
            add(clause)

    def _solve(self, assumptions: Sequence[int], conflicts: int | None) -> bool | None:
        if conflicts is None:
            return bool(self._solver.solve(assumptions))
        self._solver.conf_budget(conflicts)
        outcome: bool | None = self._solver.solve_limited(assumptions)
        return outcome


class _Z3(SatSolver):
    """Clauses go in as SMT-LIB text, which is far faster than building terms in Python."""

    def __init__(self, formula: Cnf) -> None:
        import z3

        super().__init__(formula)
        self._z3 = z3
        self._context = z3.Context()  # a shared one would make models depend on earlier questions
        self._solver = z3.SolverFor("QF_FD", ctx=self._context)
        self._declared = 0
        self._assumed: dict[int, tuple[int, Any]] = {}

    def model(self) -> set[int]:
        model = self._solver.model()
        return {int(name.name()[1:]) for name in model.decls() if self._z3.is_true(model[name])}

    def core(self) -> list[int]:
        """Z3 4.13.0 leaves out assumptions that contradict one another, so they are looked for first."""
        assumed = {literal for literal, _ in self._assumed.values()}
        clash = next((literal for literal in assumed if -literal in assumed), None)
        if clash is not None:
            return [clash, -clash]
        return [self._assumed[term.get_id()][0] for term in self._solver.unsat_core()]

    def _add(self, clauses: list[Sequence[int]]) -> None:
        fresh = range(self._declared + 1, len(self.formula.keys) + 1)
        self._declared = len(self.formula.keys)
        self._solver.from_string("".join([*map(declaration, fresh), *map(assertion, clauses)]))

    def _solve(self, assumptions: Sequence[int], conflicts: int | None) -> bool | None:
        z3 = self._z3
        self._assumed = {}
        for literal in assumptions:
            variable = z3.Bool(f"v{abs(literal)}", self._context)
            term = variable if literal > 0 else z3.Not(variable)
            self._assumed[term.get_id()] = (literal, term)
        self._solver.set("max_conflicts", 2**32 - 1 if conflicts is None else conflicts)
        outcome = self._solver.check(*(term for _, term in self._assumed.values()))
        return None if outcome == z3.unknown else bool(outcome == z3.sat)
