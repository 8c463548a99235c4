"""`find`: runs as formulas, against enumeration and an outside judge."""

from collections import Counter

import pytest
from oracles.languages import as_pyformlang_grammar, doubling, first_outside, first_word, runs_within
from support import EXAMPLES, ROOT, cli, cli_json, words_up_to

import hdpda
from hdpda.automata.runs.run_grammar import two_runs
from hdpda.benchmarks.random_automata import random_pda
from hdpda.certificates.documents import InvalidCertificate
from hdpda.certificates.languages.inclusion import check_two_runs
from hdpda.encoder.runs import ForcedRuns, JustifiedRuns, WantedWord
from hdpda.solvers.sat import SatSolver, sat_solver

PALINDROMES = EXAMPLES / "palindromes.pda"


def find(automaton, length, **options):
    automaton = hdpda.parse(automaton) if isinstance(automaton, str) else automaton
    return hdpda.find(automaton, length=length, timeout=0, **options)


@pytest.mark.parametrize("seed", range(12))
def test_the_formula_holds_for_exactly_the_words_that_pyformlang_allows(seed):
    first, second = random_pda(seed, states=2, epsilon=0.3), random_pda(seed + 100, states=2, rules=5)
    inside, outside = as_pyformlang_grammar(first), as_pyformlang_grammar(second)
    wanted = WantedWord(first, 4, not_in=second)
    solver = sat_solver(wanted.formula)
    for word in words_up_to("ab", 4):
        spelt = [wanted.letters.is_at(len(word) - i, "ab".index(name)) for i, name in enumerate(word)]
        others = [-wanted.letters.is_at(len(word) - i, 1 - "ab".index(name)) for i, name in enumerate(word)]
        satisfiable = solver.solve([wanted.of_length(len(word)), *spelt, *others])
        assert satisfiable == (inside.contains(word) and not outside.contains(word)), word


@pytest.mark.parametrize(("engine", "seeds"), [("sat", 80), ("smt", 12)])
def test_a_word_outside_is_a_shortest(engine, seeds):
    verdicts = Counter()
    for seed in range(seeds):
        first, second = random_pda(seed, epsilon=0.3), random_pda(seed + 1000, rules=12)
        answer, expected = find(first, 4, not_in=second, engine=engine), first_outside(first, second, 4)
        assert (answer.verdict, answer.length) == (
            ("none", 4) if expected is None else ("found", len(expected))
        )
        verdicts[answer.verdict] += 1
    assert verdicts["found"] and verdicts["none"]


def test_ambiguity_agrees_with_counting_runs():
    lengths = set()
    for seed in range(100):
        automaton = random_pda(seed, epsilon=0.25)
        answer = find(automaton, 3, ambiguous=True)
        expected = first_word("ab", 3, lambda word, a=automaton: runs_within(a, word, 7) > 1)
        assert (answer.verdict, answer.length) == (
            ("none", 3) if expected is None else ("found", len(expected))
        )
        lengths.add(None if expected is None else len(expected))
    assert lengths == {None, 0, 1, 2, 3}


@pytest.mark.parametrize(
    ("rules", "word"),
    [
        ("p a -> f\np a [_] -> f", None),  # one move, once "any top" is spelt out
        ("p a -> q push X\nq b -> f\nq b -> f pop push X", None),
        ("p a -> f\np a -> f push X", ("a",)),
        ("initial q\np a -> f\nq a -> f", ("a",)),
        ("p a -> f\np eps -> p", ("a",)),
        ("p a -> f\nf eps -> f push X", ("a",)),  # one run is a prefix of the other
        ("p a -> f\np eps -> q push X\nq eps -> q push X", None),  # the loop leads nowhere
        ("p a -> q push X Y\nq eps -> q pop\nq b [_] -> f", None),
        ("p a -> q push X X\nq eps -> q pop\nq b [X] -> f", ("a", "b")),
    ],
)
def test_what_counts_as_two_runs(rules, word):
    answer = find(f"initial p\nfinal f\n{rules}", 4, ambiguous=True)
    assert answer.word == word
    assert answer.runs is None if word is None else answer.runs[0] != answer.runs[1]


def test_no_number_of_epsilon_moves_is_too_many():
    slow = doubling(60, "final f\nend b -> f").replace("p a [X0]", "p eps [X0]")
    assert find(slow, 3).word == ("b",)
    assert find(slow, 3, ambiguous=True).verdict == "none"
    assert find("initial p\nfinal f\np b -> f", 3, not_in=hdpda.parse(slow)).verdict == "none"
    twice = find(f"{slow}\nend b -> f push X0", 3, ambiguous=True)
    assert (twice.word, twice.runs) == (("b",), None)
    assert "both runs were checked" in twice.notes[0]


def test_letters_of_one_automaton_alone():
    only_b = hdpda.parse("initial p\nfinal p\np z -> p\np b -> p")
    assert find("initial p\nfinal p\np b -> p\np a -> p", 2, not_in=only_b).word == ("a",)


def test_the_replay_of_two_runs_can_fail():
    automaton = hdpda.parse("initial p\nfinal f g\np a -> f\np a -> g\np b -> f")
    first, second = two_runs(automaton, (0,))
    check_two_runs(automaton, (0,), [first, second])
    for runs in ([first], [first, first], [first, *two_runs(automaton, (1,))]):
        with pytest.raises(InvalidCertificate):
            check_two_runs(automaton, (0,), runs)


@pytest.mark.parametrize("runs", [JustifiedRuns, ForcedRuns])
def test_a_broken_encoding_gives_no_verdict(runs, monkeypatch):
    monkeypatch.setattr(runs, "define", lambda *_: None)
    palindromes = hdpda.load(PALINDROMES)
    with pytest.raises(hdpda.InternalError):
        find(palindromes, 3, not_in=palindromes)


@pytest.mark.parametrize("outcome", [None, False])
def test_none_does_not_rest_on_the_solver(outcome, monkeypatch):
    monkeypatch.setattr(SatSolver, "try_solve", lambda *_: outcome)
    if outcome is None:
        assert find(hdpda.load(PALINDROMES), 3).verdict == "unknown"
    else:
        with pytest.raises(hdpda.InternalError):
            find(hdpda.load(PALINDROMES), 3)


@pytest.mark.parametrize(("length", "verdict"), [(2, "none"), (5, "found")])
def test_other_solvers_read_the_dump(length, verdict, tmp_path):
    import z3
    from pysat.formula import CNF
    from pysat.solvers import Solver

    for name in ("f.cnf", "f.smt2"):
        assert find(hdpda.catalogue("B_2"), length, ambiguous=True, dump=tmp_path / name).verdict == verdict
    with Solver(bootstrap_with=CNF(from_file=str(tmp_path / "f.cnf"))) as solver:
        assert solver.solve() == (verdict == "found")
    smt = z3.Solver()
    smt.from_file(str(tmp_path / "f.smt2"))
    assert (smt.check() == z3.sat) == (verdict == "found")
    assert '["word", 2]' in (tmp_path / "f.cnf").read_text()


@pytest.mark.parametrize("options", [{"length": -1}, {"engine": "exact"}, {"dump": "-"}, {"dump": ROOT}])
def test_bad_options(options):
    with pytest.raises(hdpda.InputError):
        hdpda.find(hdpda.load(PALINDROMES), **({"length": 1} | options))


def test_the_command():
    status, answer = cli_json("find", "-", "--length", 2, "--ambiguous", stdin="initial p q\nfinal p q")
    assert (status, answer["word"], [run["start"] for run in answer["runs"]]) == (0, [], ["p", "q"])
    result = cli("find", PALINDROMES, "--length", 5, "--not-in", PALINDROMES, "--end-marker")
    assert result.returncode == 1 and "up to length 5" in result.stdout
