"""A rejected word comes with a run that gets furthest, and the reason why it stops."""

from collections import Counter
from dataclasses import replace

import pytest
from oracles.languages import doubling
from support import cli, cli_json, words_up_to

import hdpda
from hdpda.automata.runs.membership import accepts
from hdpda.benchmarks.random_automata import random_pda, random_vpa

TEXT = "initial p\nfinal q\np a -> p push X\np b [X] -> q pop\nq b [X] -> q pop"
COUNTER = hdpda.parse(TEXT)


@pytest.mark.parametrize(
    ("word", "read", "reason", "letter", "state"),
    [
        ("aabbb", 4, "no-rule", "b", "q"),
        ("aa", 2, "not-final", None, "p"),
        ("", 0, "not-final", None, "p"),
        ("abxa", 2, "unknown-letter", "x", "q"),
        ("bx", 0, "no-rule", "b", "p"),
    ],
)
def test_the_reason(word, read, reason, letter, state):
    for automaton in (COUNTER, hdpda.parse(f"{TEXT}\nunused eps -> p")):
        answer = hdpda.run(automaton, word, timeout=0)
        why = answer.rejection
        assert (answer.verdict, answer.run, answer.read) == ("rejected", None, read)
        assert (why.reason, why.letter, why.run[-1].state) == (reason, letter, state)


def test_no_run_reads_more():
    """With every state final, the accepted words are those that some run reads."""
    reasons = Counter()
    for automaton in (make(seed) for seed in range(12) for make in (random_pda, random_vpa)):
        lenient = replace(automaton, final=frozenset(range(len(automaton.states))))
        for word in words_up_to(automaton.letters[:3], 3):
            answer = hdpda.run(automaton, word, timeout=0)
            assert answer.holds == accepts(automaton, word) == (answer.rejection is None)
            assert answer.read == max(n for n in range(len(word) + 1) if accepts(lenient, word[:n]))
            reasons[answer.rejection and answer.rejection.reason] += 1
    assert min(reasons[reason] for reason in (None, "no-rule", "not-final")) > 20


def test_runs_that_cannot_be_shown():
    assert hdpda.run(replace(COUNTER, initial=()), "a", timeout=0).rejection.reason == "no-initial-state"
    slow = hdpda.parse(doubling(40, "final end\nend b -> over").replace(" a ", " eps "))
    answer = hdpda.run(slow, "bb", timeout=0)
    assert (answer.read, answer.rejection.run) == (1, None)


def test_the_word_of_a_comparison_is_explained():
    once = hdpda.parse("initial p\nfinal q\np a -> p push X\np b [X] -> q pop")
    for answer in (hdpda.subset(COUNTER, once, timeout=0), hdpda.equal(once, COUNTER, timeout=0)):
        assert (answer.word, answer.read, answer.rejection.reason) == (tuple("aabb"), 3, "no-rule")
    assert hdpda.universal(COUNTER, timeout=0).rejection.reason == "not-final"
    assert hdpda.empty(COUNTER, timeout=0).rejection is None


def test_notes_name_the_likely_cause():
    both = hdpda.parse(TEXT, accept="both")
    assert "stack is not empty" in hdpda.run(both, "aab", timeout=0).notes[0]
    assert not hdpda.run(both, "aa", timeout=0).notes
    sums = hdpda.parse("E -> E + id | id")
    assert hdpda.run(sums, "id+id", timeout=0).notes == ("put blanks between the letters",)
    assert not hdpda.run(sums, "id+x", timeout=0).notes


def test_the_commands():
    status, answer = cli_json("run", "-", "aabbb", stdin=TEXT)
    assert (status, answer["read"], len(answer["rejection"]["run"])) == (1, 4, 5)
    text = cli("subset", "Lv_2", "Lv_3").stdout
    assert "B reads the whole word" in text and "which is not final" in text
