"""Follow `parseAutomata("path")`: relative to the including file, and each file once."""

import os
import re
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from hdpda.automata.errors import InputError
from hdpda.formats.automata.ats.entries import COMMENT
from hdpda.formats.automata.ats.names import name_in
from hdpda.formats.text import check_rule_count, check_size, decode, read_bytes
from hdpda.formats.tokens import QUOTED, shorten

MAX_DEPTH = 32

Included = tuple[str, str, bytes]  # a path as the script reaches it, the real path, and the content

_GAP = r"(?:\s|//[^\n]*+|(?>/\*.*?\*/))*+"
# An open comment or quote ends the search, since the rest of the file would be searched for each one.
_INCLUDE = re.compile(
    rf'{COMMENT}|{QUOTED}|(?:/\*|").*|\b(?i:parseAutomata){_GAP}\((?:{_GAP}({QUOTED}){_GAP}\)|())', re.DOTALL
)


class Text(NamedTuple):
    text: str
    file: str | None
    depth: int = 0
    warnings: tuple[str, ...] = ()


class Scripts:
    """A script and those that it includes, from the disk, or from `included` on another machine."""

    def __init__(self, included: tuple[Included, ...] | None = None) -> None:
        self.missed: list[InputError] = []  # Ultimate goes on without them
        self.opened: dict[str, Included] = {each[0]: each for each in included or ()}
        self._from_disk = included is None
        self._contents: dict[str, bytes] = {}  # by real path

    def starting_from(self, text: str, file: str | None) -> Iterator[Text]:
        """Breadth first, so that a file's depth is its least. The limits on size are for all together."""
        waiting, size, tuples = deque([Text(text, file)]), len(text), 0
        seen: set[str] = set()
        while waiting:
            script = waiting.popleft()
            tuples += script.text.count("(")
            check_rule_count(tuples, script.file)
            yield script
            for path, line in self._includes(script):
                if not seen and file is not None and (itself := self._open(file)):
                    seen.add(itself[1])
                if (found := self._open(path)) is None:
                    problem = f"it includes `{shorten(path, 200)}`, which cannot be read; check the path"
                    self.missed.append(InputError(problem, script.file, line))
                elif found[1] not in seen:
                    if script.depth == MAX_DEPTH:
                        problem = (
                            f"includes are nested more than {MAX_DEPTH} deep; include the file from higher up"
                        )
                        raise InputError(problem, script.file, line)
                    seen.add(found[1])
                    size += len(found[2])
                    check_size(size, path)
                    content, warnings = decode(found[2], path)
                    waiting.append(Text(content, path, script.depth + 1, tuple(warnings)))

    def _includes(self, script: Text) -> Iterator[tuple[str, int]]:
        line, position = 1, 0
        for match in _INCLUDE.finditer(script.text) if "parseautomata" in script.text.lower() else ():
            if match.lastindex is None:
                continue
            line += script.text.count("\n", position, match.start())
            position = match.start()
            if script.file is None:
                problem = "includes are followed only from a file; save the text, and load that"
                self.missed.append(InputError(problem, None, line))
            elif match[1] is None:
                problem = "an include is followed only if its path is one quoted string; write it out"
                self.missed.append(InputError(problem, script.file, line))
            else:
                path = name_in(match[1][1:-1]).replace("\\", "/")
                yield os.path.join(os.path.dirname(script.file), path.removeprefix("./")), line

    def _open(self, path: str) -> Included | None:
        if self._from_disk and path not in self.opened and os.path.isfile(path):  # a pipe might never end
            real = os.path.realpath(path)
            if real not in self._contents and os.access(path, os.R_OK):
                self._contents[real] = read_bytes(path)
            if real in self._contents:
                self.opened[path] = path, real, self._contents[real]
        return self.opened.get(path)


def included_by(data: bytes, file: str) -> tuple[Included, ...]:
    """All that reading this script would open. Any error in it shows then."""
    scripts = Scripts()
    with suppress(InputError):
        deque(scripts.starting_from(decode(data, file)[0], file), maxlen=0)
    return tuple(scripts.opened.values())
