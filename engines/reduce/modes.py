"""Which tops each state can meet, and with which it can still accept.

All that is remembered of the stack below is which symbols each symbol may lie on. That costs little, and for
a nested word automaton, whose symbols are its callers, it gives exactly the reachable modes.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from operator import or_

from hdpda.automata.constructions.reachable import Flow, members
from hdpda.automata.model import ANY, BOTTOM, Automaton, Rule
from hdpda.certificates.languages.reduction import Stage


def bit(top: int) -> int:
    return 1 << top + 1


def tops_in(mask: int) -> Iterator[int]:
    return (position - 1 for position in members(mask))


def firing(rule: Rule, tops: int) -> int:
    """Those of the tops on which the rule applies."""
    tops = tops if rule.top == ANY else tops & bit(rule.top)
    return tops & ~bit(BOTTOM) if rule.pop else tops


def useful(rule: Rule, stage: Stage) -> int:
    """The tops on which an accepting run may take the rule."""
    tops, live = firing(rule, stage.tops[rule.source]), stage.live[rule.target]
    if rule.push:
        return tops if live & bit(rule.push[-1]) else 0
    return sum(bit(top) for top in tops_in(tops) if stage.beneath[top] & live) if rule.pop else tops & live


def stage_of(automaton: Automaton) -> Stage:
    tops, beneath = _reached(automaton)
    return Stage(automaton, tops, beneath, _live(automaton, tops, beneath))


class _Index:
    """Rules by a state and a top. The exit of a procedure gains its many tops one by one."""

    def __init__(self) -> None:
        self._rules: dict[tuple[object, int], list[Rule]] = {}
        self._tops: dict[object, int] = {}

    def add(self, state: int, top: int, rule: Rule) -> None:
        self._rules.setdefault((state, top), []).append(rule)
        self._tops[state] = self._tops.get(state, 0) | (0 if top == ANY else bit(top))

    def __contains__(self, state: object) -> bool:
        return state in self._tops

    def at(self, state: object, tops: int) -> list[Rule]:
        rules = self._rules.get((state, ANY), [])
        if tested := tops & self._tops.get(state, 0):
            return rules + [rule for top in tops_in(tested) for rule in self._rules[state, top]]
        return rules


def _live(automaton: Automaton, tops: list[int], beneath: list[int]) -> list[int]:
    above: dict[int, int] = defaultdict(int)
    for symbol, mask in enumerate(beneath):
        for lower in tops_in(mask):
            above[lower] |= bit(symbol)
    pops, others, live = _Index(), _Index(), Flow()
    for rule in automaton.rules:
        index = pops if rule.pop and not rule.push else others
        met = firing(rule, tops[rule.source])
        top = met.bit_length() - 2 if met.bit_count() == 1 else rule.top
        index.add(rule.target, rule.push[-1] if rule.push else top, rule)
    for state in automaton.final:
        live.add(state, tops[state])
    for place, gain in live:
        for rule in others.at(place, gain):
            live.add(rule.source, firing(rule, tops[rule.source] & (-1 if rule.push else gain)))
        if place in pops:
            popped = reduce(or_, map(above.__getitem__, tops_in(gain)))
            for rule in pops.at(place, popped):
                live.add(rule.source, firing(rule, tops[rule.source] & popped))
    return [live.masks[state] for state in range(len(automaton.states))]


def _reached(automaton: Automaton) -> tuple[list[int], list[int]]:
    """Sets of tops flow along edges between states, and the nodes for what lies beneath each symbol."""
    states = len(automaton.states)
    rules, flow = _Index(), Flow()
    for rule in automaton.rules:
        rules.add(rule.source, rule.top, rule)
    uncovering: dict[object, set[int]] = defaultdict(set)
    for state in automaton.initial:
        flow.add(state, bit(BOTTOM))
    for place, gain in flow:
        for node in uncovering.get(place, ()):
            flow.add(node, gain)
        for rule in rules.at(place, gain):
            if not (tops := firing(rule, gain)):
                continue
            path = [*(states + symbol for symbol in rule.push), rule.target]
            for top in tops_in(tops) if rule.pop else ():
                uncovering[states + top].add(path[0])
                flow.add(path[0], flow.masks[states + top])
            if not rule.pop:
                flow.add(path[0], tops)
            for symbol, node in zip(rule.push, path[1:], strict=True):
                flow.add(node, bit(symbol))
    masks = [flow.masks[node] for node in range(states + len(automaton.symbols))]
    return masks[:states], masks[states:]
