"""What the methods for inclusion establish, and the replay of their words."""

from collections.abc import Generator, Iterator
from contextlib import contextmanager
from functools import reduce
from typing import NamedTuple

from hdpda.automata.errors import InternalError
from hdpda.automata.membership import accepting_run
from hdpda.automata.model import Automaton, Word
from hdpda.automata.ropes import EMPTY, Rope, join, leaf
from hdpda.certificates.documents import InvalidCertificate


class Finding(NamedTuple):
    """What is known of one inclusion."""

    holds: bool | None
    method: str
    word: Rope | None = None  # of letters; in the smaller language alone
    cleared: int | None = None  # no such word is this short
    notes: tuple[str, ...] = ()


# Yields what is known so far, so that two inclusions can take turns, and returns the last word on it.
Inquiry = Generator[Finding, None, Finding]


def rope_of(word: Word) -> Rope:
    return reduce(join, map(leaf, word), EMPTY)


def separates(word: Word, smaller: Automaton, bigger: Automaton) -> bool:
    """By exact membership."""
    return accepting_run(bigger, word) is None and accepting_run(smaller, word) is not None


def replay(word: Word, smaller: Automaton, bigger: Automaton) -> None:
    if not separates(word, smaller, bigger):
        raise InternalError(f"the word {smaller.spell(word[:100])} fails its replay")


@contextmanager
def checking() -> Iterator[None]:
    """Our own evidence must pass."""
    try:
        yield
    except InvalidCertificate as error:
        raise InternalError(f"the evidence fails its check ({error})") from error
