"""Names and tokens of the `.pda` format, and of the other line formats in its style."""

import re
import unicodedata
from collections.abc import Iterator

from hdpda.automata.errors import InputError

ARROWS = ("->", "→")

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_TOKEN = re.compile(rf"//.*|{_QUOTED}(?!\S)|\[{_QUOTED}\](?!\S)|\S+")
_WHOLLY_QUOTED = re.compile(_QUOTED, re.DOTALL)
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|U000[0-9a-fA-F]{5}|U0010[0-9a-fA-F]{4}|.)", re.DOTALL)
_CONTROLS = {"n": "\n", "r": "\r", "t": "\t"}
_ESCAPED = {"\n": "\\n", "\r": "\\r", "\t": "\\t", '"': '\\"', "\\": "\\\\"}


def split(line: str) -> list[str]:
    """The tokens before any comment. Quoted ones keep their quotes, so none can pass for a keyword."""
    if '"' not in line and "//" not in line:
        return line.split()
    return [token for token in _TOKEN.findall(line) if not token.startswith("//")]


def token_lines(text: str) -> Iterator[tuple[int, list[str]]]:
    """The lines that hold tokens, with their numbers. An accent is the same however it was composed."""
    for number, line in enumerate(unicodedata.normalize("NFC", text).split("\n"), 1):
        if tokens := split(line.lstrip("\ufeff")):
            yield number, tokens


def is_epsilon(token: str) -> bool:
    return token == "ε" or token.lower() == "eps"


def is_bracketed(token: str) -> bool:
    return len(token) > 1 and token[0] == "[" and token[-1] == "]"


def is_reserved(token: str) -> bool:
    return token == "_" or token in ARROWS or is_epsilon(token) or is_bracketed(token)


def name_of(token: str) -> str:
    """The name that a token spells."""
    if token.startswith('"'):
        if not _WHOLLY_QUOTED.fullmatch(token):
            raise InputError(f'the quoted name {shorten(token)} needs a closing " with a blank after it')
        return unescape(token[1:-1])
    if is_reserved(token):
        raise InputError(f"`{shorten(token)}` is reserved and cannot stand here; as a name, put it in quotes")
    return token


def unescape(text: str) -> str:
    def meant(match: re.Match[str]) -> str:
        code = match[1]
        return chr(int(code[1:], 16)) if len(code) > 1 else _CONTROLS.get(code, code)

    return _ESCAPE.sub(meant, text)


def quoted(name: str) -> str:
    composed = unicodedata.is_normalized("NFC", name)

    def written(char: str) -> str:
        if char in _ESCAPED:
            return _ESCAPED[char]
        if char.isprintable() and (composed or char.isascii()):
            return char
        return f"\\u{ord(char):04x}" if ord(char) < 0x10000 else f"\\U{ord(char):08x}"

    return '"' + "".join(map(written, name)) + '"'


def token_of(name: str) -> str:
    """The name as a token: bare where that reads back the same, and free of control characters."""
    plain = name and name.isprintable() and " " not in name and unicodedata.is_normalized("NFC", name)
    return name if plain and not is_reserved(name) and not name.startswith(('"', "//")) else quoted(name)


def shorten(text: str, limit: int = 40) -> str:
    """A piece of the user's input, fit for a message."""
    shown = "".join(char if char.isprintable() else "?" for char in text[:limit])
    return shown + "…" if len(text) > limit else shown


def shown(name: str) -> str:
    """A name, fit for a message."""
    return f"`{shorten(token_of(name), 80)}`"
