"""The accepted words of each length, as shared acyclic DFAs, built from the automaton's grammar.

`LanguageTree` tells prefixes apart by the configurations that they reach, and an ambiguous automaton reaches
other ones after nearly every prefix. Here prefixes with the same continuations are always one node.
"""

import math
from collections.abc import Container, Iterator
from typing import Any, NamedTuple

from hdpda.automata.builder import Table
from hdpda.automata.errors import TooLargeError
from hdpda.automata.languages.word_trees import WordTree
from hdpda.automata.model import BOTTOM, EPSILON
from hdpda.automata.runs.stacks import Stacks
from hdpda.automata.runs.summaries import GOAL

MAX_LENGTH = 100  # the recursion is a few calls deep for each letter

_NOTHING, _EMPTY_WORD = 0, 1


class _WordSets:
    """A set of words of one length is a number, and equal sets are the same number."""

    def __init__(self) -> None:
        self.work = 0
        self.max_work = math.inf
        self._number = Table([(), None])
        self.edges: list[tuple[tuple[int, int], ...]] = self._number.keys  # first letters, and the rests
        self._unions: dict[frozenset[int], int] = {}
        self._products: dict[tuple[int, int], int] = {}

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > self.max_work:
            raise TooLargeError

    def letter(self, letter: int) -> int:
        return self._number(((letter, _EMPTY_WORD),))

    def union(self, sets: frozenset[int]) -> int:
        if len(sets) <= 1:
            return next(iter(sets), _NOTHING)
        if sets not in self._unions:
            self.spend(len(sets))
            rests: dict[int, list[int]] = {}
            for words in sets:
                for letter, rest in self.edges[words]:
                    rests.setdefault(letter, []).append(rest)
            edges = [(letter, self.union(frozenset(rests[letter]))) for letter in sorted(rests)]
            self._unions[sets] = self._number(tuple(edges))
        return self._unions[sets]

    def product(self, left: int, right: int) -> int:
        """Of two sets that are not empty."""
        if left == _EMPTY_WORD:
            return right
        if (left, right) not in self._products:
            self.spend(1)
            edges = [(letter, self.product(rest, right)) for letter, rest in self.edges[left]]
            self._products[left, right] = self._number(tuple(edges))
        return self._products[left, right]


class _Variable(NamedTuple):
    """The words on which `state` pops `segment` into the state `end`, or accepts before that (GOAL)."""

    state: int
    segment: tuple[int, ...]
    end: Any


_Production = tuple[_Variable | int, _Variable]  # the first part may be a letter or EPSILON


class Slices:
    def __init__(self, stacks: Stacks, left_out: Container[int] = ()) -> None:
        """Words with the letters `left_out` are not counted. Each must have a twin that is."""
        self._left_out = left_out
        self.sets = _WordSets()
        self._automaton = stacks.automaton
        self._summaries = stacks.summaries
        self._ends: dict[tuple[int, tuple[int, ...]], dict[Any, int]] = {}
        self._proper: dict[_Variable, list[_Production]] = {}
        self._words: dict[tuple[_Variable, int], int] = {}

    def accepted(self, length: int) -> int:
        """Raises `TooLargeError` past `sets.max_work`; a later call goes on."""
        starts = [_Variable(state, (BOTTOM,), GOAL) for state in self._automaton.initial]
        return self.sets.union(frozenset(self._words_of(start, length) for start in starts) - {_NOTHING})

    def _shortest(self, state: int, segment: tuple[int, ...]) -> dict[Any, int]:
        """For each end, the length of a shortest word."""
        if (state, segment) not in self._ends:
            reached: dict[Any, int] = {state: 0}
            for top in reversed(segment):
                below = {GOAL: reached.pop(GOAL)} if GOAL in reached else {}
                for middle, before in reached.items():
                    for end, path in self._summaries.of(middle, top).items():
                        below[end] = min(below.get(end, before + path[0]), before + path[0])
                reached = below
            self._ends[state, segment] = reached
        return self._ends[state, segment]

    def _least(self, part: _Variable | int) -> float:
        if isinstance(part, int):
            return int(part != EPSILON)
        return self._shortest(part.state, part.segment).get(part.end, math.inf)

    def _productions(self, variable: _Variable) -> Iterator[_Production]:
        """Those for the empty word are left out."""
        state, segment, end = variable
        if len(segment) == 1:
            for letter, moves in self._automaton.moves(state, segment[0]).items():
                if letter not in self._left_out:
                    yield from ((letter, _Variable(move.target, move.write, end)) for move in moves)
        elif segment:
            for middle in self._shortest(state, segment[-1:]):
                first = _Variable(state, segment[-1:], middle)
                if middle is not GOAL:
                    yield first, _Variable(middle, segment[:-1], end)
                elif end is GOAL:
                    yield EPSILON, first

    def _proper_productions(self, variable: _Variable) -> list[_Production]:
        """Its own, and those of all that it becomes when the other part of a production is empty."""
        if variable not in self._proper:
            found: dict[_Production, None] = {}
            queue, seen = [variable], {variable}
            for current in queue:
                for first, second in self._productions(current):
                    self.sets.spend(1)
                    if math.inf in (self._least(first), self._least(second)):
                        continue
                    if first != EPSILON:
                        found[first, second] = None
                    for kept, other in ((first, second), (second, first)):
                        if isinstance(kept, _Variable) and kept not in seen and self._least(other) == 0:
                            seen.add(kept)
                            queue.append(kept)
            self._proper[variable] = list(found)
        return self._proper[variable]

    def _words_of(self, variable: _Variable, length: int) -> int:
        if length < self._least(variable):
            return _NOTHING
        if length == 0:
            return _EMPTY_WORD
        if (variable, length) not in self._words:
            parts = set()
            for first, second in self._proper_productions(variable):
                self.sets.spend(1)
                if isinstance(first, int):
                    if right := self._words_of(second, length - 1):
                        parts.add(self.sets.product(self.sets.letter(first), right))
                    continue
                for cut in range(max(1, int(self._least(first))), length):
                    if (right := self._words_of(second, length - cut)) and (
                        left := self._words_of(first, cut)
                    ):
                        parts.add(self.sets.product(left, right))
            self._words[variable, length] = self.sets.union(frozenset(parts))
        return self._words[variable, length]


class SlicedTree(WordTree):
    """The accepted words of at most `depth` letters. A node has its continuations, by length."""

    def __init__(self, slices: Slices, depth: int, max_work: float = math.inf) -> None:
        slices.sets.max_work = max_work
        self._edges = slices.sets.edges
        whole = ((length, slices.accepted(length)) for length in range(depth + 1))
        self._nodes = Table([tuple((length, words) for length, words in whole if words)])
        self._children: dict[int, dict[int, int]] = {}

    def distance(self, node: int) -> float:
        return next((length for length, _ in self._nodes.keys[node]), math.inf)

    def children(self, node: int) -> dict[int, int]:
        if node not in self._children:
            after: dict[int, list[tuple[int, int]]] = {}
            for length, words in self._nodes.keys[node]:
                for letter, rest in self._edges[words] if length else ():
                    after.setdefault(letter, []).append((length - 1, rest))
            self._children[node] = {letter: self._nodes(tuple(after[letter])) for letter in sorted(after)}
        return self._children[node]
