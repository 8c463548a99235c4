"""Proofs of `hd` by invariants: what they prove, what they must never prove, and what they explain."""

import copy
import json
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import product
from random import Random

import pytest
from oracles.duels import NATURAL, invariant_by, lost_words, mutant, natural, sample_words
from support import cli, cli_json

import hdpda
from hdpda.automata.duels import tiles
from hdpda.automata.duels.dominance import DominanceGame, Focus
from hdpda.automata.duels.options import Options
from hdpda.automata.duels.outlook import OutlookOptions
from hdpda.automata.duels.rewritings import Rewriting
from hdpda.automata.errors import TooLargeError
from hdpda.automata.languages.credit import low_language
from hdpda.automata.model import BOTTOM
from hdpda.automata.runs.membership import accepting_run
from hdpda.benchmarks.random_automata import random_pda
from hdpda.certificates.duels.documents import OUTLOOKS, Part, document_of, rest_of
from hdpda.certificates.games.strategies import Attack
from hdpda.engines.duels.narrowed import Allowance, Style, tiling
from hdpda.engines.duels.search import FINDERS
from hdpda.engines.games.solve import solve
from hdpda.provers.dominance import Dominance
from hdpda.provers.outlook import DominanceWithOutlook
from hdpda.provers.task import Task
from hdpda.solvers.smt import Session

TILES, COUNTERS, REWRITINGS, REGULAR, FREE_TILES = FINDERS
# Each HD case, with a form that suits it.
CASES = {
    "B2-rounds": COUNTERS,
    "B2-two-letters": COUNTERS,
    "LL1-parser": TILES,
    "best-of-many-blocks": COUNTERS,
    "dangling-else": REWRITINGS,
    "equal-counts": TILES,
    "greedy-net": REGULAR,
    "height-or-top-run": COUNTERS,
    "lossy-counter": REWRITINGS,
    "lossy-lifo-channel": REWRITINGS,
    "majority": COUNTERS,
    "marker-in-stack": REGULAR,
    "mod3-rounds": TILES,
    "modular-group": REWRITINGS,
    "net-threshold": COUNTERS,
    "state-or-stack": FREE_TILES,
    "subsequence": TILES,
    "union-dominated": REWRITINGS,
    "vass-fallback": REGULAR,
}


def proof_by(finder, automaton, efforts=(20_000,)):
    found = invariant_by(finder, DominanceGame(Options(automaton), Focus()), efforts)
    return found and json.loads(json.dumps(document_of([Part(Focus(), found)])))


@cache
def proof_of(name):
    return proof_by(CASES[name], natural(name), (20_000, 80_000, 320_000, 1_280_000))


def verdict_on(automaton, proof):
    return hdpda.verify(automaton, proof, timeout=0)


def is_refuted(automaton, depth=6):
    return hdpda.check(automaton, engine="sat", depth=depth, timeout=0).verdict == "not-hd"


@pytest.mark.parametrize("name", CASES)
def test_a_proof_is_a_resolver_and_fails_on_refuted_neighbours(name):
    automaton, proof, rng = natural(name), proof_of(name), Random(name)
    assert verdict_on(automaton, proof).verdict == "valid"
    assert lost_words(automaton, proof, sample_words(automaton, 25)) == []
    refuted = (other for other in (mutant(automaton, rng) for _ in range(400)) if is_refuted(other, 5))
    for other, _ in zip(refuted, range(3), strict=False):
        assert verdict_on(other, proof).verdict == "invalid"
        assert [finder for finder in FINDERS if proof_by(finder, other, [8_000])] == []


@pytest.mark.parametrize("finder", FINDERS)
def test_random_automata_against_the_bounded_search(finder):
    seen = Counter()
    for seed in range(70):
        automaton = random_pda(seed, states=2 + seed % 2, symbols=1 + seed % 3 // 2, rules=7)
        proof, refuted = proof_by(finder, automaton, [5_000]), is_refuted(automaton)
        seen[proof is not None, refuted] += 1
        if proof is not None:
            assert not refuted and verdict_on(automaton, proof).verdict == "valid", seed
            assert lost_words(automaton, proof, sample_words(automaton, 10)) == [], seed
    assert seen[True, False] >= (3 if finder == REWRITINGS else 8) and seen[False, True] >= 8


def test_rewritings_are_used_and_are_challenged():
    automaton, proof = natural("union-dominated"), copy.deepcopy(proof_of("union-dominated"))
    assert proof_by(TILES, automaton, [80_000]) is None
    part = proof["parts"][0]
    for rule, condition in (
        (part["rewritings"][0], "rewriting"),
        (part["lemmas"][0]["rewritings"][0], "closure"),
    ):
        rule["better"], rule["worse"] = rule["worse"], rule["better"]
        assert verdict_on(automaton, proof).reason.startswith(f"{condition}: ")


def test_a_lemma_must_cover_the_states_in_which_its_place_comes_to_the_top():
    """In q, X X is as good as X while they are on top. Below a Y they meet r, where it is not."""
    automaton = hdpda.parse("initial q\nfinal f\nstack X Y\nq a [Y] -> r pop\nr b [X] -> s pop\ns c [_] -> f")
    game, rule = DominanceGame(Options(automaton), Focus()), Rewriting((0, 0), (0,), (automaton.initial[0],))
    lemma = tiling(game, Style(2), [rule], Allowance(10_000), lemma=True)
    proof = replace(tiling(game, Style(2), [rule], Allowance(10_000)), lemmas=(lemma,))
    assert "runs leave its states" in verdict_on(automaton, document_of([Part(Focus(), proof)])).reason


def test_no_lemma_is_won_that_a_short_word_refutes():
    seen = Counter()
    for seed in range(150):
        automaton, rng = random_pda(seed, states=2, symbols=2, rules=8), Random(seed)
        game = DominanceGame(Options(automaton), Focus())
        sides = [tuple(rng.choices((0, 1), k=length)) for length in rng.sample(range(3), 2)]
        rule = Rewriting(*sides, game.options.sighted_from(0))
        with suppress(TooLargeError):
            won = bool(tiling(game, Style(2, None, copies=False), [rule], Allowance(3_000), lemma=True))
            holds = all(
                accepting_run(automaton, word, [state], (BOTTOM, *below, *rule.better, *above))
                for state, below, above in product(rule.states, [(), (0,), (1,)], [(), (0,), (1,)])
                for word in [(), *product((0, 1)), *product((0, 1), repeat=2)]
                if accepting_run(automaton, word, [state], (BOTTOM, *below, *rule.worse, *above))
            )
            seen[won, holds] += bool(rule.states)
    assert not seen[True, False] and min(seen[True, True], seen[False, False]) >= 10


def test_a_shift_reduce_parser_gives_else_to_the_nearest_if():
    automaton = Task(natural("dangling-else-shift-reduce"), end_marker=True).automaton
    proof = proof_by(REWRITINGS, automaton, (20_000, 80_000))
    assert verdict_on(automaton, proof).verdict == "valid"
    assert lost_words(automaton, proof, [tuple(map(automaton.letter_index.get, "iiixexex⊣"))]) == []


def test_two_lemmas_cannot_rest_on_each_other():
    automaton, proof = natural("union-dominated"), copy.deepcopy(proof_of("union-dominated"))
    first, second = proof["parts"][0]["lemmas"]
    first["rewritings"].insert(0, second["rewritings"][-1])
    assert verdict_on(automaton, proof).reason.startswith("rewriting: ")


def test_endless_pushes_are_cut_short_only_by_rules_for_the_state_after_the_letter():
    automaton = hdpda.parse("initial q\nfinal f\nq eps -> q push X\nq a -> r\nr b [X] -> r pop\nr c [_] -> f")
    options, (q, r) = Options(automaton), map(automaton.states.index, "qr")
    for states, reads_only in (((q,), False), ((q, r), True)):
        steps = options.all_runs(q, 0, automaton.letter_index["a"], [Rewriting((0,), (0, 0), states)])
        assert all(step.reads for step in steps) == reads_only


def test_top_down_parsers_of_ambiguous_grammars():
    """Each has S -> S S | eps, and so can push any number of S before a letter."""
    seen = Counter()
    for seed in range(16):
        rng = Random(seed)
        bodies = " | ".join(
            " ".join([a, *rng.choices("SScd", k=rng.randrange(3))]) for a in rng.choices("ab", k=2)
        )
        automaton = Task(hdpda.parse(f"S -> S S | {bodies} | eps", format="cfg"), end_marker=True).automaton
        proof, refuted = proof_by(REWRITINGS, automaton), is_refuted(automaton, 5)
        seen[proof is not None, refuted] += 1
        if proof is not None:
            assert not refuted and verdict_on(automaton, proof).verdict == "valid", seed
            assert lost_words(automaton, proof, sample_words(automaton, 10)) == [], seed
    assert seen[True, False] >= 3 and seen[False, True] >= 3


@pytest.mark.parametrize("name", ["equal-counts", "net-threshold", "marker-in-stack"])
def test_altered_certificates_name_the_condition(name):
    automaton, reasons = natural(name), Counter()
    part = proof_of(name)["parts"][0]
    for index in range(len((part["frames"][0] if "frames" in part else part)["positions"])):
        proof = copy.deepcopy(proof_of(name))
        part = proof["parts"][0]
        del (part["frames"][0] if "frames" in part else part)["positions"][index]
        reasons[(verdict_on(automaton, proof).reason or "").partition(":")[0]] += 1
    assert reasons["start"] == 1 and reasons["closure"] >= 3


def test_a_rewriting_cannot_prove_itself(monkeypatch):
    """Only the stack Y accepts. She could drop the X during his ε-move, if that were allowed."""
    automaton = hdpda.parse("initial q\nfinal f\nstack X Y\nq eps [Y] -> r pop\nr a [_] -> f")
    rule = Rewriting((0,), (), (0,))
    game = tiles.TileGame(DominanceGame(Options(automaton), Focus()), 3, [rule], lemma=True)
    assert isinstance(solve(game), Attack)
    monkeypatch.setattr(tiles, "FIRST", tiles.PLAY)
    assert not isinstance(solve(game), Attack)


def test_a_gauge_must_tell_the_top():
    proof = copy.deepcopy(proof_of("B2-two-letters"))
    proof["parts"][0]["shapes"][1]["top"] ^= 1
    assert verdict_on(natural("B2-two-letters"), proof).reason.startswith("gauge: ")


def test_no_choice_can_be_left_to_nobody():
    """Each part is right, but the first is the only one that knows about the start."""
    automaton = hdpda.parse("initial p q\nfinal f\np a -> f push X X\nq b -> f")
    found = invariant_by(TILES, DominanceGame(Options(automaton), Focus([], inverted=False)))
    assert verdict_on(automaton, document_of([Part(Focus([], inverted=False), found)])).verdict == "invalid"


def test_two_parts_may_not_make_one_choice():
    """Each would rely on another pick at `s a`, and so avoid the fork that it is responsible for."""
    forks = "".join(f"s a -> {q}\n{q} b -> u push X X\n{q} b -> v\n" for q in "pq")
    automaton = hdpda.parse(f"initial s\nfinal f\n{forks}u c -> f\nv d -> f")
    parts = []
    for state in "pq":
        focus = Focus([(0, 0), (automaton.states.index(state), 1)], inverted=False)
        parts.append(Part(focus, invariant_by(TILES, DominanceGame(Options(automaton), focus))))
    parts.append(Part(rest_of(parts), invariant_by(TILES, DominanceGame(Options(automaton), rest_of(parts)))))
    assert verdict_on(automaton, document_of(parts)).reason.startswith("choices: ")


def test_a_choice_is_not_called_harmless_for_low_stacks_alone():
    pops = "".join(f"r{n} d [X] -> r{n + 1} pop\n" for n in range(4))
    text = f"initial s\nfinal f r4\ns eps -> s push X\ns a -> p\np b -> t\np b -> r0\nt c -> f\n{pops}"
    prover = Dominance(Task(hdpda.parse(text)))
    with suppress(TooLargeError):
        prover.work(320_000)
    choices = prover.annotate(hdpda.CheckAnswer()).choices
    assert [choice.harmless for choice in choices if choice.state == "p"] == [False]


def test_advice_names_the_top_where_another_forces_a_move():
    greedy = "initial p\nfinal p\np a -> p push X\np a [X] -> p push X X\np b [X] -> p pop"
    (line,) = hdpda.check(hdpda.parse(greedy), timeout=0).resolver_conditions
    assert line == "in p, on a: with X on top, push X X and go to p"


@pytest.mark.parametrize("outlook", OUTLOOKS)
def test_outlooks_keep_the_language_and_prove_nothing_wrong(outlook):
    seen = Counter()
    for seed in range(80):
        automaton = random_pda(seed, rules=9, epsilon=0.3)
        options = OutlookOptions(automaton, outlook == "letters")
        words = sample_words(automaton, 10, 7)
        assert all(accepting_run(options.automaton, word) for word in words), seed
        assert all(accepting_run(automaton, word) for word in sample_words(options.automaton, 10, 7)), seed
        found, refuted = invariant_by(TILES, DominanceGame(options, Focus()), [5_000]), is_refuted(automaton)
        seen[found is not None, refuted] += 1
        if found is not None:
            proof = document_of([Part(Focus(), found)], outlook=outlook)
            assert not refuted and verdict_on(automaton, proof).verdict == "valid", seed
            assert lost_words(automaton, proof, words) == [], seed
    assert seen[True, False] >= 8 and seen[False, True] >= 8


def test_a_shift_reduce_parser_is_proved_by_outlooks():
    kinds = " | ".join(f"o{n} S c{n} S" for n in range(3))
    task = Task(hdpda.parse(f"S -> {kinds} | eps", format="cfg", parser="bottom-up"), end_marker=True)
    proof = DominanceWithOutlook(task).work(320_000).certificate
    word = ["o0", "o1", "c1", "o2", "c2", "c0", "o1", "c1", "⊣"]
    assert lost_words(task.automaton, proof, [tuple(task.automaton.letter_index[a] for a in word)]) == []


def test_a_solver_that_gives_up_gives_no_verdict(monkeypatch):
    automaton, proof = natural("B2-two-letters"), proof_of("B2-two-letters")
    monkeypatch.setattr(Session, "check", lambda *_: (None, {}))
    assert verdict_on(automaton, proof).verdict == "unknown"
    assert proof_by(COUNTERS, automaton) is None


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("net-threshold", "in s, on $: go to p when there are at least 3 X, else go to q0"),
        ("marker-in-stack", "in s, on $: go to dig when the stack holds some M, else go to q0"),
        ("greedy-net", "in q, on a: push X X and go to q"),
        ("union-dominated", "start in two"),
    ],
)
def test_the_resolver_is_told(name, line):
    assert hdpda.check(natural(name), timeout=0).resolver_conditions == (line,)


def test_trailing_moves_need_the_marker():
    greedy = "initial q\nfinal f\nq a -> q push X\nq a -> q push X X\nq b [X] -> q pop\nq eps -> f"
    assert proof_by(TILES, hdpda.parse(greedy)) is None
    answer = hdpda.check(hdpda.parse(greedy), end_marker=True, timeout=0)
    assert answer.method == "dominance" and verdict_on(hdpda.parse(greedy), answer.certificate).end_marker


def test_unknown_names_the_choices(tmp_path):
    path = tmp_path / "late.pda"
    path.write_text((NATURAL / "not-hd" / "late-failure.pda").read_text() + "p b [X] -> z\n")
    status, answer = cli_json("check", path, "--depth", "3", "--timeout", "0")
    shown = {
        choice["letter"]: (choice["harmless"], [r["line"] for r in choice["rules"]])
        for choice in answer["choices"]
    }
    assert (status, shown) == (3, {"$": (False, [6, 7]), "b": (True, [8, 22])})
    assert "in s, on $: s $ -> p (line 6)  |  s $ -> q0 (line 7)" in cli("check", path, "--depth", "3").stdout


def test_choices_can_be_shared_out():
    """One choice needs counters, and the other a stack that no gauge describes."""
    text = (NATURAL / "hd" / "B2-two-letters.pda").read_text().replace("initial f", "initial go")
    text += "go 1 -> f\ngo 2 -> p\n" + (NATURAL / "hd" / "subsequence.pda").read_text().replace(
        "initial p", ""
    )
    automaton = hdpda.parse(text)
    proof = hdpda.check(automaton, timeout=0).certificate
    assert len(proof["parts"]) > 1
    assert lost_words(automaton, proof, sample_words(automaton, 200)) == []


def test_credit_is_refuted_without_words():
    answer = hdpda.check(natural("eps-credit"), timeout=0)
    assert (answer.verdict, answer.method, answer.words) == ("not-hd", "credit", None)
    assert verdict_on(natural("lossy-counter"), answer.certificate).verdict == "invalid"


def test_vouchers_add_no_word():
    longer = 0
    for seed in range(60):
        automaton = random_pda(seed, epsilon=0.5)
        dfa = low_language(automaton, 3).to_automaton()
        for word in sample_words(dfa, 8, 8):
            assert accepting_run(automaton, word) is not None, seed
            longer += len(word) > 4
    assert longer > 20
