"""Names as Ultimate's lexer reads them. A *spelling* is what stands between the quotes."""

import re
from collections.abc import Iterable
from itertools import count

from hdpda.automata.errors import InputError
from hdpda.formats.tokens import as_it_looks, shown, unescape

_MEANT = {"b": "\b", "t": "\t", "n": "\n", "f": "\f", "r": "\r", '"': '"', "'": "'", "\\": "\\"}
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)", re.DOTALL)
_ESCAPED = str.maketrans({char: f"\\{code}" for code, char in _MEANT.items() if code != "'"})
UNWRITABLE = re.compile("[\x00-\x07\x0b\x0e-\x1f\x7f-\x9f\ud800-\udfff]")  # no escape, and no text


def name_in(spelling: str) -> str:
    """Ultimate refuses any other escape. Here it means what it does in `.pda`, as hdpda 0.1 wrote some."""
    return _ESCAPE.sub(lambda escape: _MEANT.get(escape[1]) or unescape(escape[0]), spelling)


def quoted(name: str) -> str:
    return f'"{name.translate(_ESCAPED)}"'


class Declared(dict[str, int]):
    """The number of a state or letter, by any spelling.

    Names are read as they look, as in `.pda`. But two that are declared apart stay apart, as in Ultimate.
    """

    def __init__(self, spellings: Iterable[str], what: str, field: str, first: int = 0) -> None:
        self._what, self._field = what, field
        self.names = list(dict.fromkeys(spellings))
        self._by_look: dict[str, int] = {}  # -1 where several look alike
        if (joined := "".join(self.names)).isascii() and "\\" not in joined:
            self.update(zip(self.names, count(first)))
            return
        looks = {name_in(spelling): _look_of(spelling) for spelling in self.names}
        for number, (name, look) in enumerate(looks.items(), first):
            self[_plainest(name)] = number
            self._by_look[look] = -1 if look in self._by_look else number
        self.names = list(looks if -1 in self._by_look.values() else looks.values())

    def __missing__(self, spelling: str) -> int:
        look = _look_of(spelling)
        number = self.get(
            _plainest(name_in(spelling)), self._by_look.get(look, self.get(_plainest(look), -1))
        )
        if number < 0:
            raise InputError(f"the {self._what} {shown(look)} is not declared; add it to `{self._field}`")
        self[spelling] = number
        return number


def _plainest(name: str) -> str:
    return name.replace("\\", "\\\\")


def _look_of(spelling: str) -> str:
    """Between the escapes, since an accent would join the `n` of `\\n`."""
    pieces = _ESCAPE.split(spelling)
    pieces[::2] = map(as_it_looks, pieces[::2])
    pieces[1::2] = (name_in(f"\\{code}") for code in pieces[1::2])
    return "".join(pieces)
