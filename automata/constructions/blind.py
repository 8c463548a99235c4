"""Drop the tests of the top that tell nothing. Constructions work mode by mode, and leave many."""

from collections import defaultdict
from dataclasses import replace

from hdpda.automata.classes import inferred_kinds
from hdpda.automata.constructions.reachable import reachable_in
from hdpda.automata.model import ANY, Automaton, Kind, Rule


def without_idle_tests(automaton: Automaton) -> Automaton:
    """A rule that a state has for every top that it meets becomes one "any top" rule. No run changes.

    Pops and returns keep their tests, which say what is popped.
    """
    reachable = reachable_in(automaton)
    met: dict[object, set[int]] = defaultdict(set)
    for place, top in reachable.level:
        if top != ANY:
            met[place].add(top)
    tested: dict[Rule, set[int]] = defaultdict(set)
    for rule in automaton.rules:
        tested[rule._replace(top=ANY)].add(rule.top)

    returns = {letter for letter, kind in enumerate(inferred_kinds(automaton) or ()) if kind is Kind.RETURN}

    def simplest(rule: Rule) -> Rule:
        if rule.pop or rule.letter in returns:
            return rule
        blind = rule._replace(top=ANY)
        return blind if met[rule.source] and met[rule.source] <= tested[blind] else rule

    return replace(automaton, rules=tuple(dict.fromkeys(map(simplest, automaton.rules))), lines=())
