"""The `.pda` and `.ats` formats: what they mean, what they refuse, and what they warn of."""

import csv
from dataclasses import replace

import pytest
from support import REFERENCE, cli, needs_reference, words_up_to

import hdpda
from hdpda.automata.classes import is_deterministic
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Kind, Rule
from hdpda.automata.runs.membership import accepts
from hdpda.benchmarks.random_automata import random_vpa
from hdpda.formats.automata.files import read_automata
from hdpda.formats.text import MAX_BYTES, MAX_RULES


def test_every_form_of_a_rule():
    automaton = hdpda.parse(
        """p a -> q          // a comment
           q ε [_] → p PUSH X Y
           final "q" // headers come anywhere
           q EPS [X] -> q pop push Y
           final # [Y] -> push//x pop
           Initial p
           "q" "a" -> "eps" pop
           p a -> q"""
    )
    assert automaton.states == ("p", "q", "final", "push//x", "eps")
    assert automaton.rules == (
        Rule(0, 0, ANY, 1, False, ()),
        Rule(1, EPSILON, BOTTOM, 0, False, (0, 1)),
        Rule(1, EPSILON, 0, 1, True, (1,)),
        Rule(2, 1, 1, 3, True, ()),
        Rule(1, 0, ANY, 4, True, ()),
    )
    assert (automaton.initial, automaton.final, automaton.lines) == ((0,), {1}, (1, 2, 4, 5, 7))


def test_escapes():
    automaton = hdpda.parse(r'initial "a b" "\"\\\n" "\u00e9" "\alpha" alpha "" "//"')
    assert automaton.states == ("a b", '"\\\n', "é", "\\alpha", "alpha", "", "//")


def test_a_rule_said_twice_is_no_choice():
    assert is_deterministic(hdpda.parse("initial p\np a -> p\np a [X] -> p pop push X\np b -> p push X"))


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("p a q", "a rule needs `->`"),
        ("p a->q", "a blank on each side"),
        ("p a –> q", "not the arrow"),
        ("p -> q", "a state, a letter"),
        ("p a X -> q", "a state, a letter"),
        ("p a ->", "target state is missing"),
        ("p a -> q -> r", "unexpected `->`"),
        ("p a [] -> q", "names no symbol"),
        ("p a [_] -> q pop", "cannot be popped"),
        ("p a [X] -> q pop X", "takes no symbol"),
        ("p a -> q psuh X", "did you mean `push`"),
        ("p a -> q push", "at least one symbol"),
        ("p a -> q push _", "reserved"),
        ("p a -> q # why", "comment starts with `//`"),
        ("# p a -> q", "comment starts with `//`"),
        ('p "a -> q', "closing"),
        ("fianl q", "did you mean `final`"),
        ("final: q", "did you mean `final`"),
        ("start q", "did you mean `initial`"),
        ("Accept: q", "did you mean `final`"),
        ("calls c\nalphabet a", "keep one style"),
        ("calls c\nreturns c", "keep one kind"),
        ("calls c\np c -> p", "push exactly one"),
        ("calls c\np c -> p push X X", "push exactly one"),
        ("returns r\np r -> p", "is a return"),
        ("returns r\np r [X] -> p", "is a return"),
        ("internals a\np a -> p pop", "neither push nor pop"),
        ("internals a\np eps -> p", "no ε-rules"),
        ("internals a\np b -> p", "not declared"),
        ("\0", "binary"),
    ],
)
def test_bad_pda(lines, cause):
    with pytest.raises(hdpda.InputError, match=cause) as caught:
        hdpda.parse(f"initial p\n{lines}\n")
    assert caught.value.line == 2 + lines.count("\n")


@pytest.mark.parametrize(
    ("lines", "warning"),
    [
        ("p a [Z] -> p", "line 2: `Z` is tested but never pushed"),
        ("p λ -> p", "line 2: `λ` is read as a letter"),
        ("p a -> p push λ", "line 2: `λ` is pushed as a symbol"),
        ("p a,b -> p", "line 2: `a,b` is read as one letter"),
        ("p a[_] -> p", "line 2: `a[_]` is read as one letter"),
        ("p a -> pop", "line 2: `pop` is read as the target"),
        ("p a -> p push X pop", "line 2: `pop` is pushed as a symbol"),
        ("p a -> p push X # why", "line 2: `#` and what follows it are pushed"),
        ("p a -> p push XX\np b -> p push X", "line 2: `XX` is pushed as one symbol"),
        ("alphabet a\np b -> p", "line 3: `b` is not in the `alphabet` line"),
        ("final q", "the final state `q` is unreachable"),
        ("initial q, r", "`q,` is read as one name"),
    ],
)
def test_slips(lines, warning):
    (found,) = hdpda.parse(f"initial p\n{lines}").warnings
    assert found.startswith(warning)


def test_many_slips_are_cut_short():
    warnings = hdpda.parse("initial p\nfinal " + " ".join(f"q{i}" for i in range(30))).warnings
    assert warnings[10:] == ("and 20 more warnings",)


SCRIPT = """/* NestedWordAutomaton hidden = ( callAlphabet = {} ); */
print("FiniteAutomaton quoted = ( alphabet = {} ); // not a comment");
NestedWordAutomaton first = (
    callAlphabet = {a}, internalAlphabet = {a "b c" a}, returnAlphabet = {r},
    states = {p "q" x/y}, initialStates = {"p"}, finalStates = {q},
    callTransitions = { (p a q) // (p a p)
        (p a q) },
    internalTransitions = { (q a x/y) (x/y /* two
        lines */ "b c" q) },
    returnTransitions = { (q p r q)
        (q r p) }
);
NestedWordAutomaton computed = (complement(first));
PetriNet net = ( alphabet = {a}, places = {p}, transitions = { ({p} a {p}) } );
FiniteAutomaton second = (alphabet = {}, states = {}, initialStates = {}, finalStates = {}, transitions = {});
"""


def test_a_script():
    first, second = read_automata(SCRIPT, None)
    assert (first.name, second.name, second.states) == ("first", "second", ())
    assert dict(zip(first.letters, first.kinds, strict=True)) == {
        "a": Kind.INTERNAL, "b c": Kind.INTERNAL, "a<": Kind.CALL, "r": Kind.RETURN,
    }  # fmt: skip
    assert (first.symbols, first.lines) == (("p",), (6, 8, 8, 10))
    assert [warning[:8] for warning in first.warnings] == ["line 11:"]
    assert accepts(first, ["a<"]) and accepts(first, ["a<", "a", "b c", "r"])
    assert not accepts(first, ["a<", "r", "r"])


def test_picking_by_name(tmp_path):
    path = tmp_path / "three.ats"
    path.write_text(SCRIPT + SCRIPT.splitlines()[-1])
    assert hdpda.load(path, name="second'").name == "second'"
    for name in (None, "third"):
        with pytest.raises(hdpda.InputError, match="it has first, second, second'"):
            hdpda.load(path, name=name)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("(q p r q)", "(q nobody r q)", 10, "state `nobody` is not declared"),
        ("(q p r q)", "(q p a q)", 10, "add it to `returnAlphabet`"),
        ("finalStates = {q}", "finalStates = {z}", 5, "state `z` is not declared"),
        ("(q a x/y)", "(q a)", 8, r"must be \(from letter to\)"),
        ("(q a x/y)", "(q a x/y", 8, "closing bracket"),
        ("finalStates = {q},", "", 12, "lacks `finalStates`"),
        ("finalStates = {q}", "finalState = {q}", 5, "one of finalStates"),
        ("callAlphabet = {a}", "callAlphabet {a}", 4, "expected `=`"),
        ("Automaton first", "Automata first", 4, "unknown type"),
        ("lines */", "lines", 8, "comment never ends"),
        ("{a}, places", '{"a}, places', 14, "never ends"),
        ("transitions = {});\n", "transitions = {\n", 15, "the file ends"),
        (SCRIPT, 'parseAutomata("other.ats");', 1, "includes `other.ats`, which cannot be read"),
        (SCRIPT, "", 1, "defines no"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_ats(old, new, line, cause):
    with pytest.raises(hdpda.InputError, match=cause) as caught:
        read_automata(SCRIPT.replace(old, new), "a.ats", "ats")
    assert (caught.value.file, caught.value.line) == ("a.ats", line)


def test_ats_keeps_the_language_and_the_verdict_or_refuses():
    verdicts = []
    for seed in range(120):
        automaton = random_vpa(seed)
        try:
            back = hdpda.parse(hdpda.dumps(automaton, format="ats"))
        except hdpda.InputError as error:
            assert "no return on the empty stack" in error.message
            continue
        assert all(accepts(back, word) == accepts(automaton, word) for word in words_up_to("cra", 3)), seed
        verdicts.append(hdpda.check(back, timeout=0).verdict)
        assert verdicts[-1] == hdpda.check(automaton, timeout=0).verdict, seed
    assert min(verdicts.count("hd"), verdicts.count("not-hd")) >= 5


def test_ats_refuses_a_general_pda():
    with pytest.raises(hdpda.InputError, match="letters decide the stack move"):
        hdpda.dumps(hdpda.catalogue("B_2"), format="ats")


def test_ats_keeps_epsilon_moves():
    automaton = hdpda.parse("initial p\nfinal q\np a -> p\np eps -> q")
    assert hdpda.parse(hdpda.dumps(automaton, format="ats")) == automaton


def test_dumps_warns_when_the_verdict_may_change():
    automaton = hdpda.parse("initial p q\nfinal f\np a -> f\nq b -> f")
    with pytest.warns(UserWarning, match="may change the verdict"):
        hdpda.dumps(automaton, format="jff")
    assert "<initial/>" in hdpda.dumps(replace(automaton, initial=()), format="jff")


def test_limits(tmp_path):
    with open(tmp_path / "huge.pda", "wb") as stream:
        stream.truncate(MAX_BYTES + 1)
    with pytest.raises(hdpda.InputError, match="limit of 64 MiB"):
        hdpda.load(tmp_path / "huge.pda")
    for format, rule in (("pda", "->\n"), ("ats", "()")):
        with pytest.raises(hdpda.InputError, match="limit of 2,000,000 rules"):
            hdpda.parse(rule * (MAX_RULES + 1), format=format)


def test_missing_empty_and_misnamed_files(tmp_path):
    (tmp_path / "empty.pda").write_text("// nothing\n")
    (tmp_path / "script.pda").write_text(SCRIPT)
    causes = {
        "absent.pda": "check the path",
        "empty.pda": "empty",
        "script.pda": r"looks like \.ats",
        "": "path",
    }
    for name, cause in causes.items():
        with pytest.raises(hdpda.InputError, match=cause) as caught:
            hdpda.load(tmp_path / name)
        assert caught.value.file == str(tmp_path / name)


def test_convert(tmp_path):
    target = tmp_path / "out.ATS"
    assert cli("convert", "late_1", "-o", target).returncode == 0
    before = target.read_text()
    assert before.startswith("NestedWordAutomaton late_1 = (")
    refused = cli("convert", "-", "-o", target, stdin="initial p\np a q")
    assert (refused.returncode, refused.stderr[:10]) == (2, "<stdin>:2:")
    assert target.read_text() == before


@needs_reference
def test_the_corpus_has_the_listed_automata():
    with open(REFERENCE / "corpus" / "ats_verdicts.csv", encoding="utf-8", newline="") as table:
        rows = [row for row in csv.DictReader(table) if int(row["states"]) < 500]
    rows = [row for row in rows if (REFERENCE / "corpus" / row["file"]).stat().st_size < 100_000]
    scripts = {file: hdpda.load_all(REFERENCE / "corpus" / file) for file in {row["file"] for row in rows}}
    for row in rows:
        assert {a.name: len(a.states) for a in scripts[row["file"]]}[row["name"]] == int(row["states"])
