"""What some checkers are lent, since their certificates leave out what is quick to find again."""

from collections.abc import Callable
from dataclasses import dataclass

from hdpda.automata.games.rules import Game
from hdpda.automata.model import Automaton, Word
from hdpda.certificates.documents import Document
from hdpda.certificates.games.strategies import Strategy

Solve = Callable[[Game], Strategy]


@dataclass(frozen=True)
class Aids:
    """A checker checks what `solve` returns, so a wrong one can fail a certificate but never pass one."""

    solve: Solve
    word_only_in: Callable[[Automaton, Automaton], Word | None]  # of two VPAs; its evidence is checked
    replay: Callable[[Automaton, Document, "Aids"], None]  # the checker, for a certificate within another
