"""Shortest paths in a pushdown system, by pop summaries.

The summary of a mode (control, top) maps each control in which that top can be popped to a shortest
way there, and GOAL to a shortest way to a goal that does not pop it. Summaries are settled in order of
length (Knuth's generalisation of Dijkstra's algorithm), and only for the modes that a query reaches.
Time is polynomial, whatever ε-loops the system has.
"""

import math
from collections.abc import Callable, Container, Hashable, Iterable, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import Any

from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Move
from hdpda.automata.runs.ropes import EMPTY, Rope, join, leaf

GOAL = "goal"

Mode = tuple[Any, Any]
Edge = tuple[Rope, Hashable, tuple[Any, ...]]  # what it spells, the next control, what replaces the top


class Summaries:
    def __init__(
        self, edges: Callable[[Any, Any], Iterable[Edge]], is_goal: Callable[[Any], bool] = lambda _: False
    ) -> None:
        self._edges = edges
        self._is_goal = is_goal
        self.settled: dict[Mode, dict[Any, Rope]] = {}  # its keys are the modes reached so far
        # For each mode: who continues once its top is popped, with what still to pop, and after which path.
        self._waiting: dict[Mode, dict[tuple[Mode, tuple[Any, ...]], Rope]] = {}
        self._requests: list[tuple[Mode, Rope, Any, tuple[Any, ...]]] = []
        self._candidates: list[tuple[int, int, Mode, Any, Rope]] = []
        self._offered: dict[Mode, dict[Any, int]] = {}  # the shortest candidates so far
        self._ticket = count()

    def of(self, control: Hashable, top: Hashable) -> dict[Any, Rope]:
        mode = (control, top)
        if mode not in self.settled:
            self._open(mode)
            self._saturate()
        return self.settled[mode]

    def shortest(self, controls: Iterable[Hashable], stack: Sequence[Hashable] = (BOTTOM,)) -> Rope | None:
        """A shortest path to a goal from one of the controls, with this stack (top last)."""
        reached: dict[Any, Rope] = dict.fromkeys(controls, EMPTY)
        for top in reversed(stack):
            below = {GOAL: reached.pop(GOAL)} if GOAL in reached else {}
            for control, path in reached.items():
                for end, rest in self.of(control, top).items():
                    if end not in below or path[0] + rest[0] < below[end][0]:
                        below[end] = join(path, rest)
            reached = below
        return reached.get(GOAL)

    def way_to(self, mode: Mode, starts: Container[Mode]) -> tuple[Mode, Rope]:
        """A path to a mode that was reached, and the mode among those asked about from which it leads."""
        path = EMPTY
        while mode not in starts:
            (mode, _), before = next(iter(self._waiting[mode].items()))  # the first came from an older mode
            path = join(before, path)
        return mode, path

    def _open(self, mode: Mode) -> None:
        self.settled[mode] = {}
        self._waiting[mode] = {}
        self._offered[mode] = {}
        if self._is_goal(mode[0]):
            self._requests.append((mode, EMPTY, GOAL, ()))
        self._requests += [(mode, *edge) for edge in self._edges(*mode)]

    def _saturate(self) -> None:
        requests, candidates, settled = self._requests, self._candidates, self.settled
        while requests or candidates:
            if requests:
                self._continue(*requests.pop())
                continue
            _, _, mode, end, path = heappop(candidates)
            if end not in settled[mode]:
                settled[mode][end] = path
                for (origin, rest), before in self._waiting[mode].items():
                    if rest or end not in settled[origin]:
                        requests.append((origin, join(before, path), end, rest))

    def _continue(self, origin: Mode, path: Rope, control: Any, segment: tuple[Any, ...]) -> None:
        """`path` leads from `origin` to `control`, with `segment` in place of the origin's top."""
        if control is GOAL or not segment:
            offered = self._offered[origin]
            if path[0] < offered.get(control, math.inf):
                offered[control] = path[0]
                heappush(self._candidates, (path[0], next(self._ticket), origin, control, path))
            return
        mode, rest = (control, segment[-1]), segment[:-1]
        if mode not in self.settled:
            self._open(mode)
        known = self._waiting[mode].get((origin, rest))
        if known is None or path[0] < known[0]:
            self._waiting[mode][origin, rest] = path
            done = () if rest else self.settled[origin]
            for end, after in self.settled[mode].items():
                if end not in done:
                    self._requests.append((origin, join(path, after), end, rest))


def word_summaries(automaton: Automaton) -> Summaries:
    """Paths are words, and the goals are the final states."""

    def edges(state: int, top: int) -> Iterable[Edge]:
        for letter, moves in automaton.moves(state, top).items():
            spelt = EMPTY if letter == EPSILON else leaf(letter)
            yield from ((spelt, move.target, move.write) for move in moves)

    return Summaries(edges, automaton.final.__contains__)


def epsilon_summaries(automaton: Automaton) -> Summaries:
    """Paths are sequences of ε-moves, and the goals are the final states."""

    def edges(state: int, top: int) -> Iterable[Edge]:
        return (
            (leaf(move), move.target, move.write) for move in automaton.moves(state, top).get(EPSILON, ())
        )

    return Summaries(edges, automaton.final.__contains__)


def summaries_towards(automaton: Automaton, spelt: Callable[[int, int | None, Move], Rope]) -> Summaries:
    """A control is a state with the letter that it must read next, or None. The goals owe no letter.

    `spelt` gives the path of a move from its letter, the letter that is owed, and the move.
    """

    def edges(control: tuple[int, int | None], top: int) -> Iterable[Edge]:
        state, owed = control
        for letter, moves in automaton.moves(state, top).items():
            for move in moves if owed is None or letter in (owed, EPSILON) else ():
                yield (
                    spelt(letter, owed, move),
                    (move.target, owed if letter == EPSILON else None),
                    move.write,
                )

    return Summaries(edges, lambda control: control[1] is None and control[0] in automaton.final)


def shortest_word(automaton: Automaton) -> Rope | None:
    """A shortest accepted word, as a rope of letters, or None for the empty language."""
    return word_summaries(automaton).shortest(automaton.initial)


def reachable_modes(automaton: Automaton) -> list[tuple[int, int]]:
    """Exactly the modes (state, top) that some run reaches."""
    summaries = word_summaries(automaton)
    summaries.shortest(automaton.initial)
    return list(summaries.settled)
