"""General targets, one shape at a time. A wrong `none` would be the worst result, so most look for one."""

from dataclasses import replace
from random import Random

import pytest
from oracles.minimize import build, random_automaton, random_dfa
from support import words_up_to

from hdpda.automata.languages.word_trees import LanguageTree
from hdpda.automata.runs.membership import accepting_run
from hdpda.automata.runs.stacks import Stacks
from hdpda.certificates.sizes.refutations import Case
from hdpda.encoder.minimize.formula import Problem
from hdpda.encoder.minimize.rejections import Rejections
from hdpda.encoder.minimize.space import Model, Shape, Space
from hdpda.encoder.minimize.target import GeneralTarget, Target
from hdpda.engines.minimize.attempt import Attempt
from hdpda.engines.minimize.differences import first_difference, short_words
from hdpda.formats.blocks.language import parse_language
from hdpda.solvers.sat import sat_solver


def is_ruled_out(problem, shape):
    """Nothing is proved of a candidate here, so one that agrees on short words ends the attempt."""
    result = Attempt(problem, shape, (), Case(), 10**9)()
    assert (result.automaton is None) == (result.case.proof is not None)
    return result.automaton is None


@pytest.mark.parametrize("epsilon", [0, "any"])
def test_the_clauses_for_a_rejected_word_are_exact(epsilon):
    outcomes = set()
    for seed in range(12):
        rng, space = Random(seed), Space(Model("pda", epsilon), Shape(2, 2), ("a", "b"), None)
        chosen = {*rng.sample(space.variables[2:], 16), space.final[1]}
        fixed = [part if part in chosen else -part for part in space.variables]
        rejections, solver = Rejections(space), sat_solver(space.formula)
        for word in words_up_to((0, 1), 4):
            rejected = solver.solve([*fixed, -rejections.ends(0, (-1,), tuple(word))])
            assert rejected == (accepting_run(space.automaton(chosen), tuple(word)) is None)
            outcomes.add(rejected)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("name", "epsilon", "shape"),
    [
        ("hd", 0, (2, 1)),
        ("dpda", 0, (2, 1)),
        ("pda", 0, (2, 0)),
        ("hd", 1, (2, 0)),
        ("dpda", 1, (1, 1)),
        ("hd", "any", (1, 1)),
        ("dpda", "any", (1, 1)),
        ("pda", "any", (1, 1)),
    ],
)
def test_words_rule_out_what_the_exact_formula_does(name, epsilon, shape):
    model, shape = Model(name, epsilon), Shape(*shape)
    sources = dict.fromkeys(random_dfa(seed, 2 + seed % 6) for seed in range(14))
    exact = [is_ruled_out(Problem(Target(dfa, None), model), shape) for dfa in sources]
    assert set(exact) == {True, False}
    assert [
        is_ruled_out(Problem(GeneralTarget(dfa.to_automaton()), model), shape) for dfa in sources
    ] == exact


@pytest.mark.parametrize(("name", "asked"), [("dpda", "dpda"), ("dpda", "hd"), ("pda", "pda")])
def test_a_planted_automaton_is_never_ruled_out(name, asked):
    for seed in range(4):
        shape = Shape(2, 2)
        automaton = build(shape, "ab", None, *random_automaton(seed, Model(name), shape, "ab", None))
        problem = Problem(GeneralTarget(automaton), Model(asked))
        assert not is_ruled_out(replace(problem, symmetry=seed % 3 > 0), shape)


def test_the_first_difference_is_a_shortest_one():
    shape, model, lengths = Shape(2, 1), Model("pda", "any"), set()
    automata = [build(shape, "ab", None, *random_automaton(n, model, shape, "ab", None)) for n in range(14)]
    words = [tuple(word) for word in words_up_to((0, 1), 5)]
    languages = [{word for word in words if accepting_run(each, word) is not None} for each in automata]
    for first, left in zip(automata, languages, strict=True):
        for second, right in zip(automata, languages, strict=True):
            word, agreed = first_difference(LanguageTree(Stacks(first)), LanguageTree(Stacks(second)), 5)
            if left == right:
                assert (word, agreed) == (None, 5)
            else:
                assert word in left ^ right
                assert len(word) == min(map(len, left ^ right))
                lengths.add(len(word))
    assert len(lengths) > 2


@pytest.mark.parametrize(
    "text", ["a^n b^m : m % 2 = 0 and m < n", "a^(n-2) b a^(n+k)", "a^2n b^k a^k : k != 1"]
)
def test_the_short_words_of_a_block_language(text):
    language = parse_language(text)
    words, horizon = short_words(language, 7)
    spelt = {"".join(language.letters[letter] for letter in word) for word in words}
    assert horizon == 7
    assert spelt == {"".join(word) for word in words_up_to("ab", 7) if language.accepts(word)}
