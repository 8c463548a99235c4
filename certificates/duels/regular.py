"""Positions as a DFA that reads the two stacks side by side from the bottom, and then the control.

A round changes only the cells next to the two tops. So one finite search, which runs the DFA on a position
and on all its successors at once, checks closure for all stacks. In a level control, equal stacks count as
in the set.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Self

from hdpda.automata.duels.duel import Control, DuelGame, is_level, is_solo
from hdpda.automata.model import BOTTOM
from hdpda.certificates.documents import Document, InvalidCertificate, reference, require, typed
from hdpda.certificates.duels.invariant import Invariant, numbers

BLANK = BOTTOM  # in a cell above the top of the lower stack

Stack = tuple[int, ...]  # without the bottom marker
Cell = tuple[int, int]
Writes = tuple[Stack, Stack]
Outcome = tuple[tuple[int, bool], ...]  # for each pair of writes: the DFA's state, and whether all was equal


@dataclass(frozen=True)
class Synchronous(Invariant):
    """The DFA starts in state 0. A cell that it has no step for leads out of the set."""

    form = "regular"

    steps: Mapping[tuple[int, Cell], int]
    accepting: Mapping[Control, frozenset[int]]

    def check(self, game: DuelGame) -> None:
        require(not game.has_memory, "form: it cannot follow a resolver's own stack")
        require(0 in self.accepting.get(game.start, ()), "start: it is not in the set")
        for control, _, _ in self.violations(game):
            raise InvalidCertificate(f"closure: {game.text(control)}, a challenge has no answer in the set")

    def violations(self, game: DuelGame) -> Iterator[tuple[Control, Stack, Stack]]:
        """Low positions in the set that have a challenge without an answer, at most one for each mode."""
        tops = [sorted({BOTTOM, *(cell[side] for _, cell in self.steps)}) for side in (0, 1)]
        for control, accepting in self.accepting.items():
            solo = is_solo(control)
            for her_top, his_top in zip(tops[0], tops[0], strict=True) if solo else product(*tops):
                challenges = game.challenges(control, her_top, his_top)
                pairs = [((her_top,), (his_top,)), *(step[1:] for steps in challenges for step in steps)]
                place = {pair: index for index, pair in enumerate(dict.fromkeys(pairs))}
                for outcome, stacks in self._outcomes(tuple(place), solo).items() if challenges else ():
                    state, equal = outcome[0]
                    if state not in accepting or (equal and is_level(control)):
                        continue
                    inside = ((self._has(s.control, *outcome[place[s[1:]]]) for s in c) for c in challenges)
                    if not all(map(any, inside)):
                        yield control, *stacks
                        break

    def _has(self, control: Control, state: int, equal: bool) -> bool:
        return state in self.accepting.get(control, ()) or (equal and is_level(control))

    def _outcomes(self, writes: tuple[Writes, ...], solo: bool) -> dict[Outcome, Writes]:
        """All that the DFA can make of these writes above any two stacks, each with the stacks for the first.

        A node has, for each side, how far the reading is past that stack, or None while it is within.
        """
        if (writes, solo) in self._searched:
            return self._searched[writes, solo]
        sides = [[tuple(x for x in pair[side] if x != BOTTOM) for pair in writes] for side in (0, 1)]
        ends = [max(map(len, side)) for side in sides]
        symbols = [sorted({cell[side] for _, cell in self.steps} - {BLANK}) for side in (0, 1)]

        def onward(side: int, past: int | None) -> Iterator[tuple[int | None, Sequence[int]]]:
            if past is None:
                yield from ((None, [symbol] * len(writes)) for symbol in symbols[side])
            at = past or 0
            yield min(at + 1, ends[side]), [write[at] if at < len(write) else BLANK for write in sides[side]]

        pasts = tuple(0 if write == (BOTTOM,) else None for write in writes[0])
        found: dict[tuple[tuple[int | None, ...], Outcome], Writes] = {
            (pasts, ((0, True),) * len(writes)): ((), ())
        }
        queue, outcomes = list(found), self._searched.setdefault((writes, solo), {})
        for pasts, outcome in queue:
            stacks = found[pasts, outcome]
            if list(pasts) == ends:
                outcomes.setdefault(outcome, stacks)
                continue
            for (her_past, hers), (his_past, his) in product(onward(0, pasts[0]), onward(1, pasts[1])):
                if solo and ((her_past is None) != (his_past is None) or hers[0] != his[0]):
                    continue
                after = tuple(map(self._read, outcome, zip(hers, his, strict=True)))
                node = (her_past, his_past), after
                if after[0][0] >= 0 and node not in found:
                    found[node] = _stacked(stacks[0], hers[0]), _stacked(stacks[1], his[0])
                    queue.append(node)
        return outcomes

    def _read(self, at: tuple[int, bool], cell: Cell) -> tuple[int, bool]:
        if cell == (BLANK, BLANK):
            return at
        return self.steps.get((at[0], cell), -1), at[1] and cell[0] == cell[1]

    @property
    def work(self) -> int:
        """A measure of the searches made so far."""
        return sum(
            len(outcomes) * len(writes) * len(self.steps) for (writes, _), outcomes in self._searched.items()
        )

    @cached_property
    def _searched(self) -> dict[tuple[tuple[Writes, ...], bool], dict[Outcome, Writes]]:
        return {}

    def to_json(self) -> Document:
        return {
            "steps": [[source, *cell, target] for (source, cell), target in self.steps.items()],
            "positions": [{"control": list(c), "states": sorted(s)} for c, s in self.accepting.items()],
        }

    @classmethod
    def from_json(cls, document: Document) -> Self:
        rows = [numbers(row) for row in typed(document["steps"], list)]

        def state(value: object) -> int:
            return reference(value, 2 * len(rows) + 1, "state of the DFA")

        require(all(min(row) >= BLANK for row in rows), "shape: a cell holds no stack symbol")
        return cls(
            {(state(source), (hers, his)): state(target) for source, hers, his, target in rows},
            {
                numbers(row["control"]): frozenset(map(state, typed(row["states"], list)))
                for row in typed(document["positions"], list)
            },
        )

    @property
    def ground(self) -> int:
        return 0

    def label(self, below: int, symbol: int) -> int:
        return self.steps.get((below, (symbol, symbol)), -1)

    def holds(self, control: Control, label: int) -> bool:
        return label in self.accepting.get(control, ())


def _stacked(stack: Stack, symbol: int) -> Stack:
    return stack if symbol == BLANK else (*stack, symbol)
