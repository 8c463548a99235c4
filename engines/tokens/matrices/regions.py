"""The game on each stack level, laid out once for all the frames of that level.

A *region* has a slot for each group that its level reaches, and a frame is a matrix for each slot. Pairs
with a state that the level does not reach count as won, which no play can notice.
"""

from bisect import bisect_left
from collections.abc import Iterable
from functools import cache, cached_property, partial
from operator import xor
from typing import NamedTuple

from hdpda.automata.errors import TooLargeError
from hdpda.engines.tokens.matrices.groups import Edge, Groups
from hdpda.engines.tokens.matrices.memo import Memo, Meter
from hdpda.engines.tokens.matrices.reach import Level, levels_of
from hdpda.engines.tokens.matrices.steps import Moves, Shape, shape_of, stay

Won = tuple[int, ...]  # a matrix for each slot
Log = list[tuple[int, int]]  # slots with their new matrices, in the order of the changes

_MOST_KEYED = 5_000_000  # slots in the keys of all sites together


class Crossing(NamedTuple):
    """The moves of one group on a call or a return, between a slot of the caller and one of the callee."""

    caller: int
    callee: int
    moves: tuple[Shape, Shape, Moves]


class Site:
    """All calls of a region that push one group of symbols and enter one region, with their returns."""

    __slots__ = ("callee", "calls", "returns", "symbols")

    def __init__(self, callee: "Region", symbols: list[int]) -> None:
        self.callee = callee
        self.symbols = symbols
        self.calls: list[Crossing] = []
        self.returns: list[Crossing] = []


class Region:
    def __init__(self) -> None:
        self.slots: dict[int, int] = {}  # by group
        self.shapes: list[Shape] = []
        self.reached: list[int] = []  # for each slot, his states that the level reaches, as bits
        self.lost: Won = ()  # the pairs in which he accepts and she does not
        self.into: list[list[tuple[int, Memo[int, int]]]] = []  # for each slot, the internals that lead to it
        self.exits: dict[int, int] = {}  # the slots that can return, numbered
        self.sites: list[Site] = []
        self.site_of: dict[tuple[int, int], int] = {}  # by group and call letter
        self.start = -1  # on the empty stack: the slot of the initial states
        self.initial: dict[int, int] = {}  # those of hers, with their places
        self.rivals = 0  # those of his, as bits
        self.weight = 0.0  # the steps that closing takes when all is remembered

    @cached_property
    def blank(self) -> Won:
        """What he wins by internals alone."""
        return self.closed(list(self.lost), range(len(self.lost)))

    def openings(self, matrix: int) -> list[int]:
        """Her initial states against which he has not won, given the matrix of their slot."""
        shape = self.shapes[self.start]
        rows, size = matrix.to_bytes(shape.bytes, "little"), shape.row_bytes
        return [
            state
            for state, place in self.initial.items()
            if not int.from_bytes(rows[place * size : (place + 1) * size], "little") & self.rivals
        ]

    def closed(self, won: list[int], changed: Iterable[int], log: Log | None = None) -> Won:
        """Add what he wins by internals, given that only these slots have grown since that was last done.

        Stops short if he wins the game.
        """
        waiting = dict.fromkeys(changed)
        into, pending = self.into, list(waiting)
        for slot in pending:
            del waiting[slot]
            matrix = won[slot]
            for source, step in into[slot]:
                grown = won[source] | step[matrix]
                if grown != won[source]:
                    won[source] = grown
                    if source not in waiting:
                        waiting[source] = None
                        pending.append(source)
                    if log is not None:
                        log.append((source, grown))
                    if source == self.start and not self.openings(grown):
                        return tuple(won)
        return tuple(won)


def regions_of(groups: Groups, meter: Meter) -> list[Region]:
    """The first is that of the empty stack. Raises `TooLargeError` if frames would be too large."""
    return _Layout(groups, meter).regions()


class _Layout:
    def __init__(self, groups: Groups, meter: Meter) -> None:
        self._groups = groups
        self._stay = cache(partial(stay, meter))
        self._lost = cache(_lost)
        self._pop_edges = cache(groups.pop_edges)
        self._region: dict[Level, Region] = {}
        self._keyed = 0

    def regions(self) -> list[Region]:
        bottom, *above = levels_of(self._groups)
        alike: dict[frozenset[int], Level] = {}
        self._region[bottom] = self._with_start(self._with_slots(bottom))
        for level in above:
            first = alike.setdefault(frozenset(level.states), level)
            self._region[level] = self._with_slots(level) if first is level else self._region[first]
        levels = [bottom, *alike.values()]
        for level in levels:
            self._wire(level, level is bottom)
        return [self._region[level] for level in levels]

    def _with_slots(self, level: Level) -> Region:
        groups, region, final = self._groups, Region(), self._groups.vpa.final
        reached: dict[int, int] = {}
        accepting: dict[int, int] = {}
        for state in reversed(level.states):  # wins travel backwards
            group, bit = groups.of[state], 1 << groups.place[state]
            reached[group] = reached.get(group, 0) | bit
            if state in final:
                accepting[group] = accepting.get(group, 0) | bit
        region.slots = {group: slot for slot, group in enumerate(reached)}
        region.shapes = [shape_of(len(groups.members[group])) for group in reached]
        hers = region.reached = list(reached.values())
        if groups.his != groups.hers:  # members are sorted, so his come first
            splits = [bisect_left(groups.members[group], groups.hers.start) for group in reached]
            region.reached = [states & (1 << split) - 1 for states, split in zip(hers, splits, strict=True)]
            hers = list(map(xor, hers, region.reached))
        finals = [accepting.get(group, 0) for group in reached]
        region.lost = tuple(map(self._lost, region.shapes, hers, region.reached, finals))
        region.into = [[] for _ in reached]
        return region

    def _with_start(self, region: Region) -> Region:
        initial, place = self._groups.initial, self._groups.place
        region.start = region.slots[self._groups.of[initial[0]]]
        region.initial = {state: place[state] for state in initial if state in self._groups.hers}
        region.rivals = sum({1 << place[state] for state in initial if state in self._groups.his})
        return region

    def _wire(self, level: Level, at_bottom: bool) -> None:
        region = self._region[level]
        slots, shapes, sites = region.slots, region.shapes, dict[tuple[int, Region], int]()
        for group, slot in slots.items():
            for letter, (target, moves) in self._groups.level_edges(group, at_bottom).items():
                if call := level.calls.get((group, letter)):
                    symbols, callee = call[0], self._region[call[1]]
                    if (symbols, callee) not in sites:
                        sites[symbols, callee] = len(region.sites)
                        region.sites.append(self._site(region, symbols, callee))
                    index = region.site_of[group, letter] = sites[symbols, callee]
                    entry = callee.slots[target]
                    crossing = Crossing(slot, entry, (shapes[slot], callee.shapes[entry], moves))
                    region.sites[index].calls.append(crossing)
                elif target in slots and not self._groups.calls[letter]:
                    after = slots[target]
                    region.into[after].append((slot, self._stay(shapes[slot], shapes[after], moves)))
                    region.weight += 0.2 + shapes[slot].bytes / 500

    def _site(self, caller: Region, symbols: int, callee: Region) -> Site:
        groups = self._groups
        site = Site(callee, [node - groups.first_symbol for node in groups.members[symbols]])
        edges: dict[tuple[int, int], Edge] = self._pop_edges(symbols)
        for (group, _), (target, moves) in edges.items():
            if group in callee.slots and target in caller.slots:
                slot, landing = callee.slots[group], caller.slots[target]
                callee.exits.setdefault(slot, len(callee.exits))
                site.returns.append(
                    Crossing(landing, slot, (callee.shapes[slot], caller.shapes[landing], moves))
                )
        self._keyed += len(edges) + len(callee.exits)
        if self._keyed > _MOST_KEYED:
            raise TooLargeError
        return site


def _lost(shape: Shape, hers: int, his: int, final: int) -> int:
    unreached = shape.full_row ^ his
    rows = [
        (unreached if final >> row & 1 else unreached | final) if hers >> row & 1 else shape.full_row
        for row in range(shape.states)
    ]
    return shape.join([*rows, unreached | final])
