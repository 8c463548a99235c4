"""What the forms of a set of positions have in common."""

from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any, ClassVar, Self

from hdpda.automata.duels.duel import Control, DuelGame
from hdpda.certificates.documents import Document, typed


class Invariant(ABC):
    """A set of positions that holds the start, and in which each challenge has an answer that stays in it."""

    form: ClassVar[str]

    @abstractmethod
    def check(self, game: DuelGame) -> None:
        """Raises `InvalidCertificate` unless that is so, or `SolverGaveUp` if it cannot tell."""

    @abstractmethod
    def to_json(self) -> Document: ...

    @classmethod
    @abstractmethod
    def from_json(cls, document: Document) -> Self: ...

    # A resolver keeps a *label* on each cell of its stack, and reads its options off the topmost.

    @property
    @abstractmethod
    def ground(self) -> Hashable:
        """The label of the empty stack."""

    @abstractmethod
    def label(self, below: Any, symbol: int) -> Hashable: ...

    @abstractmethod
    def holds(self, control: Control, label: Any) -> bool:
        """Whether the set has this solo control with a stack of this label."""


def numbers(value: object) -> tuple[int, ...]:
    return tuple(typed(number, int) for number in typed(value, list))
