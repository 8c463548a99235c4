"""Merge states and stack symbols.

A quotient is bisimilar to the automaton if modes of equal classes have equal moves, up to the classes. Only
the modes that runs reach have to agree, so the table of states against tops has blanks. Filling them well is
graph colouring; here each row or column joins the first that it fits.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from enum import Enum, auto
from typing import NamedTuple

from hdpda.automata.model import ANY, Rule
from hdpda.certificates.languages.reduction import Stage, Step
from hdpda.engines.reduce.modes import bit, tops_in
from hdpda.engines.reduce.partition import Partition
from hdpda.engines.reduce.steps import step_to

_MOST_WORK = 3_000_000  # looks at a row or a cell of the table


class Merging(Enum):
    BISIMILAR = auto()  # the table has no blanks, so there is one coarsest partition
    AS_CALLERS = auto()  # symbols go together only if their pushers do, so none is in the way of two states
    FREELY = auto()
    SYMBOLS = auto()


def merged(how: Merging, stage: Stage) -> Step | None:
    automaton, states = stage.automaton, len(stage.automaton.states)
    block = _Classes(how, stage).coarse()
    if block is None or len(set(block)) == len(block):
        return None
    return step_to(stage, automaton.rules, automaton.initial, (block[:states], block[states:]))


class _Line(NamedTuple):
    """A row or a column. A cell that is known but not filled has no moves."""

    known: int
    filled: int
    cells: Mapping[int, Hashable]


class _Classes:
    """The nodes are the states, and after them the symbols."""

    def __init__(self, how: Merging, stage: Stage) -> None:
        automaton = stage.automaton
        self._how, self._tops, self._work = how, stage.tops, 0
        self._states = states = len(automaton.states)
        # A signature is a set of entries, each a constant and some nodes that stand for their blocks.
        self._entries: list[list[tuple[Hashable, tuple[int, ...]]]] = [[] for _ in range(automaton.size)]
        self._tested: dict[int, dict[int, list[tuple[Hashable, tuple[int, ...]]]]] = {}
        for rule in automaton.rules:
            self._enter(rule)
        dependents: list[set[int]] = [set() for _ in self._entries]
        for node, entries in enumerate(self._entries):
            for _, nodes in entries:
                for other in nodes:
                    dependents[other].add(node)
        colours = [state if how is Merging.SYMBOLS else state in automaton.final for state in range(states)]
        self._partition = Partition([*colours, *[None] * len(automaton.symbols)], dependents)

    def _enter(self, rule: Rule) -> None:
        source, letter, top, target, pop, push = rule
        if top >= 0 and not pop:
            pop, push = True, (top, *push)
        nodes = target, *(self._states + symbol for symbol in push)
        if top == ANY or self._how is Merging.BISIMILAR:
            self._entries[source].append(((letter, top, pop), nodes))
        else:
            self._tested.setdefault(source, {}).setdefault(top, []).append((letter, nodes))
        if top >= 0 and self._how is Merging.BISIMILAR:
            self._entries[self._states + top].append(((letter, source), nodes))
        for symbol in rule.push if self._how is Merging.AS_CALLERS else ():
            self._entries[self._states + symbol].append((letter, (source,)))

    def coarse(self) -> list[int] | None:
        """The block of each node, unless that is too much work."""
        while self._work < _MOST_WORK:
            self._partition.refine(lambda node: self._signed(self._entries[node]))
            if not (self._split_states() or self._split_symbols()):
                return self._partition.block if self._work < _MOST_WORK else None
        return None

    def _signed(self, entries: Iterable[tuple[Hashable, tuple[int, ...]]]) -> Hashable:
        block = self._partition.block.__getitem__
        return frozenset([(constant, *map(block, nodes)) for constant, nodes in entries])

    def _row(self, state: int) -> _Line:
        cells = {top: self._signed(entries) for top, entries in self._tested.get(state, {}).items()}
        self._work += 1 + len(cells)
        return _Line(self._tops[state], sum(map(bit, cells)), cells)

    def _testing_blocks(self) -> list[int]:
        self._work += len(self._tested) // 10
        return list(dict.fromkeys(map(self._partition.block.__getitem__, self._tested)))

    def _split_states(self) -> bool:
        members = self._partition.members
        rows = [
            {state: self._row(state) for state in sorted(members[block])}
            for block in self._testing_blocks()
            if len(members[block]) > 1
        ]
        return sum(map(self._split, rows)) > 0

    def _split_symbols(self) -> bool:
        known: dict[int, int] = defaultdict(int)
        cells: dict[int, dict[int, Hashable]] = defaultdict(dict)
        for place, block in enumerate(self._testing_blocks()):
            met = 0
            for state in self._partition.members[block]:
                row = self._row(state)
                met |= row.known
                for top, cell in row.cells.items():
                    cells[top][place] = cell
            self._work += met.bit_count()
            for top in tops_in(met):
                known[top] |= bit(place)
        columns: dict[int, dict[int, _Line]] = defaultdict(dict)
        for node in range(self._states, len(self._entries)):
            top, block = node - self._states, self._partition.block[node]
            if len(self._partition.members[block]) > 1:
                self._work += 3
                columns[block][node] = _Line(known[top], sum(map(bit, cells[top])), cells[top])
        return sum(map(self._split, columns.values())) > 0

    def _split(self, lines: dict[int, _Line]) -> bool:
        """Split a block into parts whose lines agree wherever two are known. The fullest lines come first."""
        parts: list[list[int]] = []
        joint: list[tuple[int, int, dict[int, Hashable]]] = []
        for node, line in sorted(lines.items(), key=lambda item: -item[1].known.bit_count()):
            if self._work >= _MOST_WORK:
                return False
            place = next((place for place, other in enumerate(joint) if _agree(line, *other)), len(joint))
            self._work += place
            if place == len(joint):
                parts.append([])
                joint.append((0, 0, {}))
            known, filled, cells = joint[place]
            cells.update(line.cells)
            joint[place] = known | line.known, filled | line.filled, cells
            parts[place].append(node)
        self._partition.split(self._partition.block[parts[0][0]], parts)
        return len(parts) > 1


def _agree(line: _Line, known: int, filled: int, cells: Mapping[int, Hashable]) -> bool:
    if line.filled & known != filled & line.known:
        return False
    return not line.filled & filled or all(cells.get(key, cell) == cell for key, cell in line.cells.items())
