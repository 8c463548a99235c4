"""What the catalogue knows of an automaton or a family."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from hdpda.automata.model import Automaton


class Setting(NamedTuple):
    """A further number in a family's name, after n."""

    name: str
    values: range
    default: int


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One automaton, or a family if the name ends in `_n`. A family's functions take n, then its settings."""

    name: str
    language: str
    size: str  # states plus stack symbols
    claim: str
    verdict: str | None  # of `check` without the end marker, for every n and seed
    build: Callable[..., Automaton]
    sizes: range = range(0)  # the values of n
    settings: tuple[Setting, ...] = ()
    seeded: bool = False  # `build` takes a seed last
    minimal_dfa: Callable[..., Automaton] | None = None
    largest_dfa: int = 0  # the last n whose DFA is small enough to offer


def between(least: int, most: int) -> range:
    return range(least, most + 1)
