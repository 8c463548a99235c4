"""The least sizes of one small target as a PDA, an HD-PDA and a DPDA, all without ε-moves.

Without ε-moves a DPDA is HD, so a shape that holds no automaton of one class holds none of the next. That,
and attempts in this very process, make it much quicker than three calls of `minimize`. Every proof is
checked as there, and the effort is counted in conflicts.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from hdpda.automata.errors import InputError
from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.model import Automaton
from hdpda.certificates.sizes.problem import target_of
from hdpda.certificates.sizes.refutations import Case, exclusion, lower_bound
from hdpda.encoder.minimize.formula import Problem
from hdpda.encoder.minimize.space import Model, Shape, shapes_of_size
from hdpda.engines.games.solve import solve
from hdpda.engines.minimize.attempt import Attempt
from hdpda.engines.minimize.constructions import proposals
from hdpda.engines.minimize.ledger import Ledger
from hdpda.engines.minimize.words import first_words
from hdpda.questions.minimize.bounds import construct
from hdpda.questions.minimize.proving import prove
from hdpda.runtime.answer import DEFAULT_TIMEOUT, Answer, answer_within
from hdpda.runtime.progress import report

CLASSES = ("pda", "hd", "dpda")

_FIRST_SIZE = 3  # its shapes are still quick, and refuting them settles the smaller ones


@dataclass(frozen=True, kw_only=True)
class SizesAnswer(Answer):
    """`optimal` if each class has its size. One that is open has its bounds instead."""

    dpda: int | None = None
    dpda_from: int | None = None
    dpda_to: int | None = None
    hd: int | None = None
    hd_from: int | None = None
    hd_to: int | None = None
    pda: int | None = None
    pda_from: int | None = None
    pda_to: int | None = None


def least_sizes(
    automaton: Automaton | str,
    *,
    first: str = CLASSES[0],
    effort: int = 20_000,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_memory: float | None = None,
) -> SizesAnswer:
    """The classes before `first` are left out. `effort` is that for each shape."""
    if first not in CLASSES:
        raise InputError(f"--first is `{first}`; choose one of {', '.join(CLASSES)}")
    job = partial(_least_sizes, automaton, CLASSES[CLASSES.index(first) :], effort)
    return answer_within(SizesAnswer, job, timeout, max_memory)


def _least_sizes(subject: Automaton | str, classes: tuple[str, ...], effort: int) -> SizesAnswer:
    target, refuted = target_of(subject, Model("pda"), solve), list[Shape]()
    bounds: dict[str, tuple[int, int | None]] = {}
    for name in classes:
        for upper in _upper_bounds(Ledger(Problem(target, Model(name)), None), subject, refuted, effort):
            bounds[name] = lower_bound(0, refuted), upper
            report(answer := _answer(bounds))
    return (
        answer
        if any(getattr(answer, name) is None for name in classes)
        else replace(answer, verdict="optimal")
    )


def _upper_bounds(
    ledger: Ledger, subject: Automaton | str, refuted: list[Shape], effort: int
) -> Iterator[int | None]:
    """One before each attempt, and one at the end. It adds to `refuted`, and gives up past an open size."""
    problem, source = ledger.problem, ledger.problem.target.source
    if isinstance(source, Dfa):
        for proposal in proposals(problem, None, None):
            if ledger.best is None or proposal.size < ledger.best.size:
                ledger.propose(proposal, "construction")
    else:
        list(construct(ledger, subject))
    tried = set()
    while True:
        yield None if ledger.best is None else ledger.best.size
        sizes = (
            _FIRST_SIZE,
            *range(_FIRST_SIZE - 1, 0, -1),
            *range(_FIRST_SIZE + 1, lower_bound(0, refuted) + 2),
        )
        shapes = (shape for size in sizes for shape in reversed(shapes_of_size(size)) if shape not in tried)
        shape = next(
            (each for each in shapes if ledger.matters(each) and not exclusion(each, 0, refuted)), None
        )
        if shape is None:
            return
        tried.add(shape)
        result = Attempt(problem, shape, (), Case(words=first_words(problem, shape)), effort, prove=prove)()
        if result.case.proof is not None:
            refuted.append(shape)
        elif result.automaton is not None and result.agrees_up_to is None:
            ledger.accept(result.automaton, "sat", result.evidence)


def _answer(bounds: dict[str, tuple[int, int | None]]) -> SizesAnswer:
    figures: dict[str, Any] = {}
    for place, (name, (lower, _)) in enumerate(bounds.items()):
        upper = min(filter(None, [upper for _, upper in bounds.values()][place:]), default=None)
        figures |= {name: upper} if lower == upper else {f"{name}_from": lower, f"{name}_to": upper}
    return SizesAnswer(method="sat", **figures)
