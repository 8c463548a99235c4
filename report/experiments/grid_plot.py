"""A benchmark run over a family with two settings, as maps on which the hard region stands out."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from hdpda.automata.errors import InputError
from hdpda.benchmarks.catalogue import look_up
from hdpda.benchmarks.harness.comparison import engines_in
from hdpda.benchmarks.harness.rows import MEMOUT, SOLVED, TIMEOUT, Row
from hdpda.report.escaping import one_line
from hdpda.report.experiments.bench_plots import rendered

_SHORTEST = 0.01  # seconds

Cells = dict[tuple[int, int], Row]


def grid_plot(rows: Sequence[Row], format: str) -> bytes:
    """A panel for each engine and n. A cell has its verdict, or × at a limit, and a colour for its time."""
    from matplotlib import ticker
    from matplotlib.colors import LogNorm

    panels: dict[tuple[str, int], Cells] = {}
    labels: list[str] = []
    for row in rows:
        with suppress(InputError):  # a file
            entry, numbers = look_up(row.input)
            if len(numbers) == 3 and (row.finished or row.status in (TIMEOUT, MEMOUT)):
                panels.setdefault((row.engine, numbers[0]), {})[numbers[1], numbers[2]] = row
                labels = [setting.name.removeprefix("the ") for setting in entry.settings]
    shown = [row for cells in panels.values() for row in cells.values()]
    engines, sizes = engines_in(shown), sorted({n for _, n in panels})
    across, up = (sorted({place[axis] for cells in panels.values() for place in cells}) for axis in (0, 1))
    scale = LogNorm(min([0.5, *map(_seconds, shown)]), max([1.0, *map(_seconds, shown)]))

    def paint(figure: Any) -> None:
        if not panels:
            figure.text(0.5, 0.5, "no input is like scattered_20_3_90", ha="center")
            return
        for (engine, n), cells in panels.items():
            axes = figure.add_subplot(
                len(engines), len(sizes), engines.index(engine) * len(sizes) + sizes.index(n) + 1
            )
            image = _panel(axes, cells, across, up, scale)
            axes.set(title=f"{one_line(engine)}, n = {n}", xlabel=labels[0], ylabel=labels[1])
        bar = figure.colorbar(image, ax=figure.axes, label="seconds", format="%g")
        bar.ax.yaxis.set_minor_formatter(ticker.NullFormatter())

    inches = max(4, len(sizes) * (0.9 + 0.5 * len(across)) + 1), max(2, len(engines) * (1 + 0.4 * len(up)))
    return rendered(paint, inches, format)


def _seconds(row: Row) -> float:
    return max(row.seconds if row.finished else row.timeout or row.seconds, _SHORTEST)


def _panel(axes: Any, cells: Cells, across: list[int], up: list[int], scale: Any) -> Any:
    times = [[_seconds(cells[x, y]) if (x, y) in cells else float("nan") for x in across] for y in up]
    image = axes.imshow(times, origin="lower", aspect="auto", cmap="YlOrRd", norm=scale)
    for (x, y), row in cells.items():
        text = one_line(row.verdict) if row.status == SOLVED else "?" if row.finished else "×"
        colour = "white" if scale(_seconds(row)) > 0.7 else "black"
        axes.text(across.index(x), up.index(y), text, ha="center", va="center", fontsize=8, color=colour)
    axes.set_xticks(range(len(across)), map(str, across))
    axes.set_yticks(range(len(up)), map(str, up))
    axes.grid(False)
    return image
