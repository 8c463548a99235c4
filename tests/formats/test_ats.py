"""`.ats` against Ultimate's lexer and grammar, its includes, and the fast readers against the slow ones."""

import os
import pickle
import re
from dataclasses import astuple, replace
from random import Random

import pytest
from support import cli_json

import hdpda
from hdpda.benchmarks.harness.calls import with_content
from hdpda.benchmarks.harness.jobs import plan
from hdpda.benchmarks.harness.results_file import ResultsFile
from hdpda.benchmarks.harness.suites import load_suite
from hdpda.benchmarks.inputs import Source
from hdpda.formats.automata import pda
from hdpda.formats.automata.ats import script
from hdpda.formats.automata.ats.includes import MAX_DEPTH
from hdpda.formats.automata.files import read_automata
from hdpda.formats.tokens import tokens_by_line


def finite(name="one", alphabet="a", transitions="(p a p)", states="p"):
    return f"""FiniteAutomaton {name} = (alphabet = {{{alphabet}}}, states = {{{states}}},
        initialStates = {{p}}, finalStates = {{p}},
        transitions = {{{transitions}}});\n"""


def fork(first, second):
    """HD exactly if the two are different letters."""
    moves = f'(p "{first}" x) (p "{second}" y) (x a p) (y b p)'
    return hdpda.parse(finite("fork", f'a b "{first}" "{second}"', moves, "p x y"))


@pytest.mark.parametrize(
    ("first", "second"), [(r"\'", "'"), (r"\f", "\f"), (r"\t", "\t"), (r"\u00a0", "\xa0")]
)
def test_two_spellings_of_one_letter(first, second):
    assert hdpda.check(fork(first, second), timeout=0).verdict == "not-hd"


@pytest.mark.parametrize(("first", "second"), [("é", "e\u0301"), ("c", "c\u200b"), (r"\b", r"\\b")])
def test_letters_that_ultimate_tells_apart(first, second):
    assert hdpda.check(fork(first, second), timeout=0).verdict == "hd"


def test_the_writer_keeps_to_ultimates_lexer():
    letters = ("\xa0", "\b\f\n\r\t", "\"'\\", "😀\u2028")
    automaton = replace(hdpda.parse("initial p\nalphabet a b c d"), letters=letters, states=("\x1b",))
    for name in ("states", "_", "if", "a b", None):
        text = hdpda.dumps(replace(automaton, name=name), format="ats")
        assert text.startswith("FiniteAutomaton automaton = (") and "\x1b" not in text
        assert re.fullmatch(r"""(?:[\w\s(){}=,;]|"(?:[^\r\n"\\]|\\[btnfr"'\\])*")*""", text, re.ASCII)
        assert hdpda.parse(text).letters == letters
    with pytest.raises(hdpda.InputError, match="no escape"):
        hdpda.dumps(replace(automaton, letters=("\x01",)), format="ats")
    with pytest.warns(UserWarning, match="hidden or decomposed"):
        hdpda.dumps(replace(automaton, letters=("e\u0301",)), format="ats")


def test_the_fields_decide_between_finite_and_nested():
    assert hdpda.parse(finite().replace("Finite", "NestedWord")) == hdpda.parse(finite())
    nested = hdpda.dumps(hdpda.catalogue("late_1"), format="ats")
    assert hdpda.parse(nested.replace("NestedWord", "Finite")) == hdpda.parse(nested)


@pytest.fixture
def main(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib" / "a.ats").write_text(
        finite("a") + 'parseAutomata("../main.ats"); parseAutomata("b.ats");'
    )
    (tmp_path / "lib" / "b.ats").write_text(finite("own") + 'parseAutomata("./a.ats");')
    text = """// parseAutomata("comment.ats");
        parseAutomata("lib/a.ats"); parseAutomata /* again */ ( "lib\\\\a.ats" );
        parseAutomata("gone.ats");\n"""
    (tmp_path / "main.ats").write_text(text + finite("own"))
    return tmp_path / "main.ats"


def test_includes_come_once_each_and_after_the_scripts_own(main):
    automata = read_automata(main.read_bytes(), str(main))
    assert [each.name for each in automata] == ["own", "a", "own'"]
    assert [each.included_from for each in automata[:2]] == [None, str(main.parent / "lib" / "a.ats")]
    assert automata[1].warnings[-1].startswith(f"{automata[1].included_from}: `a` is included")
    missing, included = hdpda.load(main).warnings
    assert missing.startswith(f"{main}:3: it includes") and "gone.ats" in missing
    assert included.endswith("it has a, own'") and hdpda.load(main, name="a").name == "a"


def test_a_script_stands_for_its_own_automata_as_released(main):
    assert [each.name for each in hdpda.load_all(main)] == ["own"]
    assert cli_json("check", str(main))[1]["name"] == "own"
    (main.parent / "lib" / "b.ats").write_text(finite(transitions="(p a q)"))
    assert "b.ats:3: the state `q`" in hdpda.load(main).warnings[0]


def test_an_error_has_the_included_files_place(main):
    (main.parent / "lib" / "b.ats").write_text(finite(transitions="(p a q)"))
    main.write_text('parseAutomata("lib/a.ats");')
    with pytest.raises(hdpda.InputError, match="state `q`") as caught:
        hdpda.load(main)
    assert (caught.value.file, caught.value.line) == (str(main.parent / "lib" / "b.ats"), 3)


def test_includes_end_at_their_depth(tmp_path):
    for depth in range(MAX_DEPTH + 1):
        (tmp_path / f"{depth}.ats").write_text(f'parseAutomata("{depth + 1}.ats");' * 2)
    (tmp_path / f"{MAX_DEPTH + 1}.ats").write_text(finite())
    assert hdpda.load(tmp_path / "1.ats").name == "one"
    with pytest.raises(hdpda.InputError, match=rf"{MAX_DEPTH}\.ats:1: includes are nested"):
        hdpda.load(tmp_path / "0.ats")


def test_what_is_not_followed_is_named(main):
    for argument, cause in (
        ('"lib"', "cannot be read"),
        (f'"{os.devnull}"', "cannot be read"),
        ("x", "one quoted"),
    ):
        main.write_text(f"parseAutomata({argument});")
        with pytest.raises(hdpda.InputError, match=cause):
            hdpda.load(main)
    with pytest.raises(hdpda.InputError, match="only from a file"):
        hdpda.parse(f'parseAutomata("{main.parent.as_posix()}/lib/b.ats");')


def test_standard_input_includes_from_the_working_directory(main):
    code, answer = cli_json("check", "-", "--name", "a", stdin='parseAutomata("lib/a.ats");', cwd=main.parent)
    assert (code, answer["name"]) == (0, "a")


def test_includes_travel_with_a_job(main):
    expected, sent = [hdpda.load(main, name="own'")], pickle.dumps(with_content(Source(str(main), "own'")))
    for path in list(main.parent.rglob("*.ats")):
        path.unlink()
    (main.parent / "gone.ats").write_text(finite("only_on_the_worker"))
    assert list(map(astuple, pickle.loads(sent).load_all())) == list(map(astuple, expected))


def test_results_go_stale_with_an_included_file_but_released_ones_resume(main, tmp_path):
    first = hdpda.bench(main, output=tmp_path / "new.csv").rows[0]
    (job,) = plan(load_suite(str(main)), 0)
    ResultsFile(tmp_path / "old.csv").append(replace(first, job=job.former_key, seconds=77.0))
    assert [row.seconds for row in hdpda.bench(main, output=tmp_path / "old.csv").rows] == [77.0]
    (main.parent / "lib" / "b.ats").write_text(finite("changed"))
    with pytest.raises(hdpda.InputError, match="other inputs"):
        hdpda.bench(main, output=tmp_path / "new.csv")


PIECES = [
    *'"\\[](){}/*=,;_ \t\n\nεé→',
    "->",
    "//",
    "/*",
    "*/",
    "eps",
    "pop",
    "push",
    "[_]",
    '"q 1"',
    "\\'",
    "\u0301",
]


def damaged(format, seed):
    rng = Random(seed)
    rules = [
        "p c -> q push P",
        "q c -> p push Q",
        "p a -> q",
        "q b -> e",
        "q r [P] -> p pop",
        "e r [P] -> e pop",
    ]
    header = ["calls c", "returns r", "internals a b", "initial p", "final e"]
    text = "\n".join(header + rules[:2] + rng.choices(rules, k=6))
    text = text if format == "pda" else hdpda.dumps(hdpda.parse(text), format=format)
    bare = rng.choice([0, 0.5, 1])
    text = re.sub(r'"([^"]*)"', lambda name: name[rng.random() < bare], text)
    parts = re.findall(r"\w+|.", text, re.DOTALL)
    for _ in range(rng.randint(0, 3)):
        start = rng.randrange(len(parts) + 1)
        inserted = rng.choice([[], [rng.choice(PIECES)], parts[rng.randrange(len(parts) + 1) :][:9]])
        parts[start : start + rng.choice([0, 0, 1, 5])] = inserted
    return "".join(parts)


def outcome(text, format):
    try:
        return list(map(astuple, read_automata(text, "file", format)))
    except hdpda.InputError as error:
        assert error.file == "file" and error.line
        return str(error)


def line_by_line(reader, text):
    for line, tokens in enumerate(tokens_by_line(text), 1):
        if tokens and (rule := reader._line(tokens, line)):
            reader._rules.append(pda.Rule(*rule))
            reader._lines.append(line)


@pytest.mark.parametrize("format", ["pda", "ats"])
def test_the_fast_reader_agrees_with_the_slow_one_on_damaged_files(format, monkeypatch, runs=400):
    texts = [damaged(format, seed) for seed in range(runs)]
    fast = [outcome(text, format) for text in texts]
    monkeypatch.setattr(script, "plain_entries", lambda *_: None)
    monkeypatch.setattr(pda._Reader, "read", line_by_line)
    monkeypatch.setattr(pda, "BareNames", pda.Names)
    for seed, text in enumerate(texts):
        assert outcome(text, format) == fast[seed], seed
    assert runs / 10 < sum(isinstance(each, str) for each in fast) < runs * 0.9
