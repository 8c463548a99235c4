"""Inclusion that can be read off the rules: one automaton is a part of the other, perhaps renamed.

Any map of states and stack symbols that keeps rules, initial states and final states keeps accepting runs.
So a map is only guessed, by names or by colour refinement, and then checked. The letters must be the same.
"""

from collections.abc import Sequence
from functools import lru_cache

from hdpda.automata.model import ANY, BOTTOM, Automaton

Map = Sequence[int | None]

_ROUNDS = 30  # of refinement; a long chain would need one for each state


def namesakes(names: Sequence[str], others: Sequence[str]) -> list[int | None]:
    """For each name, where it stands among the others."""
    index = {name: position for position, name in enumerate(others)}
    return [index.get(name) for name in names]


def by_name(smaller: Automaton, bigger: Automaton) -> tuple[Map, Map] | None:
    """The maps of states and of symbols, if `smaller` is a part of `bigger`."""
    maps = namesakes(smaller.states, bigger.states), namesakes(smaller.symbols, bigger.symbols)
    return maps if maps_into(smaller, bigger, *maps) else None


def by_renaming(one: Automaton, other: Automaton) -> tuple[Map, Map] | None:
    """Likewise for a renamed copy. It may miss that of a very symmetric automaton."""
    if any(len(getattr(one, part)) != len(getattr(other, part)) for part in ("states", "symbols", "rules")):
        return None
    states, symbols = map(_paired, _colours(one), _colours(other))
    return (states, symbols) if maps_into(one, other, states, symbols) else None


def maps_into(smaller: Automaton, bigger: Automaton, state: Map, symbols: Map) -> bool:
    symbol = [*symbols, ANY, BOTTOM]  # which index themselves
    if not {state[first] for first in smaller.initial} <= set(bigger.initial):
        return False
    if not {state[last] for last in smaller.final} <= bigger.final:
        return False
    rules: set[tuple[object, ...]] = set(bigger.rules)
    return all(
        (state[source], letter, symbol[top], state[target], pop, tuple(symbol[each] for each in push))
        in rules
        for source, letter, top, target, pop, push in smaller.rules
    )


@lru_cache(maxsize=2)  # `equal` asks about the same two, both ways
def _colours(automaton: Automaton) -> tuple[list[int], list[int]]:
    """A hash, for each state and each symbol, of the rules round it. Those of integers never vary."""
    initial = set(automaton.initial)
    states = [(state in initial) + 2 * (state in automaton.final) for state in range(len(automaton.states))]
    symbols = [0] * len(automaton.symbols) + [1, 2]  # ANY and BOTTOM last
    for _ in range(_ROUNDS):
        new_states, new_symbols = states.copy(), symbols.copy()
        for source, letter, top, target, pop, push in automaton.rules:
            rule = hash(
                (states[source], letter, symbols[top], states[target], pop, *(symbols[s] for s in push))
            )
            new_states[source] += rule
            new_states[target] += hash((rule, 1))
            for position, symbol in enumerate((top, *push)):
                new_symbols[symbol] += hash((rule, position))
        if len({*new_states}) + len({*new_symbols}) <= len({*states}) + len({*symbols}):
            break
        states, symbols = new_states, new_symbols
    return states, symbols[:-2]


def _paired(colours: Sequence[int], others: Sequence[int]) -> Map:
    """Those of one colour are paired in order."""
    own, theirs = (sorted(range(len(each)), key=each.__getitem__) for each in (colours, others))
    return [other for _, other in sorted(zip(own, theirs, strict=True))]
