"""Z3 is shared with the caller, and its older versions have faults."""

import pytest
import z3

import hdpda
from hdpda.automata.errors import InternalError
from hdpda.encoder.cnf import Cnf
from hdpda.solvers.sat import sat_solver
from hdpda.solvers.smt import Session, satisfiable, without_quantifiers

HOLES = "".join(f"(declare-const p{i} Int)(assert (<= 1 p{i} 5))" for i in range(6))
PIGEONS = f"(distinct {' '.join(f'p{i}' for i in range(6))})"


@pytest.fixture
def callers_limit():
    z3.set_param("rlimit", 77)
    yield
    try:
        assert z3.get_param("rlimit") == "77"
    finally:
        z3.set_param("rlimit", 0)


def test_a_proof_neither_changes_nor_obeys_the_callers_limit(callers_limit):
    assert hdpda.prove("not-cfl", "a^n b^n c^n", timeout=None).verdict == "proved"


def test_our_own_limit_still_holds(callers_limit):
    assert Session(HOLES, steps=500).check(PIGEONS)[0] is None
    assert Session(HOLES).check(PIGEONS)[0] is False
    assert without_quantifiers("(declare-const y Int)", "(exists ((x Int)) (= y (* 2 x)))", 1) is None


def test_an_error_leaves_the_limit_alone(callers_limit):
    with pytest.raises(InternalError):
        satisfiable("(set-option :rlimit 5)(assert nonsense)(check-sat)")


def test_assumptions_that_clash_are_a_core():
    formula = Cnf()
    variable = formula.var("x")
    solver = sat_solver(formula, "z3")
    assert not solver.solve([variable, -variable])
    assert sorted(solver.core()) == [-variable, variable]
