"""Asking only one of the letters that act alike changes neither the verdict nor the least depth."""

import string
from collections import Counter
from itertools import permutations
from random import Random

import pytest

import hdpda
from hdpda.automata.runs.stacks import Stacks
from hdpda.automata.runs.symmetry import Symmetry, twins
from hdpda.provers import bounded
from hdpda.provers.task import Task


def symmetric(seed):
    """Random rules, copied for all letters i and j. Some guess a letter before it comes."""
    rng, lines = Random(seed), ["initial p", "final q s0 s1 s2 s3" if seed % 3 == 0 else "final q"]
    states, symbols = ["p", "p", "q", "r", "s{i}"], ["X", "Y{i}", "Y{i}", "Y{j}"]
    for _ in range(rng.randrange(12, 18)):
        letter, top = (
            rng.choice(["a{i}", "a{i}", "b{i}", "c", "eps"]),
            rng.choice(["", "", *(f"[{s}]" for s in symbols)]),
        )
        stack = rng.choice(["", "pop", f"push {rng.choice(symbols)}"])
        source, target = rng.choice(states), rng.choice(states)
        if letter == "eps":  # loops that push would make both searches slow
            source, target = rng.choice(["p", "q"]), rng.choice(["r", "s{i}"])
        rule = f"{source} {letter} {top} -> {target} {stack}"
        lines += (rule.format(i=i, j=j) for i, j in permutations(range(4), 2))
    if seed % 4 == 0:
        lines.append("p a0 -> r")
    return hdpda.parse("\n".join(dict.fromkeys(lines)))


def searched(automaton, depth=4, **options):
    answer = hdpda.check(automaton, engine="sat", depth=depth, timeout=0, **options)
    return answer.verdict, answer.depth


@pytest.mark.parametrize("small_tree", [0, 3000])
def test_the_least_depth_is_that_of_the_full_search(monkeypatch, small_tree):
    automata = [symmetric(seed + small_tree) for seed in range(40)]
    monkeypatch.setattr(bounded, "_SMALL_TREE", small_tree)
    monkeypatch.setattr(bounded, "_WORK_A_RULE", 0)
    merged = [searched(automaton, 3, end_marker=True) for automaton in automata]
    monkeypatch.setattr(bounded, "_MANY_LETTERS", 100)
    assert merged == [searched(automaton, 3, end_marker=True) for automaton in automata]
    assert min(Counter(verdict for verdict, _ in merged).values()) > 3


def test_a_letter_that_the_resolver_has_guessed_is_asked(monkeypatch):
    """She names three of four letters, and one of them must come. Fewer letters would not refute her."""
    monkeypatch.setattr(bounded, "_WORK_A_RULE", 0)
    rules = (f"p go -> not{i}\nnot{i} a{j} -> f" for i, j in permutations(range(4), 2))
    assert searched(hdpda.parse("\n".join(["initial p", "final f", *rules]))) == ("not-hd", 2)


def test_renamings():
    brackets = "".join(f"p o{i} -> p push X{i}\np c{i} [X{i}] -> p pop\n" for i in range(3))
    automaton = hdpda.parse(
        f"alphabet o0 o1 o2 c0 c1 c2 x y\ninitial p\nfinal p\n{brackets}p x -> p\np y -> p"
    )
    stacks = Stacks(automaton)
    symmetry, inside = Symmetry(stacks), stacks.write(stacks.empty, [automaton.symbols.index("X1")])
    assert automaton.spell(symmetry.distinct(range(8), [(0, stacks.empty)])) == ("o0", "c0", "x")
    assert automaton.spell(symmetry.distinct(range(8), [(0, inside)])) == ("o0", "o1", "c0", "c1", "x")
    assert automaton.spell(twins(automaton)) == ("y",)


def test_palindromes_over_the_whole_alphabet_by_shift_and_reduce():
    lines = ["initial i", "final f", "i eps -> q push Z", "q eps [S] -> e pop", "e eps [Z] -> f pop"]
    for a in string.ascii_lowercase:
        lines += [f"q {a} -> q push {a}", f"q eps [{a}] -> r{a} pop", f"r{a} eps [S] -> s{a} pop"]
        lines += [f"{state}{a} eps [{a}] -> q pop push S" for state in "rs"]
    assert searched(hdpda.parse("\n".join(lines)), 6, end_marker=True) == ("not-hd", 6)


def test_slices_of_an_earlier_turn_do_not_clear_a_later_depth(monkeypatch):
    monkeypatch.setattr(bounded, "_SMALL_TREE", 0)
    monkeypatch.setattr(bounded, "_WORK_A_RULE", 1000)
    chain = "".join(f"q{i} {letter} -> q{i + 1} push X X\n" for i in range(6) for letter in "abcd")
    automaton = hdpda.parse(f"initial q0\nfinal f\n{chain}q6 a -> x\nq6 a -> y\nx a -> f\ny b -> f")
    search = bounded.BoundedWords(Task(automaton, depth=4))
    assert search.work(10_000) is None
    search._last = 9
    assert search.work(10**6).depth == 8
