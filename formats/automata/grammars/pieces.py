"""The right side of a production, cut at blanks, bars, quotes and names in angle brackets."""

import re
from collections.abc import Collection
from typing import NamedTuple

from hdpda.automata.errors import InputError
from hdpda.formats.tokens import shorten, unescape

ARROW = re.compile(r"-?->|→|⟶|::=")
IN_QUOTES = r"""(?:"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+')"""

_QUOTED = re.compile(IN_QUOTES)
_BRACKETED = re.compile(r"<[^\s<>|][^<>|]{0,200}>")
_RUN = re.compile(r"""<?[^\s|"'<]*""")
_PROSE = re.compile(r"# (?:\w\w? ){0,5}([^\W\d]{3,})")
_BLANKS = re.compile(r"\s*")


class Piece(NamedTuple):
    text: str
    quoted: bool
    after_blank: bool


class Scanner:
    def __init__(self, variables: Collection[str]) -> None:
        self._variables = variables
        self._primed = {name for name in variables if "'" in name}
        self._primed_lengths = {len(name) for name in self._primed}
        self._is_bnf = any(name.startswith("<") for name in variables)

    def pieces(self, text: str, line: int) -> list[Piece]:
        pieces, end = list[Piece](), 0
        while True:
            start = _end(_BLANKS, text, end)
            after_blank = start > end
            if start == len(text) or (text.startswith("//", start) and (after_blank or not start)):
                return pieces
            if start > end + 1 and self._is_remark(text, start):
                return pieces
            quoted = text[start] in "\"'"
            if quoted:
                end = _end(_QUOTED, text, start)
                if end == start:
                    raise InputError(
                        "a quote is not closed; for the letter, put it in quotes itself", line=line
                    )
                name = unquoted(text[start:end])
            else:
                end = (
                    start + 1
                    if text[start] == "|"
                    else self._name_end(text, start) or self._run_end(text, start)
                )
                name = text[start:end]
                if ARROW.search(name) or name == "/*":
                    advice = "give each left side its own line, start comments with //, and quote letters"
                    raise InputError(f"`{shorten(name)}` cannot stand on a right side; {advice}", line=line)
            pieces.append(Piece(name, quoted, after_blank))

    def _is_remark(self, text: str, start: int) -> bool:
        """`#` is a letter, unless it is set off and a word of prose follows."""
        prose = _PROSE.match(text, start)
        return prose is not None and prose[1] not in self._variables

    def _name_end(self, text: str, start: int) -> int | None:
        """Where a name in angle brackets ends, if one starts here. Otherwise `<` is a letter."""
        name = _BRACKETED.match(text, start) if self._is_bnf else None
        is_name = name and (name[0] in self._variables or re.fullmatch(r"<[\w -]*\w>", name[0]))
        return name.end() if name and is_name else None

    def _run_end(self, text: str, start: int) -> int:
        """A `'` is a prime if it ends the name of a variable, and otherwise opens a quote."""
        end = _end(_RUN, text, start)
        while end < len(text):
            if text[end] == "<" and self._name_end(text, end) is None:
                end = _end(_RUN, text, end)
            elif text[end] == "'" and any(
                text[end + 1 - n : end + 1] in self._primed for n in self._primed_lengths
            ):
                end += 1
                end = end if text.startswith("<", end) else _end(_RUN, text, end)
            elif text.startswith("''", end) and f"{text[end - 1]}''" in self._primed:
                end += 1
            else:
                break
        return end


def unquoted(text: str) -> str:
    return unescape(re.sub(r"\\.", lambda x: "'" if x[0] == "\\'" else x[0], text[1:-1]))


def _end(pattern: re.Pattern[str], text: str, start: int) -> int:
    match = pattern.match(text, start)
    return start if match is None else match.end()
