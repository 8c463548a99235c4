"""Inclusion by an embedding of the rules. The two automata are aligned."""

from hdpda.automata.classes import connected_states, live_states
from hdpda.automata.constructions.trim import trim
from hdpda.automata.languages.embedding import Map, by_name, by_renaming, namesakes
from hdpda.automata.model import Automaton
from hdpda.engines.inclusion.findings import Finding, proved

SAME_RULES = "same-rules"


def as_part(smaller: Automaton, bigger: Automaton) -> Finding | None:
    return _embedded(by_name(smaller, bigger), trimmed=False)


def as_copy(smaller: Automaton, bigger: Automaton) -> Finding | None:
    """Up to names and useless rules."""
    if maps := by_renaming(smaller, bigger):
        return _embedded(maps, trimmed=False)
    useful = _trimmed(smaller)
    maps = None if useful is smaller else by_name(useful, bigger)
    if maps is None and len(useful.rules) <= len(bigger.rules):
        core = _trimmed(bigger)
        if (useful is not smaller or core is not bigger) and (inner := by_renaming(useful, core)):
            maps = (
                _composed(inner[0], namesakes(core.states, bigger.states)),
                _composed(inner[1], namesakes(core.symbols, bigger.symbols)),
            )
    return _embedded(maps, trimmed=useful is not smaller)


def _trimmed(automaton: Automaton) -> Automaton:
    """The automaton itself, if that is quick to see."""
    if automaton.symbols:
        return trim(automaton)
    useful = connected_states(automaton) & live_states(automaton)
    return automaton if len(useful) == len(automaton.states) else trim(automaton)


def _composed(first: Map, then: Map) -> Map:
    return [None if image is None else then[image] for image in first]


def _embedded(maps: tuple[Map, Map] | None, trimmed: bool) -> Finding | None:
    if maps is None:
        return None
    states, symbols = map(list, maps)
    return proved(SAME_RULES, "embedding", lambda: {"trimmed": trimmed, "states": states, "symbols": symbols})
