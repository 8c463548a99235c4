import shlex
import shutil
import subprocess
import sys

import pytest
from support import EXAMPLES, ROOT

import hdpda
from hdpda.benchmarks.harness.comparison import ratios
from hdpda.benchmarks.harness.rivals import copy_of
from hdpda.report.experiments.bench import summary

PARITY = EXAMPLES / "height-parity.pda"
# The least that the driver needs of a copy.
STAND_IN = """
from dataclasses import dataclass
__version__ = "0.0"
@dataclass
class Answer:
    verdict: str = "not-hd"
    method: str = "guess"
    notes: tuple = ()
    depth: int = 7
def load(path):
    return open(path).read()
def check(automaton, timeout):
    ballast = b"x" * 2**27
    return Answer()
"""


def python(name, code):
    return f"{name}={shlex.quote(sys.executable)} -c {shlex.quote(code)} {{input}} {{timeout}}"


@pytest.fixture
def other(tmp_path):
    folder = tmp_path / "other"
    folder.mkdir()
    for name in ("__init__.py", "cli.py", "__init__.pyi"):
        (folder / name).write_text(STAND_IN)
    return folder


def test_another_copy_answers_for_itself_and_its_rows_resume(other, tmp_path):
    output = tmp_path / "out.csv"
    results = hdpda.bench(PARITY, against=[other], output=output)
    assert [(row.engine, row.verdict) for row in results.rows] == [("auto", "hd"), ("other", "not-hd")]
    assert results.contradictions and results.rows[1].versions.startswith("hdpda 0.0 at ")
    assert results.rows[1].peak_memory_mb > 128 > results.rows[0].peak_memory_mb
    assert ratios(results.rows)[0].memory > 1
    assert hdpda.bench(PARITY, against=[other], output=output) == results
    (other / "cli.py").write_text("changed = True")
    with pytest.raises(hdpda.InputError, match="other inputs"):
        hdpda.bench(PARITY, against=[other], output=output)


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_revision_is_taken_as_committed(other, tmp_path, monkeypatch):
    git = ["git", "-C", other, "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for arguments in (["init"], ["add", "."], ["commit", "-m", "First"], ["tag", "a-test-tag"]):
        subprocess.run([*git, *arguments], check=True, capture_output=True)
    (other / "__init__.py").write_text("changed = True")
    monkeypatch.chdir(other)
    copy_of("first=a-test-tag").unpack(tmp_path / "unpacked")
    assert (tmp_path / "unpacked" / "hdpda" / "__init__.py").read_text() == STAND_IN


def test_programs_get_a_file_and_keep_to_the_limits(tmp_path):
    (tmp_path / "suite.toml").write_text('inputs = ["Lv_2"]\nexpect = "not-hd"\nmax_memory = 0.2')
    programs = [
        python(
            "reads", "import sys; assert 'calls' in open(sys.argv[1]).read(); print('log\\nnot-hd at once')"
        ),
        python("silent", "raise SystemExit('no licence')"),
        python("greedy", "import time; ballast = b'x' * 2**28; time.sleep(50)"),
    ]
    results = hdpda.bench(tmp_path / "suite.toml", programs=programs)
    assert [row.status for row in results.rows] == ["solved", "solved", "bad-input", "memout"]
    assert "no licence" in results.rows[2].message and not results.contradictions
    slow = python("slow", "import time; time.sleep(50)")
    assert hdpda.bench(PARITY, programs=[slow], timeout=0.2).rows[1].status == "timeout"


def test_reading_and_building_are_measured_with_their_sizes():
    parity = hdpda.load(PARITY)
    (read,) = hdpda.bench(PARITY, command="read", convert="pda").rows
    assert (read.verdict, read.status) == ("read", "solved") and f"rules={len(parity.rules)}" in read.figures
    (built,) = hdpda.bench(PARITY, command="build complement").rows
    assert f" states={len(hdpda.build('complement', parity).states)} " in built.figures
    assert f" {len(parity.rules)} to " in "".join(summary([built]))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"against": ["no-such-revision"]}, "neither a folder"),
        ({"against": [f"auto={ROOT}"]}, "two sides"),
        ({"programs": ["git status"]}, "lacks {input}"),
        ({"programs": ["no-such-program {input}"]}, "no program"),
        ({"convert": "docx"}, "cannot convert"),
        ({"command": "read", "scheduler": "tcp://127.0.0.1:1"}, "drop --scheduler"),
    ],
)
def test_a_bad_rival_fails_before_any_job(options, cause):
    with pytest.raises(hdpda.InputError, match=cause):
        hdpda.bench(PARITY, **options)
