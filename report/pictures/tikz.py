"""A sketch as TikZ, at the places that Graphviz finds."""

import json
from collections.abc import Iterator
from typing import Any

from hdpda.report.escaping import latex
from hdpda.report.pictures import graphviz
from hdpda.report.pictures.dot import dot_text
from hdpda.report.pictures.sketch import Mark, Node, Sketch

_OPENING = r"""\begin{tikzpicture}[x=1pt, y=1pt, scale=0.9, transform shape, >=stealth,
  font=\sffamily\fontsize{10}{12}\selectfont,
  plain/.style={color=black},
  choice/.style={color=blue!75!black, thick},
  failing/.style={color=red!80!black, very thick},
  final/.style={double, double distance=2pt}]"""
_COLOURS = {Mark.PLAIN: "black", Mark.CHOICE: "blue!75!black", Mark.FAILING: "red!80!black"}
_RADIUS = 36  # points of radius for each inch of width


def tikz_text(sketch: Sketch) -> str:
    layout = json.loads(graphviz.render(dot_text(sketch), "json0"))
    nodes = {node["name"]: node for node in layout.get("objects", ())}
    edges = {edge["id"]: edge for edge in layout.get("edges", ())}
    lines = [line for node in sketch.nodes for line in _state(node, nodes[f"s{node.state}"])]
    lines += [
        _arrow(node.start, edges[f"start{node.state}"]) for node in sketch.nodes if node.start is not None
    ]
    for number, edge in enumerate(sketch.edges):
        place = edges[f"e{number}"]
        label = r"\\".join(_coloured(latex(text), mark) for text, mark in edge.lines)
        lines += [_arrow(edge.mark, place), rf"\node[align=center] at ({place['lp']}) {{{label}}};"]
    if sketch.caption:
        lines.append(rf"\node at ({layout['lp']}) {{{latex(sketch.caption)}}};")
    return "\n".join([_OPENING, *(f"  {line}" for line in lines), r"\end{tikzpicture}", ""])


def _state(node: Node, place: dict[str, Any]) -> Iterator[str]:
    styles = [
        "failing, fill=red!8" if node.failing else "plain",
        *["final"] * node.final,
        *["dashed"] * node.cut,
    ]
    across, up = (float(place[extent]) * _RADIUS - 1.5 * node.final for extent in ("width", "height"))
    yield rf"\draw[{', '.join(styles)}] ({place['pos']}) ellipse ({across:.1f} and {up:.1f});"
    yield rf"\node (s{node.state}) at ({place['pos']}) {{{latex(node.label)}}};"


def _arrow(mark: Mark, place: dict[str, Any]) -> str:
    """Graphviz gives the arrow's tip as `e,x,y`, then the control points of a cubic spline."""
    tip, start, *points = place["pos"].split()
    steps = zip(points[0::3], points[1::3], points[2::3], strict=True)
    curve = "".join(f" .. controls ({first}) and ({second}) .. ({end})" for first, second, end in steps)
    return rf"\draw[->, {mark.name.lower()}] ({start}){curve} -- ({tip.removeprefix('e,')});"


def _coloured(text: str, mark: Mark) -> str:
    return text if mark is Mark.PLAIN else rf"\textcolor{{{_COLOURS[mark]}}}{{{text}}}"
