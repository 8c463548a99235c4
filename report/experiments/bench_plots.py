"""A benchmark run as plots."""

import io
import math
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from hdpda.automata.errors import InputError
from hdpda.benchmarks.harness.comparison import engines_in
from hdpda.benchmarks.harness.rows import MEMOUT, SOLVED, TIMEOUT, Row
from hdpda.report.escaping import one_line
from hdpda.runtime.extras import missing_extra

# Without a date, the same rows give the same file.
_METADATA: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
_STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.hashsalt": "hdpda",
    "pdf.fonttype": 42,
    "axes.grid": True,
    "grid.alpha": 0.3,
    "lines.markersize": 4,
}
_MARKERS = "os^Dv<>p"
_SHORTEST = 0.001  # seconds; a logarithmic axis has no place for 0
_PANELS_ACROSS = 3


def plot_format(path: str) -> str:
    """Fail before a long run, not after it."""
    format = Path(path).suffix[1:].lower()
    if format not in _METADATA:
        raise InputError("a plot is PDF, PNG or SVG; end the name in .pdf, .png or .svg", path)
    if find_spec("matplotlib") is None:
        raise missing_extra("plotting", "matplotlib", "plots")
    return format


def cactus_plot(rows: Sequence[Row], format: str) -> bytes:
    """For each engine: how many jobs it solves if each may take this long."""

    def paint(figure: Any) -> None:
        axes = figure.subplots()
        curves = {}
        for number, engine in enumerate(engines_in(rows)):
            times = sorted(_seconds(row) for row in rows if row.engine == engine and row.status == SOLVED)
            (curves[engine],) = axes.plot(range(1, len(times) + 1), times, **_look(number))
        axes.set(xlabel="jobs solved", ylabel="seconds for each job", xlim=(0, None))
        axes.xaxis.get_major_locator().set_params(integer=True)
        logarithmic(axes, "y")
        axes.legend(curves.values(), map(one_line, curves))

    return rendered(paint, (6, 4), format)


def scaling_plot(rows: Sequence[Row], format: str) -> bytes:
    """A panel for each group: time against size. A cross is a job that hit a limit."""
    sized = [row for row in rows if row.size and (row.finished or row.status in (TIMEOUT, MEMOUT))]
    groups = {
        group: [row for row in sized if row.group == group] for group in dict.fromkeys(r.group for r in sized)
    }
    panels = {group: own for group, own in groups.items() if len({row.size for row in own}) > 1} or groups
    across = min(len(panels), _PANELS_ACROSS) or 1
    down = math.ceil(len(panels) / across) or 1

    def paint(figure: Any) -> None:
        for number, (group, own) in enumerate(panels.items(), 1):
            _panel(figure.add_subplot(down, across, number), group, own, engines_in(rows))

    return rendered(paint, (4.5 * across, 3.4 * down), format)


def _panel(axes: Any, group: str, rows: list[Row], engines: list[str]) -> None:
    curves = {}
    for engine in engines_in(rows):
        look = _look(engines.index(engine))
        own = sorted((row for row in rows if row.engine == engine), key=lambda row: row.size or 0)
        is_family = len({row.input.rpartition("_")[0] or row.subject for row in own}) == 1
        ended, stopped = [row for row in own if row.finished], [row for row in own if not row.finished]
        (curves[engine],) = axes.plot(*_points(ended), linestyle="-" if is_family else "", **look)
        axes.plot(*_points(stopped), linestyle="", marker="x", markersize=7, color=look["color"])
    axes.set(title=one_line(group), xlabel="size (states + stack symbols)", ylabel="seconds")
    logarithmic(axes, "x")
    logarithmic(axes, "y")
    axes.legend(curves.values(), map(one_line, curves))


def _points(rows: list[Row]) -> tuple[list[int | None], list[float]]:
    return [row.size for row in rows], [_seconds(row) for row in rows]


def _seconds(row: Row) -> float:
    return max(row.seconds, _SHORTEST)


def _look(number: int) -> dict[str, str]:
    return {"color": f"C{number}", "marker": _MARKERS[number % len(_MARKERS)]}


def logarithmic(axes: Any, name: str) -> None:
    """With plain numbers at the ticks, since mathematics in labels is switched off."""
    from matplotlib import ticker

    if not any(len(line.get_xdata()) for line in axes.lines):
        return
    axes.set(**{f"{name}scale": "log"})
    low, high = getattr(axes, f"get_{name}lim")()
    if high < 5 * low:  # room for two ticks
        axes.set(**{f"{name}lim": (low / 2, high * 2)})
    axis = getattr(axes, f"{name}axis")
    axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 200 * low else (1,)))
    axis.set_major_formatter(ticker.FormatStrFormatter("%g"))
    axis.set_minor_formatter(ticker.NullFormatter())


def rendered(paint: Callable[[Any], None], inches: tuple[float, float], format: str) -> bytes:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    stream = io.BytesIO()
    with rc_context(_STYLE):
        figure = Figure(figsize=inches, layout="constrained")
        paint(figure)
        figure.savefig(stream, format=format, dpi=150, metadata=_METADATA[format])
    return stream.getvalue()
