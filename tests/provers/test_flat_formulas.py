"""The arithmetic behind the flat prover, against enumeration and exact membership."""

from itertools import product
from random import Random

import pytest
from oracles.flat import accepted_words, is_move, random_flat

import hdpda
from hdpda.automata.model import BOTTOM
from hdpda.automata.runs.membership import accepting_run
from hdpda.benchmarks.random_automata import random_pda
from hdpda.certificates.flat.outline import Outline
from hdpda.certificates.flat.runs import Runs, next_variables, stack_variables, starting_with, word_variables
from hdpda.certificates.flat.shapes import instance, repetitions
from hdpda.encoder.presburger.elimination import eliminated, projected, solved
from hdpda.encoder.presburger.formulas import ONE, Atom, all_of, fixed, holds, inside, term_of, value_of
from hdpda.encoder.presburger.parikh import ParikhImages
from hdpda.encoder.presburger.semilinear import Linear, region_of
from hdpda.provers.flat.answers import flat_obstacle
from hdpda.solvers.arithmetic import Arithmetic


def random_atoms(rng):
    """Two atoms on u, v and x, with u and v between 0 and 4."""
    box = [Atom(term_of(bound)) for name in "uv" for bound in ({name: 1}, {name: -1, ONE: 4})]
    return box + [
        Atom(term_of({name: rng.randint(-3, 3) for name in (ONE, *"uvx")}), rng.choice((0, 0, 0, 2, 3, 4)))
        for _ in range(2)
    ]


def test_elimination_agrees_with_enumeration():
    for seed in range(40):
        atoms = random_atoms(Random(seed))
        formula, exact = all_of(*atoms), eliminated(atoms, "uv")
        points = ({"x": x, "u": u, "v": v} for x, u, v in product(range(-5, 6), range(5), range(5)))
        models = {point["x"]: point for point in points if holds(formula, point)}
        if exact is not None:
            assert {x for x in range(-5, 6) if holds(inside(exact), {"x": x})} == set(models), seed
        for model in list(models.values())[:2]:
            shadow, (guard, solution) = projected(formula, "uv", model), solved(formula, "uv", model)
            assert holds(all_of(*shadow, *guard), model), seed
            for x in range(-5, 6):
                assert x in models or not holds(all_of(*shadow), {"x": x}), seed
                u, v = (value_of(term, {"x": x}) // divisor for term, divisor in solution)
                assert holds(formula, {"x": x, "u": u, "v": v}) or not holds(all_of(*guard), {"x": x}), seed


def test_z3_reads_formulas_as_we_evaluate_them():
    arithmetic, rng = Arithmetic(), Random(0)
    for _ in range(100):
        atom, values = random_atoms(rng)[-1], {name: rng.randint(-4, 4) for name in "uvx"}
        assert arithmetic.possible(atom, *fixed(values)) == holds(atom, values)


def test_parikh_images_of_grammars_that_need_not_be_linear():
    for seed in range(60):
        rng = Random(seed)
        grammar = {
            name: [
                (rng.choice(((0, 0), (0, 0), (1, 0), (0, 1))), tuple(rng.choices("STU", k=length)))
                for length in (rng.randrange(2), rng.randrange(3))
            ]
            for name in "STU"
        }
        derived, before = {name: set() for name in grammar}, None
        while before != (before := sum(map(len, derived.values()))):
            for name, (counts, parts) in [(head, rule) for head in grammar for rule in grammar[head]]:
                sums = {counts}
                for part in parts:
                    sums = {(a + c, b + d) for a, b in sums for c, d in derived[part] if a + c < 6 > b + d}
                derived[name] |= sums
        productions = {
            name: [((Linear(term_of({"a": a, "b": b})),), parts) for (a, b), parts in rules]
            for name, rules in grammar.items()
        }
        image = inside(region_of(ParikhImages(productions.get).of("S"), "ab"))
        assert {
            (a, b) for a, b in product(range(-1, 6), repeat=2) if holds(image, {"a": a, "b": b})
        } == derived["S"], seed


def test_dependent_periods_are_split_exactly():
    rng = Random(0)
    for _ in range(15):
        periods = [(rng.randrange(4), rng.randrange(1, 4)) for _ in range(4)]
        sums = {(1, 0)}
        for _ in range(9):
            sums |= {(a + c, b + d) for a, b in sums for c, d in periods}
        part = Linear(term_of({"a": 1}), tuple(term_of({"a": a, "b": b}) for a, b in periods))
        region = inside(region_of((part,), "ab"))
        for a, b in product(range(9), repeat=2):
            assert holds(region, {"a": a, "b": b}) == ((a, b) in sums), periods


def bounded_automata():
    silent = (random_pda(seed, states=3, rules=7, epsilon=0.5) for seed in range(40))
    return [*map(random_flat, range(10, 30)), *(a for a in silent if flat_obstacle(a) is None)]


def test_formulas_agree_with_membership():
    rng, seen = Random(0), set()

    def sample(shape, variables, values):
        values.update({name: rng.randrange(4) for name in variables})
        return instance(shape, (values[name] for name in variables))

    for automaton in bounded_automata():
        outline, runs = Outline(automaton), Runs(automaton)
        positions = [position for state in outline.resting_states for position in outline.positions(state)]
        for source, letter in product(
            rng.sample(positions, min(2, len(positions))), range(len(automaton.letters))
        ):
            values = {}
            stack = sample(source.stack, stack_variables(source.stack), values)
            for shape in outline.continuations(source.state, letter)[:2] * 2:
                word = (letter, *sample(shape, word_variables(shape), values))
                accepted = accepting_run(automaton, word, [source.state], (BOTTOM, *stack)) is not None
                assert holds(inside(runs.accepts(source, starting_with(letter, shape))), values) == accepted
                seen.add(("accepts", accepted))
            for target in outline.successors(source.state, letter)[:2] * 2:
                after = sample(target.stack, next_variables(target.stack), values)
                moves = is_move(automaton, (source.state, stack), letter, (target.state, after))
                assert holds(inside(runs.moves(source, letter, target)), values) == moves
                seen.add(("moves", moves))
    assert len(seen) == 4


def test_shapes_cover_each_accepted_word_once():
    for automaton in bounded_automata():
        covered = [
            automaton.spell(instance(shape, counts))
            for shape in Outline(automaton).words
            for counts in product(range(6), repeat=repetitions(shape))
        ]
        assert len(set(covered)) == len(covered)
        assert set(accepted_words(automaton, 5)) <= set(covered)


@pytest.mark.parametrize(
    ("rules", "forced"),
    [
        ("p a -> p\np eps -> q\nq b -> f", True),
        ("p a -> f\np a -> dead", True),
        ("p a -> f\np eps -> q\nq a -> f push X", False),
        ("p a -> f\np eps -> p push X", False),
        ("p eps -> q\nq a -> f\nq a -> f push X", False),
    ],
)
def test_a_move_is_forced_only_if_it_has_no_useful_rival(rules, forced):
    automaton = hdpda.parse(f"initial p\nfinal f\n{rules}")
    assert Outline(automaton).is_forced(automaton.initial[0], automaton.letter_index["a"]) == forced
