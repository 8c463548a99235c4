"""Shapes that cover the words which a PDA accepts, and the stacks which it holds between two letters.

Both come from finite graphs on the reachable modes (state, top). The graph of words forgets the stack
but for the top: a pop uncovers any symbol that can lie below. The graph of stacks follows the pushes that
are not undone, and skips the others by pop summaries. If no state is on two cycles, both spell bounded
languages. So do the graphs of many other automata, and nothing else is asked of them.
"""

from collections.abc import Callable, Iterable
from functools import cache, cached_property
from typing import NamedTuple

from hdpda.automata.errors import TooLargeError
from hdpda.automata.languages.dfa import Dfa, explore_dfa
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Word
from hdpda.automata.runs.summaries import GOAL, word_summaries
from hdpda.certificates.flat.shapes import Shape, shapes_of

MAX_RULES = 2000
MAX_SUBSETS = 1000

Mode = tuple[int, int]
Node = tuple[Mode, Word]  # a mode, and what is still to be spelt on the way there
Edges = dict[Mode, list[Node]]
_END: Mode = (-1, BOTTOM)  # where a path through the graph of stacks ends, having spelt the top


class Position(NamedTuple):
    """The configurations with this state, and with a stack of this shape above the bottom (top last)."""

    state: int
    stack: Shape


class Outline:
    """Methods that return shapes raise `Unbounded` or `TooLargeError` where there are too many."""

    def __init__(self, automaton: Automaton) -> None:
        if len(automaton.rules) > MAX_RULES:
            raise TooLargeError(f"more than {MAX_RULES} rules")
        self.automaton = automaton
        self._roots = [(state, BOTTOM) for state in automaton.initial]
        self._stack_edges = _lasting_pushes(automaton, self._roots)
        edges = _word_edges(automaton, self._stack_edges)
        sources = _reversed(edges)
        self._live = _closure((mode for mode in edges if mode[0] in automaton.final), sources)
        self._word_edges = {
            mode: [edge for edge in edges[mode] if edge[0] in self._live] for mode in self._live
        }
        self.continuations = cache(self._continuations)
        self.positions = cache(self._positions)
        self.successors = cache(self._successors)
        self.is_forced = cache(self._is_forced)

    @cached_property
    def words(self) -> list[Shape]:
        """Shapes that cover the language."""
        return self._words_from({(mode, ()) for mode in self._roots if mode in self._live})

    def _continuations(self, state: int, letter: int) -> list[Shape]:
        """Shapes that cover each w such that a reachable configuration of `state` accepts `letter` w."""
        return self._words_from(_reading(self._before_letter(state), letter))

    def _successors(self, state: int, letter: int) -> list[Position]:
        """Positions that hold all that ε-moves and then `letter` can reach, unless it accepts nothing."""
        targets = sorted({mode[0] for mode, _ in _reading(self._before_letter(state), letter)})
        return [position for target in targets for position in self.positions(target)]

    def _is_forced(self, state: int, letter: int) -> bool:
        """True only if no reachable configuration of `state` has two ways into those positions."""
        modes = [mode for mode, rest in self._before_letter(state) if not rest]
        silent = {mode: [edge for edge in self._word_edges[mode] if not edge[1]] for mode in modes}
        reading = (mode for mode in modes if any(read == (letter,) for _, read in self._word_edges[mode]))
        ready = _closure(reading, _reversed(silent))

        def ways(mode: Mode, read: int, goals: set[Mode]) -> int:
            return sum(
                (target, write[-1]) in goals if write else any(goal[0] == target for goal in goals)
                for target, write, _ in self.automaton.moves(*mode).get(read, ())
            )

        return all(ways(mode, EPSILON, ready) + ways(mode, letter, self._live) <= 1 for mode in ready)

    def _positions(self, state: int) -> list[Position]:
        """Disjoint positions that hold the state's useful configurations at the start or after a letter."""
        edges = dict(self._stack_edges)
        for mode in self._resting:
            if mode[0] == state:
                edges[mode] = [*edges[mode], (_END, () if mode[1] == BOTTOM else (mode[1],))]
        useful = _closure([_END], _reversed(edges))
        edges = {mode: [edge for edge in edges.get(mode, ()) if edge[0] in useful] for mode in useful}
        roots: set[Node] = {(mode, ()) for mode in self._roots if mode in useful}
        stacks = _language(self.automaton.symbols, edges, roots, _END.__eq__)
        return [Position(state, shape) for shape in shapes_of(stacks)]

    @cached_property
    def resting_states(self) -> list[int]:
        """The states that have positions."""
        return sorted({state for state, _ in self._resting})

    @cached_property
    def _resting(self) -> set[Mode]:
        entered = {mode for edges in self._word_edges.values() for mode, read in edges if read}
        return entered | self._live.intersection(self._roots)

    def _before_letter(self, state: int) -> frozenset[Node]:
        return _settled(self._word_edges, ((mode, ()) for mode in self._live if mode[0] == state))

    def _words_from(self, nodes: set[Node]) -> list[Shape]:
        letters, final = self.automaton.letters, self.automaton.final
        return (
            shapes_of(_language(letters, self._word_edges, nodes, lambda m: m[0] in final)) if nodes else []
        )


def _lasting_pushes(automaton: Automaton, roots: list[Mode]) -> Edges:
    """A path from a root to a mode spells a stack that can lie between the bottom and that mode's top."""
    summaries = word_summaries(automaton)
    edges: Edges = {}
    pending = list(roots)
    while pending:
        mode = pending.pop()
        if mode in edges:
            continue
        found: set[Node] = set()
        for moves in automaton.moves(*mode).values():
            for target, write, _ in moves:
                states = {target}
                for height in reversed(range(len(write))):
                    below = tuple(symbol for symbol in write[:height] if symbol != BOTTOM)
                    found.update(((state, write[height]), below) for state in states)
                    states = {end for state in states for end in summaries.of(state, write[height])} - {GOAL}
        edges[mode] = sorted(found)
        pending += (target for target, _ in found)
    return edges


def _word_edges(automaton: Automaton, pushes: Edges) -> Edges:
    """Each run from an initial configuration is a path here, and spells its word."""
    level = {mode: [target for target, below in edges if not below] for mode, edges in pushes.items()}
    covering: dict[int, list[Mode]] = {}
    for (_, top), edges in pushes.items():
        for target, below in edges:
            if below or (top == BOTTOM and target[1] != BOTTOM):
                covering.setdefault(below[-1] if below else BOTTOM, []).append(target)
    beneath: dict[Mode, list[int]] = {mode: [] for mode in pushes}
    for symbol, modes in covering.items():
        for mode in _closure(modes, level):
            beneath[mode].append(symbol)
    return {
        mode: [
            ((target, top), () if letter == EPSILON else (letter,))
            for letter, moves in automaton.moves(*mode).items()
            for target, write, _ in moves
            for top in write[-1:] or beneath[mode]
        ]
        for mode in pushes
    }


def _reversed(edges: Edges) -> dict[Mode, list[Mode]]:
    sources: dict[Mode, list[Mode]] = {}
    for mode, outgoing in edges.items():
        for target, _ in outgoing:
            sources.setdefault(target, []).append(mode)
    return sources


def _closure(start: Iterable[Mode], neighbours: dict[Mode, list[Mode]]) -> set[Mode]:
    fresh = seen = set(start)
    while fresh := {other for mode in fresh for other in neighbours.get(mode, ())} - seen:
        seen |= fresh
    return seen


def _settled(edges: Edges, nodes: Iterable[Node]) -> frozenset[Node]:
    """The nodes, and all that they reach without spelling anything."""
    fresh = seen = set(nodes)
    while fresh := {edge for mode, rest in fresh if not rest for edge in edges[mode]} - seen:
        seen |= fresh
    return frozenset(seen)


def _reading(nodes: Iterable[Node], item: int) -> set[Node]:
    return {(mode, rest[1:]) for mode, rest in nodes if rest and rest[0] == item}


def _language(names: tuple[str, ...], edges: Edges, start: set[Node], is_end: Callable[[Mode], bool]) -> Dfa:
    """The minimal DFA for what the paths from `start` to an end spell."""
    subsets: set[frozenset[Node]] = set()

    def step(nodes: frozenset[Node], item: int) -> frozenset[Node]:
        subsets.add(nodes)
        if len(subsets) > MAX_SUBSETS:
            raise TooLargeError(f"more than {MAX_SUBSETS} states in a DFA for its words or stacks")
        return _settled(edges, _reading(nodes, item))

    def accepting(nodes: frozenset[Node]) -> bool:
        return any(is_end(mode) for mode, rest in nodes if not rest)

    return explore_dfa(names, _settled(edges, start), step, accepting).minimal()
