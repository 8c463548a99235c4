"""DOT as AALpy saves it, judged by AALpy, and as LearnLib and people write it."""

import random

import pytest
from aalpy.automata import Sevpa, SevpaAlphabet, Vpa
from aalpy.utils import (
    generate_random_dfa,
    generate_random_mdp,
    generate_random_mealy_machine,
    generate_random_moore_machine,
    save_automaton_to_file,
)
from support import words_up_to

import hdpda
from hdpda.automata.runs.membership import accepts


def saved(machine):
    return save_automaton_to_file(machine, file_type="string")


def assert_same_language(machine, letters):
    ours, accepted = hdpda.parse(saved(machine)), 0
    for word in words_up_to(letters, 4):
        machine.reset_to_initial()
        theirs = [machine.initial_state.is_accepting, *map(machine.step, word)][-1]
        assert accepts(ours, word) == bool(theirs), word
        accepted += bool(theirs)
    return accepted


def test_dfas():
    random.seed(0)
    assert sum(assert_same_language(generate_random_dfa(4, ["a", "b c"], 2), ["a", "b c"]) for _ in range(10))


def test_vpas():
    accepted = 0
    for seed in range(15):
        rng, states = random.Random(seed), ["p", "q", "r"]
        setup = {
            state: (
                rng.random() < 0.6,
                {
                    "(": [(rng.choice(states), "push", rng.choice("X("))],
                    ")": [(rng.choice(states), "pop", top) for top in "X("],
                    "x": [(rng.choice(states), None, None)],
                },
            )
            for state in states
        }
        accepted += assert_same_language(Vpa.from_state_setup(setup, init_state_id="p"), "()x")
    assert accepted > 30


def test_single_entry_vpas():
    setup = {
        "q0": (False, {")": [("q1", "pop", ("q0", "("))], "x": [("q1", None, None)]}),
        "q1": (True, {")": [("q1", "pop", ("q0", "(")), ("q0", "pop", ("q1", "("))]}),
    }
    alphabet = SevpaAlphabet(["x"], ["("], [")"])
    assert assert_same_language(
        Sevpa.from_state_setup(setup, init_state_id="q0", input_alphabet=alphabet), "()x"
    )
    learnlib = """digraph g { s0 [shape="circle" label="L0"]; s1 [shape="doublecircle" label="L1"];
        s0 -> s1 [label="r/(L0,c)"]; s1 -> s1 [label="r/(L0,c)"]; __start0 -> s0; }"""
    automaton = hdpda.parse(learnlib)
    assert ["".join(w) for w in words_up_to("cr", 4) if accepts(automaton, w)] == ["cr", "ccrr"]
    assert accepts(hdpda.parse(learnlib, accept="final-state"), "ccr")


@pytest.mark.parametrize(
    "start",
    [
        '"" [shape=none, label = ""]; "" -> p',
        "s [shape=None]; s -> p",
        "s [style=invis]; s -> p [label=start]",
    ],
)
def test_ways_to_mark_the_initial_state(start):
    assert hdpda.parse(f'digraph "" {{ p [peripheries=2]; {start}; p -> p [label=a] }}') == hdpda.parse(
        "initial p\nfinal p\np a -> p"
    )


def test_as_people_draw_them():
    text = """/* an NFA */ digraph "two words" { rankdir=LR
        node [shape=doublecircle] q r; node [shape=circle]
        init [shape=point]; init -> p
        p -> q [label=a]
        p -> q -> r [label="ε"]
        r -> r [label="b, c"] // a list
    }"""
    automaton = hdpda.parse(text, labels="intended")
    assert (automaton.lines, automaton.warnings) == ((4, 5, 5, 6, 6), ())
    assert hdpda.equal(automaton, hdpda.load("re:a?[bc]*")).holds
    assert "line 6: `b, c` is one letter; --labels intended" in hdpda.parse(text).warnings[0]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (saved(generate_random_mealy_machine(2, ["a", "b"], ["x", "y"])), 4, "Mealy"),
        (saved(generate_random_moore_machine(2, ["a", "b"], ["x", "y"])), 4, "Moore"),
        (saved(generate_random_mdp(3, 2, 2)), 5, "chances"),
        (hdpda.draw(hdpda.catalogue("L_2")).dot(), 6, "picture"),
        ("digraph {\n a -> b [label=x] }", 1, "no state is initial"),
        ("digraph { __start0 -> a\n a -> b }", 2, "no letter"),
        ("digraph {\n\n a -> ; }", 3, "syntax error near ';'"),
        ("digraph { a, b -> c, d }", 1, "two groups"),
        ("graph { a -- b }", 1, "digraph"),
        ("digraph { a }\ndigraph { b }", 2, "one graph"),
        ("digraph " + "{" * 100_000, 1, "limit"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else value,
)
def test_refusals(text, line, cause, capfd):
    with pytest.raises(hdpda.InputError, match=cause) as refusal:
        hdpda.parse(text)
    assert (refusal.value.line, capfd.readouterr().err) == (line, "")


def drawn(statements, kind="digraph"):
    return hdpda.parse(f"{kind} {{ __start0 -> p; q [shape=DoubleCircle];\n{statements}\n}}")


@pytest.mark.parametrize(
    "statements",
    [
        'charset="unheard-of"; p -> q [label="é"]',
        'charset=latin1; p -> q [label="é"]',
        'p -> q [label="&eacute;"]; q -> p [style=invis]',
        'p -> "%1" [label="ε"]; "%1" -> q [label="é"]',
        'p -> q [label="é"] # an open " and {',
    ],
)
def test_labels_are_read_as_drawn(statements):
    automaton = drawn(statements)
    assert automaton.letters == ("é",) and accepts(automaton, "é")


@pytest.mark.parametrize(
    ("statements", "kind", "cause"),
    [
        ("p -> q [label=a]; p -> q [label=b]", "strict digraph", "merges"),
        ("p -> q [key=1, label=a]; p -> q [key=1, label=b]", "digraph", "merges"),
        ("q -> p [label=a, dir=back]", "digraph", "dir=back"),
        ("p -> " * 30_000 + "q [label=a]", "digraph", "Graphviz says"),
    ],
    ids=lambda value: value[:20],
)
def test_no_edge_is_lost_in_silence(statements, kind, cause):
    with pytest.raises(hdpda.InputError, match=f"line 2: .*{cause}"):
        drawn(statements, kind)


def test_stack_moves_in_other_spellings():
    assert accepts(drawn('p -> p [label="ε / push(X)"]; p -> q [label="a / pop(X)"]'), "a")
    assert "is one letter" in drawn('p -> q [label="a, Z / AZ"]').warnings[0]


def test_learnlib_draws_the_calls_of_a_single_entry_vpa():
    text = """digraph g { s0 [label="L0"]; s1 [label="L1"]; s2 [shape="doublecircle" label="L2"];
        s0 -> s1 [label="a"]; s1 -> s1 [label="a"]; s1 -> s1 [label="i"];
        s1 -> s1 [label="b/(L1,a)"]; s1 -> s2 [label="b/(L0,a)"]; __start0 -> s0; }"""
    automaton = hdpda.parse(text)
    words = ["ab", "aiabb", "aab", "abab", "iab", "abb"]
    assert [word for word in words if hdpda.run(automaton, word, timeout=0).holds] == ["ab", "aiabb"]
    assert not automaton.warnings


def test_procedures_are_not_taken_for_letters():
    text = """digraph g { s0 [label="F 0"]; s1 [shape="doublecircle" label="F 1"];
        s0 -> s1 [style="bold" label="F"]; __start0 -> s0; }"""
    with pytest.raises(hdpda.InputError, match="procedural"):
        hdpda.parse(text)
    assert hdpda.parse(text.replace('label="F"', 'label="a"')).letters == ("a",)
