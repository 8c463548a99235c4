"""Antichains on bit masks, in either direction, against the search that serves every automaton."""

from collections import Counter
from random import Random

import pytest
from oracles.languages import random_finite
from support import REFERENCE, needs_reference

import hdpda
from hdpda.automata.languages.bit_nfa import MaskIndex
from hdpda.automata.runs.ropes import length
from hdpda.certificates.documents import InvalidCertificate
from hdpda.certificates.languages.comparisons import check_evidence
from hdpda.engines.inclusion import exact, two_way
from hdpda.engines.inclusion.findings import outcome


@pytest.mark.parametrize("backward", [False, True])
def test_each_direction_agrees_with_the_general_search(backward):
    verdicts = Counter()
    for seed in range(200):
        smaller, bigger = random_finite(seed), random_finite(seed + 1000)
        found, expected = (
            outcome(two_way._search(smaller, bigger, backward)),
            outcome(exact._antichains(smaller, bigger)),
        )
        assert found.holds == expected.holds
        assert found.holds or length(found.word) == length(expected.word)
        evidence = found.evidence()
        check_evidence(smaller, bigger, evidence)
        if found.holds and evidence["pairs"]:
            with pytest.raises(InvalidCertificate):
                check_evidence(
                    smaller,
                    bigger,
                    evidence
                    | {"pairs": [pair for pair in evidence["pairs"] if pair[0] != evidence["pairs"][-1][0]]},
                )
        verdicts[found.holds] += 1
    assert min(verdicts[True], verdicts[False]) > 20


def test_the_index_finds_exactly_the_masks_inside():
    rng = Random(0)
    for _ in range(200):
        index, masks = MaskIndex(), [rng.getrandbits(6) for _ in range(rng.randrange(6))]
        for mask in masks:
            index.add(0, mask)
        for asked in range(64):
            assert index.covers(0, asked) == any(mask & asked == mask for mask in masks)


def test_the_cheaper_direction_answers():
    """Forward there are 2**30 subsets, none inside another, and no simulation."""
    chains = "".join(f"{x}{i} {y} -> {x}{i + 1}\n" for i in range(30) for x in "ab" for y in "ab")
    late = hdpda.parse(f"initial p\nfinal a30 b30\np a -> p\np b -> p\np a -> a0\np b -> b0\n{chains}")
    steps = "".join(f"q{i} {letter} -> q{min(i + 1, 31)}\n" for i in range(32) for letter in "ab")
    long = hdpda.parse(f"initial q0\nfinal q31\n{steps}")
    document = hdpda.subset(long, late, timeout=0).certificate
    assert document["inclusions"][0]["backward"] and hdpda.verify(long, document, timeout=0).holds


@needs_reference
def test_the_pairs_from_model_checking():
    lefts = sorted((REFERENCE / "corpus" / "mata").glob("*-lhs.mata"))
    assert lefts
    for left in lefts:
        smaller, bigger = hdpda.load(left), hdpda.load(str(left).replace("-lhs", "-rhs"))
        answer = hdpda.subset(smaller, bigger, timeout=0)
        assert answer.holds == left.name.startswith("true")
        assert hdpda.verify(smaller, answer.certificate, language=bigger, timeout=0).holds
