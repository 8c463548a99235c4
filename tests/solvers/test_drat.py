from itertools import product
from random import Random

import pytest

from hdpda.encoder.cnf import Cnf
from hdpda.solvers.binary_drat import steps_of, with_sorted_clauses
from hdpda.solvers.drat import ProvingSolver, check_refutation, refutation


def pigeons(count, holes):
    formula = Cnf()
    for pigeon in range(count):
        formula.add(*(formula.var(pigeon, hole) for hole in range(holes)))
    for hole in range(holes):
        formula.at_most_one([formula.var(pigeon, hole) for pigeon in range(count)])
    return formula


def test_refutations_agree_with_truth_tables():
    refuted = 0
    for seed in range(150):
        rng, formula = Random(seed), Cnf()
        literals = [sign * formula.fresh() for sign in (1, -1, 1, -1, 1)]
        literals += [-literal for literal in literals]
        for _ in range(rng.randrange(16)):
            formula.add(*rng.choices(literals, k=rng.choices(range(4), (1, 10, 50, 50))[0]))
        units = rng.sample(literals, rng.randrange(3))
        clauses = [*formula.clauses, *([unit] for unit in units)]
        models = product(*((variable, -variable) for variable in range(1, 6)))
        satisfiable = any(all(set(clause) & set(model) for clause in clauses) for model in models)
        proof = refutation(formula, units)
        assert (proof is None) == satisfiable
        assert check_refutation(formula, proof or "0\n", units) != satisfiable
        for unit in units:
            formula.add(unit)
        if all(formula.clauses):
            assert check_refutation(formula, b"a\0" if satisfiable else binary_proof(formula)) != satisfiable
        refuted += not satisfiable
    assert 30 < refuted < 120


def test_a_proof_holds_for_its_formula_alone():
    proof = refutation(pigeons(6, 5))
    assert check_refutation(pigeons(6, 5), proof)
    assert not check_refutation(pigeons(5, 5), proof)
    assert not check_refutation(pigeons(6, 5), "\n".join([*proof.splitlines()[:10], "0"]))


@pytest.mark.parametrize("text", ["", "0", "1 x 0", "1 2", "99999999999999999999 0\n0"])
def test_other_text_is_no_proof(text):
    assert not check_refutation(pigeons(4, 3), text)


def test_deleting_the_reason_of_a_literal_does_not_admit_its_negation():
    formula = Cnf()
    cause, effect = formula.fresh(), formula.fresh()
    formula.add(cause)
    formula.add(-cause, effect)
    assert not check_refutation(formula, f"d {-cause} {effect} 0\n{-effect} 0\n0\n")


def binary_proof(formula):
    solver = ProvingSolver(formula)
    assert not solver.solve()
    return solver.binary_proof()


def test_a_binary_proof_holds_for_its_formula_alone():
    proof = binary_proof(pigeons(7, 6))
    for each in (proof, with_sorted_clauses(proof)):
        assert check_refutation(pigeons(7, 6), each)
        assert not check_refutation(pigeons(6, 6), each)


def test_binary_steps_are_read_as_they_are_written():
    proof = b"a\x83\x80\x01\x80\x01\x02\0d\x64\x61\0a\0"
    assert steps_of(proof, 8193) == [(False, [16385, 126, 0]), (True, [98, 95]), (False, [])]
    assert with_sorted_clauses(proof) == b"a\x02\x80\x01\x83\x80\x01\0d\x61\x64\0a\0"


@pytest.mark.parametrize(
    "proof",
    [
        b"",
        b"\0",
        b"a\0",
        b"a\2",
        b"a\1\0a\0",
        b"x\2\0",
        b"a\x7e\0a\0",
        b"a\xff",
        b"a" + b"\xff" * 9 + b"\1\0",
    ],
)
def test_other_bytes_are_no_proof(proof):
    assert not check_refutation(pigeons(4, 3), proof)
