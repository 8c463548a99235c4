"""Follow the defender's best answers through solved frames, and keep only what they reach."""

import math

from hdpda.automata.errors import TooLargeError
from hdpda.certificates.games.strategies import Defence, SafeFrame
from hdpda.engines.games.circuit import Link
from hdpda.engines.games.frames import Frame, Frames

_PLACES_PER_POSITION = 2


class _Visit:
    """The part of one frame that her answers reach."""

    __slots__ = ("callers", "frame", "number", "pending", "reached", "safe")

    def __init__(self, frame: Frame, number: int) -> None:
        self.frame = frame
        self.number = number
        self.safe = SafeFrame()
        self.reached: set[int] = set()
        self.pending: list[int] = []
        self.callers: list[tuple[_Visit, Link]] = []


def read_defence(frames: Frames, budget: float = math.inf) -> tuple[Defence, list[int]]:
    """Her strategy, and some unexpanded positions that it reaches. It wins if there are none."""
    walk = _Walk(frames)
    places = 0
    for visit in walk.queue:
        if walk.frontier and places > _PLACES_PER_POSITION * len(frames.circuit.rounds):
            break  # an unfinished strategy can be far larger than the final one
        places += walk.advance(visit)
        if places > _PLACES_PER_POSITION * budget:  # frames that cost nothing to solve can still be many
            raise TooLargeError
    for visit in walk.visits.values():
        visit.callers.clear()  # no cycle is left for the collector
    return Defence(tuple(visit.safe for visit in walk.visits.values())), walk.frontier


class _Walk:
    def __init__(self, frames: Frames) -> None:
        self._circuit = frames.circuit
        self._escape = frames.escape
        self.visits = {frames.root: _Visit(frames.root, 0)}
        self.queue: list[_Visit] = []
        self.frontier: list[int] = []
        self._reach(self.visits[frames.root], [frames.circuit.root])

    def _reach(self, visit: _Visit, gates: list[int]) -> None:
        if fresh := [gate for gate in gates if gate not in visit.reached]:
            if not visit.pending:
                self.queue.append(visit)
            visit.reached.update(fresh)
            visit.pending += fresh

    def advance(self, visit: _Visit) -> int:
        """Answer all that is pending in one frame. Returns how many gates that took."""
        circuit, frame, reached = self._circuit, visit.frame, visit.reached
        holds = frame.won.keys().isdisjoint
        gates, visit.pending = visit.pending, []
        ends = []
        for gate in gates:
            if gate in circuit.rounds:
                chosen = []
                for answers in circuit.rounds[gate]:
                    choice = self._escape.get((frame, gate), 0) if self._escape else 0
                    while not holds(answers[choice]):
                        choice += 1
                    chosen.append(choice)
                    for step in answers[choice]:
                        if step not in reached:
                            reached.add(step)
                            gates.append(step)
                visit.safe.positions[circuit.position[gate][1:]] = tuple(chosen)
            elif gate in circuit.exit:
                ends.append(gate)
            elif gate in circuit.call:
                self._push(visit, *circuit.call[gate])
            else:
                self.frontier.append(gate)
        if ends:
            visit.safe.exits.update(circuit.exit[way_out] for way_out in ends)
            for caller, link in visit.callers:
                self._reach(caller, [link.returns[way_out] for way_out in ends])
        return len(gates)

    def _push(self, visit: _Visit, link: Link, entry: int) -> None:
        frame = visit.frame.callees[link]
        callee = self.visits.get(frame) or self.visits.setdefault(frame, _Visit(frame, len(self.visits)))
        if link.write not in visit.safe.links:
            visit.safe.links[link.write] = callee.number
            callee.callers.append((visit, link))
            self._reach(visit, sorted(link.returns[frame.context.exits[end]] for end in callee.safe.exits))
        self._reach(callee, [entry])
