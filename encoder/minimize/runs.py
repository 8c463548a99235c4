"""Runs that the automaton must have. A position is a configuration, and all but the first follow another.

    ("state", i, q)       position i is in state q
    ("cell", i, k, X)     X is k cells under its top; all cells from the bottom down hold the bottom
    ("mode", i, q, X)     both, for the top
    ("writes", i, n)      the step to i replaces the top by n symbols
    ("effect", i, q, w)   the step to i goes to q and writes w

A cell gets variables only if a later step could uncover it.
"""

from collections.abc import Collection, Sequence
from itertools import combinations, product
from typing import NamedTuple

from hdpda.automata.model import BOTTOM, EPSILON
from hdpda.encoder.minimize.space import Space, Transition, Write


class Position(NamedTuple):
    parent: int
    depth: int
    state: list[int]
    writes: list[int]
    mode: dict[tuple[int, int], int]


class Runs:
    def __init__(self, space: Space) -> None:
        self._space = space
        self._formula = space.formula
        self.positions: list[Position] = []
        self._cells: dict[tuple[int, int], dict[int, int]] = {}
        self._untied: list[tuple[int, int]] = []
        self._formula.add(self._new_position(0, 0).state[0])
        self._tie_cells()

    def step(self, parent: int, letter: int) -> int:
        """A new position, one move after `parent`. An ε-move may be left out."""
        index = len(self.positions)
        self._new_position(parent, self.positions[parent].depth + 1)
        self._bottom_stays(index)
        self._step_follows_a_rule(index, letter)
        self._tie_cells()
        return index

    def cell(self, index: int, under: int) -> dict[int, int]:
        if (index, under) not in self._cells:
            cell = {top: self._formula.var("cell", index, under, top) for top in self._space.tops}
            self._exactly_one(list(cell.values()))
            self._cells[index, under] = cell
            self._untied.append((index, under))
        return self._cells[index, under]

    def taken(self, index: int, letter: int, model: Collection[int]) -> Transition:
        """What the step to a position does in a model."""
        position = self.positions[index]
        source, top = next(key for key, mode in self.positions[position.parent].mode.items() if mode in model)
        target = next(state for state, variable in enumerate(position.state) if variable in model)
        count = next(count for count, variable in enumerate(position.writes) if variable in model)
        cells = (self.cell(index, under) for under in reversed(range(count)))
        write = tuple(next(symbol for symbol in cell if cell[symbol] in model) for cell in cells)
        return Transition(source, top, letter, target, write)

    def _new_position(self, parent: int, depth: int) -> Position:
        formula, index = self._formula, len(self.positions)
        state = [formula.var("state", index, q) for q in self._space.states]
        writes = [formula.var("writes", index, count) for count in range(3)] if depth else []
        for choice in filter(None, (state, writes)):
            self._exactly_one(choice)
        mode = {
            (q, top): self._all_of(("mode", index, q, top), [state[q], holds])
            for q, (top, holds) in product(self._space.states, self.cell(index, 0).items())
        }
        self.positions.append(Position(parent, depth, state, writes, mode))
        return self.positions[index]

    def _bottom_stays(self, index: int) -> None:
        """A step writes the bottom, as its first symbol, exactly if it reads it."""
        position = self.positions[index]
        was_bottom = self.cell(position.parent, 0)[BOTTOM]
        self._formula.add(-position.writes[0], -was_bottom)
        self._formula.add(-position.writes[2], -self.cell(index, 0)[BOTTOM])
        for count in (1, 2):
            self._equal_if(position.writes[count], was_bottom, self.cell(index, count - 1)[BOTTOM])

    def _step_follows_a_rule(self, index: int, letter: int) -> None:
        space, position = self._space, self.positions[index]
        effects = self._effects(index)
        self._formula.add(*effects.values())
        for (state, top), mode in self.positions[position.parent].mode.items():
            for (target, write), effect in effects.items():
                idle = (letter, target, write) == (EPSILON, state, (top,))
                if idle or (top == BOTTOM) != (write[:1] == (BOTTOM,)):
                    continue
                rule = space.rule.get(Transition(state, top, letter, target, write))
                self._formula.add(-mode, -effect, *([] if rule is None else [rule]))
                if rule is not None and space.model.deterministic and letter != EPSILON:
                    self._formula.add(-mode, -rule, effect)  # implied, and makes the run follow at once

    def _effects(self, index: int) -> dict[tuple[int, Write], int]:
        space, position = self._space, self.positions[index]
        writes = [(), *product(space.tops), *product(space.tops, space.symbols)]
        effects = {}
        for target, write in product(space.states, writes):
            written = [self.cell(index, under)[symbol] for under, symbol in enumerate(reversed(write))]
            parts = [position.state[target], position.writes[len(write)], *written]
            effects[target, write] = self._all_of(("effect", index, target, write), parts)
        return effects

    def _tie_cells(self) -> None:
        """The cells that a step does not write move with the top."""
        while self._untied:
            index, under = self._untied.pop()
            position, cell = self.positions[index], self._cells[index, under]
            if under >= position.depth:
                self._formula.add(cell[BOTTOM])
                continue
            for count, writes in enumerate(position.writes[: under + 1]):
                for top, held in self.cell(position.parent, under + 1 - count).items():
                    self._equal_if(writes, held, cell[top])

    def _all_of(self, key: tuple[object, ...], parts: Sequence[int]) -> int:
        whole = self._formula.var(*key)
        self._formula.add(whole, *(-part for part in parts))
        for part in parts:
            self._formula.add(-whole, part)
        return whole

    def _equal_if(self, condition: int, first: int, second: int) -> None:
        self._formula.add(-condition, -first, second)
        self._formula.add(-condition, first, -second)

    def _exactly_one(self, literals: Sequence[int]) -> None:
        self._formula.add(*literals)
        for first, second in combinations(literals, 2):
            self._formula.add(-first, -second)
