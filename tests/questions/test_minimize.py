"""`minimize` as a whole: answers, certificates, checkpoints and the command."""

import copy
import json
import subprocess
import sys
import time
from dataclasses import replace

import pytest
from oracles.catalogue import CONTAINS
from support import COMMAND, EXAMPLES, cli, cli_json, words_up_to

from hdpda import InputError, catalogue, load, minimize, parse
from hdpda.automata.runs.membership import accepts
from hdpda.benchmarks.catalogue import look_up
from hdpda.certificates.documents import InvalidCertificate
from hdpda.certificates.sizes import judge
from hdpda.certificates.sizes.judge import coverage, fault
from hdpda.certificates.sizes.minimal import checked_automaton, replay
from hdpda.certificates.sizes.problem import target_of
from hdpda.certificates.sizes.refutations import packed
from hdpda.encoder.minimize.formula import Problem
from hdpda.encoder.minimize.space import Model
from hdpda.engines.aids import AIDS
from hdpda.engines.games.solve import solve
from hdpda.engines.minimize import attempt, search, trials
from hdpda.questions.minimize import MinimizeAnswer
from hdpda.runtime.progress import reports_to

EMPTY = "alphabet a\ninitial p"
FULL = "initial p\nfinal p\np a -> p\np b -> p"
COUNTER = """
calls c
returns r
initial p
final p
p c -> q push X
q c -> q push Y
q r [Y] -> q pop
q r [X] -> p pop
"""


def asked(automaton, **options):
    """The answer, once its certificate has been through JSON and replayed."""
    answer = minimize(automaton, timeout=0, **options)
    replay(automaton, json.loads(json.dumps(answer.certificate)), AIDS)
    return answer


def problem_of(name, *model):
    return Problem(target_of(catalogue(name), Model(*model), solve), Model(*model))


@pytest.mark.parametrize(
    ("name", "options", "size"),
    [
        ("L_1", {"epsilon": "any"}, 2),
        ("L_2", {"epsilon": "any", "rotation_cut": False}, 3),
        ("L_2", {"automaton_class": "dpda", "epsilon": 1, "construction": False}, 3),
        ("L_2", {"automaton_class": "pda"}, 3),
        ("L_3", {"jobs": 2}, 5),
    ],
)
def test_known_sizes(name, options, size):
    answer = asked(catalogue(name), **options)
    assert (answer.verdict, answer.lower, answer.upper, answer.automaton.size) == (
        "optimal",
        size,
        size,
        size,
    )


@pytest.mark.parametrize("text", [EMPTY, FULL, "initial", "initial p\nfinal p"])
@pytest.mark.parametrize("construction", [True, False])
def test_one_state_is_enough_for_the_empty_and_the_full_language(text, construction):
    answer = asked(parse(text), construction=construction)
    assert (answer.verdict, answer.states, answer.symbols) == ("optimal", 1, 0)


@pytest.mark.parametrize("name", ["dvpa", "hd-vpa", "vpa"])
def test_a_language_that_is_not_regular(name):
    assert asked(parse(COUNTER), automaton_class=name).upper == 4


def test_one_shape():
    assert asked(catalogue("L_1"), states=1, symbols=0).verdict == "none"
    assert asked(catalogue("L_2"), states=3, symbols=0, rotation_cut=False).verdict == "none"
    found = asked(catalogue("L_3"), states=3, symbols=2)
    assert (found.verdict, found.states, found.symbols, found.lower) == ("found", 3, 2, None)
    problem, rules = problem_of("L_3", "hd"), found.automaton.rules
    for needed in rules:
        assert fault(problem, replace(found.automaton, rules=tuple(set(rules) - {needed})), AIDS) is not None


def test_the_rotation_bound_does_not_cut_a_pda():
    answer = asked(catalogue("L_2"), automaton_class="pda")
    assert answer.certificate["rotation"] is None


def test_the_judge_counts_epsilon_moves():
    late = parse("initial p\nfinal f\np eps -> q\nq eps -> r\nr a -> f")
    trailing = parse("initial p\nfinal f\np a -> q\nq eps -> f")

    def right(automaton, *model):
        return fault(Problem(target_of(late, Model(*model), solve), Model(*model)), automaton, AIDS) is None

    assert [right(late, "hd", epsilon) for epsilon in (0, 1, 2, "any")] == [False, False, True, True]
    assert [right(trailing, name, 1) for name in ("hd", "dpda", "pda")] == [False, True, True]


@pytest.mark.skipif(sys.platform != "linux", reason="the patch reaches the workers only by fork")
def test_a_pda_that_only_agrees_is_no_upper_bound(monkeypatch):
    # Even lengths by a^n a^n, odd ones by a^n a a^n: every word, but only by digging ever deeper.
    deep = parse(
        "initial p\nfinal f\np a -> p push X\np eps -> q\np a -> q\nq a [X] -> q pop\nq eps [_] -> f"
    )
    model = Model("pda", "any")
    known = coverage(
        Problem(target_of(parse("initial p\nfinal p\np a -> p"), model, solve), model), deep, AIDS
    )
    assert known.holds is None
    assert known.length > 20

    monkeypatch.setattr("hdpda.runtime.processes.can_fork", lambda: True)  # even if a test left a thread
    monkeypatch.setattr(trials, "coverage", lambda *_: judge.Coverage(None, length=7))
    answer = asked(catalogue("L_2"), automaton_class="pda")
    assert (answer.verdict, answer.upper) == ("unknown", 3)
    assert answer.candidate.size < 3
    assert {row.agrees_up_to for row in answer.shapes if row.status == "agrees"} == {7}


@pytest.fixture(scope="module")
def split():
    """A refutation with several cubes, from a search that is given almost no effort."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "FIRST_EFFORT", 500)
        patch.setattr(search, "SECOND_EFFORT", 500)
        answer = asked(catalogue("L_4"), states=5, symbols=1)
    assert answer.verdict == "none"
    assert answer.shapes[0].cubes > 1
    return answer.certificate


def first_case(document):
    return document["refutations"][0]["cases"][0]


@pytest.mark.parametrize(
    ("change", "failure"),
    [
        (lambda d: d["refutations"][0]["cases"].pop(), "cases"),
        (lambda d: d["shape"].update(states=6), "cases"),
        (lambda d: d.update(claim="found"), "claim"),
        (lambda d: d.update(epsilon=1, rotation=None), "proof"),
        (lambda d: d.update(symmetry=False), "cases"),
        (lambda d: d.update(encoding=0), "encoding"),
        (lambda d: d["refutations"][0].update(words=[]), "shape"),
        (lambda d: first_case(d).update(proof=packed(b"a\0")), "proof"),
        (lambda d: first_case(d).update(proof=None), "proof"),
        (lambda d: first_case(d).update(proof="text"), "shape"),
        (lambda d: first_case(d).update(losses=[{"lacking": [], "word": None}]), "loss"),
        (lambda d: first_case(d).update(losses=[{"lacking": [-1], "word": None}]), "shape"),
        (lambda d: d.pop("refutations"), "shape"),
    ],
)
def test_a_changed_refutation_is_refused(split, change, failure):
    document = copy.deepcopy(split)
    change(document)
    with pytest.raises(InvalidCertificate, match=f"^{failure}"):
        replay(catalogue("L_4"), document, AIDS)


@pytest.fixture(scope="module")
def optimal():
    return asked(catalogue("L_2")).certificate


@pytest.mark.parametrize(
    ("changes", "failure"),
    [
        ({"lower": 4}, "lower"),
        ({"upper": 2}, "upper"),
        ({"rotation": None}, "lower"),
        ({"epsilon": "any"}, "rotation"),
        ({"class": "pda"}, "rotation"),
        ({"class": "vpa"}, "subject"),
        ({"automaton": "initial p\nfinal p\np 0 -> p"}, "language"),
        ({"automaton": "initial p\nfinal r\np 0 -> p\np 1 -> p\np 1 -> q\nq 0 -> r\nq 1 -> r"}, "language"),
        ({"automaton": "initial p q"}, "class"),
        ({"automaton": "initial p\np 0 -> p push X Y"}, "class"),
        ({"automaton": "p ->"}, "automaton"),
    ],
)
def test_a_changed_bound_is_refused(optimal, changes, failure):
    with pytest.raises(InvalidCertificate, match=f"^{failure}"):
        replay(catalogue("L_2"), optimal | changes, AIDS)


def test_a_certificate_holds_for_its_language_and_its_words_alone(optimal):
    with pytest.raises(InvalidCertificate):
        replay(catalogue("L_1"), optimal, AIDS)
    just_a = parse("alphabet a b\ninitial p\nfinal q\np a -> q")
    document = asked(just_a, states=1, symbols=1, rotation_cut=False).certificate
    first_case(document)["words"].append(["b"])
    with pytest.raises(InvalidCertificate, match="no run"):
        replay(just_a, document, AIDS)


def test_a_search_resumes_where_it_was_stopped(tmp_path, monkeypatch):
    path, started = tmp_path / "search.json", []
    options = {"checkpoint": path, "rotation_cut": False}

    def stop_at_size_two(answer):
        if isinstance(answer, MinimizeAnswer) and any(r.status == "none" for r in answer.shapes[1:]):
            raise KeyboardInterrupt

    with reports_to(stop_at_size_two), pytest.raises(KeyboardInterrupt):
        minimize(catalogue("L_2"), timeout=0, **options)
    monkeypatch.setattr(search, "Attempt", lambda *task: started.append(task[1]) or attempt.Attempt(*task))
    assert asked(catalogue("L_2"), **options).verdict == "optimal"
    assert started == [(2, 0)]

    for name, other, cause in [("L_3", {}, "language"), ("L_2", {"automaton_class": "dpda"}, "class")]:
        with pytest.raises(InputError, match=f"another question: its {cause}"):
            minimize(catalogue(name), timeout=0, **options, **other)
    path.write_text(path.read_text().replace('"states":2', '"states":3'))
    with pytest.raises(InputError, match="was changed"):
        minimize(catalogue("L_2"), timeout=0, **options)


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("L_2", {"automaton_class": "hd-vpa"}, "needs a VPA"),
        ("L_2", {"automaton_class": "nfa"}, "choose one of"),
        ("L_2", {"epsilon": -1}, "--epsilon"),
        ("L_2", {"epsilon": "some"}, "--epsilon"),
        ("Lv_2", {"automaton_class": "vpa", "epsilon": 1}, "no ε-moves"),
        ("L_2", {"states": 2}, "both"),
        ("L_2", {"states": 0, "symbols": 1}, "at least"),
        ("L_2", {"solver": "kissat404"}, "--solver"),
        ("L_2", {"jobs": 0}, "--jobs"),
    ],
)
def test_bad_input(name, options, cause):
    with pytest.raises(InputError, match=cause):
        minimize(catalogue(name), timeout=0, **options)


def test_the_command_writes_what_it_proved(tmp_path):
    status, answer = cli_json("minimize", "L_2", "-o", "a.pda", "--certificate", "c.json", cwd=tmp_path)
    assert status == 0
    assert [answer[key] for key in ("verdict", "class", "lower", "upper", "states")] == [
        "optimal",
        "hd",
        3,
        3,
        2,
    ]
    assert load(tmp_path / "a.pda") == parse(answer["automaton"])
    replay(catalogue("L_2"), json.loads((tmp_path / "c.json").read_text()), AIDS)


def test_the_certificate_does_not_overwrite_the_checkpoint(tmp_path):
    run = cli("minimize", "L_2", "--checkpoint", "s.json", "--certificate", "./s.json", cwd=tmp_path)
    assert run.returncode == 2
    assert "the same file" in run.stderr


def test_an_interrupted_search_keeps_its_bounds_and_its_automaton(tmp_path):
    arguments = ["minimize", "L_5", "--json", "-o", "a.pda", "--checkpoint", "s.json"]
    with subprocess.Popen([*COMMAND, *arguments], cwd=tmp_path, stdout=subprocess.PIPE) as process:
        while not (tmp_path / "s.json").exists() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(2)
        answer = json.loads(process.stdout.read())
    assert (process.returncode, answer["verdict"], answer["upper"] <= 11) == (130, "unknown", True)
    assert all(row["status"] != "running" for row in answer["shapes"])
    assert load(tmp_path / "a.pda").size == answer["upper"]


@pytest.mark.parametrize("path", sorted((EXAMPLES / "minimal").glob("*.pda")), ids=lambda path: path.stem)
def test_the_examples_have_their_class_and_language(path):
    name, automaton_class, *epsilon = path.stem.split("-")
    problem = problem_of(name, automaton_class, *epsilon)
    automaton = checked_automaton(problem, path.read_text("utf-8"), AIDS)
    entry, size = look_up(name)
    for word in words_up_to(automaton.letters, 6 if len(automaton.letters) == 2 else 3):
        assert accepts(automaton, word) == CONTAINS[entry.name]("".join(word), *size)
