"""DRAT proofs: CaDiCaL writes them, and dratify, which shares no code with it, checks them."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache

from hdpda.encoder.cnf import Cnf
from hdpda.solvers.sat import SatSolver


class ProvingSolver(SatSolver):
    """An incremental CaDiCaL that logs its proof as it goes, which saves solving the last formula again.

    It removes no variables: it would have to restore their clauses later, which DRAT cannot say.
    """

    def __init__(self, formula: Cnf) -> None:
        from pysat.solvers import Solver

        super().__init__(formula)
        self._solver = Solver(name="cadical195", with_proof=True)
        self._solver.configure({"elim": 0, "decompose": 0})

    def proof(self) -> str:
        """An unchecked proof, after an unsatisfiable call without assumptions."""
        return "\n".join([*self._solver.get_proof(), "0", ""])

    def binary_proof(self) -> bytes:
        """The same in DRAT's binary form, as CaDiCaL wrote it. PySAT is slow to make text of that."""
        import pysolvers

        log = self._solver.solver
        pysolvers.flushpr(log.prfp)
        log.prfile.seek(0)
        return bytes(log.prfile.read()) + b"a\0"

    def model(self) -> set[int]:
        return {literal for literal in self._solver.get_model() or () if literal > 0}

    def core(self) -> list[int]:
        return list(self._solver.get_core() or ())

    def _add(self, clauses: list[Sequence[int]]) -> None:
        self._solver.append_formula(clauses)

    def _solve(self, assumptions: Sequence[int], conflicts: int | None) -> bool | None:
        self._solver.conf_budget(conflicts or -1)
        outcome: bool | None = self._solver.solve_limited(assumptions)
        return outcome


def refutation(formula: Cnf, units: Iterable[int] = ()) -> str | None:
    """An unchecked proof that no model makes all `units` true, or None if one does."""
    from pysat.solvers import Solver

    clauses = _with_units(formula, units)
    if not all(clauses):
        return "0\n"
    # The units are clauses, since a proof made under assumptions lacks the empty clause.
    with Solver(name="cadical195", with_proof=True) as solver:
        for clause in clauses:
            solver.add_clause(clause)
        if solver.solve():
            return None
        return "\n".join([*solver.get_proof(), "0", ""])


def check_refutation(formula: Cnf, proof: str | bytes, units: Iterable[int] = ()) -> bool:
    """Whether this proves that no model makes all `units` true. Any text, or any bytes, may be given.

    Each added clause must follow by unit propagation, as all of CaDiCaL's do. RAT steps are refused: dratify
    keeps a literal whose reason was deleted, and a RAT step could then add its negation to any formula.
    """
    if isinstance(proof, bytes):
        return _check_binary(formula, proof, units)
    import cdclkit  # noqa: F401 (it registers the native checker, which is over ten times faster)
    import dratify

    problem = dratify.CNF(len(formula.keys))
    for clause in _with_units(formula, units):
        problem.add([dratify.from_dimacs(literal) for literal in clause])
    try:
        return bool(dratify.check_proof(problem, _steps(proof, dratify.from_dimacs), check_rat=False).ok)
    except ValueError:
        return False


def _check_binary(formula: Cnf, proof: bytes, units: Iterable[int]) -> bool:
    """By dratify's native checker itself, since `steps_of` has made sure of every literal."""
    from cdclkit_native import check_proof

    from hdpda.solvers.binary_drat import steps_of

    variables = max(len(formula.keys), 1)
    try:
        steps = steps_of(proof, variables)
    except ValueError:
        return False
    code = [0, *range(0, 2 * variables, 2), *range(2 * variables - 1, 0, -2)].__getitem__  # -v from the end
    clauses = [list(set(map(code, clause))) for clause in _with_units(formula, units)]
    return check_proof(variables, clauses, steps, check_rat=False)[0] is True


def _steps(proof: str, code: Callable[[int], int]) -> list[tuple[str, tuple[int, ...]]]:
    """One for each line. Equal literals share an object, which dratify's reader would make millions of."""
    literal = cache(lambda token: code(int(token)))
    steps = []
    for line in proof.splitlines():
        *tokens, end = line.split()
        if end != "0":
            raise ValueError("a clause ends with 0")
        deletes = tokens[:1] == ["d"]
        steps.append(("d" if deletes else "a", tuple(map(literal, tokens[deletes:]))))
    return steps


def _with_units(formula: Cnf, units: Iterable[int]) -> list[Sequence[int]]:
    return [*formula.clauses, *((unit,) for unit in units)]
