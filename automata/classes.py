"""What can be read off the rules: visibility, determinism and dead states."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import compress
from operator import attrgetter
from typing import NamedTuple

from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Kind, Move, Rule

_ONLY_CALL, _ONLY_RETURN, _ONLY_INTERNAL = (Kind.CALL,), (Kind.RETURN,), (Kind.INTERNAL,)


def kinds_allowing(rule: Rule) -> tuple[Kind, ...]:
    """The kinds of letter that may carry this rule in a VPA."""
    if rule.pop:
        return () if rule.push else _ONLY_RETURN
    if rule.push:
        return _ONLY_CALL if len(rule.push) == 1 else ()
    return (Kind.INTERNAL, Kind.RETURN) if rule.top == BOTTOM else _ONLY_INTERNAL


def inferred_kinds(automaton: Automaton) -> tuple[Kind, ...] | None:
    """Kinds that all reading rules obey, if there are any. ε-rules are not looked at."""
    if automaton.kinds is not None:
        return automaton.kinds
    possible = [[Kind.INTERNAL, Kind.CALL, Kind.RETURN] for _ in automaton.letters]
    samples = {(r.letter, r.pop, len(r.push), r.top == BOTTOM): r for r in automaton.rules}
    for rule in samples.values():
        if rule.letter != EPSILON:
            allowed = kinds_allowing(rule)
            possible[rule.letter] = [kind for kind in possible[rule.letter] if kind in allowed]
    return tuple(kinds[0] for kinds in possible) if all(possible) else None


def as_vpa(automaton: Automaton) -> Automaton | None:
    """The automaton with its kinds filled in if it is a VPA, declared or not."""
    if automaton.kinds is not None:
        return automaton
    kinds = None if automaton.has_epsilon else inferred_kinds(automaton)
    return None if kinds is None else replace(automaton, kinds=kinds)


def uses_stack(automaton: Automaton) -> bool:
    return any(rule.pop or rule.push for rule in automaton.rules)


class Conflict(NamedTuple):
    """Two moves of one mode that a deterministic automaton could not both have."""

    state: int
    top: int
    first: Move
    second: Move


def telling_tops(automaton: Automaton, state: int) -> list[int]:
    """Tops that show all this state's behaviour: the bottom, those it tests, and two that it does not.

    Two, since `pop push X` and a rule that leaves the stack alone coincide on one symbol at most.
    """
    tested = dict.fromkeys((BOTTOM, *automaton.tested_tops(state)))
    others = (symbol for symbol in range(len(automaton.symbols)) if symbol not in tested)
    return [*tested, *(symbol for _, symbol in zip(range(2), others, strict=False))]


def first_conflict(automaton: Automaton) -> Conflict | None:
    for state in range(len(automaton.states)):
        for top in telling_tops(automaton, state):
            by_letter = automaton.moves(state, top)
            silent = by_letter.get(EPSILON, ())
            for letter, moves in by_letter.items():
                rivals = moves if letter == EPSILON else moves + silent
                if len(rivals) > 1:
                    return Conflict(state, top, rivals[0], rivals[1])
    return None


def is_deterministic(automaton: Automaton) -> bool:
    return len(automaton.initial) <= 1 and first_conflict(automaton) is None


def _closure(states: int, start: Iterable[int], edges: Iterable[tuple[int, int]]) -> set[int]:
    seen = [False] * states
    for state in start:
        seen[state] = True
    waiting: dict[int, list[int]] = {}
    for source, target in edges:  # rules mostly come in the order of a search, so few have to wait
        if seen[source]:
            seen[target] = True
        else:
            waiting.setdefault(source, []).append(target)
    pending = [state for state in waiting if seen[state]]
    while pending:
        for state in waiting.get(pending.pop(), ()):
            if not seen[state]:
                seen[state] = True
                pending.append(state)
    return set(compress(range(states), seen))


def states_reaching(automaton: Automaton, goals: Iterable[int]) -> set[int]:
    """States with a path to one of these, the stack ignored."""
    edges = map(attrgetter("target", "source"), reversed(automaton.rules))
    return _closure(len(automaton.states), goals, edges)


def live_states(automaton: Automaton) -> set[int]:
    """The others accept nothing."""
    return states_reaching(automaton, automaton.final)


def connected_states(automaton: Automaton) -> set[int]:
    """States with a path from an initial state, the stack ignored. No run visits the others."""
    return _closure(
        len(automaton.states), automaton.initial, map(attrgetter("source", "target"), automaton.rules)
    )
