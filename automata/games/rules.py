"""Pushdown games, as solvers and checkers see them.

A position is a control and a stack. In one round the *attacker* picks a challenge, the *defender* one of
its answers, and the attacker one of that answer's steps. Whoever cannot pick has lost. An endless play
goes to the defender, unless from some point on it stays in *silent* controls.

Controls and stack symbols are built from integers and tuples alone, so that certificates can store them.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from hdpda.automata.model import BOTTOM

Control = Any
Symbol = Any
Step = tuple[Control, tuple[Symbol, ...]]  # the next control, and at most two symbols to replace the top
Answer = Sequence[Step]
Challenge = Sequence[Answer]

ATTACKER_WINS: Sequence[Challenge] = ((),)  # a challenge without an answer


class Game(ABC):
    start: Control
    bottom: Symbol = BOTTOM  # the stack at the start; never popped or pushed

    @abstractmethod
    def challenges(self, control: Control, top: Symbol) -> Sequence[Challenge]:
        """The round played at this position. List first the answers most likely to be good."""

    def is_silent(self, control: Control) -> bool:
        """Whether the defender must leave this control behind, as she must end a sequence of ε-moves.

        A silent control has one challenge, and each answer one step. While a play stays silent, it may
        not pop what it has pushed: such detours are to be offered as single steps.
        """
        return False
