"""What some checkers are lent, since their certificates leave out what is quick to find again."""

from collections.abc import Callable
from dataclasses import dataclass

from hdpda.automata.games.rules import Game
from hdpda.automata.model import Automaton
from hdpda.certificates.documents import Document
from hdpda.certificates.games.strategies import Strategy

Solve = Callable[[Game], Strategy]


@dataclass(frozen=True)
class Aids:
    """A checker checks what a search returns, so a wrong one can fail a certificate but never pass one."""

    solve: Solve
    compare: Callable[[Automaton, Automaton], Document | None]  # evidence on an inclusion, if it is settled
    replay: Callable[[Automaton, Document, "Aids"], None]  # the checker, for a certificate within another
