"""Where a literal reading of the paper goes wrong. `docs/methods/paper.md` names further tests."""

from itertools import product

import pytest

import hdpda
from hdpda.benchmarks.paper.blocks import expect_language


def verdicts(text, engines=("exact", "textbook", "sat")):
    automaton = hdpda.parse(text)
    return {hdpda.check(automaton, engine=engine, timeout=0).verdict for engine in engines}


def test_the_resolver_picks_the_last_transition_too():
    rules = [("p", "a", "f"), ("p", "a", "q"), ("q", "b", "f")]
    accepting_runs = {"a": [rules[0]], "ab": [rules[1], rules[2]]}

    def has_resolver(left_free):
        situations = [((), "a"), ((rules[1],), "b")]
        return any(
            all(
                dict(zip(situations, picks, strict=True))[tuple(run[:at]), word[at]] == run[at]
                for word, run in accepting_runs.items()
                for at in range(len(run) - left_free)
            )
            for picks in product(rules, repeat=len(situations))
        )

    assert has_resolver(left_free=1) and not has_resolver(left_free=0)
    assert verdicts("initial p\nfinal f\n" + "".join(f"{p} {a} -> {q}\n" for p, a, q in rules)) == {"not-hd"}


def test_the_bottom_is_a_mode():
    dfa = hdpda.catalogue("L_3").hint()
    assert hdpda.check(dfa, timeout=0).verdict == "hd" and len(dfa.states) * len(dfa.symbols) < 2**3 / 3
    bound = hdpda.prove_rotation(dfa, epsilon=0, timeout=0).modes
    assert len(dfa.states) * (len(dfa.symbols) + 1) >= bound >= 2**3 / 3


def test_the_empty_prefix_counts_in_the_letter_and_token_games():
    """Starting in q serves every word but the empty one."""
    assert verdicts("initial p q\nfinal p f\nq a -> f") == {"not-hd"}
    assert verdicts("initial p q\nfinal f\nq a -> f") == {"hd"}


@pytest.mark.parametrize(
    ("rules", "verdict"),
    [
        ("p a -> q\np a -> r\nq a -> f\nr b -> f", "not-hd"),  # the resolver is stuck, and loses
        ("p a -> q\np a -> r\nq a -> f\nr a -> f\nr b -> sink", "hd"),  # stuck, where nothing is accepted
    ],
)
def test_a_partial_automaton_has_the_verdict_of_its_completion(rules, verdict):
    partial = f"internals a b\ninitial p\nfinal f\n{rules}\n"
    missing = [f"{q} {a} ->" for q in ("p", "q", "r", "f", "sink") for a in "ab"]
    complete = partial + "".join(f"{start} sink\n" for start in missing if start not in rules)
    assert verdicts(partial, ["exact"]) == verdicts(complete, ["textbook"]) == {verdict}


def test_an_automaton_that_serves_every_finite_set_of_words_need_not_be_hd():
    guesser = hdpda.catalogue("guesser")
    dfa = guesser.hint()
    assert hdpda.check(guesser, engine="sat", depth=12, timeout=0).verdict == "unknown"
    expect_language(guesser, "a^n b")
    expect_language(dfa, "a^n b")
    assert hdpda.check(guesser, language=dfa, timeout=0).verdict == "not-hd-for-language"
