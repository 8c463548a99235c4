"""The nodes and edges of a DOT file, as Graphviz's own parser reads them."""

import os
import re
import tempfile
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, NamedTuple

from hdpda.automata.errors import InputError
from hdpda.formats.text import check_rule_count
from hdpda.formats.tokens import QUOTED, as_it_looks, shorten

MAX_NESTING = 50

_ATTRIBUTES = ("label", "shape", "style", "peripheries")
# pygraphviz fails on a node without a name, which people use to point to the initial state.
_EMPTY_NAME = re.compile(r'(?:[=+]\s*+)?"(?:[^"\\]|\\(?s:.))*+"?|//.*|/\*(?s:.*?)(?:\*/|\Z)')
_TOKEN = re.compile(rf"//.*|/\*(?s:.*?)(?:\*/|\Z)|(?m:^#.*)|(?s:{QUOTED})|->|[\w.]+|\S")


class Edge(NamedTuple):
    source: str
    target: str
    label: str
    line: int


class Graph(NamedTuple):
    nodes: dict[str, dict[str, str]]  # with their attributes
    edges: list[Edge]


def read_graph(text: str) -> Graph:
    import pygraphviz

    text = as_it_looks(text).replace("\xa0", " ")
    text = _EMPTY_NAME.sub(lambda match: '"__start"' if match[0] == '""' else match[0], text)
    lines = _edge_lines(text)
    with _standard_error() as messages:
        try:
            graph = pygraphviz.AGraph(string=text)
        except (TypeError, ValueError):
            graph = None
        messages.seek(0)
        complaint = messages.read(1000).decode("utf-8", "replace").strip()
    if graph is None or "syntax" in complaint:  # it warns of an ambiguous syntax, and reads on
        place = re.search(r" in line (\d+)( of \S+)?", complaint)
        problem = (
            re.sub(r"^\w+: | in line \d+( of \S+)?", "", complaint.partition("\n")[0]) or "there is no graph"
        )
        raise InputError(
            f"Graphviz says: {shorten(problem, 100)}; mend the DOT", line=int(place[1]) if place else 1
        )
    if not graph.is_directed():
        raise InputError("this graph has no arrows; an automaton is a `digraph`", line=1)
    edges = []
    for edge in graph.edges():
        source, target = map(str, edge)
        found = lines.get((source, target)) or deque([1])
        line = found.popleft() if len(found) > 1 else found[0]
        edges.append(Edge(source, target, edge.attr.get("label") or "", line))
    nodes = {str(node): {key: node.attr.get(key) or "" for key in _ATTRIBUTES} for node in graph.nodes()}
    return Graph(nodes, sorted(edges, key=lambda edge: edge.line))


def _edge_lines(text: str) -> dict[tuple[str, str], deque[int]]:
    """The lines of the edges between two nodes, which Graphviz forgets. This pass also keeps the limits."""
    lines: dict[tuple[str, str], deque[int]] = {}
    recent, depth, line, seen = deque([""] * 4, maxlen=4), 0, 1, 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        line, seen = line + text.count("\n", seen, match.start()), match.start()
        if token.startswith(("//", "/*", "#")):
            continue
        if problem := _problem(token, recent, depth):
            raise InputError(problem, line=line)
        if recent[-1] == "->":
            lines.setdefault((recent[-2].strip('"'), token.strip('"')), deque()).append(line)
        depth += (token == "{") - (token == "}")
        recent.append(token)
    check_rule_count(sum(map(len, lines.values())), None)
    return lines


def _problem(token: str, recent: deque[str], depth: int) -> str | None:
    if depth == 0 and recent[-1] == "}":
        return "something follows the graph; keep one graph in a file"
    if depth > MAX_NESTING:
        return f"braces nest over the limit of {MAX_NESTING} deep"
    if token == '"':
        return "a quote is not closed; close it"
    if token == "<":
        return "this is a picture with HTML labels, as `draw` makes; give the automaton, or plain labels"
    arrow = -1 if token.lower() in ("{", "subgraph") else -2 if token == "," else None  # before a group
    if arrow and recent[arrow] == "->" and (recent[arrow - 1] == "}" or recent[arrow - 2] == ","):
        return "an edge between two groups of nodes is not read; write the edges one by one"
    return None


@contextmanager
def _standard_error() -> Iterator[IO[bytes]]:
    """Graphviz tells its errors to nobody else."""
    with tempfile.TemporaryFile() as messages:
        original = os.dup(2)
        os.dup2(messages.fileno(), 2)
        try:
            yield messages
        finally:
            os.dup2(original, 2)
            os.close(original)
