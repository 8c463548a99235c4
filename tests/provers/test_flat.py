"""Proofs of history-determinism for flat automata."""

import copy
import json
import subprocess
import sys
from collections import Counter

import pytest
from oracles.flat import accepted_words, random_flat, random_fork, refutes, serves
from support import EXAMPLES, REFERENCE, ROOT, cli_json, needs_reference

import hdpda
from hdpda.automata.builder import with_end_marker
from hdpda.automata.runs.membership import accepts
from hdpda.benchmarks.catalogue import catalogue
from hdpda.benchmarks.random_automata import random_pda
from hdpda.certificates.documents import InvalidCertificate
from hdpda.certificates.flat.documents import replay
from hdpda.certificates.flat.outline import MAX_RULES
from hdpda.provers.flat.answers import check_flat, flat_obstacle, flat_smtlib
from hdpda.solvers.smt import Session, satisfiable


def pda(rules, initial="p", final="f"):
    return hdpda.parse(f"initial {initial}\nfinal {final}\n" + rules.replace(";", "\n"))


def case(name):
    return hdpda.load(ROOT / "tests" / "cases" / f"{name}.pda")


# Only one branch reaches the bottom, depending on the parity of the stack.
PARITY = """p a -> p push X; p b -> even; p b -> odd; even eps -> odd pop; odd eps -> even pop
    even c [_] -> f"""
# Both moves on `a` keep the language, but after `late` the choice between b and c comes too early.
DECOY = """p a -> late; p a -> good; good a -> both; both b -> f; both c -> f
    late a -> left; late a -> right; left b -> f; right c -> f"""
# Moves that keep the language lead round a cycle to a fork, at a count that depends on the stack.
DECOY_CYCLE = """p a -> p push X; p b -> bad; p b -> good; good b -> good pop; good c [_] -> both; both a -> f
    both b -> f; bad b -> bad pop; bad c [_] -> left; bad c [_] -> right; left a -> f; right b -> f"""
# The same, but every second count is safe, so the lost region has no end and must not be written off.
DECOY_PARITY = """p a -> p push X; p b -> even; p b -> odd; even b -> odd pop; odd b -> even pop
    even c [_] -> both; both a -> f; both b -> f; odd c [_] -> left; odd c [_] -> right; left a -> f
    right b -> f"""
# The usual automaton for the grammar S -> a S b | ε. Its one busy state lies on several cycles.
GRAMMAR = """p eps -> q push S; q eps [S] -> q pop push b S a; q eps [S] -> q pop; q a [a] -> q pop
    q b [b] -> q pop; q eps [_] -> f"""


@pytest.fixture(scope="module")
def b2():
    automaton = catalogue("B_2")
    return automaton, check_flat(automaton)


def test_the_papers_automata_have_the_papers_resolvers(b2):
    assert (b2[1].verdict, b2[1].method) == ("hd", "flat")
    assert b2[1].resolver_conditions == (
        "in q2 with stack a^i $ a^j, on $: go to p1 when i >= j; go to p2 when j >= i",
    )
    [condition] = check_flat(catalogue("B_3")).resolver_conditions
    assert "go to p2 when j >= i and j >= k" in condition


@pytest.mark.parametrize(
    ("automaton", "condition"),
    [
        (hdpda.load(EXAMPLES / "two-purses.pda"), "go to drop when i >= 2*j; go to pay when 2*j >= i"),
        (pda(PARITY), "go to even when i % 2 = 0; go to odd when i % 2 = 1"),
        (pda(DECOY_PARITY), "go to even when i % 2 = 0; go to odd when i % 2 = 1"),
        (pda(DECOY), "on a: go to good"),
        (pda(DECOY_CYCLE), "on b: go to good"),
        (pda("p a -> f; q a -> f; q b -> f", initial="p q"), "start in q"),
        (pda("p a -> p push X; p b -> q; q eps -> q push Y; q c -> f"), "go to f with stack X^i"),
        (case("long-eps-move"), "on b: go to rich"),
    ],
)
def test_resolvers_are_found_and_explained(automaton, condition):
    answer = check_flat(automaton)
    assert any(line.endswith(condition) for line in answer.resolver_conditions), answer
    assert all(serves(automaton, answer.certificate, word) for word in accepted_words(automaton, 6))


@pytest.mark.parametrize(
    ("automaton", "words"),
    [
        (case("trailing-eps"), ["a"]),
        (case("two-starts"), ["a", "b"]),
        (case("eps-loop-is-no-escape"), ["ab", "ac"]),
        (pda("p eps -> f"), [""]),
        (pda("p a -> q", initial="p f", final="f q"), ["", "a"]),
        (pda(GRAMMAR), [""]),
        # Infinitely many successors, which all fail alike.
        (pda("p eps -> p push X; p a -> q; q eps -> f"), ["a"]),
        (pda("p eps -> p push X; p a -> q; q a -> l; q a -> r; l b -> f; r c -> f"), ["aab", "aac"]),
        (catalogue("anbn_anb2n"), ["ab", "abb"]),
    ],
)
def test_a_lost_game_gives_words(automaton, words):
    answer = check_flat(automaton)
    assert (answer.verdict, answer.certificate) == ("unknown", None)
    assert answer.words == tuple(map(tuple, words))


def test_words_are_found_however_tall_the_stack_must_be():
    tall = "p a -> p push X; p b -> q0; " + "".join(f"q{n} eps -> q{n + 1} pop; " for n in range(40))
    answer = check_flat(pda(tall + "q40 c -> left; q40 c -> right; left a -> f; right b -> f"))
    assert answer.words == tuple(tuple("a" * 40 + "bc" + last) for last in "ab")


@pytest.mark.parametrize("automaton", [case("trailing-eps"), pda("p eps -> f"), pda(GRAMMAR)])
def test_the_end_marker_allows_trailing_moves(automaton):
    assert check_flat(with_end_marker(automaton)).verdict == "hd"


@pytest.mark.parametrize("automaton", [pda("", initial=""), pda("p a -> p"), pda("p a [X] -> f")])
def test_the_empty_language_is_served(automaton):
    assert check_flat(automaton).verdict == "hd"


def test_guessing_a_bound_fails_though_no_words_show_it():
    for automaton in (case("guess-the-bound"), with_end_marker(case("guess-the-bound"))):
        answer = check_flat(automaton)
        assert (flat_obstacle(automaton), answer.verdict, answer.words) == (None, "unknown", None)
        assert "in guess with the empty stack, on a, every move loses" in answer.notes[0]
        assert satisfiable(flat_smtlib(automaton))


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ("p a -> p; p b -> p; p c -> f", "its rules can read `a` and `b` again and again"),
        ("p eps -> p push X; p eps -> p push Y; p a -> f", "its stack can hold `X` and `Y` again and again"),
        (
            "".join(f"{n} {a} -> {n + 1};" for n in range(9) for a in "ab") + "p a -> 0; 9 a -> f",
            "256 shapes",
        ),
    ],
)
def test_outside_the_fragment_there_is_a_reason_and_no_verdict(rules, reason):
    automaton = pda(rules)
    assert reason in flat_obstacle(automaton)
    answer = check_flat(automaton)
    assert (answer.verdict, answer.notes) == ("unknown", (flat_obstacle(automaton),))
    with pytest.raises(hdpda.InputError, match=reason):
        flat_smtlib(automaton)


def test_check_stores_a_proof_that_verify_accepts(tmp_path):
    proof, dump = tmp_path / "proof.json", tmp_path / "proof.smt2"
    status, answer = cli_json("check", "B_2", "--end-marker", "--certificate", proof, "--dump", dump)
    assert (status, answer["method"], len(answer["resolver_conditions"])) == (0, "flat", 1)
    assert satisfiable(dump.read_text()) is False
    assert hdpda.verify(catalogue("B_2"), proof, timeout=0).verdict == "valid"
    assert hdpda.verify(catalogue("B_3"), proof, timeout=0).verdict == "invalid"


def test_the_obstacle_does_not_load_z3():
    program = (
        "import sys, hdpda; from hdpda.provers.flat.answers import flat_obstacle;"
        "print(flat_obstacle(hdpda.catalogue('B_2')), 'z3' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "None False\n"


def test_random_automata_against_the_exact_game_on_short_words():
    automata = [
        *(with_end_marker(random_flat(seed)) if seed % 2 else random_flat(seed) for seed in range(10, 50)),
        *(hdpda.parse(random_fork(seed)) for seed in range(4)),
        *(random_pda(seed, states=4, rules=7, epsilon=0.45) for seed in range(40)),
    ]
    outcomes = Counter()
    for automaton in (automaton for automaton in automata if flat_obstacle(automaton) is None):
        answer = check_flat(automaton)
        if answer.words:
            assert refutes(automaton, answer.words) and all(accepts(automaton, w) for w in answer.words)
        else:
            words = list(accepted_words(automaton, 6))
            assert answer.verdict == "hd" and not refutes(automaton, words), hdpda.dumps(automaton)
            assert all(serves(automaton, answer.certificate, word) for word in words[-8:])
        outcomes["refuted" if answer.words else "chooses" if answer.resolver_conditions else "forced"] += 1
    assert len(outcomes) == 3 and min(outcomes.values()) >= 10


def choice(document):
    """The position of B_2 that has the choice, and its move to p1."""
    position = next(entry for entry in document["positions"] if entry["state"] == "q2")
    return position, next(m for m in position["moves"] if document["positions"][m["target"]]["state"] == "p1")


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda d: d.update(claim="not-hd"), "claim"),
        (lambda d: d.update(start=None), "the start accepts every word"),
        (lambda d: d.update(start=1), "not initial"),
        (lambda d: d.update(start=-1), "reference"),
        (lambda d: d["positions"][0].update(avoided=[[]]), "the start is not avoided"),
        (lambda d: d["positions"][0]["stack"][0].update(repeated=False), "shape"),
        (lambda d: d["positions"].append(d["positions"][0]), "twice"),
        (lambda d: choice(d)[0].update(avoided=[[]]), "is not avoided and keeps"),
        (lambda d: choice(d)[0]["moves"].remove(choice(d)[1]), "some guard holds"),
        (lambda d: choice(d)[1].update(guard=[]), "keeps every continuation"),
        (lambda d: choice(d)[1].update(guard=[{"term": [1, -1, 1], "modulus": 0}]), "keeps every"),
        (lambda d: choice(d)[1].update(guard=[{"term": [1, -1, -1000], "modulus": 0}]), "some guard holds"),
        (lambda d: choice(d)[1]["counts"][0].update(term=[1, 0, 1]), "exists"),
        (lambda d: choice(d)[1]["counts"][0].update(divisor=0), "divisor"),
        (lambda d: choice(d)[1]["counts"].pop(), "a count for each"),
        (lambda d: choice(d)[1].update(letter="z"), "no letter 'z'"),
        (lambda d: d.pop("positions"), "missing"),
    ],
)
def test_a_damaged_certificate_is_refused(b2, damage, reason):
    document = copy.deepcopy(b2[1].certificate)
    damage(document)
    with pytest.raises(InvalidCertificate, match=reason):
        replay(b2[0], document)


@pytest.mark.parametrize(
    ("extra", "reason"),
    [
        ("q1 $ -> other\nother $ -> f", "keeps every continuation"),
        ("q1 b -> f", "some guard holds"),
        ("p2 eps -> f", "no accepted word ends"),
        ("initial f", "the start accepts"),
        ("q1 a -> other\nother $ -> q1", "not flat"),
    ],
)
def test_a_certificate_holds_only_for_its_automaton(b2, extra, reason):
    document = json.loads(json.dumps(b2[1].certificate))
    replay(hdpda.parse(hdpda.dumps(b2[0])), document)
    with pytest.raises(InvalidCertificate, match=reason):
        replay(hdpda.parse(f"{hdpda.dumps(b2[0])}\n{extra}"), document)


def test_a_replay_that_z3_cannot_finish_is_unknown(b2, monkeypatch):
    monkeypatch.setattr(Session, "check", lambda *_: (None, {}))
    assert hdpda.verify(b2[0], b2[1].certificate, timeout=0).verdict == "unknown"
    assert check_flat(b2[0]).verdict == "unknown"


def test_a_sound_resolver_is_not_called_invalid_for_the_size_of_the_automaton():
    document = check_flat(pda("p a -> f")).certificate
    padded = pda("p a -> f;" + ";".join(f"unused a -> {number}" for number in range(MAX_RULES)))
    assert hdpda.verify(padded, document, timeout=0).verdict == "unknown"


def test_a_forced_move_may_not_be_swapped_for_a_dead_end():
    automaton = pda("p a -> f; p a -> dead")
    document = check_flat(automaton).certificate
    document["positions"][1]["state"] = "dead"
    with pytest.raises(InvalidCertificate, match="keeps every continuation"):
        replay(automaton, document)


HOSTILE_NAMES = pda('p "\\n(assert false)" -> "é\\n(assert false)"; "é\\n(assert false)" eps -> f')
DUMPS = [(catalogue("B_2"), False), (pda(PARITY), False), (pda(""), False), (HOSTILE_NAMES, True)]


@pytest.mark.parametrize(("automaton", "expected"), DUMPS)
def test_z3_replays_the_dump(automaton, expected):
    assert satisfiable(flat_smtlib(automaton)) is expected


@pytest.mark.parametrize(("automaton", "expected"), DUMPS)
def test_cvc5_replays_the_dump(automaton, expected):
    cvc5 = pytest.importorskip("cvc5")
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("strict-parsing", "true")
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, flat_smtlib(automaton), "dump")
    output = ""
    while not (command := parser.nextCommand()).isNull():
        output += command.invoke(solver, parser.getSymbolManager())
    assert output.split() == ["sat" if expected else "unsat"]


@needs_reference
def test_every_flat_jflap_file_is_settled():
    settled = Counter()
    for path in sorted((REFERENCE / "corpus" / "jff").glob("pda-[23]*.jff")):
        automaton = with_end_marker(hdpda.load(path))
        if flat_obstacle(automaton) is None:
            answer = check_flat(automaton)
            assert answer.words or not refutes(automaton, list(accepted_words(automaton, 7))), path
            settled["refuted" if answer.words else answer.verdict] += 1
    assert set(settled) == {"hd", "refuted"}
