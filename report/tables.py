"""Rows of text as a table for a document. The first row is the header."""

from collections.abc import Sequence

from hdpda.report.escaping import latex, markdown

Cells = Sequence[Sequence[str]]


def markdown_cells(cells: Cells, words: int) -> str:
    """The first `words` columns are set flush left, and the others flush right."""
    header, *body = ([markdown(cell) for cell in row] for row in cells)
    rule = ["---"] * words + ["---:"] * (len(header) - words)
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, rule, *body))


def latex_cells(cells: Cells, words: int, footer: bool = False) -> str:
    """With `footer`, a rule sets off the last row."""
    header, *body = (" & ".join(map(latex, row)) + r" \\" for row in cells)
    if footer:
        body.insert(-1, r"\hline")
    columns = "l" * words + "r" * (len(cells[0]) - words)
    return "\n".join([rf"\begin{{tabular}}{{{columns}}}", header, r"\hline", *body, r"\end{tabular}", ""])
