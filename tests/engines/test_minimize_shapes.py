"""One shape at a time, against oracles. A wrong `none` would be the worst result, so most look for one."""

import pickle
from dataclasses import replace
from itertools import islice, product
from random import Random

import pytest
from oracles.minimize import exists_by_enumeration, planted, random_dfa
from support import EXAMPLES

from hdpda import catalogue
from hdpda.automata.languages.dfa import dfa_of, explore_dfa
from hdpda.automata.model import Kind
from hdpda.certificates.sizes.judge import fault, from_text
from hdpda.certificates.sizes.refutations import Case, formula_of
from hdpda.encoder.minimize.formula import Problem, subcubes
from hdpda.encoder.minimize.packing import Packing, Room
from hdpda.encoder.minimize.space import Model, Shape, shape_of
from hdpda.encoder.minimize.target import Target
from hdpda.engines.aids import AIDS
from hdpda.engines.minimize.attempt import Attempt
from hdpda.engines.minimize.pruning import drop_while
from hdpda.engines.minimize.words import cover, tour
from hdpda.solvers.sat import SOLVERS, sat_solver

CALL_RETURN = (Kind.CALL, Kind.RETURN)


def exists(problem, shape, shared=(), cube=(), solver=SOLVERS[0]):
    result = Attempt(problem, shape, tuple(shared), Case(cube), 10**9, solver)()
    if result.automaton is None:
        assert result.case.proof is not None
        return False
    assert shape_of(result.automaton).within(shape)
    assert result.agrees_up_to is not None or fault(problem, result.automaton, AIDS) is None
    return True


def family(name, model):
    return Problem(Target(dfa_of(catalogue(name).hint()).minimal(), None), model)


@pytest.mark.parametrize(
    ("name", "epsilon", "shape", "letters"),
    [
        ("hd", 0, (2, 0), "ab"),
        ("pda", 0, (2, 0), "ab"),
        ("hd", 0, (1, 1), "ab"),
        ("hd", 1, (1, 1), "a"),
        ("hd", "any", (1, 1), "a"),
        ("hd", "any", (2, 0), "a"),
        ("dpda", 0, (2, 1), "a"),
        ("dpda", 0, (1, 2), "a"),
        ("dpda", 1, (3, 0), "a"),
        ("dpda", "any", (1, 1), "a"),
        ("dvpa", 0, (2, 0), "cr"),
        ("hd-vpa", 0, (1, 2), "cr"),
        ("vpa", 0, (1, 2), "cr"),
    ],
)
def test_tiny_shapes_match_an_enumeration(name, epsilon, shape, letters):
    model, shape = Model(name, epsilon), Shape(*shape)
    kinds = CALL_RETURN if model.visibly else None
    by_size = {}
    for seed in range(80):
        dfa = random_dfa(seed, 2 + seed % 8, letters)
        by_size.setdefault(len(dfa.step), {})[dfa] = None
    sources = [dfa for size in range(1, 6) for dfa in list(by_size.get(size, ()))[:2]]
    problems = [Problem(Target(source, kinds), model) for source in sources]
    problems += filter(None, (planted(seed, model, shape, letters, kinds) for seed in range(3)))
    expected = [exists_by_enumeration(problem, shape) for problem in problems]
    assert set(expected) == {True, False}
    for symmetry in (True, False):
        assert [exists(replace(problem, symmetry=symmetry), shape) for problem in problems] == expected


@pytest.mark.parametrize(
    ("name", "epsilon"),
    [("hd", 0), ("hd", 1), ("dpda", 0), ("dpda", 2), ("pda", 0), ("dvpa", 0), ("hd-vpa", 0), ("vpa", 0)],
)
def test_a_planted_automaton_is_never_ruled_out(name, epsilon):
    model, shape = Model(name, epsilon), Shape(2, 2)
    kinds = CALL_RETURN if model.visibly else None
    problems = list(islice(filter(None, (planted(seed, model, shape, "ab", kinds) for seed in range(99))), 3))
    assert len(problems) == 3
    assert all(exists(problem, shape) for problem in problems)


@pytest.mark.parametrize("name", ["hd", "dpda"])
def test_without_a_stack_the_minimal_partial_dfa_is_minimal(name):
    for seed in range(10):
        dfa = random_dfa(seed, 5)
        problem, states = Problem(Target(dfa, None), Model(name)), max(len(dfa.distance), 1)
        assert exists(problem, Shape(states, 0))
        assert states == 1 or not exists(problem, Shape(states - 1, 0))


@pytest.mark.parametrize("symmetry", [True, False])
def test_some_cube_keeps_the_automaton(symmetry):
    problem, shape = replace(family("L_2", Model("hd")), symmetry=symmetry), Shape(4, 0)
    cubes = [()]
    for _ in range(2):
        cubes = [finer for cube in cubes for finer in subcubes(problem, shape, cube)]
    kept = [cube for cube in cubes if exists(problem, shape, tour(problem.target.source, 9), cube)]
    assert sorted(kept) == (
        [(1, 2)] if symmetry else [(p, q) for p, q in product((1, 2, 3), repeat=2) if p != q]
    )


@pytest.mark.parametrize("solver", SOLVERS)
def test_every_solver_agrees(solver):
    problem = family("L_2", Model("hd"))
    assert exists(problem, Shape(2, 1), solver=solver)
    assert not exists(problem, Shape(3, 0), solver=solver)


def test_the_plain_encoding_agrees():
    problem = replace(family("L_3", Model("hd")), plain=True, symmetry=False)
    assert not exists(problem, Shape(3, 1))
    assert exists(replace(family("L_2", Model("hd")), plain=True, symmetry=False), Shape(2, 1))


def test_losses_alone_find_an_automaton(monkeypatch):
    monkeypatch.setattr("hdpda.engines.minimize.attempt._SHORT_SILENCES", ())
    assert exists(family("L_1", Model("hd", "any")), Shape(2, 1))
    assert not exists(family("L_1", Model("hd", "any")), Shape(1, 2))


def test_an_attempt_can_cross_to_another_machine():
    attempt = Attempt(family("L_2", Model("hd")), Shape(3, 0), (), Case(), 10**9)
    here = attempt()
    assert pickle.loads(pickle.dumps(attempt))().case == pickle.loads(pickle.dumps(here)).case


def test_drop_while_keeps_a_minimal_part():
    kept = drop_while(range(20), lambda parts: {3, 17} <= set(parts) or {4, 5, 6} <= set(parts))
    assert kept in ([3, 17], [4, 5, 6])
    assert drop_while([1, 2], lambda parts: True) == []


@pytest.mark.parametrize(
    ("room", "symmetry"), [((1, 1, True), True), ((2, 1, False), False), ((3, 2, True), True)]
)
def test_a_packing_has_the_language(room, symmetry):
    outcomes = set()
    for seed in range(25):
        problem = Problem(Target(dfa := random_dfa(seed, 9), None), Model("dpda"))
        if dfa.distance:
            packing = Packing(dfa, Shape(2, 2), Room(*room), symmetry)
            solver = sat_solver(packing.formula)
            outcomes.add(found := solver.try_solve((), 2_000))
            assert not found or fault(problem, packing.automaton(solver.model()), AIDS) is None
    assert outcomes >= {True, False}


@pytest.mark.parametrize("name", ["hd", "dpda"])
def test_windows_rule_out_no_more_than_the_first_encoding(name):
    sources = dict.fromkeys(random_dfa(seed, 4 + seed % 3) for seed in range(16))
    problems = [Problem(Target(source, None), Model(name)) for source in sources]
    first = [exists(replace(problem, encoding=1), Shape(2, 1)) for problem in problems]
    assert set(first) == {True, False}
    assert [exists(problem, Shape(2, 1), cover(problem.target.source, 32)) for problem in problems] == first


def with_a_universal_state(seed, states, letters="ab"):
    """Most states accept, as in C_n, so that the safety game decides."""
    rng = Random(seed)
    step = [
        [rng.choice((rng.randrange(states), state + 1, states)) for _ in letters] for state in range(states)
    ]
    step.append([states] * len(letters))
    rejecting = rng.sample(range(states), rng.choice((1, 1, 2)))
    return explore_dfa(
        letters, 0, lambda state, a: step[state][a], lambda state: state not in rejecting
    ).minimal()


@pytest.mark.parametrize("name", ["hd", "dpda"])
@pytest.mark.parametrize(("shape", "states"), [(Shape(2, 1), 3), (Shape(2, 2), 7), (Shape(3, 1), 7)])
def test_the_safety_game_rules_out_no_more_than_words_do(name, shape, states):
    sources = dict.fromkeys(with_a_universal_state(seed, states + seed % 4) for seed in range(12))
    problems = [Problem(Target(source, None), Model(name)) for source in sources if len(source.step) > 2]
    first = [exists(replace(problem, encoding=1), shape) for problem in problems]
    assert set(first) == {True, False}
    assert [exists(problem, shape, cover(problem.target.source, 32)) for problem in problems] == first


def test_the_safety_game_needs_no_words_past_a_universal_state():
    problem = family("C_1", Model("hd"))
    for shape, found in ((Shape(4, 1), True), (Shape(2, 2), False)):
        result = Attempt(problem, shape, tuple(cover(problem.target.source, 32)), Case(), 10**9)()
        assert (result.automaton is not None, result.case.words) == (found, ())


@pytest.mark.parametrize(
    ("path", "name"), [("L_4-hd", "L_4"), ("L_5-hd", "L_5"), ("C_1-hd", "C_1"), ("C_2-hd", "C_2")]
)
def test_a_known_automaton_satisfies_the_formula_of_its_shape(path, name):
    problem = replace(family(name, Model("hd")), symmetry=False)
    automaton = from_text(problem, (EXAMPLES / "minimal" / f"{path}.pda").read_text("utf-8"))
    encoding = formula_of(problem, shape_of(automaton), cover(problem.target.source, 20), Case())
    rules = encoding.space.rule.items()
    moves = {rule: automaton.moves(rule.source, rule.top).get(rule.letter, ()) for rule, _ in rules}
    fixed = [part if rule[3:] in [move[:2] for move in moves[rule]] else -part for rule, part in rules]
    assert sat_solver(encoding.formula).solve(fixed)
