"""Antichains on bit masks, in either direction, against the search that serves every automaton."""

from collections import Counter
from itertools import product
from random import Random

import pytest
from oracles.languages import random_finite
from support import REFERENCE, needs_reference

import hdpda
from hdpda.automata.languages.bit_nfa import BitProduct, MaskIndex, key_of
from hdpda.automata.runs.ropes import length
from hdpda.certificates.documents import InvalidCertificate
from hdpda.certificates.languages.comparisons import check_evidence
from hdpda.engines.inclusion import exact, two_way
from hdpda.engines.inclusion.findings import outcome
from hdpda.engines.inclusion.finite_simulation import simulation


@pytest.mark.parametrize("backward", [False, True])
def test_each_direction_agrees_with_the_general_search(backward):
    verdicts = Counter()
    for seed in range(200):
        smaller, bigger = random_finite(seed), random_finite(seed + 1000)
        forward = None if backward else BitProduct(smaller, bigger, backward)
        found, expected = (
            outcome(two_way._search(smaller, bigger, forward)),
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


def largest_simulation(his, hers):
    def is_kept(p, q):
        moves = ((letter, target) for letter, targets in his.edges[p].items() for target in targets)
        answered = (any((t, u) in pairs for u in hers.edges[q].get(letter, ())) for letter, t in moves)
        return (p not in his.final or q in hers.final) and all(answered)

    pairs = set(product(range(len(his.edges)), range(len(hers.edges))))
    while lost := {pair for pair in pairs if not is_kept(*pair)}:
        pairs -= lost
    return pairs


def test_a_simulation_is_found_whenever_there_is_one():
    outcomes = Counter()
    for seed in range(400):
        both = BitProduct(random_finite(seed), random_finite(seed + 1000), backward=False)
        his, hers = both.smaller, both.bigger
        largest = largest_simulation(his, hers)
        found = outcome(simulation(his, hers, range(len(his.edges))))
        assert (found is not None) == all(any((p, q) in largest for q in hers.initial) for p in his.initial)
        assert set(found or ()) <= largest
        outcomes[bool(found)] += 1
    assert min(outcomes[True], outcomes[False]) > 20


def test_a_simulation_answers_where_both_directions_are_large():
    chain = "".join(f"q{i} {x} -> q{i + 1}\n" for i in range(1, 61) for x in ("a" if i == 30 else "ab"))
    text = f"initial q0\nfinal q61\nq0 a -> q0\nq0 b -> q0\nq0 a -> q1\n{chain}q61 a -> q61\nq61 b -> q61\n"
    smaller, bigger = hdpda.parse(text), hdpda.parse(text.replace("q", "s") + "s3 c -> s5")
    answer = hdpda.subset(smaller, bigger, timeout=0)
    assert (answer.verdict, answer.method) == ("yes", "simulation")
    assert hdpda.verify(smaller, answer.certificate, timeout=0).holds


def test_single_bits_hash_apart():
    assert len({hash(key_of(1 << state)) for state in range(1000)}) == 1000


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
