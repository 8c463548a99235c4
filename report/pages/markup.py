"""Pieces of HTML that the report page and the notebook share. A user's text passes through `text`."""

from collections.abc import Iterable, Sequence
from html import escape

from hdpda.report.console import word_text
from hdpda.report.escaping import one_line
from hdpda.runtime.answer import Answer

# Scoped, and without a text colour of its own, since it also lands in other people's notebooks.
STYLE = """<style>
.hdpda code, .hdpda pre { font-family: ui-monospace, Menlo, Consolas, monospace; overflow-wrap: anywhere }
.hdpda .verdict { color: white; font-weight: 600; padding: .15em .6em; border-radius: .3em }
.hdpda .yes { background: #1a7f37 } .hdpda .no { background: #c81e1e } .hdpda .open { background: #666 }
.hdpda .quiet { opacity: .7 }
.hdpda .lost { color: #d32f2f } .hdpda .chosen { color: #1673d9; font-weight: 600 }
.hdpda table { border-collapse: collapse }
.hdpda th, .hdpda td { text-align: left; vertical-align: top; padding: .3em 1.4em .3em 0;
  border-bottom: 1px solid #8884 }
.hdpda figure { margin: 1em 0; overflow: auto }
.hdpda .cell { display: inline-block; border: 1px solid #8888; padding: 0 .35em; margin-right: -1px }
.hdpda .tree, .hdpda .tree ul { list-style: none; margin: 0; padding: 0 }
.hdpda .tree ul { margin-left: .6em }
.hdpda .tree li { position: relative; padding-top: .35em }
.hdpda .tree li li { padding-left: 1.4em; border-left: 1px solid #888 }
.hdpda .tree li li:last-child { border-color: transparent }
.hdpda .tree li li::before { content: ""; position: absolute; left: -1px; top: 0; width: 1.1em; height: 1.1em;
  border: solid #888; border-width: 0 0 1px 1px }
.hdpda .tree .letters { background: #8882; padding: .1em .4em; border-radius: .3em }
</style>"""


def text(content: str) -> str:
    return escape(one_line(content))


def code(content: str) -> str:
    return f"<code>{text(content)}</code>"


def word(letters: Sequence[str]) -> str:
    return code(word_text(letters))


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The cells are HTML already."""
    lines = [f"<tr>{''.join(f'<th>{cell}</th>' for cell in header)}</tr>"] if header else []
    lines += [f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>" for row in rows]
    return "\n".join(["<table>", *lines, "</table>"])


def verdict(answer: Answer) -> str:
    """The verdict, how it was reached, and the notes."""
    kind = {True: "yes", False: "no", None: "open"}[answer.holds]
    badge = f'<span class="verdict {kind}">{text(answer.verdict)}</span>'
    how = f'<span class="quiet">{text(answer.method)}, {answer.seconds:.2f} s</span>'
    return "\n".join([f"<p>{badge} {how}</p>", *(f"<p>Note: {text(note)}.</p>" for note in answer.notes)])
