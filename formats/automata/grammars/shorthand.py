"""What people leave to the reader of a grammar: dots for a range, and signs that may be no letters."""

import re
import string
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from hdpda.automata.notations.grammars import Grammar, Production, Symbol
from hdpda.formats.automata.grammars.parser import production
from hdpda.formats.automata.grammars.symbols import Alternative
from hdpda.formats.automata.slips import Slip

_DOTS = ("...", "…")
_RANGES = (string.digits, string.ascii_lowercase, string.ascii_uppercase)
_FOR_EBNF = "for EBNF, write `::=` and quote all letters"


def with_ranges(grammar: Grammar, slips: list[Slip]) -> Grammar:
    """`0 | 1 | ... | 9` in full. Other dots, as in `0 | 2 | ... | 8`, stay a letter."""
    productions: list[Production] = []
    for head, group in groupby(grammar.productions, key=lambda each: each.head):
        siblings = list(group)
        letters = ["", "", *map(_only_letter, siblings), ""]
        for index, each in enumerate(siblings):
            earlier, low, dots, high = letters[index : index + 4]
            if dots in _DOTS and (between := _between(earlier, low, high)):
                slips.append((f"`{dots}` is read as the letters between `{low}` and `{high}`", each.line))
                productions += (production(head, [Symbol(name, False)], each.line) for name in between)
            else:
                productions.append(each)
    for each in productions:
        dotted = (name for name, _ in each.body if name in _DOTS)
        slips += ((f"`{name}` is read as one letter; spell out a range", each.line) for name in dotted)
    return replace(grammar, productions=tuple(productions))


def _only_letter(each: Production) -> str:
    return each.body[0].name if len(each.body) == 1 and not each.body[0].is_variable else ""


def _between(earlier: str, low: str, high: str) -> str:
    for order in _RANGES:
        if {low, high} <= set(order) and (earlier not in set(order) or earlier + low in order):
            return order[order.index(low) + 1 : order.index(high)]
    return ""


def doubtful_signs(alternatives: Sequence[Alternative]) -> Iterator[Slip]:
    """Bare signs that are read as letters, where their author may have meant operators."""
    has_bar = len({each.line for each in alternatives}) < len(alternatives)
    for line, group in groupby(alternatives, key=lambda each: each.line):
        siblings = list(group)
        text = "|".join(
            "".join(" " * blank + ("'q'" if quoted else name) for name, quoted, blank in each.pieces)
            for each in siblings
        )
        if re.search(r"\(\s*+[^()|\s][^()|]*+(?:\|\s*+[^()|\s][^()|]*+)++\)", text):
            yield f"round brackets are letters, and group no alternatives; {_FOR_EBNF}", line
        for match in re.finditer(r"\[([^][]*+)\]|\{([^{}]*+)\}", text):
            if (match[1] or match[2] or "").strip() not in ("", siblings[0].head):
                yield f"`{match[0][0]}` and `{match[0][-1]}` are read as letters; {_FOR_EBNF}", line
        if repeat := re.search(r"(?:[\"'>]|\) )([*+?])(?:$|\|)|[\"'>]([*+?]) ", text):
            yield f"`{repeat[1] or repeat[2]}` is read as a letter, not a repeat; {_FOR_EBNF}", line
        if not has_bar and re.search(r"\w\w ?/|/ ?(\w\w|[ελϵ])", text):
            yield "`/` is read as a letter; alternatives are separated by `|`", line
