"""One-counter nets, against the game from its definition and against the bounded search."""

from collections import Counter
from functools import cache
from itertools import islice, product
from math import inf
from random import Random

import pytest
from oracles.duels import lost_words, sample_words

import hdpda
from hdpda.automata.model import BOTTOM
from hdpda.benchmarks.catalogue.general import net
from hdpda.certificates.duels.counters import contains
from hdpda.engines.nets.belts import belt_of
from hdpda.engines.nets.frontiers import Net
from hdpda.provers.nets import OneCounterNet
from hdpda.provers.task import Task


def decided(automaton, **options):
    prover = OneCounterNet(Task(automaton, **options))
    assert prover.applies()
    return prover.work(10**9)


def cycle(name, length, letter="b", pops=1):
    """It reads the letter for ever, and pays in the first `pops` steps of each turn."""
    steps = ((f"{name}{n}", f"{name}{(n + 1) % length}", n < pops) for n in range(length))
    rules = (f"{p} {letter} [X] -> {q} pop" if pays else f"{p} {letter} -> {q}" for p, q, pays in steps)
    return f"final {' '.join(f'{name}{n}' for n in range(length))}\n" + "\n".join(rules) + "\n"


def test_the_frontiers_are_those_of_the_game_on_stacks():
    for seed in range(25):
        automaton = net(2 + seed % 2, seed)

        def after(at, letter, automaton=automaton):
            moves = automaton.moves(at[0], at[1][-1]).get(letter, ()) if at else ()
            return [(move.target, at[1][:-1] + move.write) for move in moves]

        @cache
        def he_wins(hers, his, rounds, automaton=automaton, after=after):
            if his[0] in automaton.final and (hers is None or hers[0] not in automaton.final):
                return True
            return rounds > 0 and any(
                all(any(he_wins(c, d, rounds - 1) for d in after(his, a)) for c in after(hers, a) or [None])
                for a in (0, 1)
            )

        states, solver = range(len(automaton.states)), Net(automaton)
        frontiers = solver.before_any_round(20)
        for rounds in range(5):
            for p, x, q, y in product(states, range(4), states, range(4)):
                stacks = [(BOTTOM, *[0] * count) for count in (x, y)]
                assert he_wins((p, stacks[0]), (q, stacks[1]), rounds) == (x < frontiers[p, q, y])
            frontiers = solver.after_a_round(frontiers)


def test_a_belt_continues_its_values_and_its_region_says_the_same():
    rng = Random(0)
    for _ in range(150):
        first, rises = ([rng.choice((0, 0, 1, 3)) for _ in range(rng.randint(1, 5))] for _ in range(2))
        values = [0]
        for rise in islice([*first, *rises * 80], 80):
            values.append(values[-1] + rise)
        if rng.random() < 0.2:
            values[len(first) :] = [inf] * (81 - len(first))
        belt = belt_of(values[:32])
        assert [belt.at(count) for count in range(81)] == values
        region = belt.region()
        for his, least in enumerate(values[:40]):
            assert least == inf or contains(region, (least, his))
            assert least == 0 or not contains(region, (min(least - 1, 10**6), his))


def test_random_nets_are_all_settled_and_the_bounded_search_agrees():
    verdicts = Counter()
    for seed in range(60):
        automaton = net(2 + seed % 3, seed)
        answer = decided(automaton)
        verdicts[answer.verdict] += 1
        searched = hdpda.check(automaton, engine="sat", depth=answer.depth or 7, timeout=0)
        assert (searched.verdict == "not-hd") == (answer.verdict == "not-hd")
        if answer.holds:
            assert not lost_words(automaton, answer.certificate, sample_words(automaton, count=10))
    assert min(verdicts["hd"], verdicts["not-hd"]) >= 10


def test_steep_slopes_and_long_periods_give_an_exact_guard():
    """The branches read 7 and 9 letters for a token, and the first starts with 2 more."""
    start = "initial s\ns a -> s push X\ns $ -> p0 push X X\ns $ -> q0\n"
    answer = decided(hdpda.parse(start + cycle("p", 7) + cycle("q", 9)))
    assert answer.verdict == "hd"
    assert any("go to p0 when #X is at most 7, else go to q0" in line for line in answer.resolver_conditions)


def test_a_deep_refutation_is_given_as_words():
    """The first branch alone reads c, and falls behind the second only from 21 tokens on."""
    start = "initial s\ns a -> s push X\ns $ -> p0 push X X X X\ns $ -> q0\np0 c -> p0\n"
    automaton = hdpda.parse(start + cycle("p", 5) + cycle("q", 6))
    answer = decided(automaton)
    assert (answer.verdict, answer.method, answer.depth) == ("not-hd", "net", 21 + 1 + 126)
    assert hdpda.verify(automaton, answer.certificate).verdict == "valid"
    assert decided(automaton, depth=5) is None


def test_several_starts_and_the_end_marker():
    both = "initial p0 q0\np0 a -> p0 push X\nq0 a -> q0 push X\n" + cycle("p", 2) + cycle("q", 3)
    assert decided(hdpda.parse(both)).verdict == "not-hd"
    late = hdpda.parse("initial p\nfinal p f\np a -> p push X\np a -> p push X X\np b [X] -> p pop\np b -> f")
    assert decided(late, end_marker=True).verdict == "hd"


@pytest.mark.parametrize("rule", ["p b [_] -> p", "p eps -> q", "p b -> p push Y"])
def test_it_leaves_other_automata_alone(rule):
    automaton = hdpda.parse(f"initial p\np a -> p push X\np a -> p\n{rule}")
    assert not OneCounterNet(Task(automaton)).applies()
