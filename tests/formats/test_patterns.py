"""Regular expressions, judged by Python's `re`."""

import re
from random import Random

import pytest
from support import cli, cli_json, words_up_to

import hdpda
from hdpda.automata.classes import is_deterministic
from hdpda.automata.runs.membership import accepts

WORDS = ["".join(word) for word in words_up_to("ab1", 4)]
ATOMS = [*"aaabb1.", "()", "[ab]", "[^a]", r"\d", r"\W", "[0-9b]", r"\x61", "(?i:A)", "[]a]", r"\|", "[|(]"]
REPEATS = ["*", "+", "?", "*?", "{2}", "{0,2}", "{2,}", "{,1}", "{0}", "{1,3}"]


def random_pattern(rng, depth, atoms=ATOMS, repeats=REPEATS):
    if depth == 0 or rng.random() < 0.15:
        return rng.choice(atoms)
    one, other = (random_pattern(rng, depth - 1, atoms, repeats) for _ in "12")
    return rng.choice(
        [one + other, one + other, f"{one}|{other}", f"({one}|{other})", f"({one}){rng.choice(repeats)}"]
    )


def language(automaton):
    return [word for word in WORDS if accepts(automaton, word)]


def test_the_language_is_pythons(runs=120):
    for seed in range(runs):
        pattern = random_pattern(Random(seed), 3)
        automaton = hdpda.load(f"re:{pattern}")
        assert not automaton.has_epsilon
        assert language(automaton) == list(filter(re.compile(pattern).fullmatch, WORDS)), pattern


def test_each_place_is_a_state_in_both_notations():
    for seed in range(80):
        pattern = random_pattern(Random(seed), 4, "ab1ε", "*")
        automaton = hdpda.load(f"re:{pattern}")
        assert len(automaton.states) == 1 + len(re.findall("[ab1]", pattern))
        expression = pattern.replace("|", "+").replace("ε", "!")
        jflap = hdpda.parse(f"<structure><type>re</type><expression>{expression}</expression></structure>")
        assert jflap == automaton, pattern


@pytest.mark.parametrize(
    ("pattern", "verdict"),
    [
        ("ab|ac", "not-hd"),
        ("a(b|c)", "hd"),
        ("a|a", "hd"),
        ("a*a", "not-hd"),
        ("aa*", "hd"),
        ("a?b|ab", "hd"),
    ],
)
def test_the_choices_are_those_of_the_pattern(pattern, verdict):
    assert hdpda.check(hdpda.load(f"re:{pattern}"), timeout=0).verdict == verdict


def test_counted_repeats_add_no_choice():
    assert is_deterministic(hdpda.load("re:(ab){2,500}c"))


def test_the_deepest_nesting():
    assert accepts(hdpda.load("re:" + "(a|b" * 100 + ")*" * 100), "bba")


def test_epsilon_and_anchors():
    assert language(hdpda.load("re:^(a|ε)b$|^1")) == ["b", "1", "ab"]
    assert language(hdpda.load("re:")) == [""]
    assert hdpda.load(r"re:[ε]\$").letters == ("ε", "$")


def test_on_the_command_line():
    assert cli_json("minimize", "re:(0|1)*1(0|1)(0|1)")[1]["upper"] == 5
    assert cli("equal", "re:(0|1)*1(0|1){2}", "L_3").returncode == 0
    refusal = cli("check", "re:" + "(" * 50_000 + ")" * 50_000)
    assert refusal.returncode == 2 and "limit of 100 deep" in refusal.stderr and len(refusal.stderr) < 200


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        (r"(a)\1", "back-reference"),
        ("(?P<x>a)(?P=x)", "back-reference"),
        ("a(?=b)", "lookahead"),
        ("a*+", "possessive"),
        (r"a\bb", "boundary"),
        ("a*$b*", r"write `\\\^` and `\\\$`"),
        ("a|(b", "character 3: missing"),
        ("a|*", "character 3: nothing to repeat"),
        ("(a{1000}){1000}{1000}", "multiple repeat"),
        ("((a{1000}){1000}){1000}", "limit"),
        ("(){999999999}", "limit"),
        ("a{99999999999999}", "too large"),
        ("(a?){3000}", "limit"),
        (r"[\x00-\U0010ffff]", "limit"),
        ("(" * 100_000 + ")" * 100_000, "limit"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(pattern, cause):
    with pytest.raises(hdpda.InputError, match=cause):
        hdpda.load(f"re:{pattern}")


def test_complements_cover_the_letters_of_the_other_side():
    atoms, verdicts = (
        [*"aéÉ..", "[^a]", "[^é]", "(?i:[^é])", "(?i:é)", r"[\x00-\xff]", r"[^\x00-\x7f]"],
        set(),
    )
    for seed in range(30):
        rng = Random(seed)
        patterns = ["|".join(rng.sample(atoms, 2)) for _ in "12"]
        one, other = (set(filter(re.compile(each).fullmatch, "abéÉß\n\0語")) for each in patterns)
        first, second = (hdpda.load(f"re:{each}") for each in patterns)
        answer = hdpda.subset(first, second, timeout=0)
        assert answer.holds == (one <= other), patterns
        assert hdpda.verify(first, answer.certificate, language=second, timeout=0).holds, patterns
        assert {name for name in "abéÉß\n\0語" if hdpda.run(first, [name], timeout=0).holds} == one
        verdicts.add(answer.verdict)
    assert verdicts == {"yes", "no"}


def test_no_verdict_depends_on_the_letters_that_are_spelt_out():
    anything, accents = hdpda.load("re:.*"), hdpda.load("re:é*")
    assert hdpda.subset(hdpda.parse("S -> id S | eps"), anything, timeout=0).holds
    assert hdpda.equal(hdpda.build("intersect", anything, accents, timeout=0), accents, timeout=0).holds
    for format in ("pda", "ats"):
        assert hdpda.equal(hdpda.parse(hdpda.dumps(anything, format=format)), anything, timeout=0).holds
    assert not hdpda.run(hdpda.load(r"re:\S"), ["\v"], timeout=0).holds
    assert hdpda.check(hdpda.load(r"re:[^\x00-\x7f]a|[^\x00-\x7f]b"), timeout=0).verdict == "not-hd"
    assert hdpda.universal(hdpda.load("re:[^a]*"), timeout=0).word == ("a",)
    assert hdpda.run(anything, "déjà vu", timeout=0).holds
    automaton, language = hdpda.load("re:.|ß"), hdpda.load("re:é|.")
    answer = hdpda.check(automaton, language=language, timeout=0)
    assert answer.holds and hdpda.verify(automaton, answer.certificate, language=language, timeout=0).holds


@pytest.mark.parametrize("pattern", ["(a∪b)*", "a∗", "a·b", "Σ*a", "a|ϵ", "/ab+/", "(aa+b+c)*"])
def test_the_notation_of_books_gets_a_warning(pattern):
    assert len(hdpda.load(f"re:{pattern}").warnings) == 1


def test_anchors_at_both_ends_are_meant():
    assert not hdpda.load("re:^a+$").warnings and hdpda.load("re:a+$").warnings
