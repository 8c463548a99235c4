"""`minimize` for targets that are neither regular nor visibly pushdown."""

import copy
import json
import re

import pytest
from support import EXAMPLES, cli_json

from hdpda import InputError, catalogue, load, minimize, parse, verify
from hdpda.benchmarks.inputs import names_a_language
from hdpda.engines.minimize.trials import Trial
from hdpda.questions.minimize import asking

MARKED = "a^n b^n #"
WASTEFUL = """
initial start
final end
start # -> end
start a -> odd push First
odd a -> even push Even
even a -> odd push Odd
odd b [First] -> last pop
odd b [Odd] -> down pop
even b [Even] -> down pop
down b [Even] -> down pop
down b [Odd] -> down pop
down b [First] -> last pop
last # -> end
"""
PUBLISHED = {
    "four-states": {"hd": 3, "dpda": 4},
    "choice": {"hd": 3, "dpda": 4},
    "guess": {"pda": 2, "hd": 3},
}


def asked(subject, **options):
    answer = minimize(subject, timeout=0, **options)
    assert verify(subject, json.loads(json.dumps(answer.certificate)), timeout=0).verdict == "valid"
    return answer


@pytest.mark.parametrize("name", ["dpda", "hd"])
def test_a_wasteful_dpda(name):
    answer = asked(parse(WASTEFUL), automaton_class=name)
    assert (answer.verdict, answer.lower, answer.upper) == ("optimal", 4, 4)


def test_a_finite_automaton_is_ruled_out():
    assert asked("a^n b^n", states=4, symbols=0).verdict == "none"


def test_a_difference_beyond_the_short_words_is_found():
    answer = asked("a^n : n != 30", automaton_class="dpda", states=1, symbols=0)
    assert answer.verdict == "none"


def test_a_candidate_without_a_proof_is_no_upper_bound(monkeypatch):
    monkeypatch.setattr(asking, "prove", no_proof)
    answer = minimize(MARKED, automaton_class="dpda", states=3, symbols=1, timeout=0)
    assert (answer.verdict, answer.upper, answer.automaton) == ("unknown", None, None)
    assert (answer.candidate.size, answer.shapes[0].status, answer.shapes[0].agrees_up_to) == (
        4,
        "agrees",
        24,
    )
    assert "up to 24 letters" in answer.notes[0]


def no_proof(problem, automaton):
    return Trial(None)


@pytest.mark.parametrize(
    ("language", "name", "cause"),
    [
        ("a^n b^n c^n", "pda", "no PDA of any size"),
        ("a^n b^k : k = n or k = 2*n", "hd", "no HD-PDA of any size"),
        (MARKED, "dvpa", "needs a VPA"),
        ("a^", "hd", "."),
    ],
)
def test_a_class_that_cannot_hold_the_language(language, name, cause):
    with pytest.raises(InputError, match=cause):
        minimize(language, automaton_class=name, timeout=0)


@pytest.fixture(scope="module")
def optimal():
    return asked(MARKED).certificate


def last_case(document):
    return document["refutations"][-1]["cases"][0]


@pytest.mark.parametrize(
    ("change", "failure"),
    [
        (lambda d: d.update(evidence=None), "language"),
        (lambda d: d["evidence"].pop("covers"), "shape"),
        (lambda d: d["evidence"].update(inside={"proof": "embedding"}), "language"),
        (lambda d: d["evidence"]["hd"].update(claim="not-hd"), "class"),
        (lambda d: d["evidence"]["hd"].update(end_marker=True), "class"),
        (lambda d: d.update(automaton=d["automaton"] + "q0 b -> q0\n"), "language"),
        (lambda d: d.update(automaton=d["automaton"].rsplit("\n", 2)[0]), "language"),
        (lambda d: d.update(automaton=d["automaton"] + "q0 a -> stuck\n"), "choice"),
        (lambda d: last_case(d).update(words=[]), "proof"),
        (lambda d: last_case(d).update(losses=[{"lacking": [], "word": None}]), "loss"),
        (lambda d: d.update(kind="minimize"), "subject"),
    ],
)
def test_a_changed_certificate_is_refused(optimal, change, failure):
    document = copy.deepcopy(optimal)
    change(document)
    answer = verify(MARKED, document, timeout=0)
    assert answer.verdict == "invalid"
    assert re.match(failure, answer.reason)


def test_a_certificate_holds_for_its_language_alone(optimal):
    assert verify("a^n b^n # : n != 40", optimal, timeout=0).verdict == "invalid"


def test_the_command_resumes_and_its_certificate_verifies(tmp_path):
    arguments = ["minimize", MARKED, "--class", "dpda", "--checkpoint", "s.json", "--certificate", "c.json"]
    first, again = (cli_json(*arguments, cwd=tmp_path) for _ in range(2))
    assert (first[0], first[1]["upper"]) == (again[0], again[1]["upper"]) == (0, 4)
    assert again[1]["search_seconds"] == first[1]["search_seconds"]
    assert cli_json("verify", MARKED, "c.json", cwd=tmp_path)[1]["verdict"] == "valid"
    with pytest.raises(InputError, match="its language"):
        minimize(f"{MARKED} : n > 0", automaton_class="dpda", checkpoint=tmp_path / "s.json", timeout=0)


@pytest.mark.parametrize("name", ["dvpa", "dpda"])
def test_a_reduced_automaton_stands_in_for_the_target(name, tmp_path):
    twins = "initial p q\nfinal p q\np c -> p push X\nq c -> q push Y\np r [X] -> p pop\nq r [Y] -> q pop"
    wasteful, options = parse(f"calls c\nreturns r\n{twins}"), {"checkpoint": tmp_path / "s.json"}
    for _ in range(2):
        answer = asked(wasteful, automaton_class=name, **options)
        assert (answer.verdict, answer.upper, answer.shapes[-1].method) == ("optimal", 2, "construction")
    other = parse(f"calls c\nreturns r\n{twins}\nq r [_] -> q")
    assert verify(other, answer.certificate, timeout=0).verdict == "invalid"
    with pytest.raises(InputError, match="its language"):
        minimize(other, automaton_class=name, timeout=0, **options)
    answer.certificate["reduction"][-1]["forward"][0] = []
    assert verify(wasteful, answer.certificate, timeout=0).reason.startswith("simulation")


def test_a_large_vpa_is_searched_by_words():
    answer = asked(catalogue("planted_24"), automaton_class="hd-vpa", states=2, symbols=1)
    assert answer.verdict == "none"
    assert len(answer.certificate["reduction"][-1]["automaton"]["states"]) == 12


@pytest.mark.parametrize("path", sorted((EXAMPLES / "minimal").glob("*/*.json")), ids=lambda path: path.stem)
def test_the_published_certificates_verify(path):
    target, name = path.stem.rsplit("-", 1)
    answer = verify(load(path.with_name(f"{target}.pda")), path, timeout=0)
    assert (answer.verdict, answer.claim, answer.figures["class"]) == ("valid", "optimal", name)
    assert answer.figures["upper"] == PUBLISHED[target][name]


def test_what_the_command_takes_for_a_language(tmp_path):
    (tmp_path / "a b").touch()
    assert all(names_a_language(text, tmp_path) for text in ("a^n", "a b c", "a^n b^k : k = 2*n"))
    assert not any(
        names_a_language(text, tmp_path) for text in ("a b", "L_2", "x^2.pda", "my models/a", "re:a b")
    )
