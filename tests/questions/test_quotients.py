"""Pumping after a quotient by a word, and unions of block languages."""

from itertools import product

import pytest
from oracles.block_languages import random_deterministic, random_language, words_of
from support import words_up_to

import hdpda
from hdpda.automata.blocks.pumping import ROUTES, Argument, Target
from hdpda.engines.pumping.search import argue
from hdpda.formats.blocks.language import parse_language, parse_witness
from hdpda.report.answers.proofs import proof_lines

LATE = "a^n b^n c | a^n b^2n d"


def test_the_last_letter_comes_too_late():
    answer = hdpda.prove("not-hd-cfl", LATE, timeout=0)
    assert (answer.route, answer.suffix, answer.witness) == ("quotient", "c", "a^m b^m # b^m d")
    assert "If it were, { p # q : p c and pq are in L } would be context-free," in proof_lines(answer)


@pytest.mark.parametrize(
    ("language", "witness", "route", "suffix"),
    [
        (LATE, "a^m b^m # b^m d", "quotient", "c"),
        ("a^n b^n c | a^n b^k d : k != 2*n", "a^m b^m # b^m d", "quotient-then-complement", "c"),
        ("a^n b^k c : k != n | a^n b^k d : k != 2*n", "a^m b^m # b^m d", "quotient-of-complement", "c"),
        ("a^n b^k c : k != n | a^n b^2n d", "a^m b^m # b^m d", "quotient-of-complement-then-language", "c"),
        ("a^n b^n c^l : l % 5 = 4 | a^n b^2n c^l : l % 5 != 4", "a^m b^m # b^m c", "quotient", "c^4"),
    ],
)
def test_each_route(language, witness, route, suffix):
    answer = hdpda.prove("not-dcfl", language, witness=witness, timeout=0)
    assert (answer.route, answer.suffix, answer.notes) == (route, suffix, ())
    as_hd = answer.certificate | {"claim": "not-hd-cfl"}
    assert hdpda.verify(language, as_hd, timeout=0).holds == (route == "quotient")


@pytest.mark.parametrize(
    ("change", "condition"),
    [
        ({"suffix": "d"}, "witness"),
        ({"suffix": ""}, "witness"),
        ({"suffix": "c^m"}, "suffix"),
        ({"suffix": "#"}, "shape"),
        ({"route": "prefixes"}, "suffix"),
        ({"route": "quotient-of-complement"}, "claim"),
        ({"route": "quotient-of-complement", "claim": "not-dcfl"}, "witness"),
        ({"claim": "not-cfl"}, "claim"),
    ],
)
def test_altered_certificates_are_refused(change, condition):
    document = hdpda.prove("not-hd-cfl", LATE, witness="a^m b^m # b^m d", timeout=0).certificate
    assert hdpda.verify(LATE, document | change, timeout=0).reason.startswith(condition)


def test_the_search_proves_no_deterministic_language_otherwise():
    assert hdpda.prove("not-dcfl", "a^n b^n c | a^n b^(n+1) d", timeout=0).verdict == "unknown"


@pytest.mark.parametrize("seed", range(4))
def test_no_tempting_quotient_proves_a_deterministic_language_otherwise(seed):
    language, letters = parse_language(random_deterministic(seed)), tuple("xyabcd#")
    start = "x" * ("x" in language.letters)
    for route, (suffix, ending) in product(ROUTES["not-dcfl"][4:], ("cd", "dc")):
        witness = parse_witness(f"{start} a^m b^m # b^m {ending}", letters)
        assert not isinstance(
            argue(Target(language, route, parse_witness(suffix, letters).runs), witness), Argument
        )


@pytest.mark.parametrize("seed", range(12))
def test_a_union_has_the_words_of_its_parts(seed):
    parts = [random_language(2 * seed), random_language(2 * seed + 1), "c^(n-2) b a^0"][: 2 + seed % 2]
    united = parse_language(" | ".join(parts))
    expected = set().union(*(words_of(parse_language(part), 3) for part in parts))
    assert {word for word in words_up_to("abc", 3) if united.accepts(word)} == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a^n |", "missing"),
        ("| a", "missing"),
        ("a^n | b^k : n > 0", "`n`"),
        ("a | " * 16 + "a", "at most 16"),
    ],
)
def test_bad_unions(text, cause):
    with pytest.raises(hdpda.InputError, match=cause):
        parse_language(text)
