"""What a search for one form of invariant looks like."""

from abc import ABC, abstractmethod

from hdpda.automata.duels.duel import DuelGame
from hdpda.certificates.duels.invariant import Invariant


class GameLost(Exception):
    """He wins the duel on real stacks, so no form has an invariant. That alone is no verdict."""


class Finder(ABC):
    def __init__(self, game: DuelGame) -> None:
        self.game = game

    @abstractmethod
    def work(self, effort: float) -> Invariant | None:
        """An unchecked invariant, or None to give up. Raises `TooLargeError` to go on with more effort."""
