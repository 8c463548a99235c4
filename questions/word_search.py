"""Search for a word by SAT, one length after another."""

from hdpda.automata.errors import InputError, InternalError
from hdpda.automata.model import Word
from hdpda.encoder.runs import WantedWord
from hdpda.solvers.drat import check_refutation, refutation
from hdpda.solvers.sat import SOLVERS, sat_solver

# A modest search gives up at either. Unlike seconds, they end it at the same length on every run.
_MODEST_CONFLICTS = 20_000
_MODEST_CLAUSES = 500_000


def check_length(length: int) -> None:
    if type(length) is not int or length < 0:
        raise InputError(f"--length is {length!r}; give a number of letters, 0 or more")


class WordSearch:
    def __init__(self, wanted: WantedWord, solver: str = SOLVERS[0]) -> None:
        self.cleared = -1  # no word is this short
        self.gave_up = False
        self._wanted = wanted
        self._solver = sat_solver(wanted.formula, solver)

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
        """Have the solver's refutations proved again in DRAT, and checked."""
        formula, units = self._wanted.formula, [self._wanted.up_to(self.cleared)]
        proof = refutation(formula, units)
        if proof is None or not check_refutation(formula, proof, units):
            raise InternalError(f"the proof that no word has up to {self.cleared} letters fails its check")
