"""What a picture shows, whatever its format: which states, which labels, and which of them are choices."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum
from itertools import islice
from typing import NamedTuple

from hdpda.automata.classes import telling_tops
from hdpda.automata.errors import InputError
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton, Move, Moves, Rule
from hdpda.automata.runs.summaries import reachable_modes
from hdpda.formats.tokens import token_of
from hdpda.provers.answer import Choice
from hdpda.report.escaping import one_line

MAX_STATES = 25

_EDGES_PER_STATE = 3  # with more, on average, a picture is unreadable and slow to lay out
_LINES, _LETTERS, _WIDTH = 6, 6, 36  # of one edge, one line and one name, unless everything is asked for
_EXACT_MODES = 300_000  # the bound on states² * tops up to which unreachable modes are found

Neighbours = list[dict[int, None]]  # an ordered set for each state


class Mark(IntEnum):
    PLAIN = 0
    CHOICE = 1
    FAILING = 2


class Node(NamedTuple):
    state: int
    label: str
    final: bool
    start: Mark | None  # of the arrow into an initial state
    failing: bool
    cut: bool  # it has neighbours that are not shown


class Edge(NamedTuple):
    """All rules from one state to another."""

    source: int
    target: int
    lines: tuple[tuple[str, Mark], ...]

    @property
    def mark(self) -> Mark:
        return max(mark for _, mark in self.lines)


class Sketch(NamedTuple):
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]
    states: int  # of the whole automaton

    @property
    def caption(self) -> str | None:
        shown = len(self.nodes)
        return (
            f"{shown} of {self.states:,} states; dashed ones have more edges" if shown < self.states else None
        )


def sketch_of(automaton: Automaton, choice: Choice | None, centre: Sequence[int], max_states: int) -> Sketch:
    at_fault, failing_rules, failing_starts = _failing(automaton, choice)
    after, before = _neighbours(automaton)
    failing_targets = [automaton.rules[rule].target for rule in failing_rules]
    centre = centre or [*at_fault, *failing_targets, *failing_starts]
    if centre and centre[0] not in automaton.initial:
        centre = [*centre, *islice(before[centre[0]], 2)]  # how one gets there
    centre = centre or automaton.initial or [0]
    shown = _excerpt(after, before, centre, max_states)
    marks = dict.fromkeys(_choices(automaton, shown), Mark.CHOICE) | dict.fromkeys(
        failing_rules, Mark.FAILING
    )
    starts = dict.fromkeys(automaton.initial, Mark.CHOICE if len(automaton.initial) > 1 else Mark.PLAIN)
    starts |= dict.fromkeys(failing_starts, Mark.FAILING)
    nodes = (
        Node(
            state,
            _clipped(one_line(automaton.states[state]) or '""', not max_states),
            final=state in automaton.final,
            start=starts.get(state),
            failing=state in at_fault,
            cut=not shown.issuperset(after[state] | before[state]),
        )
        for state in sorted(shown)
    )
    parallel: dict[tuple[int, int], dict[Rule, Mark]] = {}
    for index, rule in enumerate(automaton.rules):
        if rule.source in shown and rule.target in shown:
            rules = parallel.setdefault((rule.source, rule.target), {})
            rules[rule] = max(marks.get(index, Mark.PLAIN), rules.get(rule, Mark.PLAIN))
    lines = _origin_lines if len(automaton.origins) == len(automaton.rules) else _lines
    edges = (Edge(*ends, lines(automaton, rules, not max_states)) for ends, rules in parallel.items())
    return Sketch(tuple(nodes), tuple(edges), len(automaton.states))


def _failing(automaton: Automaton, choice: Choice | None) -> tuple[list[int], list[int], list[int]]:
    """The state of the failing choice, its rules, and its initial states."""
    if choice is None:
        return [], [], []
    rules = [option.rule for option in choice.options if option.rule is not None]
    names = [option.state for option in choice.options] if choice.state is None else [choice.state]
    if not set(names) <= set(automaton.states):
        raise InputError("this answer is about another automaton; pass the one that was checked")
    states = [automaton.states.index(name) for name in names]
    rules = [rule for rule in rules if rule < len(automaton.rules)]  # an end marker adds rules of its own
    return ([], rules, states) if choice.state is None else (states, rules, [])


def _neighbours(automaton: Automaton) -> tuple[Neighbours, Neighbours]:
    """The successors and the predecessors of each state."""
    after: Neighbours = [{} for _ in automaton.states]
    before: Neighbours = [{} for _ in automaton.states]
    for rule in automaton.rules:
        after[rule.source][rule.target] = before[rule.target][rule.source] = None
    return after, before


def _excerpt(after: Neighbours, before: Neighbours, centre: Sequence[int], max_states: int) -> set[int]:
    """All states if they fit; else what follows the centre, then what leads there, as far as it fits."""
    max_edges = _EDGES_PER_STATE * max(max_states, MAX_STATES)
    if not max_states or (len(after) <= max_states and sum(map(len, after)) <= 2 * max_edges):
        return set(range(len(after)))
    shown: set[int] = set()
    forward, backward, edges = deque(centre), deque[int](), 0
    while (forward or backward) and len(shown) < max_states and edges < max_edges:
        state = (forward or backward).popleft()
        if state not in shown:
            edges += sum((other in after[state]) + (other in before[state]) for other in shown)
            shown.add(state)
            forward.extend(after[state])
            backward.extend(before[state])
    return shown


def rivals(by_letter: Moves, letter: int) -> tuple[Move, ...]:
    """The moves of a mode among which a resolver picks when this letter comes next."""
    return by_letter.get(letter, ()) + (by_letter.get(EPSILON, ()) if letter != EPSILON else ())


def _choices(automaton: Automaton, states: set[int]) -> set[int]:
    """Rules that compete in a mode that some run reaches or, in a large automaton, in any mode."""
    modes: Iterable[tuple[int, int]]
    if len(automaton.states) ** 2 * (len(automaton.symbols) + 1) <= _EXACT_MODES:
        modes = (mode for mode in reachable_modes(automaton) if mode[0] in states)
    else:
        modes = ((state, top) for state in states for top in telling_tops(automaton, state))
    found = set()
    for mode in modes:
        by_letter = automaton.moves(*mode)
        for letter in by_letter:
            if len(moves := rivals(by_letter, letter)) > 1:
                found |= {move.rule for move in moves}
    return found


def _lines(automaton: Automaton, rules: dict[Rule, Mark], whole: bool) -> tuple[tuple[str, Mark], ...]:
    """Rules that differ only in their letter share a line. What is marked is the last to be left out."""

    def token(name: str) -> str:
        return _clipped(token_of(name), whole)

    letters: dict[tuple[str, Mark], list[str]] = {}
    for rule, mark in sorted(rules.items(), key=lambda entry: -entry[1]):
        letter = "ε" if rule.letter == EPSILON else token(automaton.letters[rule.letter])
        letters.setdefault((_effect(automaton, rule, token), mark), []).append(letter)
    lines = []
    for (effect, mark), names in letters.items():
        if not whole and len(names) > _LETTERS:
            names[_LETTERS - 1 :] = [f"… {len(names) - _LETTERS + 1} more"]
        apart = sum(map(len, names)) > _WIDTH  # long names would make the line too wide
        lines += [(text + effect, mark) for text in (names if apart else [", ".join(names)])]
    if not whole and len(lines) > _LINES:
        lines[_LINES - 1 :] = [(f"… {len(lines) - _LINES + 1} more", lines[_LINES - 1][1])]
    return tuple(lines)


def _origin_lines(automaton: Automaton, rules: dict[Rule, Mark], whole: bool) -> tuple[tuple[str, Mark], ...]:
    """The steps of a parser. Most loop on one state, so there is room for more of them."""
    origins = dict(zip(automaton.rules, automaton.origins, strict=True))
    ranked = sorted(rules.items(), key=lambda entry: -entry[1])
    lines = [(one_line(origins[rule]).replace(" -> ", " → ", 1), mark) for rule, mark in ranked]
    if not whole and len(lines) > 4 * _LINES:
        lines[4 * _LINES - 1 :] = [(f"… {len(lines) - 4 * _LINES + 1} more", lines[4 * _LINES - 1][1])]
    return tuple(lines)


def _effect(automaton: Automaton, rule: Rule, token: Callable[[str], str]) -> str:
    test = (
        ""
        if rule.top == ANY
        else " [⊥]"
        if rule.top == BOTTOM
        else f" [{token(automaton.symbols[rule.top])}]"
    )
    pushed = ["push", *(token(automaton.symbols[symbol]) for symbol in rule.push)] if rule.push else []
    actions = ["pop"] * rule.pop + pushed
    return f"{test} / {' '.join(actions)}" if actions else test


def _clipped(name: str, whole: bool) -> str:
    half = _WIDTH // 2
    return name if whole or len(name) <= _WIDTH else f"{name[:half]}…{name[1 - half :]}"
