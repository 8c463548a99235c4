"""The hardness reductions, as cross-checks between `check`, `subset` and `synthesize`."""

from collections import Counter

from oracles.constructions import built, is_hd, is_hd_up_to, language, nondeterministic_hd_vpas, random_dpda
from support import ROOT

import hdpda
from hdpda.automata.classes import is_deterministic
from hdpda.benchmarks.random_automata import random_pda, random_vpa


def test_inclusion_holds_exactly_if_its_reduction_is_hd():
    verdicts = Counter()
    for seed in range(50):
        smaller, bigger = random_vpa(seed, rules=7), random_vpa(seed + 1000, states=2, rules=12)
        included = hdpda.subset(smaller, bigger, timeout=0).holds
        assert hdpda.check(built("inclusion-to-hd", smaller, bigger), timeout=0).holds == included
        as_it_is = built("inclusion-to-hd", smaller, bigger, assume_hd=True)
        assert is_hd(as_it_is) == (included and is_hd(bigger))
        verdicts[included] += 1
    assert min(verdicts[True], verdicts[False]) >= 10


def test_the_choice_between_two_automata_says_nothing_unless_the_bigger_is_hd():
    not_hd = hdpda.catalogue("Lv_2")
    assert not is_hd(built("inclusion-to-hd", not_hd, not_hd, assume_hd=True))
    assert is_hd(built("inclusion-to-hd", not_hd, not_hd))


def test_a_bigger_vpa_that_is_hd_is_not_determinised():
    planted = hdpda.catalogue("planted_12")
    assert len(built("inclusion-to-hd", planted, planted).states) == 2 * len(planted.states) + 4


def test_inclusion_of_a_pda_in_a_dpda_on_short_words():
    for seed in range(25):
        smaller, bigger = random_pda(seed, rules=5), random_dpda(seed)
        result = built("inclusion-to-hd", smaller, bigger)
        one, other = language(smaller, 1), language(bigger, 1)
        assert language(result, 3) == {("pick", "stop"), *(("pick", "go", *word) for word in one | other)}
        assert is_hd_up_to(result, 3) == (one <= other) and not result.warnings


def test_the_reductions_avoid_the_names_in_use():
    crowded = hdpda.parse(
        "initial start A\nfinal A\nstart pick -> A\nA a/b -> A\nA a|b -> start\nA start -> A"
    )
    assert is_hd(built("inclusion-to-hd", crowded, crowded))
    specification = built("hd-to-synthesis", crowded)
    assert len({name.split("/")[0] for name in specification.letters}) == 5
    assert hdpda.synthesize(specification, timeout=0).holds == is_hd(crowded)


def test_a_vpa_is_hd_exactly_if_its_runs_can_be_synthesised():
    verdicts = Counter()
    two_starts = hdpda.load(ROOT / "tests/cases/two-starts.pda")
    for vpa in [two_starts, *nondeterministic_hd_vpas(), *(random_vpa(seed, rules=11) for seed in range(35))]:
        specification = built("hd-to-synthesis", vpa)
        assert is_deterministic(specification)
        first = ("start",) * (len(vpa.initial) > 1)
        runs = language(specification, 3 + len(first))
        inputs = {tuple(letter.split("/")[0] for letter in run) for run in runs}
        assert inputs == {(*first, *word) for word in language(vpa, 3)}
        holds = hdpda.check(vpa, timeout=0).holds
        assert hdpda.synthesize(specification, timeout=0).holds == holds
        verdicts[holds] += 1
    assert min(verdicts[True], verdicts[False]) >= 10
