"""The exact engine against the textbook one, the bounded search and brute force."""

import csv
from collections import Counter
from itertools import product
from random import Random

import pytest
from oracles.letter_game import Oracle
from support import REFERENCE, needs_reference, words_up_to

import hdpda
from hdpda.automata.classes import as_vpa, is_deterministic
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.token_game import TokenGame
from hdpda.automata.runs.ropes import items
from hdpda.automata.strategies.resolvers import serves
from hdpda.benchmarks.random_automata import random_vpa
from hdpda.certificates.games.strategies import Attack
from hdpda.certificates.games.winning import check_strategy
from hdpda.engines.games.solve import solve
from hdpda.engines.tokens.plays import Plays
from hdpda.engines.tokens.words import few_words
from hdpda.formats.automata.files import written


def small_vpa(seed):
    return random_vpa(seed, states=2 + seed % 3, symbols=seed % 7 // 3 + seed % 2, rules=6 + seed % 7)


@pytest.mark.parametrize("first_seed", [0, 1000, 2000])
def test_three_methods_agree(first_seed):
    verdicts = Counter()
    for seed in range(first_seed, first_seed + 1000):
        vpa = small_vpa(seed)
        oracle = Oracle(vpa)
        exact, textbook = (hdpda.check(vpa, engine=engine, timeout=0) for engine in ("exact", "textbook"))
        assert exact.verdict == textbook.verdict, seed
        if exact.verdict == "hd":
            assert oracle.least_depth(4) is None, seed
        for answer in (exact, textbook) if exact.verdict == "not-hd" else ():
            assert all(map(oracle.accepts, answer.words)) and not oracle.serves(answer.words), seed
            assert answer.depth == max(map(len, answer.words))
        verdicts[exact.verdict] += not is_deterministic(vpa)
    assert min(verdicts["hd"], verdicts["not-hd"]) > 150


def test_sat_agrees_with_the_exact_engine():
    for seed in range(400):
        vpa = small_vpa(seed)
        exact = hdpda.check(vpa, engine="exact", timeout=0)
        bounded = hdpda.check(vpa, engine="sat", depth=exact.depth or 5, timeout=0)
        assert bounded.verdict == {"hd": "unknown", "not-hd": "not-hd"}[exact.verdict], seed


def test_exploring_in_small_turns_changes_nothing():
    for seed in range(300):
        vpa = random_vpa(seed, states=4, rules=16)
        game = TokenGame(vpa, vpa)
        strategy = solve(game, first_turn=1)
        check_strategy(game, strategy)
        assert type(strategy) is type(solve(game))


def test_resolvers_serve_every_short_word():
    served = 0
    for seed in range(300):
        vpa = small_vpa(seed)
        answer = hdpda.find_resolver(vpa, timeout=0)
        assert answer.holds == hdpda.check(vpa, timeout=0).holds
        if answer.holds and not is_deterministic(vpa):
            oracle = Oracle(vpa)
            for word in words_up_to(range(4), 4):
                assert serves(answer.resolver, word) == oracle.accepts(vpa.spell(word)), seed
            served += 1
    assert served > 50


def configurations_after(oracle, choice):
    vpa = oracle.automaton
    reached = oracle.starts
    for name in choice.prefix:
        reached = oracle.after(reached, vpa.letter_index[name])
    top = lambda stack: vpa.symbols[stack[-1]] if stack else None  # noqa: E731
    return [c for c in reached if (vpa.states[c[0]], top(c[1])) == (choice.state, choice.top)]


def loses_everywhere(oracle, start, choice):
    """From this configuration, each successor on the letter rejects the continuation of some option."""
    vpa = oracle.automaton

    def rejects(configuration, word):
        reached = frozenset([configuration])
        for name in word:
            reached = oracle.after(reached, vpa.letter_index[name])
        return not oracle.accepting(reached)

    successors = set(oracle.step(start, vpa.letter_index[choice.letter])) if start else oracle.starts
    return all(any(rejects(c, option.loses) for option in choice.options) for c in successors)


def test_the_choice_shown_is_a_real_one():
    from hdpda.provers.explanations.failures import choice_in_strategy

    shown = 0
    for seed in range(500):
        vpa = small_vpa(seed)
        game = TokenGame(vpa, vpa)
        if isinstance(strategy := solve(game), Attack):
            oracle, plays = Oracle(vpa), Plays(game, strategy)
            assert not oracle.serves([vpa.spell(tuple(items(rope))) for rope in plays.words()])
            picked = [vpa.spell(word) for word in few_words(game, strategy)]
            assert all(map(oracle.accepts, picked)) and not oracle.serves(picked), seed
            for choice in (hdpda.check(vpa, timeout=0).choice, choice_in_strategy(vpa, plays.last_choice())):
                lead = (*choice.prefix, *[choice.letter] * (choice.letter is not None))
                assert all(oracle.accepts(lead + option.loses) for option in choice.options), seed
                starts = [None] if choice.letter is None else configurations_after(oracle, choice)
                assert any(loses_everywhere(oracle, start, choice) for start in starts), seed
                shown += 1
    assert shown > 200


def test_astronomical_words_are_given_compressed():
    answer = hdpda.check(hdpda.catalogue("late_100"))
    assert (answer.verdict, answer.words, answer.depth) == ("not-hd", None, None)
    assert "too long to print" in answer.notes[0]
    assert answer.notes[1] == "every accepted word has at least 6.3e+30 letters"
    for option in answer.choice.options:
        lengths = []
        for row in option.loses_compressed:
            lengths.append(sum(lengths[part] if isinstance(part, int) else 1 for part in row))
        assert lengths[-1] > 2**100


def late_with(n, *rules):
    return hdpda.parse("\n".join([written(hdpda.catalogue(f"late_{n}"), "pda")[0], *rules]))


@pytest.mark.parametrize("n", [8, 40])
def test_harmless_choices_do_not_hide_the_one_that_fails(n):
    twin = ["in0 a -> twin", "twin r [L1] -> mid1 pop", "twin r [R1] -> out1 pop"]
    choice = hdpda.check(late_with(n, *twin), timeout=0).choice
    assert (choice.prefix, choice.state, choice.letter) == ((), "start", "c")


@pytest.mark.parametrize("n", [12, 20])
def test_short_words_are_preferred_to_the_long_ones_met_first(n):
    chains = [f"{side}{i} a -> {side}{i + 1}" for side in "xy" for i in range(600)]
    automaton = late_with(n, "start a -> x0", "start a -> y0", *chains, "x600 a -> yes", "y600 b -> yes")
    answer = hdpda.check(automaton, timeout=0)
    assert answer.words == (("a",) * 602, ("a",) * 601 + ("b",))
    assert answer.choice.letter == "a" and hdpda.verify(automaton, answer.certificate, timeout=0).holds


def test_few_words_are_picked_from_exponentially_many_plays():
    """Each state has three copies, between which the rules choose freely. Only the last choice matters."""
    rng, rules = Random(2), ["u x -> f", "v y -> f"]
    for level, state, letter in product(range(40), range(3), "xy"):
        kind, stack = [("c", "push G"), ("", ""), ("r", "pop"), ("", "")][level % 4]
        target = rng.randrange(3)
        for copy in range(3):
            for other in rng.sample(range(3), 2):
                rules.append(
                    f"s{level}.{state}.{copy} {kind}{letter} -> s{level + 1}.{target}.{other} {stack}"
                )
    rules += [f"s40.{state}.{copy} a -> {guess}" for state, copy, guess in product(range(3), range(3), "uv")]
    rng.shuffle(rules)
    vpa = as_vpa(hdpda.parse("\n".join(["initial s0.0.0", "final f", *rules])))
    game = TokenGame(vpa, vpa)
    with pytest.raises(TooLargeError):
        Plays(game, solve(game)).words(100)
    first, second = hdpda.check(vpa, timeout=0).words
    assert len(first) == 42 and first[:-1] == second[:-1] and {first[-1], second[-1]} == {"x", "y"}


def test_the_choice_is_found_behind_hundreds_of_harmless_ones():
    calls = [f"p{i} c -> p{i + 1} push {symbol}" for i in range(400) for symbol in "AB"]
    text = "\n".join(["initial p0", "final f", *calls, "p400 r [A] -> f pop", "p400 s [B] -> f pop"])
    choice = hdpda.check(hdpda.parse(text), timeout=0).choice
    assert choice.state == "p399" and [option.loses for option in choice.options] == [("s",), ("r",)]


@pytest.mark.parametrize("family", ["planted", "damaged", "buried", "late", "tangled", "program", "forked"])
def test_benchmark_families_have_their_verdict(family):
    from hdpda.benchmarks.catalogue import look_up

    name = f"{family}_{6 if family == 'late' else 40}"
    assert hdpda.check(hdpda.catalogue(name), timeout=0).verdict == look_up(name)[0].verdict


def rows(table):
    with open(REFERENCE / table, encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


@needs_reference
def test_verdicts_of_the_corpus():
    loaded = {}
    for row in rows("corpus/ats_verdicts.csv"):
        if row["file"] not in loaded:
            loaded = {row["file"]: {a.name: a for a in hdpda.load_all(REFERENCE / "corpus" / row["file"])}}
        assert hdpda.check(loaded[row["file"]][row["name"]], timeout=0).verdict == row["verdict"], row


@needs_reference
def test_known_cases():
    for row in rows("cases/expected.csv"):
        options = row["options"].split()
        language = hdpda.load(REFERENCE / "cases" / options[1]) if "--language" in options else None
        automaton = hdpda.load(REFERENCE / "cases" / row["file"])
        settings = {"end_marker": "--end-marker" in options, "depth": 8, "timeout": 0}
        allowed = {row["verdict"], *["unknown"] * (row["unknown_allowed"] == "yes")}
        assert hdpda.check(automaton, language=language, **settings).verdict in allowed, row
        if row["depth"]:
            assert hdpda.check(automaton, engine="sat", **settings).depth == int(row["depth"]), row
