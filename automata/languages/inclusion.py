"""The product in which inclusion is reachability: one run of `smaller` beside all runs of `bigger`.

`bigger` is determinised on the fly. That takes a finite automaton, or a VPA that shares its kinds of letter
with `smaller`. All steps are monotone: the fewer runs `bigger` has, the more words escape it.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from hdpda.automata.classes import live_states, uses_stack
from hdpda.automata.constructions.determinize import Subsets
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton, Move, Rule
from hdpda.automata.runs.long_runs import NO_RULE

Subset = frozenset[Any]
# A state of `smaller`, the symbols that stand in place of its context's top, and the runs of `bigger`.
Position = tuple[int, tuple[int, ...], Subset]
Context = Position | None  # the position that a push led to; None on the empty stack
Invariant = dict[Context, list[Position]]


class FiniteSubsets:
    """The subset construction of a finite automaton, with the steps of `Subsets`. It ignores the stack."""

    def __init__(self, finite: Automaton) -> None:
        self._finite = finite
        self.start = self._closed(set(finite.initial))

    def accepts(self, subset: Subset) -> bool:
        return not self._finite.final.isdisjoint(subset)

    def stay(self, subset: Subset, letter: int) -> Subset:
        return subset if letter == EPSILON else self._closed(self._targets(subset, letter))

    call = stay

    def resume(self, caller: Subset, call: int, subset: Subset, letter: int) -> Subset:
        return self.stay(subset, letter)

    def _targets(self, states: Iterable[int], letter: int) -> set[int]:
        moves = self._finite.moves
        return {move.target for state in states for move in moves(state, BOTTOM).get(letter, ())}

    def _closed(self, states: set[int]) -> Subset:
        fresh = states
        while self._finite.has_epsilon and (fresh := self._targets(fresh, EPSILON) - states):
            states |= fresh
        return frozenset(states)


def subsets_of(automaton: Automaton) -> Subsets | FiniteSubsets:
    return Subsets(automaton) if uses_stack(automaton) else FiniteSubsets(automaton)


def without_dead_ends(automaton: Automaton) -> Automaton:
    """The same states and symbols, without the rules into states that have no path to a final one."""
    live = live_states(automaton)
    rules = tuple(rule for rule in automaton.rules if rule.target in live)
    return automaton if len(rules) == len(automaton.rules) else replace(automaton, rules=rules, lines=())


def nothing(like: Automaton) -> Automaton:
    """An automaton over the same letters that accepts no word."""
    return Automaton(states=(), letters=like.letters, symbols=(), initial=(), final=frozenset(), rules=())


def everything(like: Automaton) -> Automaton:
    """An automaton that accepts every word over the same letters."""
    loops = tuple(Rule(0, letter, ANY, 0, False, ()) for letter in range(len(like.letters)))
    return replace(nothing(like), states=("all",), initial=(0,), final=frozenset({0}), rules=loops)


class Product:
    """Both automata have the same letters, in the same order."""

    def __init__(self, smaller: Automaton, bigger: Automaton) -> None:
        assert smaller.letters == bigger.letters
        assert not uses_stack(bigger) or (bigger.kinds is not None and smaller.kinds == bigger.kinds)
        self._smaller = without_dead_ends(smaller)
        subsets = subsets_of(without_dead_ends(bigger))
        self._accepts = subsets.accepts
        self.stay, self.call, self.resume = cache(subsets.stay), cache(subsets.call), subsets.resume
        self.starts: list[Position] = [(state, (BOTTOM,), subsets.start) for state in smaller.initial]

    def escapes(self, position: Position) -> bool:
        """Whether the word so far is in the language of `smaller` alone."""
        return position[0] in self._smaller.final and not self._accepts(position[2])

    def moves(self, position: Position) -> Iterator[tuple[int, Move]]:
        """What `smaller` can do next, with the letter that it reads."""
        state, symbols, _ = position
        if len(symbols) > 1:  # after a long push, the top gets a context of its own
            yield EPSILON, Move(state, symbols, NO_RULE)
            return
        for letter, moves in self._smaller.moves(state, symbols[0]).items():
            for move in moves:
                yield letter, move


class SubsetIndex:
    """Subsets filed under keys, for asking whether one of them lies inside a given subset."""

    def __init__(self) -> None:
        # Each is filed under one of its members, so that a query meets few that cannot fit.
        self._filed: dict[Any, dict[Any, list[Subset]]] = {}

    def add(self, key: object, subset: Subset) -> None:
        by_member = self._filed.setdefault(key, {})
        rarest = min(subset, key=lambda member: len(by_member.get(member, ())), default=None)
        by_member.setdefault(rarest, []).append(subset)

    def covers(self, key: object, subset: Subset) -> bool:
        by_member = self._filed.get(key)
        if by_member is None:
            return False
        if None in by_member:
            return True
        for member in by_member if len(by_member) < len(subset) else subset:
            for known in by_member.get(member, ()):
                if known <= subset:
                    return True
        return False
