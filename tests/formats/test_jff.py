"""JFLAP files: read as JFLAP runs them, with the same letter game, and written back."""

import csv
from collections import Counter
from dataclasses import replace

import pytest
from oracles import jflap as oracle
from oracles.jflap import Jflap, Ours, jff, losing_depth, random_jflap
from support import REFERENCE, cli, needs_reference, words_up_to

import hdpda
from hdpda.automata.classes import as_vpa, is_deterministic
from hdpda.automata.runs.membership import accepts
from hdpda.benchmarks.random_automata import random_pda
from hdpda.formats.automata.files import written

MODES = ["final-state", "empty-stack", "both"]
WORDS = ["".join(word) for word in words_up_to("ab", 4)]


@pytest.mark.parametrize("accept", MODES)
def test_an_import_keeps_the_letter_game(accept):
    seen = Counter()
    for seed in range(350):
        transitions, final = random_jflap(seed)
        theirs = Jflap(transitions, final, accept)
        ours = Ours(hdpda.parse(jff(transitions, final), accept=accept))
        depths = [losing_depth(theirs, 3, marker) for marker in (False, True)]
        assert [losing_depth(ours, 3, marker) for marker in (False, True)] == depths, seed
        seen[tuple(depth is None for depth in depths)] += 1
    assert min(seen[True, True], seen[False, True], seen[False, False]) >= (1 if accept == "both" else 5)


@pytest.mark.parametrize("accept", MODES)
def test_an_import_keeps_the_language(accept):
    accepted = 0
    for seed in range(150):
        transitions, final = random_jflap(seed, reads=("", "a", "b", "a", "b", "ab", "aa", "aba"))
        theirs = Jflap(transitions, final, accept)
        ours = hdpda.parse(jff(transitions, final), accept=accept)
        expected = [word for word in WORDS if oracle.accepts(theirs, word)]
        assert [word for word in WORDS if accepts(ours, word)] == expected, seed
        accepted += len(expected)
    assert accepted > 20


@pytest.mark.parametrize("accept", MODES)
@pytest.mark.parametrize(
    "transitions",
    [
        [(0, "a", "", "AB", 0), (0, "b", "AB", "", 0), (0, "b", "AA", "", 0), (0, "c", "A", "", 0)],
        [(0, "a", "Z", "AAAZ", 0), (0, "ab", "A", "", 0), (0, "ac", "A", "", 0), (0, "b", "Z", "", 0)],
    ],
)
def test_long_labels_add_no_choice(transitions, accept):
    assert is_deterministic(hdpda.parse(jff(transitions, {0}), accept=accept))


def test_names_lines_and_visibility_stay():
    automaton = hdpda.parse(jff([(0, "a", "Z", "AZ", 0), (0, "b", "A", "", 1), (1, "c", "Z", "", 2)], {2}))
    assert (automaton.states, automaton.symbols, automaton.lines) == (("q0", "q1", "q2"), ("A",), (5, 6, 7))
    assert as_vpa(automaton) is not None
    assert not automaton.warnings


def test_jflap_4_and_repeated_names():
    text = """<structure><type>fa</type>
        <state id="7"><initial/></state><state id="8" name="q7"><final/></state>
        <transition><from> 7 </from><to>8</to><read>[a-c]</read></transition></structure>"""
    automaton = hdpda.parse(text)
    assert (automaton.states, automaton.letters) == (("q7", "q7'"), ("a", "b", "c"))
    assert accepts(hdpda.parse(text.replace(">fa<", ">pda<")), "[a-c]")


@pytest.mark.parametrize(
    ("labels", "warning"),
    [
        (("a", "z", "Az"), "starts with a capital `Z`"),
        (("λ", "", ""), "leave the label empty"),
        (("a", "", "ε"), "leave the label empty"),
        (("a-z", "", ""), "not a range"),
        (("a,b", "", ""), "not a list"),
        (("a ", "", ""), "holds a blank"),
        (("a", "", "LIFE"), "4 symbols, not one"),
        (("a", "", "Z0"), "2 symbols, not one"),
        (("ab", "", ""), "share their common prefixes"),
    ],
)
def test_slips(labels, warning):
    warnings = hdpda.parse(jff([(0, *labels, 0)], {0})).warnings
    assert any(text.startswith("line 3: ") and warning in text for text in warnings)


def finite(*edges, final=(3,)):
    return jff([(p, label, "", "", q) for p, label, q in edges], final, kind="fa")


def test_any_bracket_starts_a_range():
    automaton = hdpda.parse(finite((0, "[a-zA-Z]", 1), (0, "a", 2), (1, "0", 3), (2, "1", 3)))
    assert hdpda.check(automaton, timeout=0).verdict == "not-hd"
    assert accepts(automaton, "z0") and not accepts(automaton, "Z0")
    assert "as `[a-z]` and drops the rest" in automaton.warnings[0]
    assert hdpda.parse(finite((0, "x[a,c", 3))).letters == ("a", "b", "c")
    assert "JFLAP fails" in hdpda.parse(finite((0, "[", 3))).warnings[0]


@pytest.mark.parametrize(
    ("read", "letters"),
    [
        ("<read>a</read><read>b</read>", ("b",)),
        ("<read>a</read><read/>", ()),
        ("<read>a<!-- or -->b</read>", ("a",)),
        ("<read><![CDATA[a]]>b&amp;</read>", ("b", "&")),
    ],
)
def test_the_text_that_jflap_takes(read, letters):
    automaton = hdpda.parse(finite((0, "a", 3)).replace("<read>a</read>", read))
    assert automaton.letters == letters and "as in JFLAP" in automaton.warnings[0]


def test_ids_are_numbers():
    assert accepts(hdpda.parse(finite((0, "a", 3)).replace("<to>3", "<to>03")), "a")


@pytest.mark.parametrize(
    ("label", "words"),
    [
        ("λ", {""}),
        ("a, b", {"a", "b"}),
        ("ab,ε", {"ab", ""}),
        (",", {","}),
        ("[a-cX]", {"a", "b", "c", "X"}),
        ("0-2", {"0", "1", "2"}),
    ],
)
def test_intended_labels(label, words):
    text = jff([(0, label, "ε", "λ", 1)], {1})
    automaton = hdpda.parse(text, labels="intended")
    assert {"".join(w) for w in words_up_to(automaton.letters, 2) if accepts(automaton, w)} == words
    assert not automaton.symbols and any("--labels intended" in each for each in hdpda.parse(text).warnings)


def version8(kind, **parts):
    body = "".join(f'<structure type="{name}">{content}</structure>\n' for name, content in parts.items())
    return f'<structure type="editor_panel"><structure type="{kind}">\n{body}</structure></structure>'


def tags(tag, contents):
    return "".join(f"<{tag}>{content}</{tag}>" for content in contents)


def test_jflap_8_automata_keep_the_language():
    def state(q):
        return f"<name>q{q}</name><id>{q}</id>"

    def long(label):
        return label.replace("Z", "Z0").replace("B", "Bb")

    for seed in range(40):
        transitions, final = random_jflap(seed, reads=("", "a", "b", "ab"))
        edges = (
            f"<input>{a}</input><pop>{long(x)}</pop><push>{long(y)}</push><from>{state(p)}</from><to>{state(q)}</to>"
            for p, a, x, y, q in transitions
        )
        text = version8(
            "pda",
            transition_set=tags("transition", edges),
            state_set=tags("state", map(state, range(3))),
            final_states=tags("state", map(state, final)),
            start_state=tags("state", [state(0)]),
            input_alph=tags("symbol", "ab"),
            stack_alph=tags("symbol", ["A", "Bb", "Z0"]),
            BOS_symbol="<value>Z0</value>",
        )
        for accept in MODES:
            ours, theirs = hdpda.parse(text, accept=accept), Jflap(transitions, final, accept)
            assert all(accepts(ours, word) == oracle.accepts(theirs, word) for word in WORDS), seed


def test_jflap_8_grammars_and_expressions():
    productions = [
        "<lhs>Rest</lhs><rhs/>",
        "<lhs>Rest</lhs><rhs>+idRest</rhs>",
        "<lhs>E</lhs><rhs>idRest</rhs>",
    ]
    grammar = version8(
        "grammar",
        terminal_alph=tags("symbol", ["id", "+"]),
        variable_alph=tags("symbol", ["E", "Rest"]),
        start_var="<value>E</value>",
        production_set=tags("production", productions),
    )
    assert accepts(hdpda.parse(grammar), ["id", "+", "id"]) and not accepts(hdpda.parse(grammar), [])
    expression = hdpda.parse(
        version8("regex", input_alph=tags("symbol", ["id", "x"]), exp="<exp>id*+x</exp>")
    )
    assert accepts(expression, ["id", "id"]) and not accepts(expression, ["id", "x"])


def test_a_hint_at_the_other_acceptance():
    text = jff([(0, "a", "", "", 0)])
    assert "--accept empty-stack" in hdpda.parse(text).warnings[0]
    assert "never empties" in hdpda.parse(text, accept="empty-stack").warnings[0]


GOOD = jff([(0, "a", "", "", 1)], {1})


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "empty"),
        ("\n\n" + GOOD.replace("</read>", ""), 6, "malformed XML: mismatched tag"),
        (GOOD[:-30], 4, "malformed XML"),
        (GOOD.replace(">a<", ">&x;<"), 4, "undefined entity"),
        ('<!DOCTYPE s SYSTEM "absent.dtd">' + GOOD.replace(">a<", ">&x;<"), 4, "undefined entity"),
        ('<!DOCTYPE s [<!ENTITY x "a">]>' + GOOD, 1, "entities are refused"),
        ("<a>" * 200, 1, "nested"),
        ("<svg/>", 1, "not JFLAP's"),
        ('<structure type="editor_panel"/>', 1, "JFLAP 8"),
        (GOOD.replace("pda", "turing"), 1, "`turing` is not read"),
        (GOOD.replace("<initial/>", ""), 1, "no initial state"),
        (GOOD.replace("<final/>", "<initial/>"), 3, "one initial state"),
        (GOOD.replace('id="1"', 'id="0"'), 3, "used twice"),
        (GOOD.replace("<to>1", "<to>5"), 4, "no state has the id 5"),
        (GOOD.replace(">a<", f">{'a' * 201}<"), 4, "limit"),
        (jff([(0, "a", "Z", "", 0)], kind="fa"), 3, "no stack"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_input(text, line, cause):
    with pytest.raises(hdpda.InputError, match=cause) as caught:
        hdpda.parse(text, format="jff")
    assert caught.value.line == line


def test_an_export_keeps_the_language_and_warns_of_merged_initial_states():
    for seed in range(80):
        automaton = random_pda(seed, symbols=seed % 3)
        text, warnings = written(automaton, "jff")
        back = hdpda.parse(text)
        assert [accepts(back, word) for word in WORDS] == [accepts(automaton, word) for word in WORDS], seed
        assert bool(warnings) == (len(automaton.initial) > 1)


def test_an_export_keeps_the_letter_game():
    for seed in range(150):
        automaton = random_pda(seed, epsilon=0)
        automaton = replace(automaton, initial=automaton.initial[:1])
        back = hdpda.parse(hdpda.dumps(automaton, format="jff"))
        assert losing_depth(Ours(back), 3, False) == losing_depth(Ours(automaton), 3, False), seed


def test_a_long_letter_cannot_be_exported(tmp_path):
    result = cli("convert", "-", "-o", tmp_path / "a.jff", stdin="initial p\np open -> p")
    assert (result.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "`open`" in result.stderr


@needs_reference
def test_the_corpus_words():
    corpus = REFERENCE / "corpus"
    with open(corpus / "jff_words.csv", encoding="utf-8", newline="") as table:
        rows = list(csv.DictReader(table))
    automata = {file: hdpda.load(corpus / file) for file in {row["file"] for row in rows}}
    copies = {file: hdpda.parse(hdpda.dumps(automaton, format="jff")) for file, automaton in automata.items()}
    for row in rows:
        for automaton in (automata[row["file"]], copies[row["file"]]):
            assert accepts(automaton, row["word"]) == (row["verdict"] == "accepted"), row
