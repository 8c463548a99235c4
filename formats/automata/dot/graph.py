"""The nodes and edges of a DOT file, as Graphviz's own parser reads them."""

import os
import re
import tempfile
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, NamedTuple

from hdpda.automata.errors import InputError
from hdpda.formats.text import check_rule_count
from hdpda.formats.tokens import QUOTED, as_it_looks, shorten

MAX_NESTING = 50

_ATTRIBUTES = ("label", "shape", "style", "peripheries")
_COMMENT = r"(?://|#).*|/\*(?s:.*?)(?:\*/|\Z)"
_PIECE = re.compile(rf'(?:[=+]\s*+)?"(?:[^"\\]|\\(?s:.))*+"?|{_COMMENT}')
_TOKEN = re.compile(rf"{_COMMENT}|(?s:{QUOTED})|->|[\w.]+|\S")


class Edge(NamedTuple):
    source: str
    target: str
    label: str
    line: int
    direction: str = ""  # where its arrowheads are drawn
    style: str = ""


class Graph(NamedTuple):
    nodes: dict[str, dict[str, str]]  # with their attributes
    edges: list[Edge]
    merged: list[int]  # the lines of edges that Graphviz takes for a change to an earlier one


def read_graph(text: str) -> Graph:
    import pygraphviz

    text = as_it_looks(text).replace("\xa0", " ")
    text = _PIECE.sub(_harmless, text)
    lines = _edge_lines(text)
    with tempfile.TemporaryFile() as file, _standard_error() as messages:
        file.write(text.encode("utf-8", "replace"))
        file.seek(0)
        graph = pygraphviz.AGraph()  # given the text at once, it would use the `charset` that this names
        try:
            graph.read(file)
        except (TypeError, ValueError):
            graph = None
        messages.seek(0)
        complaint = messages.read(1000).decode("utf-8", "replace").strip()
    if graph is None or re.search("syntax|Error", complaint):  # it may complain, and return a part
        place = re.search(r" in line (\d+)( of \S+)?", complaint)
        problem = (
            re.sub(r"^\w+: | in line \d+( of \S+)?", "", complaint.partition("\n")[0]) or "there is no graph"
        )
        raise InputError(
            f"Graphviz says: {shorten(problem, 100)}; mend the DOT", line=int(place[1]) if place else 1
        )
    if not graph.is_directed():
        raise InputError("this graph has no arrows; an automaton is a `digraph`", line=1)
    # The text is decoded already, whatever `charset` says. Attributes look that up on their own.
    pygraphviz.graphviz.agattr(graph.handle, 0, b"charset", b"UTF-8")
    edges, written = [], {ends: list(found) for ends, found in lines.items()}
    for edge in graph.edges():
        source, target = map(str, edge)
        found = lines.get((source, target)) or deque([1])
        line = found.popleft() if len(found) > 1 else found[0]
        label, direction, style = (edge.attr.get(key) or "" for key in ("label", "dir", "style"))
        edges.append(Edge(source, target, label, line, direction, style))
    nodes = {str(node): {key: node.attr.get(key) or "" for key in _ATTRIBUTES} for node in graph.nodes()}
    kept = Counter((edge.source, edge.target) for edge in edges)
    merges = graph.is_strict() or any(edge.name for edge in graph.edges())
    merged = [found[-1] for ends, found in written.items() if merges and 0 < kept[ends] < len(found)]
    return Graph(nodes, sorted(edges, key=lambda edge: edge.line), merged)


def _harmless(piece: re.Match[str]) -> str:
    """pygraphviz fails on a name that starts with `%`, and on none, which points to the initial state."""
    text = piece[0]
    if text.startswith("#"):  # Graphviz may take it for the number of the line
        return ""
    return '"__start"' if text == '""' else f'" {text[1:]}' if text.startswith('"%') else text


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
