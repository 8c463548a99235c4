"""Gauges for an automaton, from the least DFA of the stacks that its runs can build.

Where that DFA has only simple loops, the stacks are blocks, and one counter for each loop describes them
exactly. Elsewhere a gauge counts each symbol, or the latest blocks with the longest other or the height.
All counts are of what lies below the top, and start afresh above a *wall*, a symbol that is never removed.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

from hdpda.automata.builder import Table
from hdpda.automata.classes import live_states
from hdpda.automata.components import components
from hdpda.automata.duels.gauges import ZERO, Caption, Gauge, Push, Shape, Update
from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import BOTTOM, Automaton
from hdpda.automata.runs.summaries import GOAL, word_summaries

_MOST_SHAPES = 300
_BLOCKS = ("the latest block", "the block before", "the block before that")
_MOST_SEPARATORS = 4  # symbols that are tried as the end of a block

_Mode = tuple[int, tuple[int, ...]]  # a state, and what is being written from this height up


class StackGraph(NamedTuple):
    """A partial DFA whose node 0 is the empty stack."""

    tops: list[int]
    pushes: list[dict[int, int]]
    walls: frozenset[int]


def stack_graph(automaton: Automaton) -> StackGraph:
    """A node is the top, with the modes that runs can be in at its height."""
    summaries, live = word_summaries(automaton), live_states(automaton)
    removed: set[int] = set()

    def closed(modes: set[_Mode]) -> frozenset[_Mode]:
        queue = list(modes)
        for state, write in queue:
            if len(write) == 1:
                moves = [
                    m for ms in automaton.moves(state, write[0]).values() for m in ms if m.target in live
                ]
                removed.update(write[0] for move in moves if move.write[:1] != write)
                fresh = {(move.target, move.write) for move in moves if move.write}
            else:
                fresh = {
                    (end, write[:-1])
                    for end in summaries.of(state, write[-1])
                    if end is not GOAL and end in live
                }
            queue += fresh - modes
            modes |= fresh
        return frozenset(modes)

    nodes = Table([(BOTTOM, closed({(state, (BOTTOM,)) for state in automaton.initial}))])
    pushes = []
    for top, modes in nodes.keys:
        if len(nodes) > _MOST_SHAPES:
            raise TooLargeError
        above = closed({(state, write[1:]) for state, write in modes if write[0] == top and write[1:]})
        pushes.append({x: nodes((x, above)) for x in sorted({write[0] for _, write in above})})
    walls = frozenset(range(len(automaton.symbols))) - removed
    return _minimal(StackGraph([top for top, _ in nodes.keys], pushes, walls))


def side_by_side(first: StackGraph, second: StackGraph, shift: int) -> StackGraph:
    """The stacks of either, with the symbols of the second shifted."""
    count = len(first.tops) - 1
    moved = [{x + shift: node + count for x, node in row.items()} for row in second.pushes]
    return StackGraph(
        [*first.tops, *(top + shift for top in second.tops[1:])],
        [first.pushes[0] | moved[0], *first.pushes[1:], *moved[1:]],
        first.walls | {wall + shift for wall in second.walls},
    )


def _minimal(graph: StackGraph) -> StackGraph:
    block = list(map(Table(), graph.tops))
    while True:
        keys = [(block[n], *(block[to] for to in row.values())) for n, row in enumerate(graph.pushes)]
        finer = list(map(Table(), keys))
        if finer == block:
            break
        block = finer
    members = [block.index(number) for number in range(max(block) + 1)]
    pushes = [{x: block[to] for x, to in graph.pushes[node].items()} for node in members]
    return StackGraph([graph.tops[node] for node in members], pushes, graph.walls)


def gauges(graph: StackGraph, name: Callable[[int], str]) -> Iterator[Gauge]:
    """Those worth trying, the likeliest first."""
    edges = [[to for x, to in row.items() if x not in graph.walls] for row in graph.pushes]
    counted: dict[int, Hashable] = {}  # the counter that a push above this node adds to
    is_exact = True
    for component in components(range(len(edges)), edges.__getitem__):
        inner = sum(to in component for node in component for to in edges[node])
        if inner == len(component):
            entry = next(
                (to for n, row in enumerate(edges) if n not in component for to in row if to in component),
                None,
            )
            counted[next(node for node in component if entry in (None, *edges[node]))] = min(component), 0
        elif inner:
            counted |= {node: (min(component), graph.tops[node]) for node in component}
            is_exact = False
    yield replace(_gauge(graph, _totals(counted), _captions(graph, counted, name)), is_exact=is_exact)
    symbols = sorted({graph.tops[node] for node in counted})
    separators = () if is_exact or len(symbols) > _MOST_SEPARATORS else symbols
    insides = [{node for node in counted if graph.tops[node] != separator} for separator in separators]
    for (kept, longest), inside in product(((1, True), (2, False), (3, False)), insides):
        blocks = [*_BLOCKS[:kept], "the longest earlier block"]
        yield _gauge(graph, _latest_blocks(inside, kept, longest), dict(enumerate(blocks)))
    for inside in insides:
        yield _gauge(graph, _height_and_block(counted, inside), {0: _BLOCKS[0], 1: "the height"})


def _captions(
    graph: StackGraph, counted: Mapping[int, Hashable], name: Callable[[int], str]
) -> dict[Hashable, str]:
    """`#X` counts X above the last wall. Stretches of X that the shapes tell apart are numbered."""
    captions = {}
    for node, counter in sorted(counted.items()):
        same = (n for n, top in enumerate(graph.tops) if top == graph.tops[node])
        stretches = list(dict.fromkeys(counted.get(n, n) for n in same))
        number = f"[{stretches.index(counter) + 1}]" if len(stretches) > 1 else ""
        captions[counter] = f"#{name(graph.tops[node])}{number}"
    return captions


# For a push above a node: each counter's new value, as the greatest of some old counters plus constants.
_Rule = Callable[[int, list[Hashable]], Mapping[Hashable, list[tuple[Hashable, int]]]]


def _totals(counted: Mapping[int, Hashable]) -> _Rule:
    def rule(node: int, names: list[Hashable]) -> dict[Hashable, list[tuple[Hashable, int]]]:
        own = [counted[node]] if node in counted else []
        return {name: [(name, int(name in own))] for name in (*names, *own)}

    return rule


def _latest_blocks(inside: set[int], kept: int, longest: bool) -> _Rule:
    """Counter 0 is the latest block. A node that is not inside a block ends one."""

    def rule(node: int, names: list[Hashable]) -> dict[Hashable, list[tuple[Hashable, int]]]:
        if node in inside:
            return {name: [(name, int(name == 0))] for name in (*names, 0)}
        shifted: dict[Hashable, list[tuple[Hashable, int]]] = {
            n + 1: [(n, 0)] for n in range(kept - 1) if n in names
        }
        if longest and (older := [(name, 0) for name in (kept - 1, kept) if name in names]):
            shifted[kept] = [*older]
        return shifted

    return rule


def _height_and_block(counted: Iterable[int], inside: set[int]) -> _Rule:
    height, block = _totals(dict.fromkeys(counted, 1)), _latest_blocks(inside, 1, longest=False)
    return lambda node, names: {
        **height(node, [name for name in names if name == 1]),
        **block(node, [name for name in names if name == 0]),
    }


def _gauge(graph: StackGraph, rule: _Rule, captions: Mapping[Any, str]) -> Gauge:
    names: list[list[Hashable]] = [[] for _ in graph.tops]
    queue = list(range(len(names)))
    for node in queue:
        for symbol, to in graph.pushes[node].items():
            fresh = (
                [] if symbol in graph.walls else [n for n in rule(node, names[node]) if n not in names[to]]
            )
            names[to] = sorted([*names[to], *fresh], key=repr)
            queue += [to] * bool(fresh)

    def update(node: int, name: Hashable) -> Update:
        parts = rule(node, names[node]).get(name, [(None, 0)])
        return tuple((names[node].index(old) if old in names[node] else ZERO, plus) for old, plus in parts)

    return Gauge(
        tuple(
            Shape(
                top,
                len(names[node]),
                {x: Push(to, tuple(update(node, n) for n in names[to])) for x, to in row.items()},
            )
            for node, (top, row) in enumerate(zip(graph.tops, graph.pushes, strict=True))
        ),
        tuple(
            tuple(Caption(captions[n], rule(node, own).get(n) == [(n, 1)]) for n in own)
            for node, own in enumerate(names)
        ),
    )
