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
    returns = {letter for letter, kind in enumerate(inferred_kinds(automaton) or ()) if kind is Kind.RETURN}
    tested: dict[Rule, set[int]] = defaultdict(set)
    for rule in automaton.rules:
        if rule.top != ANY and not rule.pop and rule.letter not in returns:
            tested[rule._replace(top=ANY)].add(rule.top)
    if not tested:
        return automaton
    met: dict[object, set[int]] = defaultdict(set)
    for place, top in reachable_in(automaton).level:
        if top != ANY:
            met[place].add(top)

    def simplest(rule: Rule) -> Rule:
        blind = rule._replace(top=ANY)
        return blind if met[rule.source] and met[rule.source] <= tested[blind] else rule

    return replace(automaton, rules=tuple(dict.fromkeys(map(simplest, automaton.rules))), lines=())
