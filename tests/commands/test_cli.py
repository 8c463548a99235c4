"""The contract of the command line: statuses, JSON, files and bad input."""

import json
import os
import subprocess

import pytest
from support import COMMAND, EXAMPLES, cli, cli_json

import hdpda
from hdpda.cli import COMMANDS, application
from hdpda.commands.common import status

PARITY, PALINDROMES = EXAMPLES / "height-parity.pda", EXAMPLES / "palindromes.pda"
TWO_AUTOMATA = """
FiniteAutomaton one = (alphabet = {a}, states = {p}, initialStates = {p}, finalStates = {p},
    transitions = {});
FiniteAutomaton two = (alphabet = {a b}, states = {p q f}, initialStates = {p q}, finalStates = {f},
    transitions = {(p a f) (q b f)});
"""


@pytest.mark.parametrize(
    ("arguments", "code", "verdict"),
    [([PARITY], 0, "hd"), ([PALINDROMES], 1, "not-hd"), ([PALINDROMES, "--depth", 3], 3, "unknown")],
)
def test_statuses_and_keys(arguments, code, verdict):
    found, answer = cli_json("check", *arguments)
    assert (found, answer["verdict"], answer["file"]) == (code, verdict, str(arguments[0]))
    assert {"method", "seconds", "words", "depth"} <= answer.keys()


def test_a_generator_pipes_into_check():
    assert cli_json("check", "-", stdin=cli("gen", "Cv_2").stdout)[1]["verdict"] == "hd"


def test_one_bad_file_stops_no_other(tmp_path):
    (tmp_path / "two.ats").write_text(TWO_AUTOMATA)
    (tmp_path / "bad.pda").write_text("initial p\np a q\n")
    result = cli("check", "bad.pda", "two.ats", PARITY, "--json", "--certificate", "proofs", cwd=tmp_path)
    answers = [json.loads(line) for line in result.stdout.splitlines()]
    assert [(answer.get("name"), answer["verdict"]) for answer in answers] == [
        ("one", "hd"),
        ("two", "not-hd"),
        (None, "hd"),
    ]
    assert result.returncode == 2 and result.stderr.startswith("bad.pda:2:")
    code, answer = cli_json("verify", "two.ats", "proofs/two.two.json", "--name", "two", cwd=tmp_path)
    assert (code, answer["verdict"], answer["claim"]) == (0, "valid", "not-hd")
    code, answer = cli_json("verify", "two.ats", "proofs/two.one.json", "--name", "two", cwd=tmp_path)
    assert (code, answer["verdict"]) == (1, "invalid") and answer["reason"]


def test_a_resolver_is_written_verified_and_played(tmp_path):
    file = tmp_path / "resolver.json"
    assert cli("resolver", PARITY, "-o", file).returncode == 0
    assert cli("verify", PARITY, file).returncode == 0
    assert "chosen from 2" in cli("run", PARITY, "carr", "--resolver", file).stdout
    file.unlink()
    assert cli("resolver", PARITY, "--states", 1, "--depth", 2, "-o", file).returncode == 3
    assert cli("verify", PARITY, file).returncode == 1


def test_a_closed_pipe_loses_no_file(tmp_path):
    command = [*COMMAND, "check", PARITY, "--certificate", tmp_path / "proof.json"]
    reader, writer = os.pipe()
    os.close(reader)
    assert subprocess.run(command, stdout=writer).returncode == 141
    os.close(writer)
    assert (tmp_path / "proof.json").exists()


def test_an_unknown_letter_is_rejected_with_a_warning():
    result = cli("run", PARITY, "c x")
    assert result.returncode == 1 and "no letter x" in result.stderr


def test_info_names_two_competing_rules():
    code, facts = cli_json("info", PARITY)
    assert (code, facts["automaton_class"], [rule["line"] for rule in facts["conflict"]]) == (
        0,
        "vpa",
        [10, 11],
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["check", "missing.pda"], "missing.pda: cannot read it"),
        (["check", "nothing_3"], "gen --list"),
        (["check", PARITY, "--engine", "fast"], "unknown engine"),
        (["check", PALINDROMES, "--engine", "exact"], "visibly pushdown"),
        (["check", PARITY, "--timeout", -1], "--timeout"),
        (["check", PARITY, "--language", PALINDROMES], "--language: a finite automaton is needed"),
        (["check", PARITY, "--certificate", "no/such/folder.json"], "folder does not exist"),
        (["verify", PARITY, PARITY], "not JSON"),
        (["resolver", PARITY, "--states", 0], "at least 1"),
        (["check"], "Missing argument"),
    ],
)
def test_bad_input(tmp_path, arguments, message):
    result = cli(*arguments, cwd=tmp_path)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr and "Traceback" not in result.stderr


def test_names_cannot_drive_the_terminal():
    result = cli("check", "-", stdin='initial "\\u001b[2J" q\nfinal f\n"\\u001b[2J" a -> f\nq b -> f')
    assert "\\u001b[2J" in result.stdout and "\x1b" not in result.stdout


def test_a_crash_is_never_a_no(monkeypatch):
    from typer.testing import CliRunner

    monkeypatch.setattr("hdpda.questions.check.check_options", lambda *_: 1 / 0)
    assert CliRunner().invoke(application(["check"]), ["check", "B_2"]).exit_code == 70
    assert status.gravest([0, 1, 3, 2, 70]) == 70 and status.gravest([0, 1, 3]) == 3


def test_every_command_has_an_example_and_the_statuses():
    from typer.testing import CliRunner

    app = application(list(COMMANDS))
    for name in COMMANDS:
        text = " ".join(CliRunner().invoke(app, [name, "--help"]).output.split())
        assert f"hdpda {name}" in text.partition("Example")[2] and "Exit status" in text, name


def test_version_and_completion():
    assert cli("--version").stdout == f"hdpda {hdpda.__version__}\n"
    assert "--install-completion" in cli("--help").stdout
