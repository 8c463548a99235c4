"""What a search has established, and what it has left to do."""

from dataclasses import dataclass, field
from typing import NamedTuple

from hdpda.automata.errors import InternalError
from hdpda.automata.model import Automaton, Word
from hdpda.certificates.documents import Document
from hdpda.certificates.sizes.judge import as_stored, fault
from hdpda.certificates.sizes.refutations import Case, Refutation, exclusion, lower_bound
from hdpda.encoder.minimize.formula import Problem
from hdpda.encoder.minimize.space import Shape
from hdpda.engines.aids import AIDS


class Task(NamedTuple):
    case: Case
    effort: int  # for its next attempt


@dataclass
class Inquiry:
    """The work on one shape. The cubes of `tasks` and `refuted` together always cover it."""

    shape: Shape
    words: tuple[Word, ...] = ()  # shared by the cases, once there are several
    tasks: list[Task] = field(default_factory=list)
    refuted: list[Case] = field(default_factory=list)
    spent: int = 0
    running: list[Task] = field(default_factory=list)
    candidate: Automaton | None = None
    agrees_up_to: int | None = None

    def refutation(self) -> Refutation:
        return Refutation(self.shape, self.words, tuple(sorted(self.refuted, key=lambda case: case.cube)))


class Ledger:
    def __init__(
        self, problem: Problem, asked: Shape | None, reduction: list[Document] | None = None
    ) -> None:
        self.reduction = reduction  # from the subject to the automaton that the problem is about
        self.problem = problem
        self.asked = asked
        self.inquiries: dict[Shape, Inquiry] = {}
        self.packings: dict[Shape, int] = {}  # how many have failed
        self.rotation: Document | None = None
        self.best: Automaton | None = None
        self.evidence: Document | None = None  # for the best automaton, if the target is general
        self.best_method: str | None = None
        self.search_seconds = self.check_seconds = 0.0

    @property
    def least_modes(self) -> int:
        return 0 if self.rotation is None else int(self.rotation["modes"])

    @property
    def refuted(self) -> list[Shape]:
        return sorted(shape for shape, inquiry in self.inquiries.items() if not inquiry.tasks)

    @property
    def lower(self) -> int:
        return lower_bound(self.least_modes, self.refuted)

    @property
    def settled(self) -> bool:
        if self.asked is not None:
            return not self.matters(self.asked)
        return self.best is not None and self.best.size == self.lower

    def exclusion(self, shape: Shape) -> str | None:
        return exclusion(shape, self.least_modes, self.refuted)

    def matters(self, shape: Shape) -> bool:
        """Whether an answer for this shape would tell something new."""
        beaten = self.best is not None and (self.asked is not None or self.best.size <= shape.size)
        return not beaten and not self.exclusion(shape)

    def propose(self, automaton: Automaton, method: str, evidence: Document | None = None) -> str | None:
        """Keep the automaton if it is right, or say why not. Every upper bound is checked here."""
        checked = automaton if evidence is None else as_stored(self.problem, automaton)
        failure = fault(self.problem, checked, AIDS, evidence)
        if failure is None and (self.best is None or automaton.size <= self.best.size):
            self.best, self.best_method, self.evidence = automaton, method, evidence
        return failure

    def accept(self, automaton: Automaton, method: str, evidence: Document | None = None) -> None:
        failure = self.propose(automaton, method, evidence)
        if failure is not None:
            raise InternalError(f"an automaton that was found fails its check: {failure}")
