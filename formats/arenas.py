"""The `.arena` format; `docs/reference/formats.md` defines it."""

import os
from difflib import get_close_matches

from hdpda.automata.builder import Table
from hdpda.automata.errors import InputError
from hdpda.automata.games.arenas import END, Arena, Edge
from hdpda.formats.text import FilePath, decode, read_bytes
from hdpda.formats.tokens import ARROWS, is_epsilon, name_of, shorten, token_lines, token_of

_HEADERS = ("initial", "environment", "system")
_EDGE_FORM = "write FROM LETTER -> TO, or FROM end -> TO"


def load_arena(path: FilePath) -> Arena:
    """The arena in a file, for `game`.

    >>> import hdpda
    >>> hdpda.load_arena("examples/unwind.arena")
    <Arena: 6 positions, 7 edges>
    """
    return _read(read_bytes(path), os.fspath(path))


def parse_arena(text: str) -> Arena:
    """The arena in a string, for `game`.

    >>> import hdpda
    >>> hdpda.parse_arena("initial v\\nsystem v\\nv a -> v\\nv end -> over")
    <Arena: 2 positions, 2 edges>
    """
    return _read(text.encode("utf-8", "replace"), None)


def _read(data: bytes, file: str | None) -> Arena:
    text, warnings = decode(data, file)
    reader = _Reader(file)
    for line, tokens in token_lines(text):
        try:
            reader.read(tokens, line)
        except InputError as error:
            raise InputError(error.message, file, line) from None
    return reader.finish(text, warnings)


class _Reader:
    def __init__(self, file: str | None) -> None:
        self._file = file
        self._number = Table()
        self._mentioned: dict[int, int] = {}  # the first line of each position
        self._initial: tuple[int, int] | None = None  # with its line
        self._owners: dict[int, str] = {}
        self._edges: dict[int, dict[Edge, int]] = {}  # by source, each with its line
        self._letter_lines: dict[str, int] = {}

    def read(self, tokens: list[str], line: int) -> None:
        keyword = tokens[0].lower()
        if any(arrow in tokens for arrow in ARROWS):
            self._edge(tokens, line)
        elif keyword not in _HEADERS:
            raise InputError(_not_a_header(tokens))
        elif keyword == "initial":
            positions = {self._position(token, line) for token in tokens[1:]}
            if len(positions) != 1 or (self._initial and self._initial[0] not in positions):
                raise InputError("an arena has exactly one initial position; name one")
            self._initial = (positions.pop(), line)
        else:
            for token in tokens[1:]:
                if self._owners.setdefault(self._position(token, line), keyword) != keyword:
                    raise InputError(f"`{shorten(token)}` belongs to both players; give it one owner")

    def _edge(self, tokens: list[str], line: int) -> None:
        if len(tokens) != 4 or tokens[2] not in ARROWS:
            raise InputError(f"an edge has one label and one target, and no stack; {_EDGE_FORM}")
        if is_epsilon(tokens[1]):
            raise InputError(f"an arena has no ε-edges; {_EDGE_FORM}")
        letter = None if tokens[1].lower() == END else name_of(tokens[1])
        edges = self._edges.setdefault(self._position(tokens[0], line), {})
        edges.setdefault(Edge(letter, self._position(tokens[3], line)), line)
        if letter is not None:
            self._letter_lines.setdefault(letter, line)

    def _position(self, token: str, line: int) -> int:
        position = self._number(name_of(token))
        self._mentioned.setdefault(position, line)
        return position

    def finish(self, text: str, warnings: list[str]) -> Arena:
        if self._initial is None:
            cause = "there is no `initial` line" if self._mentioned else "the file is empty"
            raise InputError(f"{cause}; an arena needs a line such as `initial v`", self._file, 1)
        if breaches := self._breaches(*self._initial):
            line, message = min(breaches)
            raise InputError(message, self._file, line)
        return Arena(
            positions=tuple(self._number.keys),
            initial=self._initial[0],
            system=frozenset(position for position, owner in self._owners.items() if owner == "system"),
            edges=tuple(tuple(self._edges.get(position, ())) for position in self._mentioned),
            text=text,
            file=self._file,
            letter_lines=self._letter_lines,
            warnings=tuple(warnings),
        )

    def _breaches(self, initial: int, initial_line: int) -> list[tuple[int, str]]:
        """Where the arena fails the paper's conditions."""
        breaches = []

        def blame(line: int, position: int, fault: str) -> None:
            breaches.append((line, f"`{token_of(self._number.keys[position])}` {fault}"))

        if initial not in self._edges:
            blame(initial_line, initial, "is initial but has no edge; give it one")
        for source, edges in self._edges.items():
            if source not in self._owners:
                blame(min(edges.values()), source, "has no owner; list it under `environment` or `system`")
            for edge, line in edges.items():
                if edge.letter is None and edge.target in self._edges:
                    blame(line, edge.target, "has edges, so `end` cannot lead there; end in a new position")
                if edge.letter is not None and edge.target not in self._edges:
                    blame(line, edge.target, "has no edge, so only `end` may lead there; give it an edge")
        targets = {edge.target for edges in self._edges.values() for edge in edges}
        for position in self._owners.keys() - self._edges.keys() - targets - {initial}:
            blame(self._mentioned[position], position, "is on no edge; give it one, or remove it")
        return breaches


def _not_a_header(tokens: list[str]) -> str:
    if any(arrow in token for token in tokens for arrow in ARROWS):
        return f"the arrow needs a blank on each side; {_EDGE_FORM}"
    close = get_close_matches(tokens[0].lower()[:20], _HEADERS, n=1)
    hint = f"an edge needs `->`, a comment `//`, and the keywords are {', '.join(_HEADERS)}"
    return f"`{shorten(tokens[0])}` starts neither an edge nor a header line; " + (
        f"did you mean `{close[0]}`?" if close else hint
    )
