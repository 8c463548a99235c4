import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import replace

import pytest
from support import COMMAND, REFERENCE, ROOT, cli

import hdpda
from hdpda.benchmarks.harness.comparison import contradictions, ratios
from hdpda.benchmarks.harness.jobs import plan
from hdpda.benchmarks.harness.results_file import ResultsFile
from hdpda.benchmarks.harness.rows import Row
from hdpda.benchmarks.harness.suites import SUITES, load_suite
from hdpda.report.experiments.bench import summary
from hdpda.report.experiments.bench_plots import cactus_plot, plot_format, scaling_plot
from hdpda.report.experiments.bench_tables import latex_table, markdown_table
from hdpda.report.experiments.grid_plot import grid_plot

GUESS = "initial p\nfinal f\np a -> x\np a -> y\nx b -> f\ny c -> f\n"
ONE_STATE = """FiniteAutomaton NAME = (
    alphabet = {a}, states = {p}, initialStates = {p}, finalStates = {p}, transitions = {(p a p)}
);
"""


def row(**values):
    usual = Row(group="g", input="a", command="check", engine="x", status="solved", verdict="hd", job="j")
    return replace(usual, **{"timeout": 60.0, "seconds": 1.0, "size": 3} | values)


def lines_of(path):
    with open(path, newline="", encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


@pytest.fixture
def folder(tmp_path):
    inputs = tmp_path / "inputs"
    (inputs / "deeper").mkdir(parents=True)
    (inputs / "=guess.pda").write_text(GUESS)
    (inputs / "broken.pda").write_text("initial p\np a q\n")
    (inputs / "deeper" / "two.ats").write_text(
        "".join(ONE_STATE.replace("NAME", n) for n in ("first", "second"))
    )
    (inputs / "notes.txt").write_text("no automaton")
    return inputs


def suite_in(folder, text):
    (folder / "suite.toml").write_text(text)
    return folder / "suite.toml"


def test_a_folder_gives_a_row_for_each_automaton_and_a_bad_one_stops_nothing(folder, tmp_path):
    result = cli("bench", folder, "-o", tmp_path / "out.csv", "--jobs", 2, "--json")
    assert result.returncode == 0 and "broken.pda: line 2" in result.stderr
    lines = lines_of(tmp_path / "out.csv")
    assert sorted((line["input"], line["name"], line["status"], line["verdict"]) for line in lines) == [
        ("'=guess.pda", "", "solved", "not-hd"),
        ("broken.pda", "", "bad-input", "unknown"),
        ("deeper/two.ats", "first", "solved", "hd"),
        ("deeper/two.ats", "second", "solved", "hd"),
    ]
    assert {json.loads(line)["job"] for line in result.stdout.splitlines()} == {line["job"] for line in lines}
    for line in lines:
        assert (line["format"], line["version"], line["seed"]) == ("hdpda-bench", "1", "0")
        assert hdpda.__version__ in line["versions"] and "cores" in line["machine"]


def test_a_run_resumes_from_wherever_its_file_was_cut(folder, tmp_path):
    output = tmp_path / "out.csv"
    jobs = [each.job for each in hdpda.bench(folder, output=output).rows]
    whole = output.read_bytes()
    last_line = whole.rindex(b"\n", 0, -1) + 1
    for cut in (10, whole.index(b"\n") + 20, last_line, len(whole) - 1):
        output.write_bytes(whole[:cut])
        assert [each.job for each in hdpda.bench(folder, output=output).rows] == jobs
        assert output.read_bytes().startswith(whole[: whole.rfind(b"\n", 0, cut) + 1])
        assert [line["job"] for line in lines_of(output)] == jobs


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("how", ["SIGKILL", "SIGINT"])
def test_a_killed_run_keeps_its_rows(tmp_path, how):
    text = 'inputs = ["Lv_2", "planted_400"]\nengines = ["textbook"]'
    suite, output = suite_in(tmp_path, text), tmp_path / "out.csv"
    with subprocess.Popen([*COMMAND, "bench", suite, "-o", output], stdout=subprocess.DEVNULL) as process:
        while not (output.exists() and output.read_text().count("\n") == 2):
            assert process.poll() is None
            time.sleep(0.02)
        process.send_signal(getattr(signal, how))
    assert process.returncode == {"SIGKILL": -9, "SIGINT": 130}[how]
    before = output.read_text()
    suite.write_text(text.replace("planted_400", "Lv_3"))
    assert [each.input for each in hdpda.bench(suite, output=output).rows] == ["Lv_2", "Lv_3"]
    assert output.read_text().startswith(before) and len(lines_of(output)) == 2


def test_other_results_and_other_files_are_left_alone(folder, tmp_path):
    output = tmp_path / "out.csv"
    hdpda.bench(folder / "=guess.pda", output=output)
    before = output.read_text()
    with pytest.raises(hdpda.InputError, match="other inputs, options or limits"):
        hdpda.bench(folder / "=guess.pda", output=output, timeout=5)
    (folder / "=guess.pda").write_text(GUESS + "x c -> f")
    with pytest.raises(hdpda.InputError, match=r"out\.csv:2"):
        hdpda.bench(folder / "=guess.pda", output=output)
    assert output.read_text() == before
    later = before.replace('"hdpda-bench",1', '"hdpda-bench",2')
    damaged = before.replace('"solved",', "")
    for content, cause in (
        ("a,b\n1,2\n", "no results"),
        ("notes", "no results"),
        (later, "upgrade"),
        (damaged, "damaged"),
    ):
        output.write_text(content)
        with pytest.raises(hdpda.InputError, match=cause):
            hdpda.bench(folder, output=output)
        assert output.read_text() == content


def test_two_runs_do_not_share_a_file(tmp_path):
    first, second = ResultsFile(tmp_path / "out.csv"), ResultsFile(tmp_path / "out.csv")
    first.append(row())
    with pytest.raises(hdpda.InputError, match="something else changed"):
        second.append(row())


def test_names_stay_text_and_come_back_from_the_file(tmp_path):
    rows = [row(input=name) for name in ("=1+1", " +a", "-b", "@c", "'d", 'e,"f";=g', "é")]
    file = ResultsFile(tmp_path / "out.csv")
    for each in (*rows, row(input="two\nlines")):
        file.append(each)
    assert not any(line["input"].strip()[0] in "=+-@" for line in lines_of(tmp_path / "out.csv"))
    assert list(ResultsFile(tmp_path / "out.csv").rows.values()) == [*rows, row(input="two\\nlines")]


def test_limits_and_crashes_stay_as_rows(tmp_path, monkeypatch):
    suite = suite_in(tmp_path, 'inputs = ["planted_400"]\nengines = ["textbook"]')
    assert [each.status for each in hdpda.bench(suite, timeout=0.1).rows] == ["timeout"]
    assert [each.status for each in hdpda.bench(suite, max_memory=0.001).rows] == ["memout"]
    monkeypatch.setattr("hdpda.benchmarks.runner.measure", os.getcwd)  # takes no job, so it raises
    (crashed,) = hdpda.bench(suite).rows
    assert (crashed.status, crashed.verdict) == ("crash", "unknown") and "TypeError" in crashed.message


def test_known_answers_bring_their_options_and_a_wrong_one_fails_the_run(tmp_path):
    shutil.copy(ROOT / "tests" / "cases" / "trailing-eps.pda", tmp_path / "a.pda")
    known = tmp_path / "known.csv"
    known.write_text("file,options,verdict\na.pda,,not-hd\na.pda,--end-marker,hd\n")
    results = hdpda.bench(tmp_path, expect=known)
    assert [(each.command, each.verdict) for each in results.rows] == [
        ("check", "not-hd"),
        ("check --end-marker", "hd"),
    ]
    assert not results.contradictions
    known.write_text("file,verdict\na.pda,hd\n")
    result = cli("bench", tmp_path, "--expect", known)
    assert result.returncode == 1 and "CONTRADICTION: a.pda" in result.stderr


def test_options_override_a_suite(tmp_path):
    text = """
        expect = "not-hd"
        [[group]]
        name = "bits"
        inputs = ["Lv_{n}"]
        n = [2, 3]
        engines = { shallow = "--engine sat --depth 1", game = "--engine exact" }
        [[group]]
        inputs = ["B_2"]"""
    suite = suite_in(tmp_path, text)
    rows = hdpda.bench(suite, groups=["bits"], engines=["shallow"]).rows
    assert [(each.input, each.status, each.figures, each.expected) for each in rows] == [
        (name, "unknown", "depth=1", "not-hd") for name in ("Lv_2", "Lv_3")
    ]
    results = hdpda.bench(suite, groups=["group 2"], command="run '$$$'")
    assert results.rows[0].verdict == "accepted" and not results.contradictions


def test_the_seed_reaches_the_random_families(tmp_path):
    suite = suite_in(tmp_path, 'inputs = ["random_3"]\ncommand = "run a"')
    verdicts = [hdpda.bench(suite, seed=seed).rows[0].verdict for seed in range(6)]
    assert verdicts == [hdpda.run(hdpda.catalogue("random_3", seed=seed), "a").verdict for seed in range(6)]
    assert set(verdicts) == {"accepted", "rejected"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("inputs = [", "not TOML"),
        ("", "`inputs` must"),
        ('inputs = ["B_2"]\ntimeot = 3', "unknown key `timeot`"),
        ('inputs = ["B_2"]\ntimeout = "3"', "positive number"),
        ('inputs = ["B_2"]\ntimeout = nan', "positive number"),
        ('inputs = ["B_{n}"]', "`n` must"),
        ('inputs = ["B_0"]', "needs a whole number"),
        ('inputs = ["missing.pda"]', "is no file"),
        ('inputs = ["B_2"]\nengines = "sat"', "`engines` must"),
        ('inputs = ["B_2"]\nengines = ["fast"]', "fast"),
        ('inputs = ["B_2"]\nexpect = "maybe"', "cannot expect"),
        ('inputs = ["B_2"]\nexpect = "missing.csv"', "cannot read it"),
        ('inputs = ["B_2"]\ncommand = "draw"', "cannot be benchmarked"),
        ('inputs = ["B_2"]\ncommand = "check --dept 3"', "does not take `--dept`"),
        ('inputs = ["B_2"]\ncommand = "check --depth"', "needs a value"),
        ('inputs = ["B_2"]\ncommand = "check --depth x"', "whole number"),
        ('inputs = ["B_2"]\ncommand = "check --language missing.pda"', "cannot read it"),
        ('inputs = ["B_2"]\ncommand = "subset"', "`subset` needs"),
        ('inputs = ["B_2"]\ncommand = "check \'"', "closing quotation"),
        ("group = 3", r"\[\[group\]\]"),
    ],
)
def test_a_broken_suite_fails_before_any_job(tmp_path, text, cause):
    with pytest.raises(hdpda.InputError, match=cause):
        hdpda.bench(suite_in(tmp_path, text), output=tmp_path / "out.csv")
    assert not (tmp_path / "out.csv").exists()


def test_bad_usage_exits_2(tmp_path):
    for arguments, cause in (
        (["nonesuch"], "smoke"),
        ([tmp_path], "holds no"),
        (["smoke", "--table", "a.doc"], ".tex"),
    ):
        result = cli("bench", *arguments, cwd=tmp_path)
        assert result.returncode == 2 and cause in result.stderr


@pytest.mark.parametrize("name", SUITES)
def test_built_in_suites_name_real_inputs_and_options(name, monkeypatch):
    monkeypatch.setenv("HDPDA_REFERENCE", str(REFERENCE))
    try:
        groups = load_suite(name)
    except hdpda.InputError as error:
        assert "set HDPDA_REFERENCE" in str(error)
        pytest.skip(str(error))
    assert {job.group for job in plan(groups, 0)} == {group.name for group in groups}


@pytest.mark.parametrize(
    ("first", "second", "clash"),
    [
        (("hd", ""), ("not-hd", "depth=3"), True),
        (("hd", ""), ("unknown", "depth=3"), False),
        (("unknown", "depth=3"), ("not-hd", "depth=3"), True),
        (("unknown", "depth=3"), ("not-hd", "depth=4"), False),
        (("not-hd", "depth=3"), ("not-hd", "depth=9"), False),
        (("optimal", "lower=5 upper=5"), ("optimal", "lower=6 upper=6"), True),
        (("optimal", "lower=5 upper=5"), ("unknown", "lower=4 upper=7"), False),
    ],
)
def test_contradictions(first, second, clash):
    one, other = (row(verdict=verdict, figures=figures) for verdict, figures in (first, second))
    assert bool(contradictions([one, replace(other, engine="y")])) == clash
    assert not contradictions([one, replace(other, command="check --end-marker")])


def test_an_expected_figure_counts():
    assert contradictions([row(verdict="not-hd", figures="depth=7", expected="not-hd depth=5")])
    assert not contradictions(
        [row(verdict="unknown", status="timeout", figures="depth=4", expected="not-hd depth=5")]
    )


def test_ratios_count_time_outs_at_the_limit():
    lost = {"verdict": "unknown", "status": "timeout", "seconds": 60.4}
    rows = [
        *(row(input="a", seconds=0.1), row(input="a", engine="y", seconds=0.2)),
        *(row(input="b", seconds=7.5, target=5.0), row(input="b", engine="y", **lost)),
        *(row(input="c", **lost), row(input="c", engine="y", **lost)),
        *(row(input="d"), row(input="d", engine="y", verdict="unknown", status="bad-input")),
    ]
    (ratio,) = ratios(rows)
    assert (ratio.worst, ratio.worst_subject) == (2, "a")
    assert ratio[:7] == ("x", "y", 2, pytest.approx(4), pytest.approx(60.2 / 7.6), 1, pytest.approx(8))
    text = "\n".join(summary(rows))
    assert "8.00 (of 1)" in text and "Targets met: 0 of 1" in text


AWKWARD = [row(input="a_1|<b>$x$#%&\\{", engine="_$\\frac$", group="$\\oops$", size=size) for size in (3, 30)]


def test_tables_escape_names(tmp_path):
    assert r"| a_1\|\<b\>\$x\$#%\&\\{ |" in markdown_table(AWKWARD)
    table = latex_table(AWKWARD)
    assert "$" not in table and table.splitlines()[3].count(" & ") == 4
    if shutil.which("pdflatex"):
        (tmp_path / "t.tex").write_text(
            rf"\documentclass{{article}}\begin{{document}}{table}\end{{document}}"
        )
        subprocess.run(["pdflatex", "-halt-on-error", "t.tex"], cwd=tmp_path, check=True, capture_output=True)


def test_plots_take_any_names_and_any_rows():
    pytest.importorskip("matplotlib")
    for plot in (cactus_plot, scaling_plot):
        assert rb"<!-- _$\frac$ -->" in plot(AWKWARD, "svg")
        assert plot([row(status="bad-input", size=None)], "pdf").startswith(b"%PDF")


def test_the_grid_shows_verdicts_and_limits():
    pytest.importorskip("matplotlib")
    rows = [row(input="scattered_8_2_30", verdict="not-hd"), row(input="scattered_9", status="timeout")]
    picture = grid_plot([*rows, row(input="a.pda", engine="other")], "svg").decode()
    assert all(f"<!-- {text} -->" in picture for text in ("x, n = 8", "x, n = 9", "not-hd", "×", "density"))
    assert "other" not in picture and b"no input is like" in grid_plot([row()], "svg")


def test_a_missing_matplotlib_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(hdpda.InputError, match=r"pip install .*\[plots\]"):
        plot_format("cactus.pdf")
