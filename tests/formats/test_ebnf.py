"""EBNF and Yacc, judged by Python's `re` and by the same grammars in plain productions."""

import re
from random import Random

import pytest
from support import words_up_to

import hdpda
from hdpda.automata.runs.membership import accepts

WORDS = list(words_up_to("a+", 4))


def random_expression(rng, depth):
    """As a pattern, with postfix signs, and with ISO's brackets."""
    if not depth:
        letter = rng.choice("a+")
        return re.escape(letter), f"'{letter}'", f'"{letter}"'
    left, right = (random_expression(rng, rng.randrange(depth)) for _ in range(2))
    forms = rng.choice(
        [
            ("{0}{1}", "{0} {1}", "{0}, {1}"),
            ("({0}|{1})", "({0} | {1})", "({0} | {1})"),
            ("({0}|{1})*", "({0} | {1})*", "{{ {0} | {1} }}"),
            ("({0}|{1})+", "({0} | {1})+", "({0} | {1}), {{{0} | {1}}}"),
            ("({0})?", "({0})?", "[ {0} ]"),
        ]
    )
    return [form.format(*parts) for form, *parts in zip(forms, left, right, strict=True)]


@pytest.mark.parametrize("parser", ["top-down", "bottom-up"])
def test_repeats_options_and_groups(parser):
    for seed in range(40):
        pattern, postfix, iso = random_expression(Random(seed), 3)
        expected = [word for word in WORDS if re.fullmatch(pattern, "".join(word))]
        for text in (f"s ::= {postfix}", f"s = {iso} ;", f"s: {postfix}"):
            automaton = hdpda.parse(text, format="cfg", parser=parser)
            assert [word for word in WORDS if accepts(automaton, word)] == expected, text


def test_yacc_is_its_rules():
    text = """%{ char *s = "%%"; %}
        %union { int n; }
        %token <n> NUM 258 "number" LE "<="
        %start input
        %%
        sum[out] : sum '}' "number" { if (a) { puts("}"); } /* } */ $$ = '{'; }
            | sum "<=" NUM %prec LE
            | error { yyerrok; }
        input : %empty | input sum '\\'' ;
        %%
        int main() { return 0; }"""
    plain = """start input\nsum -> sum '}' NUM | sum LE NUM | error\ninput -> eps | input sum "'" """
    automaton = hdpda.parse(text)
    assert automaton == hdpda.parse(plain, format="cfg") and not automaton.warnings
    assert sorted(set(automaton.lines) - {None}) == [6, 7, 8, 9]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("%left '+'\n%%\ne : e '+' e | 'x' ;", "precedences are ignored"),
        ("%%\ne : 'x' { f(); } 'y' ;", "actions are left out"),
        ("s -> 'a'* 'b'  # a remark", "read as EBNF"),
        ("s = ( s ) s | 'a' ;", "only group"),
        ("s = number | '-' s .", "`number` is on no left side"),
    ],
)
def test_what_may_not_be_meant_gets_a_warning(text, warning):
    (only,) = hdpda.parse(text).warnings
    assert warning in only


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("e = 'x'\n  | e + e", 2, "quote a letter"),
        ("S = aSb | 'c'", 1, "put blanks"),
        ("s = 'a'\nlong name = 'b'", 2, "its own line"),
        ("s = 'a' ;\nt = [a-z] ;", 2, "spell out a range"),
        ("s = 'a' [xyz] ;", 1, "class of characters"),
        ("s = t - 'a' ;\nt = 'b' ;", 1, "`-` cannot stand here"),
        ("s = 'a' ;\nt = { 'b' ;", 2, "not closed"),
        ("s = { 'a' }+ ;", 1, r"`\+` cannot stand here"),
        ("s : 'a' { act } ;", 1, "for an action"),
        ("%%\ns : 'a' {\n f( ;", 2, "not closed"),
        ("%token A\n%%\ns : A 'A' ;", 3, "rename the token"),
        ("s = t' t' ;\nt = 'a' ;", 1, "no name a prime"),
        ("%%\n", 1, "no rule"),
        pytest.param("s = " + "(" * 100_000 + "'a'", 1, "100 deep", id="deep"),
    ],
)
def test_refusals(text, line, cause):
    with pytest.raises(hdpda.InputError, match=cause) as refusal:
        hdpda.parse(text, format="cfg")
    assert refusal.value.line == line


def test_a_repeat_adds_no_choice_that_descent_would_not_have():
    assert hdpda.check(hdpda.parse("s ::= 'x' (',' 'x')*"), end_marker=True).verdict == "hd"
    answer = hdpda.check(hdpda.parse("s ::= t 'x'\nt ::= 'x'*"), end_marker=True)
    assert answer.verdict == "not-hd" and {option.line for option in answer.choice.options} == {2}
