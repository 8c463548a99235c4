"""The question `minimize`."""

import os
from dataclasses import dataclass

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.certificates.documents import checking
from hdpda.certificates.sizes.problem import asked_shape, model_of, target_of
from hdpda.certificates.sizes.stand_in import stand_in
from hdpda.encoder.minimize import formula
from hdpda.encoder.minimize.space import Epsilon, Model, Shape
from hdpda.engines.games.solve import solve
from hdpda.engines.minimize.checkpoint import Checkpoint
from hdpda.engines.minimize.ledger import Ledger
from hdpda.engines.minimize.search import Search
from hdpda.formats.text import FilePath, check_writable
from hdpda.questions.minimize.answer import MinimizeAnswer
from hdpda.questions.minimize.bounds import (
    construct,
    cut_by_rotation,
    reduction_of,
    refuse_if_outside_the_class,
)
from hdpda.questions.minimize.proving import prove
from hdpda.questions.minimize.summary import answer_of
from hdpda.runtime.answer import answer_within, cut_short
from hdpda.runtime.limits import LimitReached
from hdpda.runtime.pools import open_pool
from hdpda.runtime.progress import report
from hdpda.solvers.sat import SOLVERS

TIMEOUT = 600.0
ENCODINGS = ("tuned", "plain")


def minimize(
    automaton: Automaton | str,
    *,
    automaton_class: str = "hd",
    epsilon: Epsilon = 0,
    states: int | None = None,
    symbols: int | None = None,
    solver: str = SOLVERS[0],
    encoding: str = ENCODINGS[0],
    symmetry_breaking: bool = True,
    rotation_cut: bool = True,
    construction: bool = True,
    jobs: int = 1,
    scheduler: str | None = None,
    checkpoint: FilePath | None = None,
    timeout: float | None = TIMEOUT,
    max_memory: float | None = None,
) -> MinimizeAnswer:
    """The least states + stack symbols with which the class accepts this language, or one shape's answer.

    The language is that of any automaton, or a string in block notation. `epsilon` is how many ε-moves a
    run may need before a letter, or "any". At a limit, the answer has the bounds proved so far.

    >>> import hdpda
    >>> answer = hdpda.minimize(hdpda.catalogue("L_3"), automaton_class="dpda")
    >>> answer.verdict, answer.upper
    ('optimal', 5)
    >>> hdpda.minimize(hdpda.catalogue("L_3"), states=2, symbols=2).verdict
    'none'
    >>> hdpda.minimize("a^n b^n #", automaton_class="dpda").upper
    4
    """
    for option, value, choices in (("--solver", solver, SOLVERS), ("--encoding", encoding, ENCODINGS)):
        if value not in choices:
            raise InputError(f"{option} is `{value}`; choose one of {', '.join(choices)}")
    if checkpoint is not None:
        check_writable(checkpoint)
    plain = encoding == "plain"
    work = _Work(
        automaton=automaton,
        model=model_of(automaton_class, epsilon),
        shape=asked_shape(states, symbols),
        solver=solver,
        plain=plain,
        symmetry=symmetry_breaking and not plain,
        rotation_cut=rotation_cut,
        construction=construction,
        jobs=jobs,
        scheduler=scheduler,
        checkpoint=None if checkpoint is None else os.fspath(checkpoint),
    )
    return answer_within(MinimizeAnswer, work, timeout, max_memory)


@dataclass(frozen=True, kw_only=True)
class _Work:
    automaton: Automaton | str
    model: Model
    shape: Shape | None
    solver: str
    plain: bool
    symmetry: bool
    rotation_cut: bool
    construction: bool
    jobs: int
    scheduler: str | None
    checkpoint: str | None

    def __call__(self) -> MinimizeAnswer:
        lower = 1 if self.shape is None else None
        report(MinimizeAnswer(automaton_class=self.model.name, epsilon=self.model.epsilon, lower=lower))
        checkpoint = None if self.checkpoint is None else Checkpoint(self.checkpoint)
        if checkpoint is not None and checkpoint.resumes:
            reduction, subject = checkpoint.stand_in(self.automaton)
        else:
            reduction = reduction_of(self.automaton) if self.construction else None
            with checking("the evidence for a reduction"):
                subject = stand_in(self.automaton, reduction)
        encoding = formula.ENCODINGS[-1] if checkpoint is None else checkpoint.encoding
        target = target_of(subject, self.model, solve, encoding)
        problem = formula.Problem(target, self.model, self.symmetry, self.plain, encoding)
        ledger = Ledger(problem, self.shape, reduction)
        if checkpoint is not None:
            checkpoint.restore(ledger)
        if isinstance(subject, str) and self.shape is None:
            refuse_if_outside_the_class(subject, self.model)
        with open_pool(self.jobs, self.scheduler) as pool:
            for _ in construct(ledger, subject) if self.construction else ():
                report(answer_of(ledger))
            if self.rotation_cut and not ledger.settled:
                cut_by_rotation(ledger)
            try:
                for news in Search(ledger, pool, self.solver, prove, self.construction).run():
                    if news and checkpoint is not None:
                        checkpoint.save(ledger)
                    report(answer_of(ledger))
            except LimitReached as reached:  # the system killed an attempt, for want of memory
                return cut_short(answer_of(ledger), reached)
        return answer_of(ledger)
