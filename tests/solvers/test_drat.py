from itertools import product
from random import Random

import pytest

from hdpda.encoder.cnf import Cnf
from hdpda.solvers.drat import check_refutation, refutation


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
