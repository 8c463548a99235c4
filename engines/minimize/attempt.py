"""One bounded attempt at one case of one shape: guess an automaton, let the challenger refute it, repeat."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

from hdpda.automata.errors import InternalError
from hdpda.automata.model import Automaton, Word
from hdpda.certificates.sizes.judge import coverage
from hdpda.certificates.sizes.refutations import Case, Loss, fails, formula_of, packed
from hdpda.encoder.minimize.formula import Problem
from hdpda.encoder.minimize.space import Shape
from hdpda.engines.aids import AIDS
from hdpda.engines.minimize.pruning import drop_while, pruned
from hdpda.engines.minimize.words import Challenger
from hdpda.solvers.drat import ProvingSolver, check_refutation, refutation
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

    def __call__(self) -> Result:
        started = time.process_time()
        result = self._with_short_silences() or _Loop(self).run()
        return replace(result, search_seconds=time.process_time() - started - result.check_seconds)

    def _with_short_silences(self) -> Result | None:
        for epsilon in _SHORT_SILENCES if self.problem.silence(self.shape) is None else ():
            problem = replace(self.problem, model=replace(self.problem.model, epsilon=epsilon))
            narrower = replace(self, problem=problem, case=Case(), effort=self.effort // 4)
            result = _Loop(narrower).run(prove=False)
            if result.automaton is not None and result.agrees_up_to is None:
                return replace(result, case=self.case, automaton=pruned(self.problem, result.automaton))
        return None


class _Loop:
    def __init__(self, attempt: Attempt) -> None:
        self._problem, self._case, self._effort = attempt.problem, attempt.case, attempt.effort
        self._silence = attempt.problem.silence(attempt.shape)
        self._encoding = formula_of(attempt.problem, attempt.shape, attempt.shared, attempt.case)
        formula = self._encoding.formula
        self._solver = (
            ProvingSolver(formula) if attempt.solver == SOLVERS[0] else sat_solver(formula, attempt.solver)
        )

    def run(self, *, prove: bool = True) -> Result:
        space = self._encoding.space
        while satisfiable := self._solve():
            chosen = self._encoding.candidate(self._solver.model())
            candidate = space.automaton(chosen)
            served = coverage(self._problem, candidate, AIDS)
            if served.holds:
                return Result(case=self._case, automaton=pruned(self._problem, candidate))
            if served.holds is None:
                return Result(case=self._case, automaton=candidate, agrees_up_to=served.length)
            if self._silence is None:
                self._learn_loss([part for part in space.variables if part not in chosen], served.missing)
            elif served.missing is not None:
                self._learn_words([served.missing])
            else:
                trailing = self._problem.model.trailing
                challenger = Challenger(candidate, self._problem.target, self._silence, trailing)
                self._learn_words(challenger.winning_words())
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

    def _learn_words(self, words: Sequence[Word]) -> None:
        before = self._encoding.longest_cube
        for word in words:
            self._encoding.add_word(word)
        if self._encoding.longest_cube == before:
            raise InternalError("a candidate loses on words that the formula makes it serve")
        self._case = replace(self._case, words=(*self._case.words, *words))

    def _learn_loss(self, lacking: list[int], word: Word | None) -> None:
        """Give the loser all that it can have and still lose, so that the loss rules out more."""

        def still_fails(fewer: Sequence[int]) -> bool:
            self._effort -= _GAME
            return fails(self._problem, self._encoding.space, Loss(tuple(fewer), word), AIDS)

        loss = Loss(tuple(drop_while(lacking, still_fails)), word)
        self._encoding.add_loss(loss.lacking)
        self._case = replace(self._case, losses=(*self._case.losses, loss))

    def _proved(self) -> Result:
        encoding, solver = self._encoding, self._solver
        proof = solver.proof() if isinstance(solver, ProvingSolver) else refutation(encoding.formula)
        del self._solver, solver  # the checker needs the memory
        started = time.process_time()
        if proof is None or not check_refutation(encoding.formula, proof):
            raise InternalError("the solver's refutation of a shape fails its check")
        if not all(
            fails(self._problem, encoding.space, loss, AIDS, checked=True) for loss in self._case.losses
        ):
            raise InternalError("a loss fails its check")
        case = replace(self._case, proof=packed(proof))
        return Result(case=case, check_seconds=time.process_time() - started)
