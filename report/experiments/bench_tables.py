"""A benchmark run as a table for a paper: a line for each question, and a column for each engine."""

from collections.abc import Callable, Sequence
from pathlib import Path

from hdpda.automata.errors import InputError
from hdpda.benchmarks.harness.comparison import engines_in, side_by_side
from hdpda.benchmarks.harness.expectations import figures_in
from hdpda.benchmarks.harness.rows import GAVE_UP, SOLVED, Row
from hdpda.report.tables import latex_cells, markdown_cells

_WORDS = 3  # the columns that hold words come first; the others are set flush right


def table_writer(path: str) -> Callable[[Sequence[Row]], str]:
    """By the suffix. A dash stands for standard output, and gets Markdown."""
    suffix = ".md" if path == "-" else Path(path).suffix.lower()
    if suffix not in (".md", ".tex"):
        raise InputError("a table is Markdown or LaTeX; end the name in .md or .tex", path)
    return markdown_table if suffix == ".md" else latex_table


def _cells(rows: Sequence[Row]) -> list[list[str]]:
    engines = engines_in(rows)
    lines = [["input", "command", "verdict", "size", *(f"{engine} (s)" for engine in engines)]]
    for by_engine in side_by_side(rows):
        some = list(by_engine.values())
        answers = [row for row in some if row.status == SOLVED]
        verdict = " / ".join(dict.fromkeys(row.verdict for row in answers)) or "unknown"
        figures = ", ".join(f"{key} {n}" for key, n in figures_in((answers or some)[0].figures).items())
        size = next((str(row.size) for row in some if row.size is not None), "")
        times = (_time(by_engine[engine]) if engine in by_engine else "" for engine in engines)
        lines.append(
            [some[0].subject, some[0].command, f"{verdict} ({figures})" if figures else verdict, size, *times]
        )
    solved = (sum(row.status == SOLVED for row in rows if row.engine == engine) for engine in engines)
    return [*lines, ["solved", "", "", "", *map(str, solved)]]


def _time(row: Row) -> str:
    if not row.finished:
        return row.status
    return f"{row.seconds:.2f}?" if row.status == GAVE_UP else f"{row.seconds:.2f}"


def markdown_table(rows: Sequence[Row]) -> str:
    return markdown_cells(_cells(rows), _WORDS)


def latex_table(rows: Sequence[Row]) -> str:
    return latex_cells(_cells(rows), _WORDS, footer=True)
