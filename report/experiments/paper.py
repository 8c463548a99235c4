"""The replay of the paper as text, and its size tables."""

from collections import Counter
from collections.abc import Iterator, Sequence

from hdpda.benchmarks.paper.results import (
    CRASH,
    FAILED,
    INSTANCES,
    LOWER,
    NOT_MECHANISED,
    PARTIAL,
    VERDICTS,
    PaperResult,
    SizeColumn,
)
from hdpda.report.console import table
from hdpda.report.escaping import latex, markdown
from hdpda.report.tables import latex_cells, markdown_cells
from hdpda.runtime.answer import UNKNOWN

_WORDS = {
    INSTANCES: "on instances",
    PARTIAL: "in part",
    NOT_MECHANISED: "not mechanised",
    FAILED: "FAILED",
    CRASH: "CRASH",
}
_CLASSES = {"dpda": "DPDA", "hd": "HD-PDA", "pda": "PDA", "dvpa": "DVPA", "hd-vpa": "HD-VPA", "vpa": "VPA"}
_TITLE_WIDTH, _VERDICT_WIDTH = 13, 14


def _word(verdict: str) -> str:
    return _WORDS.get(verdict, verdict)


def _status(result: PaperResult) -> str:
    if result.verdict in (UNKNOWN, FAILED, CRASH):
        return (result.scope or "").splitlines()[-1]  # of a traceback, the line that names the error
    if result.verdict == NOT_MECHANISED:
        return result.gap or ""
    parts = f"rests on {', '.join(result.parts)}" if result.parts else None
    return "; ".join(filter(None, (result.scope, parts, result.gap and f"not mechanised: {result.gap}")))


def result_line(result: PaperResult) -> str:
    how = "" if result.method == "none" else f" ({result.method}, {result.seconds:.2f} s)"
    head = f"{result.title:{_TITLE_WIDTH}}  {_word(result.verdict):{_VERDICT_WIDTH}}"
    return f"{head}  {result.claim} | {_status(result)}{how}"


def summary_line(results: Sequence[PaperResult]) -> str:
    counts = Counter(result.verdict for result in results)
    return ", ".join(f"{counts[verdict]} {_word(verdict)}" for verdict in VERDICTS if verdict in counts)


def family_of(result: PaperResult) -> str:
    return result.title.split()[-1]


def class_name(column: SizeColumn) -> str:
    return _CLASSES[column.automaton_class]


def heading(column: SizeColumn) -> str:
    return f"{class_name(column)} {'≥' if column.bound == LOWER else '≤'} {column.source}"


def _size_rows(columns: Sequence[SizeColumn]) -> list[list[str]]:
    sizes = [dict(column.points) for column in columns]
    return [[str(n), *(str(own.get(n, "")) for own in sizes)] for n in sorted(set().union(*sizes))]


def _size_cells(result: PaperResult) -> list[list[str]]:
    return [["n", *map(heading, result.sizes)], *_size_rows(result.sizes)]


def _caption(result: PaperResult) -> str:
    return (
        f"Bounds on the least size for {family_of(result)}: q states + g stack symbols, without the bottom."
    )


def _legend(result: PaperResult) -> list[str]:
    return [f"{heading(column)}: {column.meaning}" for column in result.sizes]


def size_lines(result: PaperResult) -> Iterator[str]:
    yield _caption(result)
    yield from (f"  {line}".rstrip() for line in (*table(_size_cells(result)), "", *_legend(result)))


def sizes_markdown(result: PaperResult) -> str:
    legend = "".join(f"- {markdown(line)}\n" for line in _legend(result))
    return f"{markdown(_caption(result))}\n\n{markdown_cells(_size_cells(result), 0)}\n{legend}"


def sizes_latex(result: PaperResult) -> str:
    legend = "".join(f"% {line}\n" for line in (_caption(result), *_legend(result)))
    text = latex_cells(_size_cells(result), 0)
    return legend + text.replace(latex("≥"), r"$\geq$").replace(latex("≤"), r"$\leq$")


def results_markdown(results: Sequence[PaperResult]) -> str:
    rows = [[r.title, r.claim, r.method, _word(r.verdict), _status(r)] for r in results]
    return markdown_cells([["result", "claim", "method", "status", "scope"], *rows], 5)
