"""A command keeps its files, whatever becomes of its standard output and standard error."""

import os
import subprocess

import pytest
from support import COMMAND, EXAMPLES

PARITY = EXAMPLES / "height-parity.pda"
WRITERS = {
    "check": (["check", PARITY, "Lv_2", "--certificate", "all"], ["all/height-parity.json", "all/Lv_2.json"]),
    "game": (
        ["game", EXAMPLES / "credit.pda", "-o", "a.json", "--certificate", "b.json"],
        ["a.json", "b.json"],
    ),
    "synthesize": (["synthesize", EXAMPLES / "server.pda", "--json", "-o", "a.json"], ["a.json"]),
    "minimize": (["minimize", "L_1", "-o", "a.pda"], ["a.pda"]),
    "resolver": (["resolver", PARITY, "-o", "a.json"], ["a.json"]),
    "equal": (["equal", "Lv_2", "Lv_3", "--certificate", "a.json"], ["a.json"]),
    "prove": (["prove", "rotation", "L_2", "--certificate", "a.json"], ["a.json"]),
    "bench": (["bench", PARITY, "--json", "-o", "a.csv", "--table", "a.md"], ["a.csv", "a.md"]),
    "paper": (["paper", "--only", "2.2", "-o", "out"], ["out/results.md"]),
}


def into_a_closed_pipe(arguments, folder):
    reader, writer = os.pipe()
    os.close(reader)
    try:
        return subprocess.run([*COMMAND, *arguments], stdout=writer, stderr=writer, cwd=folder).returncode
    finally:
        os.close(writer)


@pytest.mark.parametrize("command", WRITERS)
def test_a_closed_pipe_costs_no_file(command, tmp_path):
    arguments, files = WRITERS[command]
    assert into_a_closed_pipe(arguments, tmp_path) == 141
    assert all((tmp_path / file).stat().st_size for file in files)


def test_a_warning_that_nobody_hears_costs_no_file(tmp_path):
    assert into_a_closed_pipe(["gen", "B_2", "-o", "odd.suffix"], tmp_path) == 0
    assert (tmp_path / "odd.suffix").exists()


@pytest.mark.parametrize("command", ["game", "synthesize", "bench"])
def test_closed_descriptors_cost_no_file(command, tmp_path):
    arguments, files = WRITERS[command]
    closing = ["sh", "-c", 'exec "$@" <&- >&- 2>&-', "sh"]
    assert subprocess.run([*closing, *COMMAND, *arguments], cwd=tmp_path).returncode == 0
    assert all((tmp_path / file).stat().st_size for file in files)
