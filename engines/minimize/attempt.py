"""One bounded attempt at one case of one shape: guess an automaton, let the challenger refute it, repeat."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

from hdpda.automata.errors import InternalError
from hdpda.automata.model import Automaton, Word
from hdpda.certificates.documents import Document
from hdpda.certificates.sizes.refutations import Case, Loss, all_fail, fails, formula_of, judged_on, packed
from hdpda.encoder.minimize.formula import Problem
from hdpda.encoder.minimize.space import Model, Shape
from hdpda.encoder.minimize.target import Target
from hdpda.engines.aids import AIDS
from hdpda.engines.minimize.pruning import drop_while
from hdpda.engines.minimize.trials import Examiner, Prover, Trial
from hdpda.solvers.drat import ProvingSolver, check_refutation
from hdpda.solvers.sat import SOLVERS, sat_solver

# Effort is counted in conflicts, so that the same question takes the same course on every machine.
_FIRST_SLICE = 500
_ROUND = 50
_GAME = 20
_SHORT_SILENCES = (0, 1, 2)  # tried first for `any`, since words find automata much sooner than losses do


@dataclass(frozen=True, kw_only=True)
class Result:
    """The case with what was learnt. It has a proof, or there is an automaton, or the effort is spent."""

    case: Case
    automaton: Automaton | None = None
    evidence: Document | None = None
    agrees_up_to: int | None = None  # set if the automaton is only known to agree on words this short
    search_seconds: float = 0.0
    check_seconds: float = 0.0


@dataclass(frozen=True)
class Attempt:
    problem: Problem
    shape: Shape
    shared: tuple[Word, ...]
    case: Case
    effort: int
    solver: str = SOLVERS[0]
    prove: Prover | None = None

    def __call__(self) -> Result:
        started = time.process_time()
        result = self._in_narrower_models() or _Loop(self, self.problem).run()
        return replace(result, search_seconds=time.process_time() - started - result.check_seconds)

    def _in_narrower_models(self) -> Result | None:
        for model in self._narrower_models():
            narrower = replace(self.problem, model=model)
            attempt = replace(self, problem=narrower, case=Case(), effort=self.effort // 4)
            result = _Loop(attempt, self.problem).run(prove=False)
            if result.automaton is not None and result.agrees_up_to is None:
                return replace(result, case=self.case)
        return None

    def _narrower_models(self) -> list[Model]:
        """A DPDA without ε-moves comes first for a general target, since it is the easiest to prove right."""
        model = self.problem.model
        is_general = not isinstance(self.problem.target, Target)
        simplest = Model("dvpa" if model.visibly else "dpda")
        models = [simplest] * (is_general and model != simplest and not self.case.cube)
        if self.problem.silence(self.shape) is None:
            models += [replace(model, epsilon=epsilon) for epsilon in _SHORT_SILENCES]
        return list(dict.fromkeys(models))


class _Loop:
    def __init__(self, attempt: Attempt, asked: Problem) -> None:
        """The attempt may be in a narrower model than the one that an automaton is `asked` to be in."""
        self._problem, self._case, self._effort = attempt.problem, attempt.case, attempt.effort
        self._shared = attempt.shared
        self._silence = attempt.problem.silence(attempt.shape)
        self._examiner = Examiner(attempt.problem, asked, self._silence, attempt.prove)
        self._encoding = formula_of(attempt.problem, attempt.shape, attempt.shared, attempt.case)
        formula = self._encoding.formula
        self._solver = (
            ProvingSolver(formula) if attempt.solver == SOLVERS[0] else sat_solver(formula, attempt.solver)
        )

    def run(self, *, prove: bool = True) -> Result:
        while satisfiable := self._solve():
            chosen = self._encoding.candidate(self._solver.model())
            trial = self._examiner.trial(self._encoding.space.automaton(chosen))
            if trial.holds is not False:
                return Result(
                    case=self._case,
                    automaton=trial.automaton,
                    evidence=trial.evidence,
                    agrees_up_to=trial.length,
                )
            self._learn(trial, chosen)
        if satisfiable is None or not prove:
            return Result(case=self._case)
        return self._proved()

    def _solve(self) -> bool | None:
        """None once the effort is spent. Solvers do not tell how much of a slice they used."""
        conflicts = _FIRST_SLICE
        while self._effort > 0:
            outcome = self._solver.try_solve((), min(conflicts, max(self._effort, _FIRST_SLICE)))
            if outcome is not None:
                self._effort -= _ROUND if conflicts == _FIRST_SLICE else conflicts // 2
                return outcome
            self._effort -= conflicts
            conflicts *= 2
        return None

    def _learn(self, trial: Trial, chosen: set[int]) -> None:
        target, words = self._problem.target, trial.words
        is_exact = isinstance(target, Target)
        if self._silence is not None or not (is_exact or all(map(target.accepts, words))):
            self._learn_words(words)
            return
        if not is_exact:
            self._case = replace(self._case, words=tuple(dict.fromkeys((*self._case.words, *words))))
        lacking = [part for part in self._encoding.space.variables if part not in chosen]
        self._learn_loss(lacking, None if self._problem.model.resolved else words[0], words)

    def _learn_words(self, words: Sequence[Word]) -> None:
        before = len(self._encoding.formula.clauses)
        for word in words:
            self._encoding.add_word(word)
        known = {*self._shared, *self._case.words}
        if len(self._encoding.formula.clauses) == before or known.issuperset(words):
            raise InternalError("a candidate fails on words that the formula makes it serve")
        self._case = replace(self._case, words=(*self._case.words, *words))

    def _learn_loss(self, lacking: list[int], word: Word | None, words: Sequence[Word]) -> None:
        """Give the loser all that it can have and still lose, so that the loss rules out more."""
        judged = judged_on(self._problem, words)

        def still_fails(fewer: Sequence[int]) -> bool:
            self._effort -= _GAME
            return fails(judged, self._encoding.space, Loss(tuple(fewer), word), AIDS)

        loss = Loss(tuple(drop_while(lacking, still_fails)), word)
        self._encoding.add_loss(loss.lacking)
        self._case = replace(self._case, losses=(*self._case.losses, loss))

    def _proved(self) -> Result:
        encoding, solver = self._encoding, self._solver
        if not isinstance(solver, ProvingSolver):
            solver = ProvingSolver(encoding.formula)
            solver.solve()
        proof = solver.binary_proof()
        del self._solver, solver  # the checker needs the memory
        started = time.process_time()
        if not check_refutation(encoding.formula, proof):
            raise InternalError("the solver's refutation of a shape fails its check")
        if not all_fail(self._problem, encoding.space, self._shared, self._case, AIDS):
            raise InternalError("a loss fails its check")
        case = replace(self._case, proof=packed(proof))
        return Result(case=case, check_seconds=time.process_time() - started)
