"""The LANGUAGE notation, its plain membership, and the formula for membership."""

from itertools import groupby, product

import pytest
from oracles.block_languages import random_language, words_of
from support import words_up_to

from hdpda import InputError, InternalError
from hdpda.automata.blocks.pumping import ROUTES, Target
from hdpda.encoder.blocks import define_member, in_target
from hdpda.formats.blocks.language import parse_language, parse_witness, witness_text
from hdpda.solvers.smt import Session, satisfiable, without_quantifiers


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [
        ("a^i$a^j$b^k$:k<=max(i,j)", ["$$$", "a$aa$bb$"], ["a$a$bb$", "a$$"]),
        ("a^n b^2n", ["", "abb"], ["ab"]),
        ("a^(n-1) b^n", ["b", "abb"], ["", "ab"]),
        ("a^i b^j : (i - j) % 3 = 2", ["b", "aa"], ["a", "bb"]),
        ("a^i b^j : i - j - 1 = -1 * j * 2", ["a", "b"], ["ab"]),
        ("a^i b^j : i = 0 or i = 1 AND not j = 0", ["", "ab"], ["a"]),
        ("a^i b^j c^k : 0 < i ≤ j < k", ["abcc"], ["abc", "bcc"]),
        ("a^i b^j a^k : i > k and min(i, j, k + 1) = 0", ["a", "aa"], ["", "aaba"]),
        ('"("^n "\\""^n', ['((""'], ['(""']),
    ],
)
def test_meaning(text, inside, outside):
    language = parse_language(text)
    assert all(map(language.accepts, inside))
    assert not any(map(language.accepts, outside))


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("a^i b^j : i * j = 4", 13, "not linear"),
        ("a^i b^j : j = i^2", 16, "not linear"),
        ("a^i b^j : i % j = 0", 13, "not linear"),
        ("a^(n*n)", 5, "not linear"),
        ("a^i : i % 0 = 0", 9, "positive constant"),
        ("a^i b^j : i < k", 15, "unknown variable `k`"),
        ("a^i b^j : i + j", 11, "where a condition is needed"),
        ("a^i b^j : (i < j) + 1 = 2", 11, "where a number is needed"),
        ("a^i b^j c^k : i != j != k", 22, "ambiguous"),
        ("a^i b^j : (i < j", 17, "expected `)`"),
        ("a^i b^j : i < j, j < 3", 16, "expected `and`"),
        ("a^i :", 6, "found the end"),
        ("a^nb^n", 5, "put a blank"),
        ("a^n+1", 4, "parentheses"),
        ("(ab)^n", 1, "not a group"),
        ("a* b*", 2, "variable of its own"),
        ("aⁿ bⁿ", 1, "exponents follow `^`"),
        ("a^n b^n or a^n b^2n", 9, "cannot stand among the blocks"),
        ("a^(i-j) b^j", 3, "cannot subtract"),
        ("a^max(i,j)", 3, "cannot use `max`"),
        ('"a^n', 1, "closing"),
        ("", 1, "a block is missing"),
        ("a^" + "9" * 5000, 3, "beyond"),
        ("a^n : " + "(" * 500, 38, "nested"),
        ("a^n : n" + " % 2" * 500 + " = 0", 131, "nested"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_errors_point_at_the_column(text, column, cause):
    with pytest.raises(InputError) as raised:
        parse_language(text)
    assert str(raised.value).startswith(f"column {column} ") and cause in str(raised.value)


def test_a_witness_is_brought_into_runs():
    witness = parse_witness('a^p b^0 a^(p-3) "x y" b^2', ("a", "b", "x y"))
    assert witness_text(witness) == 'a^(2*m-3) "x y" b^2'
    assert witness.least_m == 2
    assert parse_witness(witness_text(witness), ("a", "b", "x y")) == witness


@pytest.mark.parametrize("seed", range(10))
def test_membership_agrees_with_enumeration(seed):
    language = parse_language(random_language(seed))
    assert {word for word in words_up_to("abc", 5) if language.accepts(word)} == words_of(language, 5)


@pytest.mark.parametrize("seed", range(16))
def test_the_formula_agrees_with_plain_membership(seed):
    language = parse_language(random_language(seed))
    target = Target(language, ROUTES["not-dcfl"][seed % 4])
    shapes = sorted({tuple(letter for letter, _ in groupby(word)) for word in words_of(language, 6)} - {()})
    for letters in shapes[:1] + shapes[-1:]:
        if target.route.prefixes:
            cut = seed % len(letters)
            letters = (*letters[: cut + 1], "#", *letters[cut + seed // 4 % 2 :])
        session = Session(define_member(len(letters), in_target(target, letters)))
        for lengths in list(product((1, 2, 3), repeat=len(letters)))[:: max(1, 3 ** len(letters) // 20)]:
            word = tuple(a for a, length in zip(letters, lengths, strict=True) for _ in range(length))
            assert session.check(f"(member {' '.join(map(str, lengths))})")[0] is target.accepts(word), word


def test_giving_up_is_not_unsatisfiable():
    holes = "".join(f"(declare-const x{n} Int)(assert (<= 0 x{n} 8))" for n in range(10))
    pigeons = f"(distinct {' '.join(f'x{n}' for n in range(10))})"
    assert Session(holes, steps=5000).check(pigeons) == (None, {})
    assert satisfiable(f"{holes}(assert {pigeons})(set-option :rlimit 5000)(check-sat)") is None


def test_a_faulty_script_is_an_error():
    with pytest.raises(InternalError):
        satisfiable("(assert (> x 0))(check-sat)")


@pytest.mark.parametrize("formula", ["(> x 3)", "(exists ((y Int)) (and (= x (* 2 y)) (> y 1)))"])
def test_elimination_keeps_the_meaning(formula):
    declared = "(declare-const x Int)"
    plain = without_quantifiers(declared, formula, 10**6)
    assert "exists" not in plain
    assert satisfiable(f"{declared}(assert (distinct {plain} {formula}))(check-sat)") is False
