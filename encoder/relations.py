"""Is there a DFA with this many states that agrees with some clauses about which positions it holds?

| variable | meaning |
|---|---|
| `step, s, cell, t` | the DFA goes from s to t on this pair of stack symbols; it may have no step |
| `at, cells, s` | it is in s after these cells |
| `accepts, control, s` | the control is in the set with the stacks that lead to s |
| `member, control, cells` | this position is in the set |
"""

from collections.abc import Hashable
from typing import Any

from hdpda.encoder.cnf import Cnf

Cell = tuple[int, int]


class RelationFormula:
    def __init__(self, states: int) -> None:
        self.states = states
        self.formula = Cnf()
        self._at: dict[tuple[Cell, ...], list[int]] = {}
        self._steps: dict[Cell, list[list[int]]] = {}
        self._run_starts_in_state_0()

    def member(self, control: Hashable, cells: tuple[Cell, ...]) -> int:
        formula, is_new = self.formula, ("member", control, cells) not in self.formula.numbers
        member = formula.var("member", control, cells)
        if is_new:
            ends = self._run_follows_the_steps(cells)
            formula.add(-member, *ends)
            for state, at in enumerate(ends):
                accepts = formula.var("accepts", control, state)
                formula.add(-at, -accepts, member)
                formula.add(-at, accepts, -member)
        return member

    def dfa(self, model: set[int]) -> tuple[dict[tuple[int, Cell], int], dict[Any, frozenset[int]]]:
        """The steps and the accepting states that the members use. The clauses hold without the others."""
        steps: dict[tuple[int, Cell], int] = {}
        accepting: dict[Any, set[int]] = {}
        for number in sorted(model):
            key: Any = self.formula.keys[number - 1]
            if key is not None and key[0] == "member":
                state = 0
                for cell in key[2]:
                    row = self._steps[cell][state]
                    source, state = state, next(t for t, step in enumerate(row) if step in model)
                    steps[source, cell] = state
                accepting.setdefault(key[1], set()).add(state)
        return steps, {control: frozenset(states) for control, states in accepting.items()}

    def _run_starts_in_state_0(self) -> None:
        self._at[()] = [self.formula.var("at", (), state) for state in range(self.states)]
        for state, at in enumerate(self._at[()]):
            self.formula.add(-at if state else at)

    def _run_follows_the_steps(self, cells: tuple[Cell, ...]) -> list[int]:
        if cells not in self._at:
            formula, before = self.formula, self._run_follows_the_steps(cells[:-1])
            after = self._at[cells] = [formula.var("at", cells, state) for state in range(self.states)]
            for source, row in zip(before, self._steps_are_deterministic(cells[-1]), strict=True):
                for step, target in zip(row, after, strict=True):
                    formula.add(-source, -step, target)
                    formula.add(-source, step, -target)
            for target in after:
                formula.add(-target, *before)
        return self._at[cells]

    def _steps_are_deterministic(self, cell: Cell) -> list[list[int]]:
        if cell not in self._steps:
            states = range(self.states)
            self._steps[cell] = [[self.formula.var("step", s, cell, t) for t in states] for s in states]
            for row in self._steps[cell]:
                self.formula.at_most_one(row)
        return self._steps[cell]
