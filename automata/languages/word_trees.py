"""Trees of words that grow on demand, in which equal subtrees may be one node."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import Any

from hdpda.automata.builder import Table
from hdpda.automata.model import EPSILON, Word
from hdpda.automata.runs.stacks import Configuration, Stacks
from hdpda.automata.runs.symmetry import Symmetry

_EDGES_PER_STEP = 8  # sets of them are joined in bulk


class WordTree(ABC):
    """A node stands for prefixes with the same continuations. Node 0 is the empty prefix."""

    work = 0  # steps taken to grow it

    @abstractmethod
    def distance(self, node: int) -> float:
        """The length of a shortest continuation: 0 where a word ends."""

    @abstractmethod
    def children(self, node: int) -> dict[int, int]:
        """By letter, the nodes that have a continuation."""

    def branches(self, node: int, remaining: int) -> Iterator[tuple[int, int]]:
        """The letters and children that start a continuation of at most this length."""
        if remaining:
            yield from (pair for pair in self.children(node).items() if self.distance(pair[1]) < remaining)

    def challenges(
        self, node: int, remaining: int, configuration: Configuration
    ) -> Iterator[tuple[int, int]]:
        """Branches that are enough to test a resolver in this configuration."""
        return self.branches(node, remaining)

    def child(self, node: int, letter: int) -> int:
        return self.children(node)[letter]

    def shortest(self, node: int) -> Word:
        word = []
        while remaining := int(self.distance(node)):
            letter, node = next(self.branches(node, remaining))
            word.append(letter)
        return tuple(word)


class Trie(WordTree):
    """A finite set of words."""

    def __init__(self, words: Iterable[Word]) -> None:
        self._children: list[dict[int, int]] = [{}]
        self._distances = [math.inf]
        for word in words:
            node = 0
            self._distances[0] = min(self._distances[0], len(word))
            for position, letter in enumerate(word, 1):
                node = self._children[node].setdefault(letter, len(self._children))
                if node == len(self._children):
                    self._children.append({})
                    self._distances.append(math.inf)
                self._distances[node] = min(self._distances[node], len(word) - position)

    def distance(self, node: int) -> float:
        return self._distances[node]

    def children(self, node: int) -> dict[int, int]:
        return self._children[node]


class LanguageTree(WordTree):
    """Exactly the accepted words. A node is the set of live configurations after a prefix."""

    def __init__(self, stacks: Stacks) -> None:
        self._stacks = stacks
        self._frontiers = Table()
        self._distances: list[float] = []
        self._children: dict[int, dict[int, int]] = {}
        self._cycles: dict[Any, int] = {}
        self._node((state, stacks.empty) for state in stacks.automaton.initial)

    def __len__(self) -> int:
        return len(self._frontiers)

    def distance(self, node: int) -> float:
        return self._distances[node]

    def children(self, node: int) -> dict[int, int]:
        if node not in self._children:
            nodes = {letter: self._node(after) for letter, after in self._successors(node).items()}
            self._children[node] = {
                a: child for a, child in nodes.items() if self.distance(child) != math.inf
            }
        return self._children[node]

    def _successors(self, node: int) -> dict[int, list[Configuration]]:
        stacks = self._stacks
        closure = _Closure(stacks, self._frontiers.keys[node], self._cycles)
        after: dict[int, list[Configuration]] = {}
        for state, top, below in closure.items:
            for letter, moves in stacks.automaton.moves(state, top).items():
                if letter != EPSILON:
                    floor = closure.node(below)
                    after.setdefault(letter, []).extend(
                        (m.target, stacks.write(floor, m.write)) for m in moves
                    )
        self.work += closure.steps + sum(map(len, after.values()))
        return dict(sorted(after.items()))

    def _node(self, configurations: Iterable[Configuration]) -> int:
        stacks = self._stacks
        edges: dict[int, set[tuple[int, int]]] = {}
        distance, measured = math.inf, stacks.work
        for configuration in configurations:
            if (own := stacks.distance(configuration)) != math.inf:
                distance = min(distance, own)
                edges.setdefault(configuration[0], set()).update(stacks.edges[configuration[1]])
        self.work += stacks.work - measured + sum(map(len, edges.values())) // _EDGES_PER_STEP
        node = self._frontiers(tuple((state, stacks.node(edges[state])) for state in sorted(edges)))
        if node == len(self._distances):
            self._distances.append(distance)
        return node


class SymmetricTree(LanguageTree):
    """The same tree, where only one of the letters that act alike is a challenge, and gets a node."""

    def __init__(self, stacks: Stacks, symmetry: Symmetry) -> None:
        super().__init__(stacks)
        self._symmetry = symmetry
        self._after: dict[int, dict[int, list[Configuration]]] = {}
        self._child: dict[tuple[int, int], int] = {}

    def challenges(
        self, node: int, remaining: int, configuration: Configuration
    ) -> Iterator[tuple[int, int]]:
        if remaining:
            symmetry, before = self._symmetry, self._symmetry.work
            letters = symmetry.distinct(self._successors(node), [configuration, *self._frontiers.keys[node]])
            self.work += symmetry.work - before
            pairs = ((letter, self.child(node, letter)) for letter in letters)
            yield from (pair for pair in pairs if self.distance(pair[1]) < remaining)

    def child(self, node: int, letter: int) -> int:
        if (node, letter) not in self._child:
            self._child[node, letter] = self._node(self._successors(node)[letter])
        return self._child[node, letter]

    def _successors(self, node: int) -> dict[int, list[Configuration]]:
        if node not in self._after:
            self._after[node] = super()._successors(node)
        return self._after[node]


class _Closure:
    """All that ε-moves reach from a frontier, as items (state, top, below), however much they push.

    `below` is a node or a *draft* (state, symbols): the stacks on which ε-moves put these symbols while
    entering this state. There are finitely many drafts, and loops that push become cycles among them.
    """

    def __init__(self, stacks: Stacks, frontier: Iterable[Configuration], cycles: dict[Any, int]) -> None:
        self._stacks = stacks
        self._cycles = cycles
        self.items: dict[tuple[int, int, Any], None] = {}
        self._drafts: dict[Any, dict[tuple[int, Any], None]] = {}  # their edges
        self._popped: dict[Any, dict[int, None]] = {}  # for each draft, the states that uncover it
        self._nodes: dict[Any, int] = {}
        self._pending = [(state, *edge) for state, node in frontier for edge in stacks.edges[node]]
        self.steps = 0
        while self._pending:
            self.steps += 1
            item = self._pending.pop()
            if item not in self.items:
                self.items[item] = None
                for move in stacks.automaton.moves(item[0], item[1]).get(EPSILON, ()):
                    self._apply(move.target, move.write, item[2])
        self._settle_drafts()

    def node(self, below: Any) -> int:
        return below if isinstance(below, int) else self._nodes[below]

    def _apply(self, target: int, write: tuple[int, ...], below: Any) -> None:
        if not write:
            if isinstance(below, int):
                self._pending += [(target, *edge) for edge in self._stacks.edges[below]]
            else:
                self._popped.setdefault(below, {})[target] = None
                self._pending += [(target, *edge) for edge in self._drafts[below]]
            return
        for position, symbol in enumerate(write[:-1], 1):
            draft = (target, write[position:])
            self._drafts.setdefault(draft, {})[symbol, below] = None
            self._pending += [(state, symbol, below) for state in self._popped.get(draft, ())]
            below = draft
        self._pending.append((target, write[-1], below))

    def _settle_drafts(self) -> None:
        """Drafts become shared nodes: by their edges if acyclic, else by the graph of all that are left."""
        left = dict(self._drafts)
        while ready := [draft for draft, edges in left.items() if not any(to in left for _, to in edges)]:
            for draft in ready:
                self._nodes[draft] = self._stacks.node({(top, self.node(to)) for top, to in left.pop(draft)})
        graph = frozenset(
            (draft, top, self._nodes.get(to, to)) for draft, edges in left.items() for top, to in edges
        )
        fresh = [draft for draft in left if (draft, graph) not in self._cycles]
        self._cycles.update({(draft, graph): self._stacks.reserve() for draft in fresh})
        self._nodes.update({draft: self._cycles[draft, graph] for draft in left})
        for draft in fresh:
            edges = {(top, self.node(to)) for top, to in left[draft]}
            self._stacks.edges[self._nodes[draft]] = tuple(sorted(edges))
