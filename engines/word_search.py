"""Search for a word by SAT, one length after another."""

from hdpda.automata.errors import InternalError
from hdpda.automata.model import Word
from hdpda.encoder.runs import WantedWord
from hdpda.solvers.drat import ProvingSolver, check_refutation
from hdpda.solvers.sat import sat_solver

# A modest search gives up at either. Unlike seconds, they end it at the same length on every run.
_MODEST_CONFLICTS = 20_000
_MODEST_CLAUSES = 500_000


class WordSearch:
    def __init__(self, wanted: WantedWord, engine: str = "sat") -> None:
        self.cleared = -1  # no word is this short
        self.gave_up = False
        self._wanted = wanted
        self._solver = ProvingSolver(wanted.formula) if engine == "sat" else sat_solver(wanted.formula, "z3")

    def try_next_length(self, *, modestly: bool = False) -> Word | None:
        """A word that is still to be replayed. Without one, `cleared` has grown or `gave_up` is set."""
        length, formula = self.cleared + 1, self._wanted.formula
        goal = self._wanted.of_length(length)
        found = self._solver.try_solve([goal], _MODEST_CONFLICTS if modestly else None)
        if found:
            return self._wanted.letters.read(self._solver.model(), length)
        if found is not None:
            self.cleared = length
        self.gave_up = found is None or (modestly and len(formula.clauses) > _MODEST_CLAUSES)
        return None

    def confirm_cleared(self) -> None:
        """Check a DRAT proof of all the refutations. This ends the search."""
        formula = self._wanted.formula
        prover = self._solver if isinstance(self._solver, ProvingSolver) else ProvingSolver(formula)
        if prover is not self._solver:
            for length in range(self.cleared + 1):  # far easier than all lengths at once
                prover.solve([self._wanted.of_length(length)])
        formula.add(self._wanted.up_to(self.cleared))
        if prover.solve() or not check_refutation(formula, prover.proof()):
            raise InternalError(f"the proof that no word has up to {self.cleared} letters fails its check")
