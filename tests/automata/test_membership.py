"""`run`: exact membership, the run shown, and words as people type them."""

import csv
from random import Random

import pytest
from pyformlang.pda import PDA
from support import EXAMPLES, REFERENCE, ROOT, needs_reference, words_up_to

import hdpda
from hdpda.automata.model import ANY, BOTTOM, EPSILON
from hdpda.automata.runs.membership import accepts
from hdpda.benchmarks.random_automata import random_pda, random_vpa
from hdpda.formats.words import read_word


def grammar_by_pyformlang(automaton):
    pda = PDA(start_state="start", start_stack_symbol="s-1", final_states={f"q{q}" for q in automaton.final})
    for state in automaton.initial:
        pda.add_transition("start", "epsilon", "s-1", f"q{state}", ["s-1"])
    for rule in automaton.rules:
        letter = "epsilon" if rule.letter == EPSILON else automaton.letters[rule.letter]
        for top in range(BOTTOM, len(automaton.symbols)) if rule.top == ANY else [rule.top]:
            if not (rule.pop and top == BOTTOM):
                write = [f"s{symbol}" for symbol in reversed((*[top] * (not rule.pop), *rule.push))]
                pda.add_transition(f"q{rule.source}", letter, f"s{top}", f"q{rule.target}", write)
    return pda.to_empty_stack().to_cfg()


def test_membership_agrees_with_pyformlang():
    accepted = 0
    for seed in range(40):
        automaton = random_pda(seed, states=2, rules=6, epsilon=0.3)
        grammar = grammar_by_pyformlang(automaton)
        for word in words_up_to("ab", 4):
            answer = hdpda.run(automaton, word, timeout=0)
            assert answer.holds == grammar.contains(list(word)), (seed, word)
            if answer.holds:
                assert tuple(step.letter for step in answer.run if step.letter) == word
                accepted += 1
    assert accepted > 100


def test_the_method_for_vpas_agrees_with_the_general_one():
    rng, accepted = Random(0), 0
    for seed in range(150):
        vpa = random_vpa(seed, rules=24)
        for word in (rng.choices("ccrrab", k=rng.randrange(10)) for _ in range(12)):
            answer = hdpda.run(vpa, word, timeout=0)
            assert (answer.method, answer.holds) == ("subsets", accepts(vpa, word)), (seed, word)
            accepted += answer.holds
    assert accepted > 400


def test_epsilon_loops_that_push_end():
    automaton = hdpda.load(ROOT / "tests/cases/eps-pushes-forever.pda")
    assert [hdpda.run(automaton, word).holds for word in ("", "a", "aa")] == [False, True, False]


def test_a_run_too_long_to_show():
    answer = hdpda.run(hdpda.load(ROOT / "tests/cases/long-eps-move.pda"), "abd")
    assert answer.holds and answer.run is None and "too many to show" in answer.notes[0]


def test_a_resolver_shows_stack_and_choices():
    parity = hdpda.load(EXAMPLES / "height-parity.pda")
    steps = hdpda.run(parity, "carr", resolve=True).run
    assert [(step.state, step.stack, step.choices) for step in steps[1:3]] == [
        ("fill", ("X",), 1),
        ("odd", ("X",), 2),
    ]
    assert hdpda.run(parity, "car", resolve=True).verdict == "rejected"
    with pytest.raises(hdpda.InputError, match="not HD"):
        hdpda.run(hdpda.load(EXAMPLES / "palindromes.pda"), "aa#", resolve=True)


def test_a_poor_resolver_does_not_change_the_verdict():
    parity = hdpda.load(EXAMPLES / "height-parity.pda")
    poor = hdpda.find_resolver(parity, states=1, depth=3).resolver
    answers = [hdpda.run(parity, word, resolver=poor) for word in ("carr", "ccarrr")]
    assert all(answer.holds for answer in answers) and any(
        "loses this word" in "".join(a.notes) for a in answers
    )


def test_the_resolver_of_another_automaton_is_refused():
    accepting, rejecting = (hdpda.parse(f"initial p\nfinal {state}\np a -> q") for state in "qp")
    resolver = hdpda.find_resolver(accepting, timeout=0).resolver
    assert hdpda.run(accepting, "a", resolver=resolver, timeout=0).holds
    with pytest.raises(hdpda.InputError, match="another automaton"):
        hdpda.run(rejecting, "a", resolver=resolver, timeout=0)


@pytest.mark.parametrize(
    ("letters", "text", "word"),
    [
        ("alphabet a b", "aab", ["a", "a", "b"]),
        ("alphabet a b", " a  b ", ["a", "b"]),
        ("alphabet a b", "", []),
        ("alphabet a b", "ε", []),
        ("alphabet e p s", "eps", ["e", "p", "s"]),
        ("alphabet a b", "axb", ["a", "x", "b"]),
        ("alphabet [ ] a", "[a]", ["[", "a", "]"]),
        ("alphabet [ ] a", "[a a]", ["[a", "a]"]),
        ("alphabet push pop", "push pop", ["push", "pop"]),
        ("alphabet push pop", "pushpop", ["pushpop"]),
        ('alphabet "x y" z', '"x y" z', ["x y", "z"]),
        ("calls c\nreturns r\ninternals a", "[c< a >r]", ["c", "a", "r"]),
        ("calls c\nreturns r\ninternals a", "c<", ["c"]),
        ("calls c\nreturns r\ninternals a", "[]", []),
        ("calls a<\nreturns >a\ninternals a", '["a"< a >a]', ["a<", "a", ">a"]),
        ("calls c\nreturns r\ninternals a", "a< r", ["a<", "r"]),
    ],
)
def test_spellings_of_words(letters, text, word):
    assert list(read_word(text, hdpda.parse(f"{letters}\ninitial p"))) == word


@needs_reference
def test_words_of_the_corpus():
    with open(REFERENCE / "corpus/ats_asserts.csv", encoding="utf-8") as stream:
        rows = [row for row in csv.DictReader(stream) if row["operation"] == "accepts"]
    assert rows
    for row in rows:
        automaton = hdpda.load(REFERENCE / "corpus" / row["file"], name=row["name"])
        assert hdpda.run(automaton, row["argument"], timeout=0).holds == (row["result"] == "true"), row
