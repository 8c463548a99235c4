"""The entries of a field, read all at once.

Nearly all of a large file is such lists. With the quoted names cut out, `split` finds the tokens, and every
so-manyth of them makes a column. Whatever does not fit that pattern is left to the script's tokeniser.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, islice, repeat
from typing import NamedTuple

COMMENT = r"//[^\n]*|/\*(?s:.*?)\*/"
_ONE_LINE_QUOTED = r'"[^"\\\n]*+(?:\\.[^"\\\n]*+)*+"'
_FIELD = re.compile(rf'(?:[^"/\\{{}}=;]++|{_ONE_LINE_QUOTED}|{COMMENT}|/(?![/*]))*+(?=\}})')
_QUOTED_OR_COMMENT = re.compile(rf"({_ONE_LINE_QUOTED})|{COMMENT}")
_QUOTED = re.compile(r'"([^"\\]*+(?:\\.[^"\\]*+)*+)"')


class Misfit(NamedTuple):
    """A tuple of the wrong width."""

    before: int  # how many proper ones
    line: int
    spellings: list[str]


class Entries(NamedTuple):
    columns: list[list[str]]  # of spellings; one, if the entries are names
    lines: Iterable[int]
    misfits: Sequence[Misfit] = ()


def plain_entries(text: str, start: int, line: int, width: int) -> tuple[Entries, int] | None:
    """Tuples of this width, or names if it is 0, with the position after the closing brace."""
    body = text[start : max(text.find("}", start), start)]
    if not body or any(char in body for char in '"/\\{=;'):
        if (match := _FIELD.match(text, start)) is None:
            return None
        body = match[0]
    end = start + len(body) + 1
    if "/" in body:
        body = _QUOTED_OR_COMMENT.sub(lambda found: found[1] or " " + "\n" * found[0].count("\n"), body)
    pieces = _QUOTED.split(body) if "\\" in body else body.split('"')
    outline, quoted = ' " '.join(pieces[::2]).replace(",", " "), pieces[1::2]
    if not width:
        if "(" in outline or ")" in outline:
            return None
        return Entries([_filled(outline.split(), quoted)], _lines_of_names(outline, line)), end
    tokens, step, count = (
        outline.replace("(", " ( ").replace(")", " ) ").split(),
        width + 2,
        outline.count("("),
    )
    if (len(tokens), outline.count(")")) != (count * step, count):
        return None
    if tokens[::step].count("(") != count or tokens[step - 1 :: step].count(")") != count:
        return None
    if len(quoted) == count * width:
        columns = [quoted[place::width] for place in range(width)]
    else:
        tokens = _filled(tokens, quoted)
        columns = [tokens[place::step] for place in range(1, width + 1)]
    return Entries(columns, _lines_of_tuples(outline, line, count)), end


def _filled(tokens: list[str], quoted: list[str]) -> list[str]:
    if len(quoted) in (0, len(tokens)):
        return quoted or tokens
    waiting = iter(quoted)
    return [next(waiting) if token == '"' else token for token in tokens]


def _lines_of_names(outline: str, first: int) -> Iterator[int]:
    """Only an error asks for them."""
    for line, text in enumerate(outline.split("\n"), first):
        yield from repeat(line, len(text.split()))


def _lines_of_tuples(outline: str, first: int, count: int) -> Iterable[int]:
    before, _, rest = outline.partition("(")
    line_start = "\n" + before.rpartition("\n")[2] + "("
    if (
        rest.count(line_start) == count - 1 == rest.count("\n", 0, max(rest.rfind("("), 0))
    ):  # one on each line
        first += before.count("\n")
        return range(first, first + count)
    breaks = map(str.count, outline.split("("), repeat("\n"))
    return list(islice(accumulate(breaks, initial=first), 1, count + 1))
