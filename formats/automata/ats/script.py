"""The syntax of `.ats`: find the literal definitions in a script, and pass over the rest."""

import re
from collections.abc import Iterator
from typing import NoReturn

from hdpda.automata.errors import InputError
from hdpda.formats.automata.ats.entries import COMMENT, Entries, Misfit, plain_entries
from hdpda.formats.automata.ats.names import name_in
from hdpda.formats.tokens import QUOTED, as_it_looks, shorten

TUPLES = {
    "transitions": ("from", "letter", "to"),
    "internalTransitions": ("from", "letter", "to"),
    "callTransitions": ("from", "letter", "to"),
    "returnTransitions": ("from", "caller", "letter", "to"),
    "epsilonTransitions": ("from", "to"),
}
_STATES = ("states", "initialStates", "finalStates")
_NESTED = (
    *("callAlphabet", "internalAlphabet", "returnAlphabet"),
    *_STATES,
    *("callTransitions", "internalTransitions", "returnTransitions"),
)
FIELDS = {
    "FiniteAutomaton": ("alphabet", *_STATES, "transitions"),
    "NestedWordAutomaton": _NESTED,
    "EpsilonNestedWordAutomaton": (*_NESTED, "epsilonTransitions"),
}
_TYPE = {name.lower(): name for name in FIELDS}
_FIELD = {field.lower(): field for fields in FIELDS.values() for field in fields}

_PUNCTUATION = frozenset("(){}=,;")
_TOKEN = re.compile(
    rf'\s*(//[^\n]*|/\*.*?\*/|/\*|{QUOTED}|["(){{}}=,;]|(?:[^\s(){{}}=,;"/]+|/(?![/*]))+|\Z)', re.DOTALL
)
_VERBATIM = re.compile(rf"({COMMENT}|{QUOTED})", re.DOTALL)

Fields = dict[str, Entries]


class Script:
    def __init__(self, text: str, file: str | None) -> None:
        if not text.isascii():  # what hides in a quoted name may tell it from another
            pieces = _VERBATIM.split(text)
            pieces[::2] = map(as_it_looks, pieces[::2])
            text = "".join(pieces)
        self._text, self._file = text, file
        self._position, self._line = 0, 1

    def definitions(self) -> Iterator[tuple[str, Fields]]:
        """Each `TYPE NAME = ( FIELD = ...`, by name."""
        recent = [""] * 5
        while token := self._next():
            kind, name, equals, bracket, field = recent
            recent = [*recent[1:], token]
            if (equals, bracket) != ("=", "(") or token not in ("=", "{"):
                continue
            if kind.lower() in _TYPE:
                if token != "=":
                    self._unexpected(token, f"`=` after `{shorten(field)}`")
                yield name_in(self._spelling(name)), self._fields(_wanted(_TYPE[kind.lower()], field), field)
            elif field.lower() == "callalphabet":  # Petri nets and other types have none
                self._fail(f"unknown type `{shorten(kind)}`; write `NestedWordAutomaton {shorten(name)} = (`")

    def _next(self) -> str:
        """The next token that is not a comment, and `""` at the end."""
        while match := _TOKEN.match(self._text, self._position):
            token = match[1]
            if token:
                self._line += self._text.count("\n", self._position, match.end())
            self._position = match.end()
            if token == "/*":
                self._fail("this comment never ends; close it with */")
            if token == '"':
                self._fail('a quoted name never ends, here or above; close it with "')
            if not token.startswith(("//", "/*")):
                return token
        raise AssertionError("every character starts a token")

    def _fail(self, message: str) -> NoReturn:
        raise InputError(message, self._file, self._line)

    def _unexpected(self, token: str, wanted: str) -> NoReturn:
        self._fail(f"expected {wanted}, but " + (f"found `{shorten(token)}`" if token else "the file ends"))

    def _expect(self, wanted: str) -> None:
        if (token := self._next()) != wanted:
            self._unexpected(token, f"`{wanted}`")

    def _fields(self, wanted: tuple[str, ...], token: str) -> Fields:
        fields: Fields = {}
        missing = list(wanted)
        while True:
            field = _FIELD.get(token.lower(), token)
            if field not in missing:
                self._unexpected(token, f"one of {', '.join(missing)}" if missing else "`)`")
            if fields:
                self._expect("=")
            self._expect("{")
            fields[field] = self._entries(len(TUPLES.get(field, ())))
            missing.remove(field)
            if (token := self._next()) == ",":
                token = self._next()
            if token == ")" and missing:
                self._fail(f"the definition lacks `{missing[0]}`; add `{missing[0]} = {{ }}` if it is empty")
            if token == ")":
                return fields

    def _entries(self, width: int) -> Entries:
        """Up to the closing brace: tuples that should have this width, or names if it is 0."""
        if plain := plain_entries(self._text, self._position, self._line, width):
            entries, end = plain
            self._line += self._text.count("\n", self._position, end)
            self._position = end
            return entries
        rows: list[list[str]] = []
        lines, misfits = [], []
        while (token := self._next()) != "}":
            if token == ",":
                continue
            if width and token != "(":
                self._unexpected(token, "a transition in round brackets, or `}`")
            line = self._line
            row = [
                self._spelling(part) for part in (iter(self._next, ")") if width else [token]) if part != ","
            ]
            if len(row) == max(width, 1):
                rows.append(row)
                lines.append(line)
            else:
                misfits.append(Misfit(len(rows), line, row))
        return Entries([[row[place] for row in rows] for place in range(max(width, 1))], lines, misfits)

    def _spelling(self, token: str) -> str:
        if not token or token in _PUNCTUATION:
            self._unexpected(token, "a name or a closing bracket")
        return token[1:-1] if token[0] == '"' else token.replace("\\", "\\\\")


def _wanted(kind: str, first_field: str) -> tuple[str, ...]:
    """In Ultimate's grammar a finite and a nested word automaton have one type, and only the fields tell."""
    by_field = {"alphabet": "FiniteAutomaton", "callalphabet": "NestedWordAutomaton"}
    return FIELDS[by_field.get(first_field.lower(), kind) if kind in by_field.values() else kind]
