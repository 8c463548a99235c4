"""Determinisation of visibly pushdown automata (after Alur and Madhusudan), on reachable parts only."""

from collections.abc import Iterable

from hdpda.automata.builder import Builder
from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import ANY, BOTTOM, Automaton, Kind

# (entry, top, state): some run entered the innermost pending call in `entry` by pushing `top`, and is now
# in `state`. Outside all calls, entry and top are BOTTOM.
Subset = frozenset[tuple[int, int, int]]


class Subsets:
    """The steps of the determinised VPA, for use on the fly. Its stack holds (subset, call letter)."""

    def __init__(self, vpa: Automaton) -> None:
        self._moves = vpa.moves
        self._final = vpa.final
        self.start: Subset = frozenset((BOTTOM, BOTTOM, state) for state in vpa.initial)

    def accepts(self, subset: Subset) -> bool:
        return any(state in self._final for _, _, state in subset)

    def letters(self, subset: Subset) -> list[int]:
        """The letters on which some run goes on."""
        return sorted({letter for _, top, state in subset for letter in self._moves(state, top)})

    def stay(self, subset: Subset, letter: int) -> Subset:
        """An internal, or a return on the empty stack."""
        return frozenset(
            (entry, top, move.target)
            for entry, top, state in subset
            for move in self._moves(state, top).get(letter, ())
        )

    def call(self, subset: Subset, letter: int) -> Subset:
        return frozenset(
            (move.target, move.write[1], move.target)
            for _, top, state in subset
            for move in self._moves(state, top).get(letter, ())
        )

    def resume(self, caller: Subset, call: int, subset: Subset, letter: int) -> Subset:
        """The return `letter` from `subset`, which matches the letter `call` read in `caller`."""
        exits: dict[tuple[int, int], list[int]] = {}
        for entry, top, state in self.stay(subset, letter):
            exits.setdefault((entry, top), []).append(state)
        return frozenset(
            (entry, top, target)
            for entry, top, state in caller
            for move in self._moves(state, top).get(call, ())
            for target in exits.get((move.target, move.write[1]), ())
        )


def determinize(vpa: Automaton, *, complete: bool = False, most_modes: int | None = None) -> Automaton:
    """A deterministic VPA for the same language; with `complete`, one that has a run on every word.

    Raises `TooLargeError` if it reaches more pairs of a state and a top than `most_modes`.
    """
    assert vpa.kinds is not None
    subsets = Subsets(vpa)
    builder = Builder(vpa.letters)
    builder.initial.append(builder.state(subsets.start))
    modes: set[tuple[int, int]] = set()
    pending: list[tuple[int, int]] = []
    beneath: dict[int, set[int]] = {}  # for each symbol, the tops that it is pushed on
    exits: dict[int, set[int]] = {}  # for each symbol, the states reached by popping it

    def reach(states: Iterable[int], tops: Iterable[int]) -> None:
        fresh = sorted((state, top) for state in states for top in tops if (state, top) not in modes)
        modes.update(fresh)
        pending.extend(fresh)
        if most_modes is not None and len(modes) > most_modes:
            raise TooLargeError

    reach([0], [BOTTOM])
    for state, top in pending:
        subset = builder.state.keys[state]
        for letter in range(len(vpa.letters)) if complete else subsets.letters(subset):
            if vpa.kinds[letter] is Kind.CALL:
                target, symbol = builder.state(subsets.call(subset, letter)), builder.symbol((state, letter))
                builder.rule(state, letter, target, push=(symbol,))
                beneath.setdefault(symbol, set()).add(top)
                reach([target], [symbol])
                reach(exits.get(symbol, ()), [top])
            elif vpa.kinds[letter] is Kind.RETURN and top != BOTTOM:
                caller, call = builder.symbol.keys[top]
                target = builder.state(subsets.resume(builder.state.keys[caller], call, subset, letter))
                builder.rule(state, letter, target, top=top, pop=True)
                exits.setdefault(top, set()).add(target)
                reach([target], beneath[top])
            else:
                target = builder.state(subsets.stay(subset, letter))
                builder.rule(state, letter, target, top=BOTTOM if vpa.kinds[letter] is Kind.RETURN else ANY)
                reach([target], [top])
    builder.final.update(state for state, subset in enumerate(builder.state.keys) if subsets.accepts(subset))
    return builder.build(
        kinds=vpa.kinds,
        name=vpa.name,
        state_name=lambda subset: f"d{builder.state(subset)}",
        symbol_name=lambda key: f"d{key[0]}.{vpa.letters[key[1]]}",
    )
