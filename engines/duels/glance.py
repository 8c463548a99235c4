"""A glance at a duel's position: can she read the short words that he can, were nothing below the two pieces?

An answer that fails here may still win above some stacks. Finding out which is what makes frames multiply.
"""

from collections.abc import Callable
from functools import cache

from hdpda.automata.duels.duel import Control
from hdpda.automata.duels.options import END, NOWHERE, Options
from hdpda.automata.duels.rewritings import Piece
from hdpda.automata.model import BOTTOM, Word

_LETTERS = 2  # after the one that is owed


class Glance:
    def __init__(self, options: Options, spend: Callable[[float], None]) -> None:
        self._options, self._spend = options, spend
        self._words, self._words_after = cache(self._readable), cache(self._readable_after)
        self.favours = cache(self._favours)

    def _favours(self, control: Control, hers: Piece, his: Piece) -> bool:
        _, her_state, she_owes, his_state, he_owes, letter = control
        return self._rests(his_state, his, he_owes, letter) <= self._rests(her_state, hers, she_owes, letter)

    def _rests(self, state: int, piece: Piece, owes: int, letter: int) -> frozenset[Word]:
        stack = (BOTTOM, *(symbol for symbol in piece if symbol >= 0))
        if owes:
            return self._words_after(state, stack, letter, _LETTERS)
        return frozenset([()]) if letter == END and state == NOWHERE else self._words(state, stack, _LETTERS)

    def _readable(self, state: int, stack: Piece, length: int) -> frozenset[Word]:
        if state == NOWHERE:
            return frozenset()
        letters = self._options.letters(state, stack[-1]) if length else ()
        longer = ((a, *rest) for a in letters for rest in self._words_after(state, stack, a, length - 1))
        return frozenset([(), *longer])

    def _readable_after(self, state: int, stack: Piece, letter: int, length: int) -> frozenset[Word]:
        words: set[Word] = set()
        options = self._options.menu(state, stack[-1], letter).options
        self._spend(len(options) / 4)  # menus can be long, and each letter multiplies them
        for reads, target, write in options:
            if not reads:
                words |= self._words_after(target, stack[:-1], letter, length)
            else:
                words |= {()} if letter == END else self._words(target, stack[:-1] + write, length)
        return frozenset(words)
