"""Which tops each state can meet, and with which it can still accept.

All that is remembered of the stack below is which symbols each symbol may lie on. That costs little, and for
a nested word automaton, whose symbols are its callers, it gives exactly the reachable modes.
"""

from collections import defaultdict
from collections.abc import Iterator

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
    return _before(rule, stage, stage.live[rule.target])


def stage_of(automaton: Automaton) -> Stage:
    stage = Stage(automaton, *_reached(automaton), live=())
    into: dict[object, list[Rule]] = defaultdict(list)
    for rule in automaton.rules:
        into[rule.target].append(rule)
    live = Flow()
    for state in automaton.final:
        live.add(state, stage.tops[state])
    for place, gain in live:
        for rule in into[place]:
            live.add(rule.source, _before(rule, stage, gain))
    return stage._replace(live=[live.masks[state] for state in range(len(automaton.states))])


def _before(rule: Rule, stage: Stage, after: int) -> int:
    tops = firing(rule, stage.tops[rule.source])
    if rule.push:
        return tops if after & bit(rule.push[-1]) else 0
    if rule.pop:
        return sum(bit(top) for top in tops_in(tops) if stage.beneath[top] & after)
    return tops & after


def _reached(automaton: Automaton) -> tuple[list[int], list[int]]:
    """Sets of tops flow along edges between states, and the nodes for what lies beneath each symbol."""
    states = len(automaton.states)
    rules: dict[object, list[Rule]] = defaultdict(list)
    for rule in automaton.rules:
        rules[rule.source].append(rule)
    flow = Flow()
    uncovering: dict[object, set[int]] = defaultdict(set)
    for state in automaton.initial:
        flow.add(state, bit(BOTTOM))
    for place, gain in flow:
        for node in uncovering.get(place, ()):
            flow.add(node, gain)
        for rule in rules.get(place, ()):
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
