"""What the methods for inclusion establish, and the replay of their words."""

from collections.abc import Callable, Generator
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

from hdpda.automata.errors import InternalError, TooLargeError
from hdpda.automata.languages.long_words import accepts_long_word
from hdpda.automata.model import Automaton, Word
from hdpda.automata.runs.membership import accepting_run
from hdpda.automata.runs.ropes import EMPTY, PRINTABLE_LENGTH, Rope, items, join, leaf, length

REPLAYED_IN_FULL = 1_000  # letters; membership can take cubic time, so longer words are checked as ropes


class Finding(NamedTuple):
    """What is known of one inclusion."""

    holds: bool | None
    method: str
    word: Rope | None = None  # of letters; in the smaller language alone
    cleared: int | None = None  # no such word is this short
    notes: tuple[str, ...] = ()


# Yields what is known so far, so that two inclusions can take turns, and returns the last word on it.
Inquiry = Generator[Finding, None, Finding]


def outcome(inquiry: Inquiry) -> Finding:
    try:
        while True:
            next(inquiry)
    except StopIteration as end:
        finding: Finding = end.value
        return finding


def with_shortcut(inquiry: Inquiry, method: str, proves: Callable[[], bool]) -> Inquiry:
    """Try a proof that cannot stop early, once the first turn has found no short word."""
    try:
        yield next(inquiry)
    except StopIteration as end:
        finding: Finding = end.value
        return finding
    return Finding(True, method) if proves() else (yield from inquiry)


def rope_of(word: Word) -> Rope:
    return reduce(join, map(leaf, word), EMPTY)


def separates(word: Word, smaller: Automaton, bigger: Automaton) -> bool:
    """By exact membership."""
    return accepting_run(bigger, word) is None and accepting_run(smaller, word) is not None


def is_shown_to_separate(word: Rope, smaller: Automaton, bigger: Automaton) -> bool:
    """Likewise, for a candidate of any length. False also if it is too hard to tell."""
    if length(word) > REPLAYED_IN_FULL:
        with suppress(TooLargeError):
            return not accepts_long_word(bigger, word) and accepts_long_word(smaller, word)
    return length(word) <= PRINTABLE_LENGTH and separates(tuple(items(word)), smaller, bigger)


def replay(word: Word, smaller: Automaton, bigger: Automaton) -> None:
    if not separates(word, smaller, bigger):
        raise InternalError(f"the word {smaller.spell(word[:100])} fails its replay")
