"""`--accept` for the formats whose stack is ours, against the letter game played on configurations."""

from collections import Counter
from dataclasses import replace

import pytest
from oracles.jflap import Ours, losing_depth
from oracles.jflap import accepts as judge_accepts
from support import cli, words_up_to

import hdpda
from hdpda.automata.classes import is_deterministic
from hdpda.automata.model import EPSILON
from hdpda.automata.runs.membership import accepts
from hdpda.benchmarks.random_automata import random_pda

ANBN = "initial p\nfinal q\np a -> p push X\np b [X] -> q pop\nq b [X] -> q pop"


class ByStack(Ours):
    def __init__(self, automaton, accept):
        super().__init__(automaton)
        self.accept = accept

    def is_final(self, configuration):
        return len(configuration[1]) == 1 and (
            self.accept == "empty-stack" or super().is_final(configuration)
        )


@pytest.mark.parametrize("accept", ["empty-stack", "both"])
def test_the_language_and_the_letter_game_are_kept(accept):
    seen = Counter()
    for seed in range(250):
        automaton = random_pda(seed)
        # ε-moves lead to later states, so that the judge's searches end.
        rules = tuple(rule for rule in automaton.rules if rule.letter != EPSILON or rule.source < rule.target)
        automaton = replace(automaton, initial=automaton.initial[:1], rules=rules, lines=())
        theirs, ours = ByStack(automaton, accept), hdpda.parse(hdpda.dumps(automaton), accept=accept)
        depths = [losing_depth(theirs, 3, marker) for marker in (False, True)]
        assert [losing_depth(Ours(ours), 3, marker) for marker in (False, True)] == depths, seed
        assert all(accepts(ours, w) == judge_accepts(theirs, "".join(w)) for w in words_up_to("ab", 3)), seed
        assert is_deterministic(ours) or not is_deterministic(automaton)
        seen[tuple(depth is None for depth in depths)] += 1
    assert len(seen) == 3


@pytest.mark.parametrize("format", ["pda", "ats"])
def test_a_vpa_stays_one(format):
    text = hdpda.dumps(hdpda.parse(f"calls a\nreturns b\n{ANBN}"), format=format)
    automaton = hdpda.parse(text, accept="both")
    assert automaton.kinds is not None
    assert ["".join(w) for w in words_up_to("ab", 4) if accepts(automaton, w)] == ["ab", "aabb"]


def test_what_has_no_stack_keeps_its_language_in_a_comparison():
    assert (
        cli("subset", "-", "re:(aa)*(bb)*|a(aa)*b(bb)*", "--accept", "empty-stack", stdin=ANBN).returncode
        == 0
    )
    with pytest.raises(hdpda.InputError, match="no stack to empty"):
        hdpda.load("re:a", accept="empty-stack")
