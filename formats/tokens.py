"""Names and tokens of the `.pda` format, and of the other line formats in its style."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, compress, count, islice
from operator import itemgetter

from hdpda.automata.errors import InputError
from hdpda.automata.model import EPSILON

ARROWS = ("->", "→")

_RESERVED = frozenset(("_", "ε", *ARROWS))
_ODD_STARTS = frozenset('"[_ε-→eE')  # any other token is its own name
QUOTED = r'"[^"\\]*(?:\\.[^"\\]*)*"'
_TOKEN = re.compile(rf"//.*|{QUOTED}(?!\S)|\[{QUOTED}\](?!\S)|\S+")
_WHOLLY_QUOTED = re.compile(QUOTED, re.DOTALL)
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|U000[0-9a-fA-F]{5}|U0010[0-9a-fA-F]{4}|.)", re.DOTALL)
_ESCAPED = {"\n": "\\n", "\r": "\\r", "\t": "\\t", '"': '\\"', "\\": "\\\\"}
_UNESCAPED = {escape: char for char, escape in _ESCAPED.items()}
_ACCENTED = re.compile(r".?[^\x00-\u02ff]{1,500}")  # bounded, since normalising a run of accents is quadratic
# What copying from a web page or a PDF leaves behind: soft hyphens, zero-width and direction marks.
_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")


def split(line: str) -> list[str]:
    """The tokens before any comment. Quoted ones keep their quotes, so none can pass for a keyword."""
    if '"' not in line and "//" not in line:
        return line.split()
    return [token for token in _TOKEN.findall(line) if not token.startswith("//")]


def as_it_looks(text: str) -> str:
    """Names that look the same are the same, however an accent was composed or what hides in them."""
    if text.isascii():
        return text
    return _ACCENTED.sub(lambda piece: unicodedata.normalize("NFC", piece[0]), _INVISIBLE.sub("", text))


def tokens_by_line(text: str) -> Iterator[list[str]]:
    lines = as_it_looks(text).split("\n")
    last = text.count("\n", 0, max(text.rfind('"'), text.rfind("/"), 0)) + 1  # mostly a comment at the top
    return chain(map(split, lines[:last]), map(str.split, islice(lines, last, None)))


def token_lines(text: str) -> Iterator[tuple[int, list[str]]]:
    """The lines that hold tokens, with their numbers."""
    return ((number, tokens) for number, tokens in enumerate(tokens_by_line(text), 1) if tokens)


def is_epsilon(token: str) -> bool:
    return token == "ε" or token.lower() == "eps"


def is_bracketed(token: str) -> bool:
    return len(token) > 1 and token[0] == "[" and token[-1] == "]"


def is_reserved(token: str) -> bool:
    return is_bracketed(token) if token[:1] == "[" else token in _RESERVED or token.lower() == "eps"


def name_of(token: str) -> str:
    """The name that a token spells."""
    if token.startswith('"'):
        if not _WHOLLY_QUOTED.fullmatch(token):
            raise InputError(f'the quoted name {shorten(token)} needs a closing " with a blank after it')
        return unescape(token[1:-1])
    if is_reserved(token):
        raise InputError(f"`{shorten(token)}` is reserved and cannot stand here; as a name, put it in quotes")
    return token


class Names(dict[str, int]):
    """The number of the name that a token spells, in the order of first use."""

    def __init__(self, with_epsilon: bool = False) -> None:
        self.names: list[str] = []
        self._odd: dict[str, int] = {}  # by name, where that is not its own token
        self._with_epsilon = with_epsilon

    def __missing__(self, token: str) -> int:
        if token[0] not in _ODD_STARTS:
            number = self[token] = len(self.names)
            self.names.append(token)
            return number
        if self._with_epsilon and is_epsilon(token):
            number = EPSILON
        elif (name := name_of(token)) and name[0] not in _ODD_STARTS:
            number = self[name]
        elif (number := self._odd.setdefault(name, len(self.names))) == len(self.names):
            self.names.append(name)
        self[token] = number
        return number


class BareNames(defaultdict[str, int]):
    """Like `Names`, where no token is quoted. It is faster, but refuses a reserved one only at the end."""

    def __init__(self) -> None:
        super().__init__(count().__next__)

    @property
    def names(self) -> list[str]:
        for token in compress(self, map(_ODD_STARTS.__contains__, map(itemgetter(0), self))):
            name_of(token)
        return list(self)


def unescape(text: str) -> str:
    """An unknown escape keeps its backslash, so that `"\\alpha"` is not `alpha`."""

    def meant(match: re.Match[str]) -> str:
        code = match[1]
        return chr(int(code[1:], 16)) if len(code) > 1 else _UNESCAPED.get(match[0], match[0])

    return _ESCAPE.sub(meant, text)


def quoted(name: str) -> str:
    if name.isascii() and name.isprintable() and '"' not in name and "\\" not in name:
        return f'"{name}"'
    # Reading composes accents, and would also join one to the last character of an escape.
    composed = name.isprintable() and unicodedata.is_normalized("NFC", name)

    def written(char: str) -> str:
        if char in _ESCAPED:
            return _ESCAPED[char]
        if char.isprintable() and (composed or char.isascii()):
            return char
        return f"\\u{ord(char):04x}" if ord(char) < 0x10000 else f"\\U{ord(char):08x}"

    return '"' + "".join(map(written, name)) + '"'


def token_of(name: str) -> str:
    """The name as a token: bare where that reads back the same, and free of control characters."""
    plain = name and name.isprintable() and " " not in name and '"' not in name
    plain = plain and unicodedata.is_normalized("NFC", name)
    return name if plain and not is_reserved(name) and not name.startswith("//") else quoted(name)


def shorten(text: str, limit: int = 40) -> str:
    """A piece of the user's input, fit for a message."""
    shown = "".join(char if char.isprintable() else "?" for char in text[:limit])
    return shown + "…" if len(text) > limit else shown


def shown(name: str) -> str:
    """A name, fit for a message."""
    return f"`{shorten(token_of(name), 80)}`"
