"""Where the challenger wins, for every stack at once, with frames keyed by what they mean.

All that matters of a stack is the set of pairs from which a return wins for him. A *frame* is a region with
such a set, closed under internals, so different tops and stacks share it. For each pair of tops that it can
push, a frame has a *link* to the frame for what he has won in it so far. A link never overstates, so each
win is real when it is found; once no frame changes, no win is missing. Shallow frames go first, since a
change in them makes the deeper ones obsolete. Exact frames first ignore returns, which takes one frame for
each region, and spares all those for exits that are soon outgrown.
"""

from collections.abc import Sequence
from functools import cache, partial
from heapq import heappop, heappush
from operator import or_
from typing import NamedTuple

from hdpda.engines.tokens.matrices.groups import Groups
from hdpda.engines.tokens.matrices.memo import Meter
from hdpda.engines.tokens.matrices.regions import Region, Site, Won
from hdpda.engines.tokens.matrices.steps import Pop, Push, pop

_FEW_FRAMES = 24  # one update makes this many new frames at most, and a share of those made so far


class Stage(NamedTuple):
    """One step in the growth of a frame: `won` is what internals add to `seeds`.

    The seeds come from the `earlier` stage, and from calls into the stages `above` or else from returns.
    """

    won: Won
    seeds: Won
    earlier: "Stage | None"
    above: "list[list[Stage]] | None"


class Frame:
    __slots__ = ("callees", "callers", "depth", "due", "linked", "links", "queued", "region", "stage", "won")

    def __init__(self, region: Region, stage: Stage, depth: int) -> None:
        self.region = region
        self.stage = stage
        self.won = stage.won
        self.depth = depth
        self.links: list[list[Frame]] = []  # for each site
        self.linked: Won | None = None  # what the links were computed from
        self.callees: dict[Frame, None] = {}
        self.callers: dict[Frame, None] = {}
        self.due = True
        self.queued = False


class _Wiring(NamedTuple):
    links: int
    calls: list[tuple[int, int, Push]]
    returns: list[tuple[int, int, Pop]]
    weight: float


class Frames:
    """A search that can be resumed.

    With `any_top` he may pop any symbol of the group of his top. That only helps him, so her wins hold,
    and it leaves a link for each of her tops in place of one for each pair.
    """

    def __init__(self, groups: Groups, regions: list[Region], meter: Meter, any_top: bool) -> None:
        self.groups = groups
        self.any_top = any_top
        self._meter = meter
        self._push, self._pop = cache(partial(Push, meter)), cache(partial(pop, meter))
        self._wirings: dict[Site, _Wiring] = {}
        self._by_exits: dict[Region, dict[Won, Frame]] = {region: {} for region in regions}
        self._by_meaning: dict[tuple[Region, Won], Frame] = {}
        self._hopeless: dict[Region, Frame] = {}
        self._queue: list[tuple[int, int, Frame]] = []
        self._queued = self._updates = self._made = self._next_sweep = 0
        self._batch: list[Frame] = []
        self._awake: list[Frame] = []
        self._returns_count = any_top
        self.root = self._frame(regions[0], Stage(regions[0].blank, regions[0].lost, None, None), 0)
        self._schedule(self.root)

    def columns(self, site: Site) -> int:
        return 1 if self.any_top else len(site.symbols)

    def winner(self, work: float) -> bool | None:
        """Whether the resolver wins, or None if that is still open after this much more work."""
        limit = self._meter.work + work
        opened = None
        while opened is self.root.won or self.openings():
            opened = self.root.won
            if not (self._queue or self._batch):
                if self._returns_count:
                    return True
                self._admit_returns()
            if self._meter.work > limit:
                return None
            if self._updates > self._next_sweep:
                self._next_sweep = self._updates + 2 * self._sweep() + 20
            if not self._batch:  # in batches, or a frame would be updated once for each of its callees
                size = min(len(self._queue), 1 + self._updates // 8)
                self._batch = [heappop(self._queue)[2] for _ in range(size)][::-1]
            frame = self._batch.pop()
            frame.queued = False
            if frame.callers or frame is self.root:
                self._update(frame)
        return False

    def openings(self) -> list[int]:
        """Her initial states against which he has not won."""
        region = self.root.region
        return region.openings(self.root.won[region.start])

    def hopeless(self, region: Region) -> Frame:
        """The frame in which he has won everything: the target of links that she does not take."""
        frame = self._hopeless.get(region)
        if frame is None:
            won = tuple(shape.full for shape in region.shapes)
            frame = self._hopeless[region] = Frame(region, Stage(won, won, None, None), 0)
            frame.due = False
        return frame

    def _admit_returns(self) -> None:
        self._returns_count = True
        for frame in (self.root, *self._by_meaning.values()):
            frame.linked = None
            self._schedule(frame)

    def _schedule(self, frame: Frame) -> None:
        frame.due = True
        if not frame.queued:
            frame.queued = True
            self._queued += 1
            heappush(self._queue, (frame.depth, self._queued, frame))

    def _update(self, frame: Frame) -> None:
        self._updates += 1
        frame.due = False
        region = frame.region
        wirings = [self._wirings.get(site) or self._wire(site) for site in region.sites]
        self._meter.charge(10 + sum(wiring.weight for wiring in wirings))
        if frame.linked is not frame.won:
            self._link(frame, wirings)
        seeds, changed = list(frame.won), []
        for wiring, links in zip(wirings, frame.links, strict=True):
            for slot, entry, push in wiring.calls:
                grown = seeds[slot] | push.won[tuple([callee.won[entry] for callee in links])]
                if grown != seeds[slot]:
                    seeds[slot] = grown
                    changed.append(slot)
        if changed:
            above = None if self.any_top else [[callee.stage for callee in links] for links in frame.links]
            self._grow(frame, seeds, changed, above)

    def _grow(
        self, frame: Frame, seeds: list[int], changed: Sequence[int], above: list[list[Stage]] | None
    ) -> None:
        before = tuple(seeds)
        frame.won = frame.region.closed(seeds, changed)
        frame.stage = Stage(frame.won, before, None if self.any_top else frame.stage, above)
        self._meter.charge(frame.region.weight)
        self._schedule(frame)
        for caller in frame.callers:
            self._schedule(caller)

    def _wire(self, site: Site) -> _Wiring:
        size = len(site.symbols), self.columns(site)
        links = size[0] * size[1]
        sizes = [crossing.moves[0].bytes for crossing in (*site.calls, *site.returns)]
        wiring = self._wirings[site] = _Wiring(
            links,
            [(slot, entry, self._push(*moves, *size)) for slot, entry, moves in site.calls],
            [(slot, site.callee.exits[end], self._pop(*moves, *size)) for slot, end, moves in site.returns],
            4 + sum(0.5 + links * (0.1 + size / 500) for size in sizes),
        )
        return wiring

    def _link(self, frame: Frame, wirings: list[_Wiring]) -> None:
        won = frame.linked = frame.won
        allowed = self._made + _FEW_FRAMES + self._made // 4
        earlier, frame.links = frame.links, []
        for index, (site, wiring) in enumerate(zip(frame.region.sites, wirings, strict=True)):
            region, needed = site.callee, 0
            for slot, _, push in wiring.calls:
                needed |= push.needs[won[slot]]
            links, known = [self.hopeless(region)] * wiring.links, self._by_exits[region]
            frame.links.append(links)
            if not needed:
                continue
            wanted = [link for link, bit in enumerate(f"{needed:b}"[::-1]) if bit == "1"]
            exits = [[region.blank[slot]] * len(wanted) for slot in region.exits]
            for landing, end, step in wiring.returns if self._returns_count else ():
                exits[end] = list(map(or_, exits[end], step[won[landing], needed]))
            keys = zip(*exits, strict=True) if exits else [()] * len(wanted)
            for link, key in zip(wanted, keys, strict=True):
                callee = known.get(key)
                if callee is None:
                    seed = earlier[index][link] if earlier else None
                    if self._made < allowed:
                        callee = known[key] = self._callee(region, key, seed, frame.depth + 1)
                    else:  # the wins in the frames made so far may spare us the others
                        callee, frame.linked = seed or self._blank(region, frame.depth + 1), None
                links[link] = callee
        if frame.linked is None:
            self._schedule(frame)
        self._subscribe(frame)

    def _subscribe(self, frame: Frame) -> None:
        callees = {callee: None for links in frame.links for callee in links}
        for callee in frame.callees:
            if callee not in callees:
                del callee.callers[frame]
        frame.callees = callees
        for callee in callees:
            callee.callers[frame] = None
            if callee.due:
                self._schedule(callee)
        self._awake.append(frame)

    def _with_exits(self, region: Region, won: Won, exits: Won) -> Won:
        seeds, changed = list(won), []
        for slot, matrix in zip(region.exits, exits, strict=False):
            if matrix & ~seeds[slot]:
                seeds[slot] |= matrix
                changed.append(slot)
        self._meter.charge(5 + region.weight)
        return region.closed(seeds, changed)

    def _callee(self, region: Region, exits: Won, seed: Frame | None, depth: int) -> Frame:
        """A new frame starts with the wins of the one that it replaces, which had fewer exits."""
        meaning = self._with_exits(region, region.blank, exits)
        frame = self._by_meaning.get((region, meaning))
        if frame is None:
            stage = Stage(meaning, meaning, None, None)
            if seed is not None and (seeds := tuple(map(or_, meaning, seed.won))) != meaning:
                changed = [slot for slot, matrix in enumerate(seeds) if matrix != meaning[slot]]
                earlier = None if self.any_top else seed.stage
                stage = Stage(region.closed(list(seeds), changed), seeds, earlier, None)
            frame = self._by_meaning[region, meaning] = self._frame(region, stage, depth)
        return frame

    def _blank(self, region: Region, depth: int) -> Frame:
        return self._by_meaning.get((region, region.blank)) or self._callee(region, (), None, depth)

    def _frame(self, region: Region, stage: Stage, depth: int) -> Frame:
        self._made += 1
        return Frame(region, stage, depth)

    def _sweep(self) -> int:
        """Put to rest the frames that no links lead to any more. Returns how many others there are."""
        reached, seen = [self.root], {self.root}
        for frame in reached:
            for callee in frame.callees:
                if callee not in seen:
                    seen.add(callee)
                    reached.append(callee)
        for frame in self._awake:
            if frame not in seen and frame.callees:
                for callee in frame.callees:
                    del callee.callers[frame]
                frame.callees, frame.linked, frame.due = {}, None, True
        self._awake = reached
        return len(reached)
