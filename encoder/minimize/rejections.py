"""No run accepts these words: Horn clauses that parse them, as Cocke, Younger and Kasami would.

    ("empties", q, w, u, r)   from state q with w on top, some run reads u, pops all of w and is then in r
    ("ends", q, w, u)         from there, some run reads u and is then final, without having popped all of w

The clauses only force these to be true, and their real values satisfy them exactly if the words are rejected.
That holds for any number of ε-moves. Variables are named by factors, so all words share them.
"""

from collections.abc import Callable, Iterator
from functools import partial

from hdpda.automata.model import BOTTOM, EPSILON, Word
from hdpda.encoder.minimize.space import Space, Write


class Rejections:
    def __init__(self, space: Space) -> None:
        self._space, self._formula = space, space.formula
        self._exits: dict[tuple[int, Write, Word], list[int]] = {}
        self._endings: dict[tuple[int, Write, Word], int] = {}
        self._unstated: list[Callable[[], None]] = []

    def reject(self, word: Word) -> None:
        self._formula.add(-self.ends(0, (BOTTOM,), word))

    def ends(self, state: int, write: Write, word: Word) -> int:
        variable = self._ends(state, write, word)
        while self._unstated:
            self._unstated.pop()()
        return variable

    def _ends(self, state: int, write: Write, word: Word) -> int:
        if not word and not self._space.model.epsilon:
            return self._space.final[state]
        key = (state, write, word)
        if key not in self._endings:
            self._endings[key] = self._formula.var("ends", *key)
            clauses = self._ends_by_a_rule if len(write) == 1 else self._ends_above_or_below
            self._unstated.append(partial(clauses, self._endings[key], *key))
        return self._endings[key]

    def _empties(self, state: int, write: Write, word: Word) -> list[int]:
        """A variable for each state after the last pop, unless there can be no such run."""
        if write[0] == BOTTOM or (len(word) < len(write) and not self._space.model.epsilon):
            return []
        key = (state, write, word)
        if key not in self._exits:
            self._exits[key] = [self._formula.var("empties", *key, end) for end in self._space.states]
            clauses = self._one_is_popped_by_a_rule if len(write) == 1 else self._two_are_popped_in_turn
            self._unstated.append(partial(clauses, self._exits[key], *key))
        return self._exits[key]

    def _ends_by_a_rule(self, ends: int, state: int, write: Write, word: Word) -> None:
        if not word:
            self._formula.add(-self._space.final[state], ends)
        for rule, target, written, rest in self._steps(state, write[0], word):
            if written:
                self._formula.add(-rule, -self._ends(target, written, rest), ends)

    def _ends_above_or_below(self, ends: int, state: int, write: Write, word: Word) -> None:
        self._formula.add(-self._ends(state, write[1:], word), ends)
        for cut in range(len(word) + 1):
            for middle, popped in enumerate(self._empties(state, write[1:], word[:cut])):
                self._formula.add(-popped, -self._ends(middle, write[:1], word[cut:]), ends)

    def _one_is_popped_by_a_rule(self, exits: list[int], state: int, write: Write, word: Word) -> None:
        for rule, target, written, rest in self._steps(state, write[0], word):
            if written:
                for end, popped in enumerate(self._empties(target, written, rest)):
                    self._formula.add(-rule, -popped, exits[end])
            elif not rest:
                self._formula.add(-rule, exits[target])

    def _two_are_popped_in_turn(self, exits: list[int], state: int, write: Write, word: Word) -> None:
        for cut in range(len(word) + 1):
            for middle, first in enumerate(self._empties(state, write[1:], word[:cut])):
                for end, second in enumerate(self._empties(middle, write[:1], word[cut:])):
                    self._formula.add(-first, -second, exits[end])

    def _steps(self, state: int, top: int, word: Word) -> Iterator[tuple[int, int, Write, Word]]:
        for letter, rest in [(EPSILON, word), *([(word[0], word[1:])] if word else [])]:
            for rule in self._space.rules_from(state, top, letter):
                yield self._space.rule[rule], rule.target, rule.write, rest
