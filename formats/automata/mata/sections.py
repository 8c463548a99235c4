"""The sections, keys and transitions of a `.mata` file, split as Mata's own parser splits them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from hdpda.automata.errors import InputError
from hdpda.formats.text import check_rule_count
from hdpda.formats.tokens import QUOTED, as_it_looks, shorten

BARE = r'[^\s#()"&|!]+'
OPERATORS = frozenset("()&|!")

_TOKEN = re.compile(rf'#.*|{QUOTED}|".*|[()&|!]|{BARE}')
# Most lines are like this, and their labels repeat, so that these are split only once.
_PLAIN_TRANSITION = re.compile(r'(\w+) ([^"#\\]+) (\w+)')


class Edge(NamedTuple):
    source: str
    label: str  # as typed
    target: str
    line: int


@dataclass
class Section:
    kind: str
    line: int
    values: dict[str, list[str]] = field(default_factory=dict)  # tokens, by key
    lines: dict[str, int] = field(default_factory=dict)  # where each key came first
    edges: list[Edge] = field(default_factory=list)
    odd_line: int | None = None  # the first that is no transition of an NFA


def tokens_of(text: str) -> list[str]:
    """Those before any comment. Quoted ones keep their quotes."""
    return [token for token in _TOKEN.findall(text) if token[0] != "#"]


def name_of(token: str) -> str:
    """Mata takes only `\\"` for an escape."""
    if token[0] != '"':
        return token
    return re.sub(r"\\.", lambda escape: '"' if escape[0] == '\\"' else escape[0], token[1:-1])


def read_sections(text: str) -> list[Section]:
    sections: list[Section] = []
    for number, line in _joined_lines(as_it_looks(text)):
        if sections and (plain := _PLAIN_TRANSITION.fullmatch(line)):
            sections[-1].edges.append(Edge(plain[1], plain[2], plain[3], number))
        elif tokens := tokens_of(line):
            _add(sections, tokens, number)
    if not sections:
        raise InputError("the file holds no automaton; start one with @NFA-explicit", line=1)
    check_rule_count(sum(len(section.edges) for section in sections), None)
    return sections


def _joined_lines(text: str) -> Iterator[tuple[int, str]]:
    """A backslash at the end of a line joins the next to it."""
    held: list[str] = []
    for number, line in enumerate(f"{text}\n".split("\n"), 1):
        line = line.strip()
        if line.endswith("\\") and not _TOKEN.findall(line)[-1].startswith("#"):
            held.append(line[:-1])
        elif held:
            yield number - len(held), " ".join((*held, line))
            held = []
        else:
            yield number, line


def _start_of_targets(tokens: list[str]) -> int:
    """A transition ends in a state, or in several, as `(q1 | q2)`. 0 if it does not."""
    shape = "".join(token if token in OPERATORS else "q" for token in tokens)
    targets = re.match(r"q|\)q(\|q)*+\(", shape[::-1])
    return 0 if targets is None else len(tokens) - targets.end()


def _add(sections: list[Section], tokens: list[str], line: int) -> None:
    first, last = tokens[0], tokens[-1]
    if last[0] == '"' and not re.fullmatch(QUOTED, last):
        raise InputError('a quoted name is not closed; add the "', line=line)
    if first[0] == "@":
        sections.append(Section(" ".join(tokens)[1:], line))
    elif not sections:
        raise InputError(f"`{shorten(first)}` comes before any section; start with @NFA-explicit", line=line)
    elif first[0] == "%":
        sections[-1].values.setdefault(first[1:], []).extend(tokens[1:])
        sections[-1].lines.setdefault(first[1:], line)
    elif first not in OPERATORS and (start := _start_of_targets(tokens)) > 1:
        source, label = name_of(first), " ".join(tokens[1:start])
        targets = (name_of(token) for token in tokens[start:] if token not in OPERATORS)
        sections[-1].edges += (Edge(source, label, target, line) for target in targets)
    elif sections[-1].odd_line is None:
        sections[-1].odd_line = line
