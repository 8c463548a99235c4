"""A sketch as source for Graphviz."""

from collections.abc import Iterable, Iterator
from html import escape

from hdpda.report.pictures.sketch import Mark, Node, Sketch

COLOURS = {Mark.PLAIN: "#333333", Mark.CHOICE: "#0b63c5", Mark.FAILING: "#c81e1e"}
FAILING_FILL = "#fde8e8"
FONT_SIZE = 11

_WIDTHS = {Mark.PLAIN: 1, Mark.CHOICE: 1.6, Mark.FAILING: 2.4}  # so that marks survive a grey print


def dot_text(sketch: Sketch, dpi: int | None = None) -> str:
    """Nodes are named by number, and each edge's `id` says which one of the sketch it is."""
    font = f'fontname="Helvetica,Arial,sans-serif", fontsize={FONT_SIZE}'
    graph = f"rankdir=LR, nodesep=0.35, ranksep=0.3, pad=0.15, {font}"
    if dpi:
        graph += f", dpi={dpi}"
    if sketch.caption:
        graph += f", label={_label([(sketch.caption, Mark.PLAIN)])}"
    lines = [
        f"graph [{graph}]",
        f'node [shape=ellipse, width=0.45, height=0.45, margin=0.04, color="{COLOURS[Mark.PLAIN]}", {font}]',
        f"edge [arrowsize=0.7, {font}]",
        *(line for node in sketch.nodes for line in _node(node)),
    ]
    for number, edge in enumerate(sketch.edges):
        label = _label((f" {text} ", mark) for text, mark in edge.lines)
        lines.append(f"s{edge.source} -> s{edge.target} [id=e{number}, {_pen(edge.mark)}, label={label}]")
    return "digraph automaton {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def _node(node: Node) -> Iterator[str]:
    attributes = [f"label={_label([(node.label, Mark.PLAIN)])}"]
    if node.final:
        attributes.append("peripheries=2")
    if node.failing:
        attributes += [_pen(Mark.FAILING), f'fillcolor="{FAILING_FILL}"']
    if styles := ["filled"] * node.failing + ["dashed"] * node.cut:
        attributes.append(f'style="{",".join(styles)}"')
    if node.start is not None:
        yield f"i{node.state} [shape=point, style=invis, width=0.01, height=0.01]"
    yield f"s{node.state} [{', '.join(attributes)}]"
    if node.start is not None:
        yield f"i{node.state} -> s{node.state} [id=start{node.state}, {_pen(node.start)}]"


def _pen(mark: Mark) -> str:
    return f'color="{COLOURS[mark]}", penwidth={_WIDTHS[mark]}'


def _label(lines: Iterable[tuple[str, Mark]]) -> str:
    return "<" + "<br/>".join(_line(text, mark) for text, mark in lines) + ">"


def _line(text: str, mark: Mark) -> str:
    safe = escape(text).replace("\\", "\\\\")  # Graphviz expands \N and its kin even here
    return safe if mark is Mark.PLAIN else f'<font color="{COLOURS[mark]}">{safe}</font>'
