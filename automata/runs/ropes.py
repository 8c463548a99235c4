"""Sequences with shared parts. A shortest word or run of a PDA can be exponentially long."""

from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from typing import Any

# (0,) is empty, (1, item) a leaf, (length, left, right) a concatenation. Bare tuples, for speed.
Rope = tuple[Any, ...]
EMPTY: Rope = (0,)

# A straight-line program: each row lists letters and the numbers of earlier rows; the last row is the word.
CompressedWord = tuple[tuple[str | int, ...], ...]

PRINTABLE_LENGTH = 1_000_000  # longer words and runs are given compressed, or by their length


def leaf(item: object) -> Rope:
    return (1, item)


def join(left: Rope, right: Rope) -> Rope:
    if not left[0]:
        return right
    return (left[0] + right[0], left, right) if right[0] else left


def rope_of(sequence: Iterable[object]) -> Rope:
    return reduce(join, map(leaf, sequence), EMPTY)


def length(rope: Rope) -> int:
    size: int = rope[0]
    return size


def items(rope: Rope) -> Iterator[Any]:
    pending = [rope]
    while pending:
        part = pending.pop()
        if len(part) == 3:
            pending += (part[2], part[1])
        elif part[0]:
            yield part[1]


def compress(rope: Rope, name: Callable[[Any], str]) -> CompressedWord:
    """The rope as a straight-line program, in which only the parts used twice get a row of their own."""
    uses: dict[int, int] = {}
    order: list[Rope] = []
    pending = [(rope, False)]
    while pending:
        part, finished = pending.pop()
        if finished:
            order.append(part)
        elif len(part) == 3:
            uses[id(part)] = uses.get(id(part), 0) + 1
            if uses[id(part)] == 1:
                pending += ((part, True), (part[2], False), (part[1], False))
    numbers: dict[int, int] = {}

    def row(root: Rope) -> Iterator[str | int]:
        parts = [root]
        while parts:
            part = parts.pop()
            if id(part) in numbers:
                yield numbers[id(part)]
            elif len(part) == 3:
                parts += (part[2], part[1])
            elif part[0]:
                yield name(part[1])

    rows: list[tuple[str | int, ...]] = []
    for part in [*(part for part in order if uses[id(part)] > 1), rope]:
        rows.append(tuple(row(part)))
        numbers[id(part)] = len(rows) - 1
    return tuple(rows)
