"""Trim with a sharper view of the stack, for automata that are small enough.

A symbol that several rules push blurs what lies beneath it. So each way of pushing it gets its own copy,
which makes the reachable modes exact. The copies are then joined, without the rules that none of them takes.
"""

from collections import defaultdict
from dataclasses import replace

from hdpda.automata.builder import Table
from hdpda.certificates.languages.reduction import Simulation, Stage, Step
from hdpda.engines.reduce.modes import stage_of, useful
from hdpda.engines.reduce.steps import step_to

_LARGEST = 100_000  # copies of symbols, times rules


def trimmed_by_context(stage: Stage) -> list[Step]:
    """Two steps, or none if they would drop nothing."""
    automaton, copy = stage.automaton, Table()
    pushes = [
        tuple(copy((symbol, rule.push[place + 1 :], rule.target)) for place, symbol in enumerate(rule.push))
        for rule in automaton.rules
    ]
    if len(copy) <= len(automaton.symbols) or len(copy) * len(automaton.rules) > _LARGEST:
        return []
    originals = [symbol for symbol, _, _ in copy.keys]
    copies = defaultdict(list)
    for number, symbol in enumerate(originals):
        copies[symbol].append(number)
    versions = [
        [rule._replace(top=top, push=push) for top in (copies[rule.top] if rule.top >= 0 else [rule.top])]
        for rule, push in zip(automaton.rules, pushes, strict=True)
    ]
    names = tuple(automaton.symbols[symbol] for symbol in originals)
    rules = tuple(rule for each in versions for rule in each)
    split = stage_of(replace(automaton, symbols=names, rules=rules, lines=(), origins=()))
    kept = [each for each in versions if any(useful(rule, split) for rule in each)]
    if len(kept) == len(versions):
        return []
    states = range(len(automaton.states))
    same, joined = list(enumerate(states)), list(enumerate(originals))
    apart = Step(
        split, Simulation(same, [(symbol, each) for each, symbol in joined]), Simulation(same, joined)
    )
    return [
        apart,
        step_to(split, (rule for each in kept for rule in each), automaton.initial, (states, originals)),
    ]
