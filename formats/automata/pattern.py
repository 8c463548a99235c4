"""Regular expressions in Python's syntax, as read by Python's own parser. A character is a letter."""

import re
import string
import warnings
from dataclasses import replace
from importlib import import_module
from typing import Any

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.automata.notations.expressions import (
    Concatenation,
    Expression,
    Letters,
    Repeat,
    Union,
    position_automaton,
)
from hdpda.formats.automata.reading import Reading
from hdpda.formats.automata.slips import as_warnings
from hdpda.formats.text import MAX_RULES
from hdpda.formats.tokens import as_it_looks, shorten

MAX_LENGTH = 100_000
MAX_NESTING = 100
WILDCARD = "⍰"  # or the next character that the pattern does not name

_PIECE = re.compile(r"\\N\{[^}]*+\}|\\.|\[\^?+\]?+(?:\\.|[^\]\\])*+\]?|\(\?#[^)]*+\)|.", re.DOTALL)
_REFUSED = {
    "GROUPREF": "a back-reference is not regular; spell out what it may repeat",
    "GROUPREF_EXISTS": "a conditional group depends on a back-reference; write a union",
    "ASSERT": "a lookahead or lookbehind has no position automaton; use `hdpda build intersect`",
    "ASSERT_NOT": "a negative lookaround has no position automaton; use `hdpda build difference`",
    "FAILURE": "a negative lookahead has no position automaton; remove it",
    "POSSESSIVE_REPEAT": "a possessive repeat, such as `*+`, has no position automaton; drop the `+`",
    "ATOMIC_GROUP": "an atomic group has no position automaton; drop the `?>`",
}
_ANCHOR = "the last `$` is an anchor; for the letter, write `\\$`"
_SLIPS = {
    r"(?<!\\)[λ∅]": "`λ` and `∅` are letters; the empty word is `ε` or `()`",
    r"\(\w++(\+\w++)++\)\*": "`+` repeats what stands before it; a union is `|`",
    r"(?<!\\)[∪∗·∘⋅⁺ϵɛ]|Σ[*+]": "`∪`, `∗`, `·`, `ϵ` and `Σ` are letters; write `|`, `*`, nothing, `ε` or `.`",
    r"(?s)\A/.+/[gim]*\Z": "the slashes around the pattern are letters",
    r"(?<!\\) \||\| ": "a blank is a letter, also beside `|`",
    r"\[\[:\w+:\]": "Python has no classes like `[:alpha:]`; write ranges, like `[a-z]`",
}
_PRINTABLE = string.printable[:95] + "\n"  # not the other controls, which some formats cannot spell
_CATEGORIES = {"DIGIT": string.digits, "SPACE": string.whitespace, "WORD": string.printable[:62] + "_"}


def read(text: str, reading: Reading) -> list[Automaton]:
    """A file holds one pattern, on one line."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if not lines:
        raise InputError("the file is empty; for the empty word, write `()`", line=1)
    if len(lines) > 1:
        raise InputError("a pattern takes one line; join alternatives with `|`", line=lines[1][0])
    try:
        return [read_pattern(lines[0][1].strip(), reading.file)]
    except InputError as error:
        raise InputError(error.message, line=lines[0][0]) from None


def read_pattern(pattern: str, file: str | None) -> Automaton:
    if len(pattern) > MAX_LENGTH:
        raise InputError(f"the pattern is over the limit of {MAX_LENGTH:,} characters; split it")
    pattern = as_it_looks(pattern)
    pieces, depth = [], 0
    for piece in _PIECE.finditer(pattern):
        depth += (piece[0] == "(") - (piece[0] == ")")
        if depth > MAX_NESTING:
            raise InputError(
                f"at character {piece.end()}: brackets nest over the limit of {MAX_NESTING} deep"
            )
        pieces.append(piece[0])
    _parsed(pattern)  # for its errors, which name places in the pattern as it was typed
    # Python would make `a(b|c)` of `ab|ac`, which has another automaton. An empty group keeps it from that.
    tree = _parsed("".join({"|": "|()", "ε": "()"}.get(piece, piece) for piece in pieces))
    reader = _Reader(tree)
    expression = reader.sequence(tree, tree.state.flags, first=True, last=True)
    automaton = position_automaton(expression, reader.everything if reader.wildcard else (), MAX_RULES)
    notes = [note for note in reader.notes if note != _ANCHOR or not pattern.startswith("^")]
    notes += (note for mark, note in _SLIPS.items() if re.search(mark, pattern))
    slips = ((note, None) for note in notes)
    return replace(automaton, wildcard=reader.wildcard, warnings=as_warnings(slips, file))


def _parsed(pattern: str) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            return import_module("re._parser").parse(pattern)
    except re.error as error:
        advice = (
            "put the repeated part in brackets" if error.msg == "multiple repeat" else "mend or escape it"
        )
        raise InputError(
            f"at character {(error.pos or 0) + 1}: {shorten(error.msg, 100)}; {advice}"
        ) from None
    except (OverflowError, RecursionError, ValueError) as error:
        raise InputError(f"Python cannot read this pattern: {error}") from None


class _Reader:
    def __init__(self, tree: Any) -> None:
        self.notes: list[str] = []
        self._named: dict[str, None] = {}
        self._spelt_out = 0
        self._collect(tree)
        other_cases = (other for name in self._named if len(other := name.swapcase()) == 1)
        known = dict.fromkeys((*self._named, *_PRINTABLE, *other_cases))
        unnamed = (name for name in map(chr, range(ord(WILDCARD), 0x110000)) if name not in known)
        self.everything = [*known, next(unnamed)]  # the limit on classes leaves one
        self.wildcard: str | None = None  # once a class holds it

    def _collect(self, tree: Any) -> None:
        """The characters that the pattern names."""
        pending = [tree]
        while pending:
            node = pending.pop()
            kind = getattr(node[0], "name", None) if isinstance(node, tuple) and len(node) == 2 else None
            if kind in ("LITERAL", "NOT_LITERAL", "RANGE"):
                self._named.update(dict.fromkeys(self._members([node])))
            elif kind == "CATEGORY":
                self._named.update(dict.fromkeys(_CATEGORIES[node[1].name.rpartition("_")[2]]))
            elif isinstance(node, tuple | list) or hasattr(node, "data"):
                pending += reversed(list(node))

    def sequence(self, items: Any, flags: int, *, first: bool, last: bool) -> Expression:
        """`first` and `last` say whether these items start and end the word, where anchors say nothing."""
        if flags & re.VERBOSE:
            raise InputError("the flag `x` is not read; remove it, with the blanks and comments")
        # All but the empty groups that were put in.
        items = [(op.name, value) for op, value in items if op.name != "SUBPATTERN" or value[-1]]
        parts = []
        for index, (kind, value) in enumerate(items):  # a generator would deepen the recursion
            parts.append(
                self._item(kind, value, flags, first and index == 0, last and index == len(items) - 1)
            )
        return parts[0] if len(parts) == 1 else Concatenation(tuple(parts))

    def _item(self, kind: str, value: Any, flags: int, first: bool, last: bool) -> Expression:
        if kind == "BRANCH":
            return Union(tuple(self.sequence(part, flags, first=first, last=last) for part in value[1]))
        if kind == "SUBPATTERN":
            return self.sequence(value[3], (flags | value[1]) & ~value[2], first=first, last=last)
        if kind in ("MAX_REPEAT", "MIN_REPEAT"):  # on whole words, lazy is as good as greedy
            least, most, part = value
            unbounded = getattr(most, "name", None) == "MAXREPEAT"
            return Repeat(
                self.sequence(part, flags, first=False, last=False), least, None if unbounded else most
            )
        if kind == "AT":
            return self._anchor(value.name, first, last)
        if kind not in ("LITERAL", "NOT_LITERAL", "ANY", "IN"):
            raise InputError(_REFUSED.get(kind, f"Python's `{kind}` is not read; remove it"))
        return self._letters(kind, value, flags)

    def _anchor(self, kind: str, first: bool, last: bool) -> Expression:
        if "BOUNDARY" in kind:
            raise InputError("a word boundary, `\\b` or `\\B`, has no position automaton; remove it")
        if not (first if "BEGINNING" in kind else last):
            raise InputError("an anchor stands inside the pattern; for the letters, write `\\^` and `\\$`")
        if kind == "AT_END":
            self.notes.append(_ANCHOR)
        return Concatenation()

    def _letters(self, kind: str, value: Any, flags: int) -> Letters:
        if kind == "ANY":
            negated, names = True, "" if flags & re.DOTALL else "\n"
        elif kind == "IN":
            negated = value[0][0].name == "NEGATE"
            names = self._members(value[negated:])
        else:
            negated, names = kind == "NOT_LITERAL", chr(value)
        if flags & re.IGNORECASE:
            names += "".join(other for name in names if len(other := name.swapcase()) == 1)
        return Letters(tuple(dict.fromkeys(self._all_but(names) if negated else names)))

    def _members(self, items: Any) -> str:
        names = ""
        for op, value in items:
            if op.name == "CATEGORY":
                members = _CATEGORIES[value.name.rpartition("_")[2]]
                names += self._all_but(members) if "_NOT_" in value.name else members
            else:
                low, high = value if op.name == "RANGE" else (value, value)
                self._spend(high - low)
                names += "".join(map(chr, range(low, high + 1)))
        return names

    def _all_but(self, names: str) -> str:
        self.wildcard = self.everything[-1]
        self.notes.append(
            f"the letter `{self.wildcard}` stands for all others, beyond printable ASCII and those named"
        )
        self._spend(len(self.everything))
        excluded = set(names)
        return "".join(name for name in self.everything if name not in excluded)

    def _spend(self, letters: int) -> None:
        self._spelt_out += letters
        if self._spelt_out > MAX_RULES // 2:
            raise InputError(
                f"its classes hold more than the limit of {MAX_RULES // 2:,} letters; narrow them"
            )
