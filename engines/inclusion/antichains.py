"""Search the product of `automata.inclusion` for a shortest word that escapes, or for an invariant.

Positions are settled by the length of the whole word that leads to them, so the search stops at the first
escape, however large the product is. A position is dropped if an earlier one differs only by having fewer
runs of the bigger automaton (the antichains of De Wulf, Doyen, Henzinger and Raskin). Each context is
searched once, and its pops are handed to all its callers.
"""

from collections.abc import Generator
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple

from hdpda.automata.languages.inclusion import Context, Invariant, Position, Product, Subset, SubsetIndex
from hdpda.automata.model import EPSILON
from hdpda.automata.runs.long_runs import NO_RULE, starting_in
from hdpda.automata.runs.ropes import EMPTY, Rope, join, leaf


class Escape(NamedTuple):
    """An accepting run of the smaller automaton, in the form of `automata.long_runs`, on a missing word."""

    run: Rope


class _Level:
    """What is known of one context. Lengths count letters; they and the runs start at its entry."""

    __slots__ = ("callers", "pops", "positions", "prefix", "prefix_length")

    def __init__(self, prefix_length: int, prefix: Rope) -> None:
        self.prefix_length, self.prefix = prefix_length, prefix  # a shortest way here
        self.positions: list[Position] = []
        self.callers: list[_Call] = []
        self.pops: list[_Pop] = []


class _Call(NamedTuple):
    level: _Level
    length: int
    run: Rope
    below: tuple[int, ...]
    subset: Subset  # before the letter
    letter: int


class _Pop(NamedTuple):
    length: int
    run: Rope
    target: int
    subset: Subset  # before the letter
    letter: int


class AntichainSearch:
    def __init__(self, product: Product) -> None:
        self._product = product
        self._levels: dict[Context, _Level] = {None: _Level(0, EMPTY)}
        self._seen = SubsetIndex()
        self._agenda: list[tuple[int, int, _Level, Any]] = []
        self._ticket = count()
        for start in product.starts:
            self._reach(self._levels[None], 0, leaf(starting_in(start[0])), start)

    def steps(self) -> Generator[int, None, Escape | Invariant]:
        """Yields the work done, step by step, so that the caller can take turns with other methods."""
        while self._agenda:
            _, _, level, event = heappop(self._agenda)
            if type(event) is _Pop:
                self._pop(level, event)
            elif type(event[0]) is _Call:
                self._call(*event)
            elif self._is_new(level, event[2]):
                length, run, position = event
                if self._product.escapes(position):
                    return Escape(join(level.prefix, run))
                yield self._expand(level, length, run, position) * (1 + len(position[2]))
        return {entry: level.positions for entry, level in self._levels.items()}

    def _schedule(self, level: _Level, length: int, event: object) -> None:
        heappush(self._agenda, (level.prefix_length + length, next(self._ticket), level, event))

    def _reach(self, level: _Level, length: int, run: Rope, position: Position) -> None:
        if not self._seen.covers((level, position[0], position[1]), position[2]):
            self._schedule(level, length, (length, run, position))

    def _is_new(self, level: _Level, position: Position) -> bool:
        key = (level, position[0], position[1])
        if self._seen.covers(key, position[2]):
            return False
        self._seen.add(key, position[2])
        level.positions.append(position)
        return True

    def _expand(self, level: _Level, length: int, run: Rope, position: Position) -> int:
        product, subset, work = self._product, position[2], 1
        for step in product.moves(position):
            letter, (target, write, rule) = step
            longer = length + (letter != EPSILON)
            further = run if rule == NO_RULE else join(run, leaf(step))
            if len(write) == 1:
                self._reach(level, longer, further, (target, write, product.stay(subset, letter)))
            elif write:
                entry = (target, write[-1:], product.call(subset, letter))
                call = _Call(level, longer, further, write[:-1], subset, letter)
                self._schedule(level, longer, (call, entry))
            else:
                self._schedule(level, longer, _Pop(longer, further, target, subset, letter))
            work += 1
        return work

    def _call(self, call: _Call, entry: Position) -> None:
        callee = self._levels.get(entry)
        if callee is None:
            caller = call.level
            callee = _Level(caller.prefix_length + call.length, join(caller.prefix, call.run))
            self._levels[entry] = callee
            self._reach(callee, 0, EMPTY, entry)
        callee.callers.append(call)
        for pop in callee.pops:
            self._resume(call, pop)

    def _pop(self, level: _Level, pop: _Pop) -> None:
        key = (level, pop.target, pop.letter)
        if not self._seen.covers(key, pop.subset):
            self._seen.add(key, pop.subset)
            level.pops.append(pop)
            for call in level.callers:
                self._resume(call, pop)

    def _resume(self, call: _Call, pop: _Pop) -> None:
        subset = self._product.resume(call.subset, call.letter, pop.subset, pop.letter)
        position = (pop.target, call.below, subset)
        self._reach(call.level, call.length + pop.length, join(call.run, pop.run), position)
