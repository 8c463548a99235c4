"""Read a grammar as it is typed, as EBNF or Yacc, or as `build grammar` wrote it."""

import re
from itertools import islice, pairwise
from typing import NamedTuple

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.automata.notations.grammars import Grammar
from hdpda.formats.automata.grammars import ebnf, yacc
from hdpda.formats.automata.grammars.parser import not_context_free, parser_of, production
from hdpda.formats.automata.grammars.pieces import ARROW, Piece, Scanner
from hdpda.formats.automata.grammars.shorthand import doubtful_signs, with_ranges
from hdpda.formats.automata.grammars.symbols import Alternative, Symbols
from hdpda.formats.automata.reading import Reading
from hdpda.formats.automata.slips import Slip
from hdpda.formats.text import check_size
from hdpda.formats.tokens import as_it_looks, shorten

MAX_BYTES = 16 * 2**20

_HEADER = re.compile(r"format\s+hdpda-grammar\s+version\s+([0-9]{1,9})\s*(//.*)?")
_START = re.compile(r"%?start\s+(<[^<>]*>|\S+)\s*(//.*)?", re.IGNORECASE)
_HEAD = re.compile(r"<[^<>]+>|[^\s\"'|][^\s\"|]*")
_NUMBERING = re.compile(r"^\(?[0-9]+[.):]\s+")
_FIRST_ARROW = re.compile(rf"{ARROW.pattern}|=>|⇒")  # on a right side, these two are letters
_PLAIN_SIGNS = {"’": "'", "‘": "'", "′": "'", "“": '"', "”": '"', "∣": "|", "\\mid": "|"}
_PLAIN_SIGNS |= {"\\to": "->", "\\rightarrow": "->"}
_TYPESET = re.compile(
    r"""(?P<comment>^[ \t]*/\*(?s:.*?)(?:\*/|\Z))|(?<![^\s|])(?:"[^"\n]*"|'[^'\n]*')|[’‘′“”∣]|\\[a-z]+""",
    re.MULTILINE,
)


class _Line(NamedTuple):
    head: str | None  # None if it goes on from the line before
    right: str
    number: int


def read(text: str, reading: Reading) -> list[Automaton]:
    check_size(len(text), None, MAX_BYTES)
    grammar, slips = _grammar(as_it_looks(text))
    return [parser_of(grammar, reading, slips)]


def _grammar(text: str) -> tuple[Grammar, list[Slip]]:
    if yacc.DIVIDER.search(text):
        return yacc.yacc_grammar(text)
    text = _as_typed(text)
    has_quotes, first = re.search("[\"']", text), list(islice(ebnf.tokens_of(text), 2))
    has_no_arrow = (
        len(first) == 2 and first[1].text in ("=", ":=", ":") and not _has_arrow(text, first[1].line)
    )
    tokens = list(ebnf.tokens_of(text)) if has_quotes or has_no_arrow else []
    if has_no_arrow and (has_quotes or (first[1].text, tokens[-1].text) == (":", ";")):
        slips: list[Slip] = []
    elif len(first) == 2 and first[1].kind == ebnf.DEFINES and ebnf.is_meant(tokens):
        slips = [("its letters are in quotes, so the other signs are read as EBNF", None)]
    else:
        return _plain(text)
    rules = ebnf.Rules(tokens)
    slips += rules.slips
    return with_ranges(Grammar(first[0].text, tuple(rules.productions)), slips), slips


def _has_arrow(text: str, line: int) -> bool:
    """As has `1: S -> a`."""
    return _FIRST_ARROW.search(re.split("[\"']", text.split("\n", line)[line - 1])[0]) is not None


def _plain(text: str) -> tuple[Grammar, list[Slip]]:
    lines, start, generated = _lines(text)
    heads = dict.fromkeys(line.head for line in lines if line.head is not None)
    if start is None:
        if not heads:
            raise InputError("no line has an arrow; write productions like `S -> a S b | eps`", line=1)
        start = next(iter(heads))
    slips: list[Slip] = []
    alternatives = _alternatives(_unpunctuated(lines, slips), Scanner({start, *heads}), slips)
    symbols = Symbols(alternatives, {start, *heads}, generated)
    productions = tuple(production(each.head, symbols.of(each), each.line) for each in alternatives)
    if generated:
        return Grammar(start, productions), slips
    slips += (*symbols.slips, *doubtful_signs(alternatives))
    return with_ranges(Grammar(start, productions), slips), slips


def _unpunctuated(lines: list[_Line], slips: list[Slip]) -> list[_Line]:
    """Books set a grammar as a sentence, with a comma after each line and a full stop after the last."""
    if not re.fullmatch(r",+\.", "".join(line.right[-1:] or " " for line in lines)):
        return lines
    slips.append(
        ("the `,` and `.` that end the lines are left out; for letters, quote them", lines[0].number)
    )
    return [line._replace(right=line.right[:-1]) for line in lines]


def _as_typed(text: str) -> str:
    """Without block comments, and with plain signs for those of word processors and LaTeX, outside quotes."""

    def plain(match: re.Match[str]) -> str:
        return "\n" * match[0].count("\n") if match["comment"] else _PLAIN_SIGNS.get(match[0], match[0])

    if re.search(r"(?m)^[^\S\n]*+[⟨〈〈]", text):  # else these brackets are letters
        text = re.sub(r"[⟨〈〈](\w[\w -]{0,200})[⟩〉〉]", r"<\1>", text)
    return _TYPESET.sub(plain, text)


def _lines(text: str) -> tuple[list[_Line], str | None, bool]:
    """Those of the productions, the start if it is named, and whether `build grammar` wrote the text."""
    lines, start, generated = list[_Line](), None, False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith(("//", "#")):
            continue
        arrow = None if line.startswith("|") else _FIRST_ARROW.search(line)
        if arrow is not None and not (
            lines and line[0] in "\"'" and line.count(line[0], 0, arrow.start()) % 2
        ):
            head, right = _NUMBERING.sub("", line[: arrow.start()].strip()), line[arrow.end() :]
            if not _HEAD.fullmatch(head):
                raise not_context_free(head, right, number)
            lines.append(_Line(head, right, number))
        elif header := _HEADER.fullmatch(line):
            if int(header[1]) != 1:
                problem = f"this release reads hdpda-grammar up to version 1, not {header[1]}; upgrade hdpda"
                raise InputError(problem, line=number)
            generated = True
        elif (named := _START.fullmatch(line)) and start is None:
            start = named[1]
        else:
            lines.append(_Line(None, line, number))
    return lines, start, generated


def _alternatives(lines: list[_Line], scanner: Scanner, slips: list[Slip]) -> list[Alternative]:
    alternatives: list[Alternative] = []
    for head, right, number in lines:
        pieces = scanner.pieces(right, number)
        is_open = (
            bool(alternatives) and not alternatives[-1].pieces
        )  # the line before ends in `|` or the arrow
        if head is not None:
            alternatives.append(Alternative(head, [], number))
        elif not alternatives or not (is_open or right.startswith("|")):
            advice = "write `S -> a S b`, or start a line that goes on with `|`"
            raise InputError(f"`{shorten(right)}` is no production; {advice}", line=number)
        elif not right.startswith("|"):
            alternatives[-1] = alternatives[-1]._replace(line=number)
        elif is_open:
            slips.append(("nothing stands before this `|`, which is read as the empty word", number))
        if any(one[:2] == ("|", False) and other == ("|", False, False) for one, other in pairwise(pieces)):
            slips.append(
                ("`||` has the empty word between its bars; for a letter, write it in quotes", number)
            )
        _extend(alternatives, pieces, number)
    return alternatives


def _extend(alternatives: list[Alternative], pieces: list[Piece], line: int) -> None:
    for piece in pieces:
        if piece.text == "|" and not piece.quoted:
            alternatives.append(Alternative(alternatives[-1].head, [], line))
        else:
            alternatives[-1].pieces.append(piece)
