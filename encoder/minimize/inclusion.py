"""No run accepts outside the language: Horn clauses over the product with an automaton for the complement.

    ("reaches", q, w, c)       some run is in state q with w on top of its stack, while the tracker is in c
    ("pops", q, w, c, r, t)    from there, some run pops all of w and is then in r, with the tracker in t

The clauses only force these to be true, and their real values satisfy them exactly if the inclusion holds.
So this part is exact, for all words and any number of ε-moves. Variables are made as they are needed.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

from hdpda.encoder.minimize.space import Space, Write
from hdpda.encoder.minimize.target import Config, Tracker

Exits = dict[tuple[int, int], int]  # a variable for each state of the candidate with one of the tracker


class Inclusion:
    def __init__(self, space: Space, outside: Tracker) -> None:
        self._space = space
        self._formula = space.formula
        self.outside = outside
        self.reached: dict[tuple[int, Write, Config], int] = {}
        self._pops: dict[tuple[int, Write, Config], Exits] = {}
        self._unstated: list[Callable[[], None]] = []
        earlier = len(self._formula.clauses)
        for start in outside.starts:
            self._formula.add(self.reaches(0, (space.tops[0],), start))
        self.close()
        self.clauses = self._formula.clauses[earlier:]

    def reaches(self, state: int, write: Write, tracked: Config) -> int:
        """Call `close` afterwards."""
        key = (state, write, tracked)
        if key not in self.reached:
            self.reached[key] = self._formula.var("reaches", *key)
            clauses = self._reached_mode_takes_rules if len(write) == 1 else self._reached_top_is_popped
            self._unstated.append(partial(clauses, self.reached[key], *key))
        return self.reached[key]

    def close(self) -> None:
        """State the clauses of all new variables."""
        while self._unstated:
            self._unstated.pop()()

    def popped(self, state: int, write: Write, tracked: Config) -> Exits:
        """Call `close` afterwards."""
        key = (state, write, tracked)
        if write[0] not in self._space.symbols:
            return {}
        if key not in self._pops:
            silently = [tracked[0]] if self._space.model.epsilon else []
            ends = product(self._space.states, sorted({*silently, *self.outside.exits(tracked)}))
            self._pops[key] = {end: self._formula.var("pops", *key, *end) for end in ends}
            clauses = self._one_is_popped_by_a_rule if len(write) == 1 else self._two_are_popped_in_turn
            self._unstated.append(partial(clauses, self._pops[key], *key))
        return self._pops[key]

    def _reached_mode_takes_rules(self, reached: int, state: int, write: Write, tracked: Config) -> None:
        if self.outside.accepts(tracked):
            self._formula.add(-reached, -self._space.final[state])
        for rule, target, written, after in self._steps(state, write[0], tracked):
            if written:
                self._formula.add(-reached, -rule, self.reaches(target, written, after))

    def _reached_top_is_popped(self, reached: int, state: int, write: Write, tracked: Config) -> None:
        top, below = _top(tracked), tracked[1][:-1]
        self._formula.add(-reached, self.reaches(state, write[-1:], top))
        for (end, exit), popped in self.popped(state, write[-1:], top).items():
            self._formula.add(-reached, -popped, self.reaches(end, write[:-1], (exit, below)))

    def _one_is_popped_by_a_rule(self, exits: Exits, state: int, write: Write, tracked: Config) -> None:
        for rule, target, written, after in self._steps(state, write[0], tracked):
            if not written:
                self._formula.add(-rule, exits[target, after[0]])
                continue
            for end, popped in self.popped(target, written, after).items():
                self._formula.add(-rule, -popped, exits[end])

    def _two_are_popped_in_turn(self, exits: Exits, state: int, write: Write, tracked: Config) -> None:
        for (middle, exit), first in self.popped(state, write[1:], _top(tracked)).items():
            for end, second in self.popped(middle, write[:1], (exit, tracked[1][:-1])).items():
                self._formula.add(-first, -second, exits[end])

    def _steps(self, state: int, top: int, tracked: Config) -> Iterator[tuple[int, int, Write, Config]]:
        for letter in self._space.labels:
            for after in self.outside.after(tracked, letter):
                for rule in self._space.rules_from(state, top, letter):
                    yield self._space.rule[rule], rule.target, rule.write, after


def _top(tracked: Config) -> Config:
    return tracked[0], tracked[1][-1:]
