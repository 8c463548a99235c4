"""JFLAP's semantics, run directly on strings, and a letter game played on any machine by brute force."""

from functools import cache
from random import Random
from xml.sax.saxutils import escape

from hdpda.automata.model import BOTTOM, EPSILON


def jff(transitions, final=(), states=None, kind="pda"):
    """A file for transitions (from, read, pop, push, to). State 0 is initial."""
    states = states or 1 + max([0, *final, *(state for t in transitions for state in (t[0], t[-1]))])
    lines = [f"<structure><type>{kind}</type><automaton>"]
    for q in range(states):
        lines.append(
            f'<state id="{q}" name="q{q}">{"<initial/>" * (q == 0)}{"<final/>" * (q in final)}</state>'
        )
    for source, *labels, target in transitions:
        read, pop, push = map(escape, labels)
        ends = f"<from>{source}</from><to>{target}</to>"
        lines.append(f"<transition>{ends}<read>{read}</read><pop>{pop}</pop><push>{push}</push></transition>")
    return "\n".join([*lines, "</automaton></structure>\n"])


def random_jflap(seed, reads=("", "a", "a", "b", "b")):
    """Transitions and final states. ε-moves lead to later states, so that each search here ends."""
    rng = Random(seed)
    transitions = []
    for _ in range(rng.randint(5, 14)):
        source, target, read = rng.randrange(3), rng.randrange(3), rng.choice(reads)
        pop = rng.choice(["", "", "", "Z", "Z", "A", "A", "B", "AZ", "AA", "AB", "AAZ", "ZZ"])
        push = rng.choice(["", "A", "A", "Z", "AZ", "AZ", "AA", "AB", "ZA", "AAZ", "ZZ", "BAZ"])
        if pop and rng.random() < 0.6:
            push = ""
        if read or source < target:
            transitions.append((source, read, pop, push, target))
    return transitions, {q for q in range(3) if rng.random() < 0.4}


class Jflap:
    def __init__(self, transitions, final, accept):
        self.transitions, self.final, self.accept = transitions, final, accept
        self.start = (0, "Z")

    def moves(self, configuration, label):
        state, stack = configuration
        return {
            (target, push + stack[len(pop) :])
            for source, read, pop, push, target in self.transitions
            if (source, read) == (state, label) and stack.startswith(pop)
        }

    def is_final(self, configuration):
        final, empty = configuration[0] in self.final, not configuration[1]
        return {"final-state": final, "empty-stack": empty, "both": final and empty}[self.accept]


class Ours:
    def __init__(self, automaton):
        self.automaton = automaton
        (initial,) = automaton.initial
        self.start = (initial, (BOTTOM,))

    def moves(self, configuration, label):
        state, stack = configuration
        letter = self.automaton.letter_index.get(label) if label else EPSILON
        found = self.automaton.moves(state, stack[-1]).get(letter, ())
        return {(move.target, stack[:-1] + move.write) for move in found}

    def is_final(self, configuration):
        return configuration[0] in self.automaton.final


def closure(machine, configurations):
    seen = set(configurations)
    pending = list(seen)
    while pending:
        fresh = machine.moves(pending.pop(), "") - seen
        seen |= fresh
        pending += fresh
    return seen


def accepts(machine, word):
    """Labels of any length are read whole."""
    reached = [closure(machine, [machine.start])]
    for end in range(1, len(word) + 1):
        after = (c for i in range(end) for before in reached[i] for c in machine.moves(before, word[i:end]))
        reached.append(closure(machine, after))
    return any(map(machine.is_final, reached[-1]))


def losing_depth(machine, most, end_marker):
    """The least number of letters with which the challenger wins, if that is at most `most`."""

    @cache
    def after(configurations, letter):
        return frozenset(
            c for before in closure(machine, configurations) for c in machine.moves(before, letter)
        )

    @cache
    def can_accept(configurations):
        return any(map(machine.is_final, closure(machine, configurations)))

    @cache
    def survives(token, runs, depth):
        """`token` holds the resolver's configuration, or nothing once she is stuck."""
        if can_accept(runs) and not (can_accept(token) if end_marker else any(map(machine.is_final, token))):
            return False
        return depth == 0 or all(
            any(survives(frozenset(c), after(runs, a), depth - 1) for c in [(), *zip(after(token, a))])
            for a in "ab"
        )

    start = frozenset([machine.start])
    return next((depth for depth in range(most + 1) if not survives(start, start, depth)), None)
