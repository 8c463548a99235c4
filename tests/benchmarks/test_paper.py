"""`hdpda paper`: a quick part of the replay, and that each kind of line can fail."""

import json
import re
import time
from dataclasses import replace
from functools import partial

import pytest
from support import REFERENCE, ROOT, cli, needs_reference, words_up_to

import hdpda
from hdpda.automata.errors import TooLargeError
from hdpda.automata.runs.membership import accepts
from hdpda.benchmarks.paper import bounds, replay, sizes, steps
from hdpda.benchmarks.paper.blocks import expect_language
from hdpda.benchmarks.paper.results import Statement
from hdpda.benchmarks.paper.sections import expressiveness, succinctness
from hdpda.certificates.flat.runs import Runs
from hdpda.commands.measure import paper as command
from hdpda.formats.blocks.language import parse_language

B_2 = "a^i $ a^j $ b^k $ : k <= max(i,j)"
TRUE = Statement("Lemma 1.1", "true", "m", partial(succinctness._large_dfas, range(1, 3)))
FALSE = Statement("Lemma 1.2", "false", "m", partial(expressiveness.hd_with_language, "B_2", f"{B_2} + 1"))
SLOW = Statement("Lemma 1.3", "slow", "m", partial(time.sleep, 600))
BROKEN = Statement("Lemma 1.4", "broken", "m", partial(int, "x"))


def theorem(*parts, gap=None):
    return Statement("Theorem 1.0", "rests on others", parts=tuple(part.key for part in parts), gap=gap)


def table(*columns):
    return Statement("Sizes L_n", "consistent", "m", partial(sizes.tabulate, columns))


def column(automaton_class, bound, factor):
    source = {"lower": "paper", "upper": "built"}[bound]
    return sizes.Column(automaton_class, bound, source, "a_b & c", partial(int.__mul__, factor), (1, 2))


@pytest.fixture
def replayed(monkeypatch, capsys):
    """The command on other statements: its exit status, and what it prints."""

    def run(*statements, **options):
        monkeypatch.setattr(replay, "STATEMENTS", statements)
        return command.paper(**options), capsys.readouterr()

    return run


def test_a_quick_part():
    result = cli(
        "paper", "--only", "2,Lemma 4.3", "--only", "figure-3", "--only", "10.4", "--jobs", 2, "--json"
    )
    lines = [json.loads(line) for line in result.stdout.splitlines()]
    assert result.returncode == 0 and [(line["key"], line["verdict"]) for line in lines] == [
        ("2.1", "not-mechanised"),
        ("2.2", "proved"),
        ("4.3", "proved"),
        ("figure-3", "proved"),
        ("10.4", "proved-for-instances"),
    ]


def test_a_false_claim_fails_its_line_and_what_rests_on_it(replayed):
    status, printed = replayed(theorem(TRUE, FALSE, gap="some"), TRUE, FALSE)
    lines = printed.out.splitlines()
    assert status == 1 and lines[-1] == "1 on instances, 2 FAILED"
    assert re.match(r"Theorem 1.0 +FAILED .* through Lemma 1.2$", lines[0])
    word = re.search(r"FAILED .* differ on (.*) \(m", lines[2])[1].split()
    assert parse_language(f"{B_2} + 1").accepts(word) and not accepts(hdpda.catalogue("B_2"), word)


@pytest.mark.parametrize(
    ("others", "status", "verdicts"),
    [
        ((TRUE,), 0, ["partial", "proved-for-instances"]),
        ((SLOW,), 3, ["unknown", "unknown"]),
        ((TRUE, BROKEN), 70, ["crash", "proved-for-instances", "crash"]),
    ],
)
def test_neither_a_time_out_nor_a_crash_is_a_success(replayed, others, status, verdicts):
    timeout = 0.05 if SLOW in others else 0
    code, printed = replayed(theorem(*others, gap="some"), *others, timeout=timeout, as_json=True)
    assert (code, [json.loads(line)["verdict"] for line in printed.out.splitlines()]) == (status, verdicts)


@pytest.mark.parametrize(
    ("key", "name", "other"),
    [
        ("2.2", "example", "B_1"),
        ("3.2", "Leow_1", "Leow_2"),
        ("4.4", "anbn_anb2n", "guesser"),
        ("5.2", "C_1", "C_2"),
        ("5.3", "C_1", "C_2"),
        ("5.5", "L_2", "L_3"),
        ("6.2", "Cv_1", "Cv_2"),
        ("6.3", "Lv_2", "Lv_1"),
        ("6.4", "Lv_7", "Lv_1"),
        ("8.3", "guesser", "P_1"),
        ("10.1", "B_2", "anbn_anb2n"),
        ("10.2", "B_3", "B_2"),
        ("10.3", "buried_2", "buried_3"),
        ("10.4", "buried_2", "buried_1"),
        ("10.5", "Cv_1", "Lv_2"),
    ],
)
def test_a_line_fails_on_a_wrong_automaton(monkeypatch, key, name, other):
    real = hdpda.catalogue

    def swapped(asked):
        return replace(real(other), name=name) if asked == name else real(asked)

    for module in (
        "bounds",
        *(f"sections.{s}" for s in ("expressiveness", "succinctness", "games", "resolvers")),
    ):
        monkeypatch.setattr(f"hdpda.benchmarks.paper.{module}.catalogue", swapped)
    (statement,) = (statement for statement in replay.STATEMENTS if statement.key == key)
    with pytest.raises(steps.Refuted):
        statement.replay()


def test_an_open_question_and_a_one_sided_sample_prove_nothing():
    unknown = hdpda.Answer()
    for step in (
        lambda: steps.expect(unknown, "unknown", "it"),
        lambda: steps.agree(unknown, unknown, "it"),
        lambda: steps.for_sample([True, True], "tries"),
        lambda: succinctness._rotation("L", True, lambda n: 9, range(2, 3)),
    ):
        with pytest.raises(steps.Undecided):
            step()
    with pytest.raises(steps.Refuted):
        steps.agree(hdpda.Answer(verdict="hd"), hdpda.Answer(verdict="lose"), "it")


@pytest.mark.parametrize(
    ("language", "same"),
    [
        ("a^n b^k : k = n or k = 2*n", True),
        ("a^i a^j b^k : k = i + j or k = 2*i + 2*j", True),
        ("a^n b^k : n >= 1 and (k = n or k = 2*n)", False),
        ("a^n b^k : n != 40 and k = n or k = 2*n", False),
        ("a^n b^k c^m : k = n or k = 2*n", False),
        ("b^k a^n : k = n or k = 2*n", False),
    ],
)
def test_languages_are_compared_for_all_lengths(language, same):
    automaton = hdpda.catalogue("anbn_anb2n")
    if same:
        expect_language(automaton, language)
        assert all(accepts(automaton, w) == parse_language(language).accepts(w) for w in words_up_to("ab", 6))
    else:
        with pytest.raises(steps.Refuted):
            expect_language(automaton, language)


def test_a_language_may_hide_a_remainder():
    even = hdpda.parse("initial p\nfinal p\np a -> q\nq a -> p")
    expect_language(even, "a^(2*n)")
    with pytest.raises(steps.Refuted, match="differ on a a"):
        expect_language(even, "a^(4*n)")


def test_a_comparison_that_is_too_large_refutes_nothing(monkeypatch):
    def give_up(*_):
        raise TooLargeError("too many linear sets")

    monkeypatch.setattr(Runs, "accepts", give_up)
    with pytest.raises(steps.Undecided, match="too many linear sets"):
        expect_language(hdpda.catalogue("anbn_anb2n"), "a^n b^k : k = n or k = 2*n")


def test_the_printed_bounds():
    for n in range(1, 40):
        assert bounds.for_one_word(n) - 1 <= 2 ** ((n - 1) / 3) + 1e-9 < bounds.for_one_word(n)
        assert bounds.by_rotation(n) - 1 < 2 ** (n / 2) / n**0.5 - 1e-9 <= bounds.by_rotation(n)
    assert [bounds.by_pruning(n) for n in (1, 6, 7, 13)] == [2, 2, 4, 8]
    shapes = [(q, g) for q in range(1, 30) for g in range(30)]
    for n in range(1, 16):
        assert bounds.by_grammars(n) == min(
            q + g for q, g in shapes if (3 * q + 1) ** 2 * (g + 1) >= 2 ** (n - 1)
        )


def test_where_the_printed_bounds_first_prove_a_gap():
    def first(family, bound):
        return next(n for n in range(1, 50) if bound(n) > hdpda.catalogue(f"{family}_{n}").size)

    assert first("C", bounds.by_grammars) == first("Cv", bounds.by_grammars) == 25
    assert (first("L", bounds.by_rotation), first("Lv", bounds.by_pruning)) == (12, 37)


@pytest.mark.parametrize(("automaton_class", "status"), [("dpda", 1), ("hd", 1), ("pda", 0)])
def test_an_automaton_below_a_bound_for_its_class_fails_the_table(replayed, automaton_class, status):
    columns = column("hd", "lower", 3), column(automaton_class, "upper", 2), column("hd", "upper", 3)
    assert replayed(table(*columns))[0] == status


def test_the_folder_gets_tables_and_with_matplotlib_plots(replayed, monkeypatch, tmp_path):
    statement = table(column("hd", "lower", 2), column("dpda", "upper", 3))
    with monkeypatch.context() as patch:
        patch.setattr(command, "find_spec", lambda name: None)
        status, printed = replayed(statement, output=str(tmp_path / "new"))
    assert status == 0 and "[plots]" in printed.err
    assert sorted(path.name for path in (tmp_path / "new").iterdir()) == ["L_n.md", "L_n.tex", "results.md"]
    assert "| 2 | 4 | 6 |" in (tmp_path / "new/L_n.md").read_text("utf-8")
    assert r"HD-{}PDA $\geq$ paper" in (tmp_path / "new/L_n.tex").read_text("utf-8")
    pytest.importorskip("matplotlib")
    replayed(statement, output=str(tmp_path))
    assert (tmp_path / "L_n.png").read_bytes().startswith(b"\x89PNG") and (tmp_path / "L_n.pdf").exists()


def test_a_selection_brings_what_it_rests_on():
    def keys(*only):
        return [statement.key for statement in replay.chosen(only)]

    assert keys("6.1") == ["6.1", "6.2", "6.3", "6.5"]
    assert keys("sizes") == ["sizes-c_n", "sizes-l_n", "sizes-cv_n", "sizes-lv_n"]
    assert "section-10" in keys("10") and len(set(keys())) == len(replay.STATEMENTS)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"only": ["4.9"]}, "no result `4.9`"),
        ({"only": ["4.2,"]}, "no result ``"),
        ({"jobs": 0}, "--jobs"),
        ({"timeout": -1}, "--timeout"),
        ({"output": "-"}, "folder"),
        ({"output": __file__}, "no folder can be made"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(hdpda.InputError, match=message):
        command.paper(**options)


def test_the_manual_lists_every_result():
    page = (ROOT / "docs/methods/paper.md").read_text("utf-8")
    assert [statement.title for statement in replay.STATEMENTS if statement.title not in page] == []


@needs_reference
def test_every_numbered_result_has_its_line():
    names = {"thm": "Theorem", "lem": "Lemma", "rem": "Remark", "exa": "Example", "cor": "Corollary"}
    names |= {"clm": "Claim", "defi": None}
    titles = []
    for number, section in enumerate((REFERENCE / "paper/paper.tex").read_text("utf-8").split(r"\section{")):
        found = re.findall(rf"\\begin{{({'|'.join(names)})}}", section)
        titles += [f"{names[name]} {number}.{at}" for at, name in enumerate(found, 1) if names[name]]
    assert [statement.title for statement in replay.STATEMENTS if "." in statement.key] == titles
