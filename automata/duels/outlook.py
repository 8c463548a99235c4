"""The automaton with an *outlook* on each stack symbol, and without the moves that cannot lead to acceptance.

The outlook of a stack says, for each state, with which letters the words start that it accepts from there.
It follows from the top and the outlook below, so a symbol can carry that of the stack below it. Accepting
runs correspond one to one, so a resolver for the result is one for the automaton. For a shift-reduce parser
the outlooks are much like the states of its LR(1) table, and most choices vanish.
"""

import math
from collections.abc import Iterator
from functools import cache

from hdpda.automata.builder import Builder, Table
from hdpda.automata.constructions.reachable import explore, rule_of_move
from hdpda.automata.duels.options import END, Options
from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton, Rule
from hdpda.automata.runs.ropes import EMPTY
from hdpda.automata.runs.summaries import GOAL, Edge, Summaries

Outlook = tuple[int, ...]  # by state, a bit for each letter from END up
_Control = tuple[int, int | None]  # a state, and the letter that it must read next


class OutlookOptions(Options):
    """Its automaton has the original's states and letters. It offers no pop that cannot read the letter."""

    suits_any_stack = False

    def __init__(self, original: Automaton, letters: bool, budget: float = math.inf) -> None:
        """Without `letters`, an outlook tells only which states accept anything, so that there are fewer."""
        self.original, self._has_letters, self._budget = original, letters, budget
        self.drops_a_move = False
        self._plain = Options(original)
        self._runs = Summaries(self._edges_towards, lambda c: c[1] in (None, END) and c[0] in original.final)
        self._outlooks = Table([(0,) * len(original.states)])  # number 0 lies below the bottom
        self._effects, self._above = cache(self._effects_of), cache(self._outlook_above)
        self._needed = cache(self._part_needed)
        self._builder = builder = Builder(original.letters)
        builder.state = Table(original.states)
        builder.initial, builder.final = list(original.initial), set(original.final)
        explore(builder, self._rules_at)
        super().__init__(builder.build(symbol_name=lambda key: original.symbols[key[0]]))

    def plain_symbol(self, symbol: int) -> int:
        return BOTTOM if symbol == BOTTOM else int(self._builder.symbol.keys[symbol][0])

    def may_read_after_pop(self, state: int, top: int, letter: int) -> bool:
        letters = self._outlooks.keys[self._builder.symbol.keys[top][1]][state]
        return bool(letters >> (letter - END) & 1) and letter in self.ahead(state)

    def _rules_at(self, state: int, top: int) -> Iterator[Rule]:
        if top == ANY:
            return
        symbol, below = (BOTTOM, 0) if top == BOTTOM else self._builder.symbol.keys[top]
        for letter, moves in self.original.moves(state, symbol).items():
            self._spend(len(moves))
            for move in moves:
                keys, outlook = [], below
                for written in move.write:
                    keys.append((written, self._needed(outlook, written)))
                    outlook = self._above(outlook, written)
                if self._outlooks.keys[outlook][move.target]:
                    write = tuple(BOTTOM if key[0] == BOTTOM else self._builder.symbol(key) for key in keys)
                    yield rule_of_move(state, letter, top, move.target, write)
                else:
                    self.drops_a_move = True

    def _part_needed(self, outlook: int, top: int) -> int:
        """Runs above this top see only the states that they can pop it into."""
        ends = {end for _, end, _, _ in self._effects(top)}
        return self._outlooks(
            tuple(mask * (q in ends) for q, mask in enumerate(self._outlooks.keys[outlook]))
        )

    def _outlook_above(self, below: int, top: int) -> int:
        under, letters = self._outlooks.keys[below], [0] * len(self.original.states)
        self._spend(len(self._effects(top)) / 10)
        for state, end, is_silent, mask in self._effects(top):
            if end is None or under[end]:
                letters[state] |= mask & under[end] if end is not None and is_silent else mask
        return self._outlooks(tuple(letters if self._has_letters else (-bool(mask) for mask in letters)))

    def _effects_of(self, top: int) -> list[tuple[int, int | None, bool, int]]:
        """Each state, where it pops the top (None: it accepts), whether silently, and its first letters."""
        masks: dict[tuple[int, int | None, bool], int] = {}
        for state in sorted(self._plain.live):
            for letter in self._plain.letters(state, top):
                for end in self._runs.of((state, letter), top):
                    key = (state, None, False) if end is GOAL else (state, end[0], end[1] is not None)
                    masks[key] = masks.get(key, 0) | 1 << (letter - END)
        return [(*key, mask) for key, mask in masks.items()]

    def _edges_towards(self, control: _Control, top: int) -> Iterator[Edge]:
        state, owed = control
        for letter, moves in self.original.moves(state, top).items():
            if owed is None or letter in (owed, EPSILON):
                self._spend(len(moves))
                yield from ((EMPTY, (m.target, owed if letter == EPSILON else None), m.write) for m in moves)

    def _spend(self, work: float) -> None:
        self._budget -= work
        if self._budget < 0:
            raise TooLargeError
