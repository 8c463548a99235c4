"""Resolvers from proofs, proofs of given resolvers, and inclusions between PDAs with stacks."""

import json
from collections import Counter
from dataclasses import replace
from random import Random

import pytest
from oracles.duels import NATURAL, invariant_by, lost_words, mutant, natural, sample_words
from support import EXAMPLES, cli, cli_json

import hdpda
from hdpda.automata.duels.simulation import SimulationGame
from hdpda.automata.duels.steered import SteeredGame
from hdpda.automata.errors import TooLargeError
from hdpda.automata.runs.membership import accepts
from hdpda.automata.strategies.resolvers import serves
from hdpda.benchmarks.random_automata import random_pda
from hdpda.certificates.languages.blocks import word_only_in
from hdpda.engines.duels.search import FINDERS, checked_invariant
from hdpda.formats.resolvers import resolver_to_json
from hdpda.provers.flat.answers import check_flat


def test_a_resolver_from_a_proof_is_written_verified_and_played(tmp_path):
    automaton, stored = NATURAL / "hd" / "net-threshold.pda", tmp_path / "resolver.json"
    assert "at least 3 X" in cli("resolver", automaton, "-o", stored).stdout
    assert json.loads(stored.read_text())["version"] == 2
    assert cli_json("verify", automaton, stored)[1]["verdict"] == "valid"
    assert cli_json("verify", NATURAL / "not-hd" / "late-failure.pda", stored)[1]["verdict"] == "invalid"
    for word, state in (("a$bbb", "q3"), ("aaaa$bbbb", "p")):
        assert cli_json("run", automaton, word, "--resolver", stored)[1]["run"][-1]["state"] == state
    assert "--states" in cli("build", "apply-resolver", automaton, stored).stderr


def test_a_damaged_proof_is_bad_input_to_play():
    automaton = natural("net-threshold")
    resolver = hdpda.find_resolver(automaton, timeout=0).resolver
    for proof in ({}, resolver.proof | {"parts": [{"form": "tiles"}]}):
        with pytest.raises(hdpda.InputError, match="proof"):
            hdpda.run(automaton, "a", resolver=replace(resolver, proof=proof), timeout=0)
        assert hdpda.verify(automaton, resolver_to_json(replace(resolver, proof=proof))).verdict == "invalid"


def test_every_kind_of_proof_plays():
    kinds = Counter()
    for seed in range(40):
        automaton = random_pda(seed, epsilon=0.3)
        answer = hdpda.check(automaton, depth=3, timeout=0)
        if answer.verdict == "hd" and answer.method != "exact":
            kinds[answer.certificate["kind"]] += 1
            assert lost_words(automaton, answer.certificate, sample_words(automaton, 10)) == [], seed
    assert kinds["no-fork"] > 3 and kinds["language"] > 1
    blocks = hdpda.catalogue("B_2")
    assert lost_words(blocks, check_flat(blocks).certificate, sample_words(blocks, 300)) == []


def test_the_papers_resolver_is_proved_and_no_wrong_neighbour_is():
    automaton = hdpda.catalogue("B_2")
    resolver = hdpda.load_resolver(EXAMPLES / "B_2-resolver.json", automaton)
    assert hdpda.verify(automaton, resolver_to_json(resolver), timeout=0).verdict == "valid"
    words, wrong = sample_words(automaton, 600), 0
    for seen, made in resolver.decisions.items():
        changed = made._replace(memory_write=(*made.memory_write, 0))
        other = replace(resolver, decisions={**resolver.decisions, seen: changed})
        if not all(serves(other, word) for word in words):
            wrong += 1
            assert checked_invariant(SteeredGame(other), 20_000) is None
    assert wrong >= 2


def test_a_table_is_proved_where_one_will_do():
    answer = hdpda.find_resolver(natural("equal-counts"), timeout=0)
    assert (answer.verdict, answer.states, answer.resolver.proof) == ("found", 1, None)


@pytest.mark.parametrize("finder", FINDERS)
def test_a_simulation_is_an_inclusion(finder):
    seen = Counter()
    for seed in range(30):
        bigger = natural(("union-dominated", "lossy-counter", "state-or-stack", "subsequence")[seed % 4])
        smaller = mutant(bigger, Random(seed))
        game = SimulationGame(smaller, bigger)
        holds = all(accepts(bigger, smaller.spell(word)) for word in sample_words(smaller, 20, 8))
        if found := invariant_by(finder, game, [20_000 if "rewritings" in finder else 8_000]):
            found.check(game)
            assert holds, seed
        seen[found is not None, holds] += 1
    assert seen[True, True] >= 2 and seen[False, False] >= 3


def test_a_net_against_a_dpda_whose_symbols_have_values():
    packed = hdpda.parse(
        "initial q\nfinal q\nq a -> q push Two\nq b [Two] -> q pop push One\nq b [One] -> q pop"
    )
    assert hdpda.equal(natural("greedy-net"), packed, length=4, timeout=0).verdict == "yes"


def test_equal_between_two_codes_of_the_stack():
    plain = hdpda.parse(
        "initial p\nfinal f\np ( -> p push X\np [ -> p push Y\np ) [X] -> p pop\np ] [Y] -> p pop\n"
        "p # [_] -> f"
    )
    binary = hdpda.parse(
        "initial p\nfinal f\np ( -> p push O O\np [ -> p push I O\np eps [O] -> q pop\n"
        "q ) [O] -> p pop\nq ] [I] -> p pop\np # [_] -> f"
    )
    answer = hdpda.equal(plain, binary, timeout=0)
    assert (answer.verdict, answer.method) == ("yes", "relation")
    assert hdpda.verify(plain, answer.certificate, language=binary, timeout=0).verdict == "valid"
    assert hdpda.verify(mutant(plain, Random(1)), answer.certificate, timeout=0).verdict == "invalid"


_SPEND_LATE = "initial p\nfinal f\np a -> p push X\np eps -> q\nq b [X] -> r\nq b [X] -> q pop\n"
_SPEND_LATE += "r b [X] -> q pop\nq eps [_] -> f"
_GUESS_EARLY = "initial p\nfinal f\np a -> p push X\np a -> p push X X\np eps -> q\nq b [X] -> q pop\n"
_GUESS_EARLY += "q eps [_] -> f"


def test_languages_of_a_few_blocks_are_compared_where_no_simulation_exists():
    """Both accept a^n b^m for n <= m <= 2n, but one has to know m in advance."""
    late, early = hdpda.parse(_SPEND_LATE), hdpda.parse(_GUESS_EARLY)
    answer = hdpda.subset(late, early)
    assert (answer.verdict, answer.method) == ("yes", "blocks")
    assert hdpda.verify(late, answer.certificate).verdict == "valid"
    more = hdpda.parse(_SPEND_LATE + "\nr b [X] -> r")
    assert "differ on" in str(hdpda.verify(more, answer.certificate).to_json())


def test_comparing_blocks_keeps_to_its_effort():
    late, early = hdpda.parse(_SPEND_LATE), hdpda.parse(_GUESS_EARLY)
    with pytest.raises(TooLargeError):
        word_only_in(late, early, 10)


def test_blocks_give_a_word_beyond_the_bounded_search():
    chain = "".join(f"p{n} a -> p{n + 1} push X\n" for n in range(40))
    tripled = _SPEND_LATE.replace("initial p", "initial p p0") + f"\n{chain}p40 b -> t\nt b -> t\nt eps -> q"
    answer = hdpda.subset(hdpda.parse(tripled), hdpda.parse(_GUESS_EARLY))
    assert (answer.verdict, answer.method, answer.word.count("a")) == ("no", "blocks", 40)
    assert answer.word.count("b") > 80
