"""Good-enough synthesis, and controller files."""

import json
import subprocess
from collections import Counter
from random import Random

import pytest
from oracles.games import can_be_met, can_serve, inputs_of, membership, played, random_specification
from support import COMMAND, EXAMPLES, cli, cli_json, words_up_to

from hdpda import InputError, load, parse
from hdpda.automata.classes import as_vpa, is_deterministic
from hdpda.automata.combinations.reductions import hd_to_synthesis
from hdpda.automata.runs.membership import accepts
from hdpda.automata.strategies.pairs import as_specification, projection
from hdpda.benchmarks.random_automata import random_vpa
from hdpda.certificates.control import synthesis
from hdpda.certificates.documents import InvalidCertificate
from hdpda.engines.aids import AIDS
from hdpda.formats.controllers import load_controller, save_controller
from hdpda.questions.check import check
from hdpda.questions.synthesize import synthesize

# It guesses the second input, though the outputs never depend on it.
GUESSING = "initial p\nfinal f\np a/x -> q\np a/x -> r\nq a/x -> f\nr b/x -> f"


def replay(specification, document):
    synthesis.replay(specification, document, AIDS)


def ask(specification):
    """The answer, once its certificate has been replayed from JSON."""
    specification = parse(specification) if isinstance(specification, str) else specification
    answer = synthesize(specification, timeout=0)
    assert answer.certificate["claim"] == answer.verdict
    replay(specification, json.loads(json.dumps(answer.certificate)))
    return answer


def test_controllers_serve_all_inputs_and_refutations_hold():
    seen = Counter()
    for seed in range(70):
        specification, rng = random_specification(seed), Random(seed)
        answer, accepted, inputs = ask(specification), membership(specification), inputs_of(specification)
        seen[answer.verdict, answer.method] += 1
        if answer.verdict == "lose":
            assert all(can_be_met(accepted, word) for word in answer.words), seed
            assert not can_serve(accepted, answer.words), seed
            continue
        assert is_deterministic(answer.controller.automaton) and as_vpa(answer.controller.automaton)
        possible = projection(specification)
        for heard in [
            *words_up_to(inputs, 3),
            *(rng.choices(inputs, k=rng.randrange(4, 12)) for _ in range(20)),
        ]:
            word, session = played(answer.controller, heard)
            assert accepted(word) == accepts(possible, heard) == session.accepted, (seed, heard)
    assert min(seen["win", "projection"], seen["win", "determinized"], seen["lose", "bounded-play"]) > 5


def test_the_reduction_from_history_determinism_keeps_the_verdict():
    verdicts = Counter()
    for seed in range(40):
        vpa = random_vpa(seed, rules=12)
        verdicts[check(vpa, timeout=0).verdict, synthesize(hd_to_synthesis(vpa), timeout=0).verdict] += 1
    assert set(verdicts) == {("hd", "win"), ("not-hd", "lose")}


def test_the_projection_holds_the_inputs_that_can_be_met():
    for seed in range(10):
        specification = random_specification(seed)
        accepted, possible = membership(specification), projection(specification)
        for heard in words_up_to(inputs_of(specification), 3):
            assert accepts(possible, heard) == can_be_met(accepted, heard)


def test_a_loss_is_proved_without_playing_out_the_inputs_too(monkeypatch):
    expected = [synthesize(random_specification(seed), timeout=0).verdict for seed in range(40)]
    monkeypatch.setattr("hdpda.questions.synthesize._POSITIONS", 0)
    answers = [ask(random_specification(seed)) for seed in range(40)]
    assert [answer.verdict for answer in answers] == expected
    assert {answer.method for answer in answers if not answer.holds} == {"projection", "determinized"}


def test_a_specification_that_guesses_is_determinised():
    answer = ask(GUESSING)
    assert (answer.verdict, answer.method) == ("win", "determinized")


@pytest.mark.parametrize("initial", ["initial", "initial p"])
def test_a_specification_that_nothing_meets_is_served_by_any_output(initial):
    word, session = played(ask(f"{initial}\np a/x -> p").controller, "aa")
    assert (word, session.accepted, session.hopeless) == (("a/x", "a/x"), False, True)


def test_forged_certificates_are_refused():
    guessing, frugal = parse(GUESSING), load(EXAMPLES / "frugal-server.pda")
    lost = ask(frugal).certificate
    refuted = check(projection(as_specification(guessing)), timeout=0).certificate
    unfounded = lost | {"method": "projection", "projection": refuted, "premise": "deterministic"}
    for specification, document in [
        (guessing, unfounded),
        (guessing, unfounded | {"premise": check(guessing, timeout=0).certificate}),
        (frugal, lost | {"claim": "win"}),
        (frugal, lost | {"words": lost["words"][:1]}),
        (frugal, lost | {"words": [*lost["words"], ["open", "write", "close", "close"]]}),
        (load(EXAMPLES / "server.pda"), lost),
        (frugal, ask(load(EXAMPLES / "server.pda")).certificate),
        (load(EXAMPLES / "unwind.pda"), lost),
    ]:
        with pytest.raises(InvalidCertificate):
            replay(specification, document)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "calls a/x\ninternals a/y\np a/y -> p",
            "line 4: the input `a` .* `a/x` is a call, but `a/y` is an int",
        ),
        (
            "p a/x -> p push X\np a/y -> p pop",
            "line 3: the input `a` .* `a/x` is a call, but `a/y` is a return",
        ),
        ("p a/x -> p\np eps -> p", "line 3: a specification must be a VPA, but this has an ε-rule"),
        ("p a/x -> p push X X", "line 2: a specification must be a VPA, but this has a rule on `a/x`"),
        ("p a -> p", "line 2: the letter `a` is not a pair"),
    ],
)
def test_a_bad_specification_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        ask(f"initial p\n{text}")


def test_an_undeclared_return_may_have_an_output_for_the_empty_stack():
    answer = ask("initial p\nfinal p\np c/x -> p push X\np r/none [_] -> p\np r/some -> p pop")
    assert played(answer.controller, "rcr")[0] == ("r/none", "c/x", "r/some")


@pytest.mark.parametrize("name", ["controller.json", "controller.pda"])
def test_a_stored_controller_plays_as_before(tmp_path, name):
    for seed in range(25):
        specification = random_specification(seed)
        if controller := synthesize(specification, timeout=0).controller:
            save_controller(controller, tmp_path / name)
            loaded = load_controller(tmp_path / name)
            for heard in words_up_to(inputs_of(specification), 3):
                (word, session), (again, other) = played(controller, heard), played(loaded, heard)
                assert (word, session.accepted) == (again, other.accepted)


ECHO = {"from": "p", "input": "a", "output": "x", "to": "p"}
STORED = {
    "format": "hdpda-controller",
    "version": 1,
    "initial": "p",
    "final": [],
    "fallback": {},
    "rules": [ECHO],
}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": "hdpda-certificate"}, "not an hdpda-controller file"),
        ({"version": 2}, "upgrade"),
        ({"initial": 3}, "`initial` must be given"),
        ({"final": [[]]}, "`final` must list strings"),
        ({"fallback": {"a": None}}, "`a` must be given"),
        ({"rules": [ECHO, 7]}, "rule 2: a rule is an object"),
        ({"rules": [ECHO | {"ouput": "y"}]}, "rule 1: a rule is an object"),
        ({"rules": [ECHO | {"pop": "yes"}]}, "rule 1: `pop`"),
        ({"rules": [ECHO, ECHO | {"output": "y", "top": None}]}, "`p` has one on the input `a`"),
        ({"rules": [ECHO, {"from": "p", "to": "q"}]}, "`p` has one without an input"),
    ],
)
def test_a_damaged_controller_is_refused(tmp_path, change, message):
    (tmp_path / "c.json").write_text(json.dumps(STORED | change))
    with pytest.raises(InputError, match=f"c.json: .*{message}"):
        load_controller(tmp_path / "c.json")


def test_a_specification_is_no_controller():
    with pytest.raises(InputError, match=r"server\.pda:10: a controller has no choice"):
        load_controller(EXAMPLES / "server.pda")


def test_a_controller_that_never_listens_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr("hdpda.automata.strategies.controllers._PATIENCE", 100)
    (tmp_path / "c.json").write_text(json.dumps(STORED | {"rules": [{"from": "p", "to": "p"}]}))
    with pytest.raises(InputError, match="without asking for an input"):
        load_controller(tmp_path / "c.json").start()


def test_each_move_is_answered_before_the_next_is_sent():
    command = [*COMMAND, "synthesize", EXAMPLES / "server.pda", "--play"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, encoding="utf-8", **pipes) as server:
        for request, reply in [("open", "lock"), ("open", "nest"), ("close", "merge"), ("close", "commit")]:
            print(request, file=server.stdin, flush=True)
            assert server.stdout.readline() == f"{reply}\n"
        rest, messages = server.communicate("close\n", timeout=300)
    assert (server.returncode, rest) == (0, "release\n")
    assert "win" in messages and "<stdin>:5: the controller has no rule" in messages


def test_the_command_shows_inputs_or_stores_a_controller(tmp_path):
    status, answer = cli_json("synthesize", EXAMPLES / "frugal-server.pda")
    assert (status, sorted(answer["words"])) == (1, [["open", "close"], ["open", "write", "close"]])
    assert cli("synthesize", EXAMPLES / "server.pda", "-o", tmp_path / "c.json").returncode == 0
    assert cli("play", tmp_path / "c.json", stdin="open write close").stdout == "lock\nstore\ncommit\n"
