"""Sections 5 and 6.1: the families C_n, L_n, Cv_n and Lv_n."""

from collections.abc import Callable
from functools import partial

from hdpda.automata.languages.dfa import dfa_of_words
from hdpda.automata.model import Automaton
from hdpda.benchmarks.catalogue import catalogue
from hdpda.benchmarks.catalogue.bad_counters import counter
from hdpda.benchmarks.paper import bounds
from hdpda.benchmarks.paper.instances import dfa_for
from hdpda.benchmarks.paper.results import INSTANCES, Finding, Statement
from hdpda.benchmarks.paper.steps import (
    Undecided,
    build,
    check,
    demand,
    equal,
    expect,
    minimize,
    prove_rotation,
    proved_for,
    span,
    universal,
)

_GROWTH = "the growth for all n, which is a counting argument"


def _allowed(n: int) -> int:
    """The paper's count for C_n: the states of three phases, and three symbols."""
    return 3 * (n + 1) + 6 * (n + 1) + 3 + 3


def _small(name: str, most: int) -> Automaton:
    automaton = catalogue(name)
    demand(automaton.size <= most, f"{name} has size {automaton.size}, which is above {most}")
    return automaton


def _bad_counters(values: range) -> Finding:
    for n in values:
        name = f"C_{n}"
        expect(check(_small(name, _allowed(n)), language=dfa_for(name)), "hd", name)
    return proved_for(span(values))


def _small_and_equal(family: str, most: Callable[[int], int], values: range) -> Finding:
    for n in values:
        name = f"{family}_{n}"
        expect(equal(_small(name, most(n)), dfa_for(name)), "yes", f"whether {name} has its language")
    return proved_for(span(values))


def _visibly_bad_counters(values: range) -> Finding:
    found = _small_and_equal("Cv", _allowed, values)
    for n in values:
        expect(check(catalogue(f"Cv_{n}"), engine="exact"), "hd", f"Cv_{n}")
    return found


def _logarithmic(values: range) -> Finding:
    return _small_and_equal("L", lambda n: 3 * n.bit_length() + 5, values)


def _linear(values: range) -> Finding:
    return _small_and_equal("Lv", lambda n: 3 * n + 4, values)


def _only(word: str) -> Automaton:
    return dfa_of_words([tuple(word)], "01$#").to_automaton()


def _misses_one_word(values: range) -> Finding:
    for n in values:
        name, word = f"C_{n}", counter(n) + "#"
        missed = expect(universal(catalogue(name)), "no", f"whether {name} is universal").word
        demand(missed == tuple(word), f"{name} rejects a word other than the counter")
        both = build("union", catalogue(name), _only(word))
        expect(universal(both), "yes", f"whether {name} accepts all other words")
    return Finding(INSTANCES, f"the complement is the word of Claim 5.4 for {span(values)}")


def _one_word_is_large(values: range, counted: range) -> Finding:
    for n in values:
        language, size = _only(counter(n) + "#"), bounds.for_one_word(n) - 1
        for symbols in range(size):  # a smaller shape fits into one of these
            answer = minimize(
                language, automaton_class="pda", epsilon="any", states=size - symbols, symbols=symbols
            )
            expect(answer, "none", f"a PDA of shape ({size - symbols},{symbols}) for n = {n}")
    for n in counted:
        word = counter(n)
        infixes = [word[start : start + n] for start in range(len(word) - n + 1)]
        values_in = [infix for infix in infixes if "$" not in infix]
        demand(len(values_in) == len(set(values_in)) == 2**n, f"the values of c_{n} do not occur once each")
    excluded = bounds.for_one_word(values[-1]) - 1
    return Finding(
        INSTANCES,
        f"proved for {span(values)}, where it excludes only size {excluded}; "
        f"each counter value occurs once for {span(counted)}",
    )


def _rotation(family: str, epsilon_moves: bool, printed: Callable[[int], int], values: range) -> Finding:
    for n in values:
        name = f"{family}_{n}"
        answer = prove_rotation(dfa_for(name), epsilon="any" if epsilon_moves else 0)
        size = expect(answer, "proved", f"a rotation bound for {name}").size or 0
        if size < printed(n):
            raise Undecided(f"the rotation bound for {name} is {size}, below the paper's {printed(n)}")
    return proved_for(span(values))


def _large_dfas(values: range) -> Finding:
    for n in values:
        states = bounds.dfa_states(n)
        demand(states >= 2 ** ((n + 1) // 2), f"the minimal DFA of Lv_{n} has only {states} states")
    return proved_for(span(values))


STATEMENTS = (
    Statement(
        "Theorem 5.1",
        "HD-PDAs can be exponentially smaller than DPDAs, and PDAs doubly so than HD-PDAs",
        parts=("5.2", "5.3", "5.5", "5.6"),
        gap=_GROWTH,
    ),
    Statement(
        "Lemma 5.2",
        "C_n has an HD-PDA of linear size, at most 9n + 15",
        "check --language",
        partial(_bad_counters, range(1, 6)),
    ),
    Statement(
        "Lemma 5.3",
        "every DPDA for C_n has exponential size",
        "universal",
        partial(_misses_one_word, range(1, 4)),
        parts=("5.4",),
        gap="the complementation of DPDAs, and the growth for all n",
    ),
    Statement(
        "Claim 5.4",
        "every PDA for the one word c_n # has a size above 2^((n-1)/3)",
        "minimize, counting",
        partial(_one_word_is_large, range(1, 4), range(1, 13)),
        gap="the count of a grammar's variables",
    ),
    Statement(
        "Lemma 5.5",
        "L_n has a PDA of logarithmic size, here at most 3 log n + 8",
        "equal",
        partial(_logarithmic, range(1, 9)),
    ),
    Statement(
        "Lemma 5.6",
        "every HD-PDA for L_n has size at least 2^(n/2)/√n",
        "prove rotation",
        partial(_rotation, "L", True, bounds.by_rotation, range(2, 9)),
    ),
    Statement(
        "Remark 5.7",
        "two runs can swap their suffixes at steps of the same mode",
        gap="it is about all runs of all PDAs, and `prove rotation` relies on it",
    ),
    Statement(
        "Theorem 6.1",
        "HD-VPAs can be exponentially smaller than DVPAs, and VPAs than HD-VPAs",
        parts=("6.2", "6.3"),
        gap=_GROWTH,
    ),
    Statement(
        "Lemma 6.2",
        "Cv_n has an HD-VPA of linear size, here at most 9n + 15, and only exponential DVPAs",
        "check, equal",
        partial(_visibly_bad_counters, range(1, 5)),
        gap="the bound on DVPAs, which is that of Lemma 5.3",
    ),
    Statement(
        "Lemma 6.3",
        "Lv_n has a VPA of linear size, here at most 3n + 4, and no HD-VPA below the bound of Lemma 6.5",
        "equal",
        partial(_linear, range(1, 11)),
        parts=("6.5",),
    ),
    Statement(
        "Remark 6.4",
        "every DFA for Lv_n has at least 2^⌈n/2⌉ states",
        "DFA minimisation",
        partial(_large_dfas, range(1, 17)),
    ),
    # Without ε-moves the rotation bound covers all VPAs, whichever letters are calls and returns.
    Statement(
        "Lemma 6.5",
        "every HD-VPA for Lv_n has size at least 2^⌈n/6⌉",
        "prove rotation",
        partial(_rotation, "Lv", False, bounds.by_pruning, range(1, 14)),
    ),
)
