"""What many tests share: the command line, short words, and the optional folder of real files."""

import json
import os
import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
# Other people's files and their known answers, in the sub-folders `corpus` and `cases`.
REFERENCE = Path(os.environ.get("HDPDA_REFERENCE", ROOT.parent / "shared"))

needs_reference = pytest.mark.skipif(
    not (REFERENCE / "corpus").is_dir(), reason="set HDPDA_REFERENCE to the folder with the corpus"
)

COMMAND = [sys.executable, "-m", "hdpda"]


def cli(*arguments, stdin="", cwd=None):
    """Run the real command in a process of its own."""
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8", cwd=cwd, timeout=300)


def cli_json(*arguments, **options):
    """The exit status, and the one object that the command prints."""
    result = cli(*arguments, "--json", **options)
    assert result.stdout.count("\n") == 1, result.stdout + result.stderr
    return result.returncode, json.loads(result.stdout)


def words_up_to(letters, length):
    for size in range(length + 1):
        yield from product(letters, repeat=size)
