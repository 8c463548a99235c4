"""The product of `inclusion.py` for two finite automata, forward or backward, with subsets as bit masks."""

from collections.abc import Iterable
from typing import NamedTuple

from hdpda.automata.builder import Table
from hdpda.automata.classes import connected_states, live_states
from hdpda.automata.constructions.reachable import members
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton


class Nfa(NamedTuple):
    initial: list[int]
    final: list[int]
    edges: list[dict[int, list[int]]]  # for each state and letter, the targets


def _nfa_of(finite: Automaton, backward: bool) -> Nfa:
    """For the same words or, `backward`, their reversals. It has no ε-moves and no dead ends."""
    edges: list[dict[int, list[int]]] = [{} for _ in finite.states]
    useful = connected_states(finite) if backward else live_states(finite)
    for source, letter, top, target, _, _ in finite.rules:
        if backward:
            source, target = target, source
        if top in (ANY, BOTTOM) and target in useful:
            edges[source].setdefault(letter, []).append(target)
    initial, final = sorted(finite.initial), sorted(finite.final)
    if backward:
        initial, final = final, initial
    return _without_epsilon(Nfa(initial, final, edges)) if finite.has_epsilon else Nfa(initial, final, edges)


def _without_epsilon(nfa: Nfa) -> Nfa:
    result, final = Nfa(nfa.initial, [], []), set(nfa.final)
    for state in range(len(nfa.edges)):
        closure = Table([state])
        edges: dict[int, set[int]] = {}
        for member in closure.keys:
            for letter, targets in nfa.edges[member].items():
                if letter != EPSILON:
                    edges.setdefault(letter, set()).update(targets)
                    continue
                for target in targets:
                    closure(target)
        result.edges.append({letter: sorted(targets) for letter, targets in edges.items()})
        if not final.isdisjoint(closure.keys):
            result.final.append(state)
    return result


def mask_of(states: Iterable[int]) -> int:
    return sum(1 << state for state in set(states))


def key_of(mask: int) -> tuple[int, int]:
    """For sets and dictionaries. Python hashes modulo 2⁶¹ − 1, which leaves single bits only 61 hashes."""
    return mask.bit_length(), mask


class BitProduct:
    """One run of `smaller` beside all runs of `bigger`. They have the same letters, and use no stack."""

    def __init__(self, smaller: Automaton, bigger: Automaton, backward: bool) -> None:
        self.smaller, self.bigger = _nfa_of(smaller, backward), _nfa_of(bigger, backward)
        self.start, self._accepting = mask_of(self.bigger.initial), mask_of(self.bigger.final)
        self._final, self._edges = set(self.smaller.final), self.bigger.edges
        self._rows: dict[int, list[tuple[int, int]]] = {}
        self._after: dict[tuple[int, int], dict[int, int]] = {}
        self.work = 0

    def escapes(self, state: int, subset: int) -> bool:
        return state in self._final and not subset & self._accepting

    def after(self, subset: int) -> dict[int, int]:
        """For each letter on which some run goes on, the next subset."""
        after = self._after.get(key := key_of(subset))
        if after is None:
            after = self._after[key] = {}
            for state in members(subset):
                if (row := self._rows.get(state)) is None:
                    row = self._rows[state] = [(a, mask_of(some)) for a, some in self._edges[state].items()]
                for letter, targets in row:
                    after[letter] = after.get(letter, 0) | targets
                self.work += 1 + len(row)
        return after


class MaskIndex:
    """Masks filed under keys, for asking whether one of them lies inside a given mask."""

    def __init__(self) -> None:
        # Each is filed under one of its bits, if possible a new one, so that a query meets few misfits.
        self._bits: dict[int, int] = {}
        self._filed: dict[int, dict[int, list[int]]] = {}
        self.work = 0

    def add(self, key: int, mask: int) -> None:
        bits = self._bits.get(key, 0)
        place = (mask & ~bits or mask).bit_length()  # 0 for the empty mask
        self._bits[key] = bits | 1 << place >> 1
        self._filed.setdefault(key, {}).setdefault(place, []).append(mask)

    def covers(self, key: int, mask: int) -> bool:
        filed = self._filed.get(key)
        if filed is None:
            return False
        bits = self._bits[key] & mask
        while place := bits.bit_length():
            candidates = filed[place]
            self.work += 1 + len(candidates) // 4
            for known in candidates:
                if known & mask == known:
                    return True
            bits ^= 1 << place - 1
        return 0 in filed
