"""A size table of the paper as a plot."""

from typing import Any

from hdpda.benchmarks.paper.results import LOWER, PaperResult, SizeColumn
from hdpda.report.experiments.bench_plots import logarithmic, rendered
from hdpda.report.experiments.paper import family_of, heading

_COLOURS = {"dpda": "C0", "dvpa": "C0", "hd": "C1", "hd-vpa": "C1", "pda": "C2", "vpa": "C2"}
_MARKERS = {"paper": "^", "rotation": "x", "pruning": "+", "built": "o", "least": "s"}
_SQUARES = {"C0": 13, "C1": 10, "C2": 7}  # so that equal least sizes do not hide each other
_CLOSE_UP = 8


def sizes_plot(result: PaperResult, format: str) -> bytes:
    """A colour for each class. Lower bounds are dashed, built automata solid, and least ones squares."""

    def paint(figure: Any) -> None:
        close_up, whole = figure.subplots(1, 2)
        for column in result.sizes:
            _draw(close_up, column, [point for point in column.points if point[0] <= _CLOSE_UP])
            _draw(whole, column, list(column.points))
        close_up.set(title=f"{family_of(result)}, small n", ylabel="size (states + stack symbols)")
        whole.set(title=family_of(result))
        for axes in (close_up, whole):
            axes.set(xlabel="n")
            logarithmic(axes, "y")
        figure.legend(*whole.get_legend_handles_labels(), loc="outside right upper", labelspacing=0.9)

    return rendered(paint, (11, 4.2), format)


def _draw(axes: Any, column: SizeColumn, points: list[tuple[int, int]]) -> None:
    colour = _COLOURS[column.automaton_class]
    look: dict[str, Any] = {"linestyle": "--" if column.bound == LOWER else "-"}
    if column.source == "least":
        look = {"linestyle": "", "fillstyle": "none", "markersize": _SQUARES[colour]}
    ns, sizes = zip(*points, strict=True)
    axes.plot(ns, sizes, label=heading(column), color=colour, marker=_MARKERS[column.source], **look)
