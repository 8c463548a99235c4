"""Where the attacker wins in a circuit, for every stack at once.

All that matters of the stack below the current level is the set of exits from which the attacker wins.
A *frame* is a context with such a set, and its won gates are a least fixed point. Each link of a frame
points at a frame for its callee, at first the one without winning exits. We saturate, point each link at
the frame for what its caller has won by now, and repeat until no pointer moves. A pointer never
overstates the exits, so every win is real when it is found; once none moves, no win is missing.

A new frame starts as a copy of the one it replaces, and wins travel along the circuit's edges only once,
so the work follows what changes. Every win gets a stamp, from which `attack` reads off its reason.
"""

from collections import OrderedDict
from collections.abc import Iterable, Iterator
from itertools import count

from hdpda.automata.errors import TooLargeError
from hdpda.engines.games.circuit import Circuit, Context, Link

_COPIES_PER_WIN = 16  # copying a won gate is about this much cheaper than winning it


class Frame:
    __slots__ = ("callees", "callers", "context", "entries", "exits", "landed", "live", "won")

    def __init__(self, context: Context, exits: frozenset[int]) -> None:
        self.context = context
        self.exits = exits
        self.won: dict[int, int] = {}  # from gate to stamp
        self.entries: list[int] = []  # the won gates that calls lead to
        self.callees: dict[Link, Frame] = {}
        self.callers: dict[tuple[Frame, Link], None] = {}
        self.landed: set[int] = set()  # won landings that the pointers do not reflect yet
        self.live = False  # whether pointers lead here from the root; others are left to rest


Place = tuple[Frame, int]


class Frames:
    """Raises `TooLargeError` once it has won or copied more gates than `budget`."""

    def __init__(self, circuit: Circuit, budget: float) -> None:
        self.circuit = circuit
        self._budget = budget
        self.callee_at: dict[int, Frame] = {}  # by the stamp of a won call: the frame that won it
        self.horizon: dict[int, int] = {}  # by the stamp of a win by endless silence: its group's last stamp
        self.escape: dict[Place, int] = {}  # for each silent position not won: an answer that ends it
        self._clock = 0
        self._known: dict[tuple[Context, frozenset[int]], Frame] = {}
        self._live: list[Frame] = []
        self._fresh: OrderedDict[Frame, list[int]] = OrderedDict()  # wins with consequences still to draw
        self._outdated: dict[Frame, None] = {}
        self.root = self._blank(circuit.root_context)

    def close(self) -> None:
        """Break the cycles, so that the frames are freed now and not by the collector."""
        for frame in self._known.values():
            frame.callees.clear()
            frame.callers.clear()

    def attacker_wins(self) -> bool:
        self._wake(self.root)
        moved = 0
        while True:
            self._saturate()
            if self.circuit.root in self.root.won:
                return True
            if 4 * moved > len(self._live) or not self._outdated:  # pays for the sweep
                self._retire_unreachable()
                moved = 0
            if self._outdated:
                moved += self._repoint()
            elif not self._win_endless_silence():
                return False

    def _win(self, frame: Frame, gate: int) -> None:
        self._clock += 1
        frame.won[gate] = self._clock
        self._fresh.setdefault(frame, []).append(gate)

    def _saturate(self) -> None:
        """A frame at a time, and breadth first in it, so that the attacker's strategy is short."""
        circuit, fresh = self.circuit, self._fresh
        parents, conjuncts = circuit.parents, circuit.conjuncts
        entries, landings = circuit.entries, circuit.landings
        while fresh:
            if self._clock > self._budget:
                raise TooLargeError
            frame, gates = fresh.popitem(last=False)
            won, clock = frame.won, self._clock
            for gate in gates:
                for parent in parents[gate]:
                    if parent not in won and (parent not in conjuncts or won.keys() >= conjuncts[parent]):
                        won[parent] = clock = clock + 1
                        gates.append(parent)
            self._clock = clock
            if landed := landings.intersection(gates):
                frame.landed |= landed
                self._outdated[frame] = None
            if entered := [gate for gate in gates if gate in entries]:
                frame.entries += entered
                self._tell_callers(frame, entered)

    def _tell_callers(self, callee: Frame, entries: list[int]) -> None:
        """A frame has many callers but few kinds of link, and most of them know these wins already."""
        calls: dict[Link, list[int]] = {}
        for caller, link in callee.callers:
            if link not in calls:
                calls[link] = [link.calls[entry] for entry in entries if entry in link.calls]
            for gate in calls[link]:
                if gate not in caller.won:
                    self._win(caller, gate)
                    self.callee_at[self._clock] = callee

    def _win_calls(self, caller: Frame, link: Link, entries: list[int]) -> None:
        callee, calls, won = caller.callees[link], link.calls, caller.won
        for entry in entries:
            if (gate := calls.get(entry)) is not None and gate not in won:
                self._win(caller, gate)
                self.callee_at[self._clock] = callee

    def _repoint(self) -> int:
        # All frames are copied before any gate is won, so that no copy misses a win still under way.
        outdated, self._outdated = self._outdated, {}
        made: list[tuple[Frame, Frame]] = []
        moves = [
            (frame, link, self._grown(callee, map(link.landings.__getitem__, landed), made))
            for frame in outdated
            for link, callee in frame.callees.items()
            if (landed := link.landings.keys() & frame.landed)
        ]
        for frame in outdated:
            frame.landed = set()
        for frame, link, callee in moves:
            del frame.callees[link].callers[frame, link]
            frame.callees[link] = callee
        for grown, seed in made:  # inherits the seed's pointers as they are now
            grown.callees = dict(seed.callees)
            grown.landed = set(seed.landed)
            if gained := sorted(grown.exits - seed.exits):
                grown.won.update(zip(gained, count(self._clock + 1)))
                self._clock += len(gained)
                self._fresh[grown] = gained
        for frame, link, callee in moves:
            self._subscribe(frame, link)
            self._wake(callee)
        return len(moves)

    def _grown(self, seed: Frame, gained: Iterable[int], made: list[tuple[Frame, Frame]]) -> Frame:
        exits = seed.exits.union(gained)
        frame = self._known.get((seed.context, exits))
        if frame is None:
            frame = self._known[seed.context, exits] = Frame(seed.context, exits)
            frame.won, frame.entries = seed.won.copy(), seed.entries.copy()
            made.append((frame, seed))
            self._budget -= len(seed.callees) + len(exits) + len(seed.won) // _COPIES_PER_WIN
            if self._clock > self._budget:
                raise TooLargeError
        return frame

    def _blank(self, context: Context) -> Frame:
        frame = self._known.get((context, frozenset()))
        if frame is None:
            frame = self._known[context, frozenset()] = Frame(context, frozenset())
            for gate in context.lost:
                self._win(frame, gate)
        return frame

    def _subscribe(self, frame: Frame, link: Link) -> None:
        callee = frame.callees[link]
        callee.callers[frame, link] = None
        few = len(callee.entries) < len(link.calls)
        self._win_calls(
            frame, link, callee.entries if few else [*filter(callee.won.__contains__, link.calls)]
        )

    def _wake(self, first: Frame) -> None:
        pending = [first]
        for frame in pending:
            if not frame.live:
                frame.live = True
                self._live.append(frame)
                if frame.landed:
                    self._outdated[frame] = None
                for link in frame.context.links.values():
                    if link not in frame.callees:
                        frame.callees[link] = self._blank(link.callee)
                    self._subscribe(frame, link)
                    pending.append(frame.callees[link])

    def _retire_unreachable(self) -> None:
        reached = [self.root]
        seen = {self.root}
        for frame in reached:
            for callee in frame.callees.values():
                if callee not in seen:
                    seen.add(callee)
                    reached.append(callee)
        for frame in self._live:
            if frame not in seen:
                frame.live = False
                self._outdated.pop(frame, None)
                for link, callee in frame.callees.items():
                    del callee.callers[frame, link]
        self._live = reached

    def _win_endless_silence(self) -> bool:
        """Give the attacker the silent positions from which the defender cannot reach an open, loud one."""
        places = [(f, gate) for f in self._live for gate in f.context.silent if gate not in f.won]
        self._find_escapes(places)
        trapped = [place for place in places if place not in self.escape]
        first = self._clock + 1
        for frame, gate in trapped:
            self._win(frame, gate)
        for frame, gate in trapped:
            for _, step in self._open_answers(frame, gate):
                link, entry = self.circuit.call[step]
                self._win_calls(frame, link, [entry])
        self.horizon.update(dict.fromkeys(range(first, self._clock + 1), self._clock))
        return bool(trapped)

    def _find_escapes(self, places: list[Place]) -> None:
        silent = set(places)
        self.escape = {}
        sources: dict[Place, list[tuple[Place, int]]] = {}
        for place in places:
            frame = place[0]
            for answer, step in self._open_answers(*place):
                call = self.circuit.call.get(step)
                target = (frame, step) if call is None else (frame.callees[call[0]], call[1])
                if target not in silent:
                    self.escape[place] = answer
                    break
                sources.setdefault(target, []).append((place, answer))
        queue = list(self.escape)
        for target in queue:
            for place, answer in sources.get(target, ()):
                if place not in self.escape:
                    self.escape[place] = answer
                    queue.append(place)

    def _open_answers(self, frame: Frame, silent: int) -> Iterator[tuple[int, int]]:
        (answers,) = self.circuit.rounds[silent]
        return ((answer, step) for answer, (step,) in enumerate(answers) if step not in frame.won)
