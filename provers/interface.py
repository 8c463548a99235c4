"""What a way of proving or refuting history-determinism looks like to the portfolio."""

from abc import ABC, abstractmethod

from hdpda.provers.answer import CheckAnswer
from hdpda.provers.task import Task


class Prover(ABC):
    """One method at work on one task. It may keep what it has learnt from one turn to the next."""

    def __init__(self, task: Task) -> None:
        self.task = task

    def applies(self) -> bool:
        """Asked once, before its first turn."""
        return True

    @abstractmethod
    def work(self, effort: float) -> CheckAnswer | None:
        """A verdict from `task.proved`, which has the evidence checked; or None, or `unknown` with notes.

        Either ends its turns. To get another with more effort, it raises `TooLargeError`. Effort counts
        work, not seconds, so that the same method answers on every run.
        """

    def annotate(self, known: CheckAnswer) -> CheckAnswer:
        """The `unknown` so far, with what this method has established."""
        return known
