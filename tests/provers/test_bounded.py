"""General PDAs: the bounded search, the proofs, and resolvers with few memory states."""

from collections import Counter
from itertools import product

import pytest
from oracles.letter_game import Oracle
from pysat.formula import CNF
from pysat.solvers import Solver
from support import EXAMPLES, ROOT, words_up_to

import hdpda
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.letter_game import LetterGame
from hdpda.automata.languages.dfa import dfa_of_words
from hdpda.automata.languages.slices import SlicedTree, Slices
from hdpda.automata.languages.word_trees import LanguageTree
from hdpda.automata.model import BOTTOM
from hdpda.automata.runs.membership import accepts
from hdpda.automata.runs.stacks import Stacks
from hdpda.automata.strategies.resolvers import Resolver, Situation, serves
from hdpda.benchmarks.random_automata import random_pda
from hdpda.certificates.games.strategies import Defence
from hdpda.certificates.games.winning import check_strategy
from hdpda.encoder.bounded_resolver import BoundedResolver
from hdpda.encoder.finite_resolver import options
from hdpda.engines.bounded import BoundedSearch
from hdpda.engines.games.solve import solve
from hdpda.formats.resolvers import resolver_to_json
from hdpda.provers import bounded as search
from hdpda.provers.regular import LanguageOfFrontiers, LanguageWithoutTheStack
from hdpda.provers.single_live_move import SingleLiveMove
from hdpda.provers.task import Task
from hdpda.solvers import sat

DEPTH = 4


def case(name):
    return hdpda.load(ROOT / "tests" / "cases" / f"{name}.pda")


def small_pda(seed):
    return random_pda(
        seed, states=2 + seed % 3, symbols=1 + seed % 2, rules=5 + seed % 5, epsilon=seed % 4 / 10
    )


def accepted_words(automaton, length):
    return [word for word in words_up_to(automaton.letters, length) if accepts(automaton, word)]


def words_in(tree, length):
    found, layer = [], [(0, ())]
    for remaining in range(length, -1, -1):
        found += [word for node, word in layer if tree.distance(node) == 0]
        layer = [(child, (*word, a)) for node, word in layer for a, child in tree.branches(node, remaining)]
    return found


def test_the_trees_hold_exactly_the_accepted_words():
    for seed in range(400):
        automaton = random_pda(seed, rules=9, epsilon=0.4)
        stacks = Stacks(automaton)
        found = words_in(LanguageTree(stacks), DEPTH)
        assert sorted(map(automaton.spell, found)) == sorted(accepted_words(automaton, DEPTH)), seed
        assert words_in(SlicedTree(Slices(stacks), DEPTH), DEPTH + 1) == found, seed


EQUAL_COUNTS = """initial p
final f
p a -> p push A
p b -> p push B
p a [B] -> p pop
p b [A] -> p pop
p eps [_] -> f
"""


def test_slices_merge_prefixes_with_equal_continuations():
    tree = SlicedTree(Slices(Stacks(hdpda.parse(EQUAL_COUNTS))), 6)
    a, b = 0, 1
    assert tree.children(tree.children(0)[a])[b] == tree.children(tree.children(0)[b])[a]
    answer = hdpda.check(hdpda.parse(EQUAL_COUNTS), engine="sat", depth=30, end_marker=True)
    assert (answer.verdict, answer.depth) == ("unknown", 30)


def test_the_search_stops_within_a_depth_and_goes_on():
    stacks = Stacks(Task(hdpda.parse(EQUAL_COUNTS), end_marker=True).automaton)
    encoding = BoundedResolver(stacks, LanguageTree(stacks), pushes=2)
    bounded = BoundedSearch(encoding, "cadical195")
    with pytest.raises(TooLargeError):
        bounded.is_served(11, budget=500)
    assert encoding.work + encoding.tree.work < 1_000
    assert bounded.is_served(11)


def test_words_that_were_shrunk_too_far_are_put_back(monkeypatch):
    monkeypatch.setattr(BoundedSearch, "blamed_words", lambda *_: [(0,), (1,), (2,)])
    monkeypatch.setattr(search, "shrink", lambda _, words, *__: words[:1])
    rules = "p a -> f\np b -> f\nq b -> f\nq c -> f"
    assert hdpda.check(hdpda.parse(f"initial p q\nfinal f\n{rules}"), engine="sat", timeout=0).depth == 1


@pytest.mark.parametrize("end_marker", [False, True])
def test_sat_smt_and_brute_force_agree(end_marker, monkeypatch):
    verdicts = Counter()
    for seed in range(300):
        monkeypatch.setattr(search, "_SMALL_TREE", -1 if seed % 5 < 2 else 3_000)
        automaton = small_pda(seed)
        oracle = Oracle(automaton, end_marker)
        least = oracle.least_depth(DEPTH)
        for engine in ("sat", "smt") if seed % 3 == 0 else ("sat",):
            answer = hdpda.check(automaton, engine=engine, depth=DEPTH, end_marker=end_marker, timeout=0)
            assert (answer.verdict, answer.depth) == (
                ("unknown", DEPTH) if least is None else ("not-hd", least)
            ), seed
            if least is not None:
                assert all(map(oracle.accepts, answer.words)) and not oracle.serves(answer.words), seed
        verdicts[answer.verdict] += 1
    assert min(verdicts.values()) > 40


def test_the_game_with_epsilon_moves_agrees_with_brute_force():
    winners = Counter()
    for seed in range(400):
        automaton = random_pda(seed, rules=8, epsilon=0.35)
        words = accepted_words(automaton, 3)
        game = LetterGame(automaton, dfa_of_words(words, automaton.letters))
        strategy = solve(game, first_turn=1 + seed % 50)
        check_strategy(game, strategy)
        assert isinstance(strategy, Defence) == (not words or Oracle(automaton).serves(words)), seed
        winners[type(strategy)] += 1
    assert min(winners.values()) > 80


@pytest.mark.parametrize(
    "prover",
    [SingleLiveMove, LanguageOfFrontiers, LanguageWithoutTheStack],
    ids=["fork", "frontiers", "blind"],
)
def test_no_prover_proves_what_can_be_refuted(prover):
    proved = 0
    for seed in range(300):
        task = Task(small_pda(seed), end_marker=seed % 2 == 0)
        try:
            answer = prover(task).work(10_000)
        except TooLargeError:
            continue
        if answer is not None:
            assert Oracle(task.original, task.end_marker).least_depth(DEPTH) is None, seed
            proved += 1
    assert proved > 60


@pytest.mark.parametrize(
    ("name", "end_marker", "verdict", "depth"),
    [
        ("trailing-eps", False, "not-hd", 1),
        ("trailing-eps", True, "hd", None),
        ("eps-pushes-forever", False, "hd", None),
        ("eps-loop-is-no-escape", False, "not-hd", 2),
        ("dead-branch", False, "hd", None),
        ("two-starts", False, "not-hd", 1),
        ("guess-the-bound", False, "unknown", 9),
        ("long-eps-move", False, "hd", None),
    ],
)
def test_traps(name, end_marker, verdict, depth):
    answer = hdpda.check(case(name), depth=9, end_marker=end_marker)
    assert (answer.verdict, answer.depth) == (verdict, depth)
    bounded = hdpda.check(case(name), engine="sat", depth=9, end_marker=end_marker)
    assert (bounded.verdict, bounded.depth) == ((verdict, depth) if depth else ("unknown", 9))


def test_two_ways_to_end_a_word_are_no_fork():
    counter = "initial p\nfinal f\np a -> p push X\np b [X] -> p pop\np eps [X] -> f\nf eps [X] -> f pop"
    assert hdpda.check(hdpda.parse(counter), end_marker=True, depth=4).method == "single-live-move"
    for trap in ("p c -> f\np c -> g\ng c -> f", "p c -> f\np c -> g\nfinal g\ng c -> f\nf d -> f"):
        task = Task(hdpda.parse(f"initial p\nfinal f\n{trap}"))
        assert SingleLiveMove(task).work(10_000) is None


def test_trailing_epsilon_moves_are_named_as_the_cause():
    answer = hdpda.check(case("trailing-eps"))
    assert answer.with_end_marker == "hd" and "only to trailing ε-moves" in answer.notes[0]
    assert hdpda.check(hdpda.load(EXAMPLES / "palindromes.pda")).with_end_marker == "not-hd"


def test_a_deep_refutation_with_few_configurations():
    rules = [f"{side}{i} {a} -> {side}{i + 1}" for side in "pq" for i in range(28) for a in "ab"]
    text = "\n".join(["initial s", "final f", "s a -> p0", "s a -> q0", "p28 a -> f", "q28 b -> f", *rules])
    answer = hdpda.check(hdpda.parse(text), engine="sat")
    assert (answer.depth, len(answer.words)) == (30, 2)


def test_against_a_language():
    guesser, language = case("guess-the-bound"), case("a-star-b")
    assert hdpda.check(guesser, language=language).verdict == "not-hd-for-language"
    assert hdpda.check(language, language=language).verdict == "hd"
    smaller = hdpda.parse("initial p\nfinal f\np b -> f")
    for automaton, other in ((guesser, smaller), (smaller, language)):
        answer = hdpda.check(automaton, language=other)
        assert (answer.verdict, answer.word) == ("wrong-language", ("a", "b"))
        assert hdpda.verify(automaton, answer.certificate, language=other).holds
        assert hdpda.verify(automaton, answer.certificate, language=case("two-starts")).holds is False
    only_a = hdpda.parse("initial p\nfinal f\np a -> f")
    verdicts = [
        hdpda.check(case("trailing-eps"), language=only_a, end_marker=m).verdict for m in (False, True)
    ]
    assert verdicts == ["not-hd-for-language", "hd"]
    with pytest.raises(hdpda.InputError, match="uses the stack"):
        hdpda.check(language, language=guesser)


def test_a_wrong_hint_proves_nothing():
    from dataclasses import replace

    for hint in ("initial p", "initial p\nfinal p\np a -> p\np b -> p\np # -> p"):
        lying = replace(hdpda.load(EXAMPLES / "palindromes.pda"), hint=lambda text=hint: hdpda.parse(text))
        assert hdpda.check(lying, timeout=0).verdict == "not-hd"


@pytest.mark.parametrize(("depth", "satisfiable"), [(4, True), (5, False)])
def test_dumps_are_read_by_other_solvers(tmp_path, depth, satisfiable):
    import z3

    for engine, file in (("sat", "formula.cnf"), ("smt", "formula.smt2")):
        hdpda.check(
            hdpda.load(EXAMPLES / "palindromes.pda"), engine=engine, depth=depth, dump=tmp_path / file
        )
        assert 'state 0 is "fill"' in (tmp_path / file).read_text(encoding="utf-8")
    assert Solver("minisat22", CNF(from_file=str(tmp_path / "formula.cnf")).clauses).solve() == satisfiable
    solver = z3.Solver()
    solver.from_file(str(tmp_path / "formula.smt2"))
    assert solver.check() == (z3.sat if satisfiable else z3.unsat)


def test_a_solver_that_gives_up_refutes_nothing(monkeypatch):
    monkeypatch.setattr(sat._Z3, "_solve", lambda *_: None)
    answer = hdpda.check(hdpda.load(EXAMPLES / "palindromes.pda"), engine="smt", depth=6, timeout=0)
    assert (answer.verdict, answer.depth) == ("unknown", None)


def positional_resolvers(automaton):
    tops = range(BOTTOM, len(automaton.symbols))
    everywhere = product(range(len(automaton.states)), tops, range(len(automaton.letters)))
    offered = {at: options(automaton, at, 1) for at in (Situation(0, BOTTOM, *mode) for mode in everywhere)}
    offered = {at: choices for at, choices in offered.items() if choices}
    for initial, choices in product(automaton.initial, product(*offered.values())):
        yield Resolver(
            automaton=automaton, initial=initial, decisions=dict(zip(offered, choices, strict=True))
        )


def test_one_memory_state_against_all_positional_resolvers():
    verdicts = Counter()
    for seed in range(200):
        automaton = random_pda(seed, states=2, symbols=1, rules=5, epsilon=0.2)
        words = [tuple(map(automaton.letter_index.get, word)) for word in accepted_words(automaton, 3)]
        exists = any(all(serves(r, word, 20) for word in words) for r in positional_resolvers(automaton))
        answer = hdpda.find_resolver(automaton, states=1, depth=3, timeout=0)
        assert (answer.verdict != "none") == exists, seed
        if exists:
            length = 5 if answer.holds else 3
            longer = (
                tuple(map(automaton.letter_index.get, word)) for word in accepted_words(automaton, length)
            )
            assert all(serves(answer.resolver, word) for word in longer), seed
        verdicts[answer.verdict] += 1
    assert min(verdicts["found"], verdicts["none"]) > 30


def test_memory_helps_and_a_bound_is_no_proof():
    parity = hdpda.load(EXAMPLES / "height-parity.pda")
    assert [hdpda.find_resolver(parity, states=m).verdict for m in (1, 2)] == ["none", "found"]
    shallow = hdpda.find_resolver(parity, states=1, depth=3)
    assert (shallow.verdict, shallow.depth) == ("unknown", 3) and shallow.resolver is not None
    assert hdpda.find_resolver(hdpda.load(EXAMPLES / "palindromes.pda")).verdict == "none"
    assert hdpda.find_resolver(case("trailing-eps"), end_marker=True).verdict == "found"


@pytest.mark.parametrize(
    ("more", "verdict"),
    [("", "valid"), ("start c -> start push N\nstart d [N] -> start pop\nstart e [_] -> f", "unknown")],
    ids=["regular", "beyond-the-provers"],
)
def test_a_slow_resolver_is_not_taken_for_a_looping_one(more, verdict):
    text = (ROOT / "tests" / "cases" / "long-eps-move.pda").read_text(encoding="utf-8")
    automaton = hdpda.parse(text + more)
    tops = range(BOTTOM, len(automaton.symbols))
    everywhere = product(range(len(automaton.states)), tops, range(len(automaton.letters)))
    offered = {at: options(automaton, at, 1) for at in (Situation(0, BOTTOM, *mode) for mode in everywhere)}
    decisions = {at: choices[-1] for at, choices in offered.items() if choices}  # ε-moves come last
    slow = Resolver(automaton=automaton, initial=automaton.initial[0], decisions=decisions)
    assert hdpda.verify(automaton, resolver_to_json(slow), timeout=0).verdict == verdict


def test_a_looping_resolver_is_invalid():
    automaton = hdpda.parse("initial p\nfinal f\np eps -> p push X\np a -> f")
    everywhere = [Situation(0, BOTTOM, 0, top, 0) for top in (BOTTOM, 0)]
    decisions = {at: options(automaton, at, 1)[-1] for at in everywhere}
    answer = hdpda.verify(
        automaton, resolver_to_json(Resolver(automaton=automaton, initial=0, decisions=decisions))
    )
    assert (answer.verdict, answer.reason) == ("invalid", "it loses an accepted word: a")
