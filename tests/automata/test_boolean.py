"""Boolean operations, determinisation and trimming, against their definitions on all short words."""

import operator
from dataclasses import replace
from itertools import permutations

import pytest
from oracles.constructions import built, is_hd, is_hd_up_to, language, nondeterministic_hd_vpas, random_nfa
from support import EXAMPLES, words_up_to

import hdpda
from hdpda.automata.classes import is_deterministic
from hdpda.automata.combinations.alphabets import aligned
from hdpda.automata.constructions.reachable import reachable_in
from hdpda.automata.constructions.trim import trim
from hdpda.automata.languages.dfa import dfa_of
from hdpda.automata.model import BOTTOM, Kind
from hdpda.automata.runs.membership import accepts
from hdpda.automata.runs.summaries import reachable_modes, shortest_word
from hdpda.benchmarks.random_automata import random_pda, random_vpa

MEANING = {"union": operator.or_, "intersect": operator.and_, "difference": operator.sub}
PARITY = hdpda.load(EXAMPLES / "height-parity.pda")


def test_determinize_and_complement():
    for seed in range(40):
        vpa = random_vpa(seed, rules=12)
        words = language(vpa, 4)
        same, opposite = built("determinize", vpa), built("complement", vpa)
        assert language(same, 4) == words
        assert language(opposite, 4) == set(words_up_to(vpa.letters, 4)) - words
        assert is_deterministic(same) and is_deterministic(opposite)


def test_finite_automata_with_epsilon_moves_count_as_vpas():
    for seed in range(40):
        nfa = random_nfa(seed, "ab")
        same, words = built("determinize", nfa), language(nfa, 4)
        assert language(same, 4) == words and is_deterministic(same) and not same.has_epsilon
        assert language(built("complement", nfa), 4) == set(words_up_to("ab", 4)) - words


@pytest.mark.parametrize("operation", MEANING)
def test_two_vpas(operation):
    for seed in range(40):
        first, second = random_vpa(seed, rules=12), random_vpa(seed + 1000, rules=12)
        result = built(operation, first, second)
        assert language(result, 4) == MEANING[operation](language(first, 4), language(second, 4))
        if seed < 10:
            assert is_deterministic(built(operation, *(built("determinize", a) for a in (first, second))))


@pytest.mark.parametrize("operation", MEANING)
def test_hd_vpas_give_an_hd_vpa(operation):
    pool = [PARITY, *nondeterministic_hd_vpas()]
    results = [built(operation, first, second) for first, second in permutations(pool, 2)]
    assert all(map(is_hd, results))
    assert sum(not is_deterministic(result) for result in results) >= 3


@pytest.mark.parametrize("operation", MEANING)
def test_a_pda_and_a_finite_automaton(operation):
    kept = 0
    for seed in range(50):
        pda, nfa = random_pda(seed, rules=9), random_nfa(seed, "bac" if seed % 5 == 0 else "ba")
        words, regular = language(pda, 3), language(nfa, 3)
        result = built(operation, pda, nfa)
        assert language(result, 3) == MEANING[operation](words, regular) and not result.warnings
        if operation != "difference":
            assert language(built(operation, nfa, pda), 3) == MEANING[operation](regular, words)
        if is_hd_up_to(pda, 3):
            assert is_hd_up_to(result, 3)
            kept += 1
    assert kept >= 10


@pytest.mark.parametrize("operation", MEANING)
def test_a_vpa_and_a_finite_automaton_give_a_vpa_in_either_order(operation):
    for seed in range(25):
        vpa, nfa = random_vpa(seed, rules=13), random_nfa(seed, "rcz")
        for first, second in ((vpa, nfa), (nfa, vpa)):
            result = built(operation, first, second)
            assert language(result, 3) == MEANING[operation](language(first, 3), language(second, 3))
            assert result.kinds[result.letter_index["c"]] is Kind.CALL
            assert is_hd(result) or not is_hd(vpa)


def test_a_union_goes_on_where_the_pda_only_loops():
    looping = hdpda.parse("initial p\np eps -> p push X\np a -> f\nfinal f")
    result = built("union", looping, hdpda.parse("initial s\nfinal t\ns b -> t"))
    assert language(result, 2) == {("a",), ("b",)} and is_hd_up_to(result, 2)


def test_the_union_of_two_pdas_warns_and_can_lose_hd():
    once = hdpda.parse("initial p\nfinal f\np a -> p push X\np b [X] -> f pop")
    twice = hdpda.parse("initial p\nfinal f\np a -> p push X X\np b [X] -> q pop\nq b [X] -> f pop")
    result = built("union", once, twice)
    assert language(result, 4) == language(once, 4) | language(twice, 4)
    assert is_hd_up_to(once, 4) and is_hd_up_to(twice, 4) and not is_hd_up_to(result, 4)
    assert "may not be history-deterministic" in result.warnings[0]


def test_automata_without_states_or_initial_states():
    nothing = hdpda.parse("calls c\nreturns r\ninternals a\ninitial")
    assert language(built("union", nothing, PARITY), 4) == language(PARITY, 4)
    assert language(built("difference", PARITY, nothing), 4) == language(PARITY, 4)
    assert language(built("complement", nothing), 3) == set(words_up_to("cra", 3))
    for operation in ("determinize", "trim", "to-hd", "remove-end-marker", "normalize", "hd-to-synthesis"):
        assert not language(built(operation, nothing), 2)


def test_a_difference_determinises_only_what_the_first_automaton_reads():
    steps = "".join(f"q{n} {letter} -> q{n + 1}\n" for n in range(40) for letter in "ab")
    far_from_the_end = hdpda.parse(f"initial s\nfinal q40\ns a -> s\ns b -> s\ns a -> q0\n{steps}")
    result = built("difference", hdpda.parse("initial p\nfinal p\np a -> p"), far_from_the_end)
    assert accepts(result, "a" * 40) and not accepts(result, "a" * 41)


def test_aligned_keeps_both_languages():
    for seed in range(30):
        first = random_vpa(seed) if seed % 2 else random_pda(seed)
        for second in (random_nfa(seed, "zrc"), replace(random_vpa(seed + 1), kinds=None)):
            one, other = aligned(first, second)
            assert one.letters == other.letters and one.letters[: len(first.letters)] == first.letters
            assert one.kinds == other.kinds
            assert language(one, 2) == language(first, 2) and language(other, 2) == language(second, 2)


def test_aligned_settles_the_kinds_that_undeclared_rules_leave_open():
    only_on_the_bottom = hdpda.parse("initial p\np c -> p push X\np r [_] -> p")
    assert aligned(only_on_the_bottom, PARITY)[0].kinds == (Kind.CALL, Kind.RETURN, Kind.INTERNAL)
    backwards = hdpda.parse("initial p\np r -> p push X\np c -> p pop")
    assert [automaton.kinds for automaton in aligned(backwards, PARITY)] == [None, None]


def test_reachable_modes_are_exact():
    for seed in range(150):
        pda = random_pda(seed, states=4, rules=11)
        reachable = reachable_in(pda)
        tops = range(BOTTOM, len(pda.symbols))
        found = {(state, top) for state in range(4) for top in tops if reachable.contexts((state, top))}
        assert found == set(reachable_modes(pda))


def is_on_an_accepting_run(automaton, index):
    """By emptiness of two copies, between which only this rule leads."""
    size, rule = len(automaton.states), automaton.rules[index]
    later = (own._replace(source=own.source + size, target=own.target + size) for own in automaton.rules)
    doubled = replace(
        automaton,
        rules=(*automaton.rules, rule._replace(target=rule.target + size), *later),
        final=frozenset(state + size for state in automaton.final),
    )
    return shortest_word(doubled) is not None


def test_trim_keeps_exactly_the_useful_rules():
    for seed in range(100):
        automaton = random_vpa(seed, states=5, rules=16) if seed % 2 else random_pda(seed, states=5, rules=12)
        numbered = replace(automaton, lines=tuple(range(len(automaton.rules))))
        assert list(trim(numbered).lines) == [
            n for n in numbered.lines if is_on_an_accepting_run(automaton, n)
        ]
        if seed < 25:
            result = built("trim", automaton)
            assert language(result, 3) == language(automaton, 3)
            assert is_hd_up_to(result, 3) == is_hd_up_to(automaton, 3)


def test_products_of_finite_automata_agree_with_the_subset_construction():
    for seed in range(30):
        first, second = random_nfa(seed, "ab"), random_nfa(seed + 500, "ab")
        by_laws = built("complement", built("union", built("complement", first), second))
        direct = built("difference", first, second)
        assert dfa_of(direct, "ab").minimal() == dfa_of(by_laws, "ab").minimal()
