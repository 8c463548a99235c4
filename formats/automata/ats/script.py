"""The syntax of `.ats`: find the literal definitions in a script, and pass over the rest."""

import re
from collections.abc import Iterator, Sequence
from typing import NoReturn

from hdpda.automata.errors import InputError
from hdpda.formats.tokens import QUOTED, shorten, unescape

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
# Nearly all of a large file is entries without comments, escapes or line breaks. Each takes one match.
_PLAIN = r'("[^"\\\n]*"|[^\s(){}=,;"/]++(?!/))'
_PLAIN_NAME = re.compile(rf"\s*{_PLAIN}")
_PLAIN_TUPLE = {n: re.compile(r"\s*\( *" + "[ \t]+".join([_PLAIN] * n) + r" *\)") for n in (2, 3, 4)}

Entry = tuple[int, Sequence[str]]  # a line, and one name or the names of a tuple
Fields = dict[str, list[Entry]]


class Script:
    def __init__(self, text: str, file: str | None) -> None:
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
                yield self._name(name), self._fields(FIELDS[_TYPE[kind.lower()]], field)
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

    def _entries(self, width: int) -> list[Entry]:
        """Up to the closing brace: tuples that should have this width, or names if it is 0."""
        entries: list[Entry] = []
        while True:
            self._plain_entries(_PLAIN_TUPLE.get(width, _PLAIN_NAME), entries)
            token, line = self._next(), self._line
            if token == "}":
                return entries
            if token == ",":
                continue
            if not width:
                entries.append((line, [self._name(token)]))
            elif token == "(":
                entries.append((line, [self._name(part) for part in iter(self._next, ")") if part != ","]))
            else:
                self._unexpected(token, "a transition in round brackets, or `}`")

    def _plain_entries(self, pattern: re.Pattern[str], entries: list[Entry]) -> None:
        text, position, line = self._text, self._position, self._line
        while match := pattern.match(text, position):
            whole, names = match[0], match.groups()
            position += len(whole)
            line += whole.count("\n")
            entries.append((line, [name.strip('"') for name in names] if '"' in whole else names))
        self._position, self._line = position, line

    def _name(self, token: str) -> str:
        if not token or token in _PUNCTUATION:
            self._unexpected(token, "a name or a closing bracket")
        return unescape(token[1:-1]) if token[0] == '"' else token
