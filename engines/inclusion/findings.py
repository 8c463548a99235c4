"""What the methods for inclusion are given, what they establish, and the replay of their words."""

import math
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import NamedTuple

from hdpda.automata.classes import is_deterministic
from hdpda.automata.errors import InternalError
from hdpda.automata.model import Automaton, Word
from hdpda.automata.runs.ropes import Rope, items, length
from hdpda.certificates.documents import Document
from hdpda.certificates.languages.evidence import rope_to_json
from hdpda.certificates.languages.refutations import REPLAYED_IN_FULL, separates

ANTICHAINS, SIMULATION = "antichains", "simulation"
MODEST_GAME = 2_000_000  # gates; a larger game waits until the search for a word has ended


@dataclass(frozen=True, kw_only=True)
class Settings:
    assume_hd: bool = False
    length: int | None = None
    effort: float = math.inf  # for each method that may take exponential time, in gates of a game
    bigger_name: str = "B"  # in notes
    is_proved_hd: Callable[[Automaton], bool] = is_deterministic


class Finding(NamedTuple):
    """What is known of one inclusion. A method checks what it found before it says that it holds or not."""

    holds: bool | None
    method: str
    word: Rope | None = None  # of letters; in the smaller language alone
    cleared: int | None = None  # no such word is this short
    notes: tuple[str, ...] = ()
    # Unless `holds` is None: writes what `certificates.languages.comparisons` checks, which may be large.
    write: Callable[[], Document] | None = None

    def evidence(self) -> Document:
        assert self.write is not None
        return self.write()


# Yields what is known so far, so that two inclusions can take turns, and returns the last word on it.
Inquiry = Generator[Finding, None, Finding]


def proved(method: str, proof: str, parts: Callable[[], Document]) -> Finding:
    """`proof` names the check, and `parts` writes what it reads."""
    return Finding(True, method, write=lambda: {"proof": proof, **parts()})


def refuted(method: str, word: Rope, smaller: Automaton) -> Finding:
    """For a word that membership shows to separate."""

    def write() -> Document:
        name = smaller.letters.__getitem__
        if length(word) > REPLAYED_IN_FULL:
            return {"refutation": "word", "rope": rope_to_json(word, name)}
        return {"refutation": "word", "word": list(map(name, items(word)))}

    return Finding(False, method, word, write=write)


def outcome(inquiry: Inquiry) -> Finding:
    try:
        while True:
            next(inquiry)
    except StopIteration as end:
        finding: Finding = end.value
        return finding


def with_shortcut(inquiry: Inquiry, prove: Callable[[], Finding | None]) -> Inquiry:
    """Try a proof that cannot stop early, once the first turn has found no short word."""
    try:
        yield next(inquiry)
    except StopIteration as end:
        finding: Finding = end.value
        return finding
    return prove() or (yield from inquiry)


def replay(word: Word, smaller: Automaton, bigger: Automaton) -> None:
    if not separates(word, smaller, bigger):
        raise InternalError(f"the word {smaller.spell(word[:100])} fails its replay")
