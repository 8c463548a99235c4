"""Regular sets of stacks as nodes of one shared graph, and how far each is from acceptance."""

import math
from collections.abc import Iterable
from heapq import heapify, heappop, heappush

from hdpda.automata.model import BOTTOM, Automaton
from hdpda.automata.runs.summaries import GOAL, word_summaries

Edge = tuple[int, int]  # a top, and the node of the stacks below it
Configuration = tuple[int, int]  # a state and a node; a node with one path is a single stack

_FLOOR = 0  # below the bottom marker


class Stacks:
    """Equal edges give the same node, so a stack is one integer however high it is."""

    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self.edges: list[tuple[Edge, ...]] = [()]
        self.heights = [0]  # of the single stacks
        self._nodes: dict[tuple[Edge, ...], int] = {}
        self.summaries = word_summaries(automaton)
        self._distances: dict[Configuration, float] = {}
        self.work = 0  # steps taken to measure distances
        self.empty = self.write(_FLOOR, (BOTTOM,))

    def node(self, edges: Iterable[Edge]) -> int:
        return self._intern(tuple(sorted(edges)))

    def write(self, below: int, symbols: Iterable[int]) -> int:
        for symbol in symbols:
            below = self._intern(((symbol, below),))
        return below

    def reserve(self) -> int:
        """A node on a cycle, whose edges the caller fills in."""
        self.edges.append(())
        self.heights.append(0)
        return len(self.edges) - 1

    def spell(self, node: int) -> list[str]:
        """A single stack, top last, without the bottom marker."""
        symbols = []
        while node != self.empty:
            ((top, node),) = self.edges[node]
            symbols.append(self.automaton.symbols[top])
        return symbols[::-1]

    def distance(self, configuration: Configuration) -> float:
        """The length of a shortest word that it accepts; infinite if there is none."""
        if configuration not in self._distances:
            self._measure(configuration)
        return self._distances[configuration]

    def _intern(self, edges: tuple[Edge, ...]) -> int:
        node = self._nodes.get(edges)
        if node is None:
            node = self._nodes[edges] = len(self.edges)
            self.edges.append(edges)
            self.heights.append(1 + self.heights[edges[0][1]])
        return node

    def _measure(self, first: Configuration) -> None:
        """Dijkstra's algorithm, backwards over all unmeasured configurations that popping reaches."""
        known = self._distances
        sources: dict[Configuration, list[tuple[int, Configuration]]] = {first: []}
        candidates: list[tuple[float, Configuration]] = []
        pending = [first]
        for configuration in pending:
            state, node = configuration
            self.work += len(self.edges[node])
            for top, below in self.edges[node]:
                for end, path in self.summaries.of(state, top).items():
                    after = (end, below)
                    if end is GOAL:
                        candidates.append((path[0], configuration))
                    elif after not in known:
                        if after not in sources:
                            pending.append(after)
                        sources.setdefault(after, []).append((path[0], configuration))
                    elif known[after] != math.inf:
                        candidates.append((path[0] + known[after], configuration))
        heapify(candidates)
        while candidates:
            distance, configuration = heappop(candidates)
            if configuration not in known:
                known[configuration] = distance
                for length, source in sources[configuration]:
                    heappush(candidates, (distance + length, source))
        for configuration in pending:
            known.setdefault(configuration, math.inf)
