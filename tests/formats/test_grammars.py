"""Grammars and their parsers, judged by pyformlang."""

import re
from random import Random

import pytest
from pyformlang.cfg import CFG
from support import REFERENCE, cli, needs_reference, words_up_to

import hdpda
from hdpda.automata.runs.membership import accepts
from hdpda.benchmarks.random_automata import random_pda

PARSERS = ["top-down", "bottom-up"]
WORDS = list(words_up_to("ab", 4))


def random_grammar(seed):
    """With left recursion, ε-productions, unit cycles and useless symbols, as they come."""
    rng = Random(seed)
    return [
        (head, rng.choices("SABaabb", k=rng.choice([0, 1, 1, 2, 2, 3])))
        for head in ["S", "A", "B", *rng.choices("SSAB", k=3)]
    ]


def jflap(productions):
    rows = (f"<production><left>{x}</left><right>{''.join(y)}</right></production>\n" for x, y in productions)
    return f"<structure><type>grammar</type>\n{''.join(rows)}</structure>"


@pytest.mark.parametrize("parser", PARSERS)
def test_a_parser_has_the_language_of_its_grammar(parser, runs=50):
    accepted = 0
    for seed in range(runs):
        productions = random_grammar(seed)
        text = "\n".join(f"{head} -> {' '.join(body) or 'ε'}" for head, body in productions)
        automaton, judge = hdpda.parse(text, parser=parser), CFG.from_text(text)
        expected = [word for word in WORDS if judge.contains(word)]
        assert [word for word in WORDS if accepts(automaton, word)] == expected, text
        assert hdpda.parse(jflap(productions), parser=parser) == automaton
        assert hdpda.parse(text.replace(" ", ""), parser=parser) == automaton
        accepted += len(expected)
    assert accepted > runs


def test_what_build_grammar_writes_reads_back():
    for seed in range(25):
        automaton = random_pda(seed)
        back = hdpda.parse(hdpda.build("grammar", automaton, timeout=0))
        assert all(accepts(back, word) == accepts(automaton, word) for word in WORDS[:15]), seed


def productions_of(text):
    origins = hdpda.parse(text, format="cfg").origins
    return "; ".join(origin.removeprefix("expand ") for origin in origins if origin.startswith("expand "))


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("S → aSb | λ", "S -> a S b; S -> ε"),
        ("S->0S1|01", "S -> 0 S 1; S -> 0 1"),
        ("S -> (S)S |", "S -> ( S ) S; S -> ε"),
        ("S -> SS | (S) | ()", "S -> S S; S -> ( S ); S -> ( )"),
        ("E -> E+E | (E) | id", "E -> E + E; E -> ( E ); E -> id"),
        ("E -> TE'\nE' -> +TE' | ε\nT -> x", "E -> T E'; E' -> + T E'; E' -> ε; T -> x"),
        ("# note\nS -> a # S // note\n  | b |\n  c", "S -> a # S; S -> b; S -> c"),
        ("S -> IF E THEN S ELSE S | E\nE -> ID", "S -> IF E THEN S ELSE S; S -> E; E -> ID"),
        (
            "<a list> ::= <a list>','<x> | <x>\n<x> ::= \"x\"",
            '"<a list>" -> "<a list>" , <x>; "<a list>" -> <x>; <x> -> x',
        ),
        ("S -> '|' S | \"->\" | ''", 'S -> "|" S; S -> "->"; S -> ε'),
        ("e -> e <= e | e < e | n", "e -> e <= e; e -> e < e; e -> n"),
        ("/* two\nlines */\n1. S => aS’   # the first\n2. S’ \\to “b” ∣ ε", "S -> a S'; S' -> b; S' -> ε"),
        ("S -> A A2 | '’'\nA -> a", "S -> A A2; S -> ’; A -> a"),
        ("⟨A B⟩ → ⟨A B⟩+⟨C⟩ | ⟨empty⟩", '"<A B>" -> "<A B>" + <C>; "<A B>" -> ε'),
        ("S -> ⟨ S ⟩ | ⟨a⟩", "S -> ⟨ S ⟩; S -> ⟨a⟩"),
        ("S → aSa,\nS → b,\nS → λ.", "S -> a S a; S -> b; S -> ε"),
        ("D -> 0 | 1 | ... | 4", "D -> 0; D -> 1; D -> 2; D -> 3; D -> 4"),
        ("D -> 0 | 2 | ... | 8", "D -> 0; D -> 2; D -> ...; D -> 8"),
        ("1: S -> 'a' S\n2: S -> b", "S -> a S; S -> b"),
        ("E ::= E + E | E*E | (E) | 'id'", "E -> E + E; E -> E * E; E -> ( E ); E -> id"),
        ("S -> 'x' '=' E ;\nE -> 'y'", "S -> x = E ;; E -> y"),
        ("start B\nA -> a\nB -> A A", "A -> a; B -> A A"),
    ],
)
def test_as_people_type_them(text, meant):
    assert productions_of(text) == meant


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("S -> a S B\n\na B -> a b", 3, "`a B -> a b` is not context-free"),
        ("S -> aSBC | aBC\nCB -> BC", 2, "`CB -> BC` is not context-free"),
        ("S -> a B\nB -> b\naB -> b a", 3, "`aB -> b a` is not context-free"),
        ("Start -> aStartb | ε", 1, "holds a variable"),
        ("S -> a\n -> b", 2, "not context-free"),
        (jflap([("S", "aB"), ("aB", "b")]), 3, "`aB -> b` is not context-free"),
        ("S -> aSb | id", 1, "`id` is ambiguous"),
        ("S -> a S b | ab", 1, "`ab` is ambiguous"),
        ("S -> 0A1 | 1\nA -> 0\nA1 -> 1", 1, "two ways"),
        ("S -> aA, A -> b", 1, "its own line"),
        ('S -> "a" { S }', 1, "EBNF"),
        ("R -> R '|' R | R* | a", 1, "EBNF or letters"),
        ("S -> a\nb c", 2, "no production"),
        ('S -> "a', 1, "not closed"),
        ("format hdpda-grammar version 2\nS -> a", 1, "upgrade"),
    ],
)
def test_refusals(text, line, cause):
    with pytest.raises(hdpda.InputError, match=cause) as refusal:
        hdpda.parse(text)
    assert refusal.value.line == line


def test_useless_and_undefined_symbols_are_named():
    warnings = hdpda.parse("S -> a | A | X\nA -> A a\nB -> b").warnings
    assert [re.search("`(.)`", warning)[1] for warning in warnings] == ["X", "A", "B"]


@pytest.mark.parametrize(
    ("text", "verdicts"),
    [
        ("S -> a S b | eps", ["hd", "hd"]),
        ("S -> S a | b", ["not-hd", "hd"]),
        ("S -> A x y | B x z\nA -> a\nB -> a", ["not-hd", "not-hd"]),
    ],
)
def test_whether_a_parser_backtracks(text, verdicts):
    answers = (hdpda.check(hdpda.parse(text, parser=parser), end_marker=True) for parser in PARSERS)
    assert [answer.verdict for answer in answers] == verdicts


def test_a_failure_is_told_in_productions_and_lines():
    grammar = "S -> A x y | B x z | C\nA -> a b\nB -> a b\nC -> c b"
    told = cli("check", "-", "--end-marker", "--parser", "bottom-up", stdin=grammar).stdout
    assert "After `a b`, with `x` next" in told and "state" not in told
    assert re.search(r"reduce A -> a b +\(line 2\) +loses +a b x z\n +reduce B -> a b +\(line 3\)", told)
    assert "C -> c b" not in told  # which the stack rules out
    automaton = hdpda.parse("S -> A | a\nA -> S | a b")
    answer = hdpda.check(automaton, end_marker=True)
    assert answer.choice.detours == ("expand S -> A",)
    assert "expand S -&gt; a" in hdpda.html_report(automaton, answer, end_marker=True)


def test_runs_are_told_in_productions():
    assert "expand S -> a S b" in cli("run", "-", "ab", stdin="S -> aSb | ε").stdout


@needs_reference
def test_public_jflap_grammars():
    for number in range(1, 17):
        path = REFERENCE / f"corpus/jff/grammar-{number:02}.jff"
        found = re.findall(r"<left>(.)</left>\s*(?:&#13;\s*)?<right(?:/>|>(.*)</right>)", path.read_text())
        text = "\n".join(f"{head} -> {' '.join(body) or 'ε'}" for head, body in found)
        judge, automaton = CFG.from_text(text, found[0][0]), hdpda.load(path)
        assert all(
            accepts(automaton, w) == judge.contains(w) for w in words_up_to(automaton.letters[:4], 3)
        ), path


@pytest.mark.parametrize(
    "right",
    [
        "S || a | a",
        "aSb | ∈",
        "a S | a-z",
        "a S | a | ... | z",
        "( a | b ) S | c",
        "a { , a }",
        "a / ε",
        "a .",
        "'a'+ | b",
        "( a b ) *",
    ],
)
def test_signs_that_may_mean_more_get_a_warning(right):
    assert len(hdpda.parse(f"S -> {right}").warnings) == 1
