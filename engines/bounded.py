"""Solve `BoundedResolver` while it grows, and turn a refutation into a small set of words."""

import math
from collections.abc import Sequence
from itertools import islice

from hdpda.automata.errors import InternalError, TooLargeError
from hdpda.automata.languages.word_trees import Trie
from hdpda.automata.model import Word, shortlex
from hdpda.automata.runs.stacks import Stacks
from hdpda.encoder.blame import Blame
from hdpda.encoder.bounded_resolver import BoundedResolver
from hdpda.solvers.sat import SOLVERS, sat_solver

MAX_WORDS = 100_000
_MAX_WORDS_TO_MINIMISE = 500


class BoundedSearch:
    def __init__(self, encoding: BoundedResolver, solver: str) -> None:
        self.encoding = encoding
        self._solver_name = solver
        self._solver = sat_solver(self.encoding.formula, solver)

    def is_served(self, depth: int, budget: float = math.inf) -> bool:
        """Raises `TooLargeError` once the encoding's work passes the budget; a later call goes on."""
        encoding, root = self.encoding, self.encoding.serves(depth)
        encoding.max_work = budget
        false: set[int] = set()
        while True:
            complete = encoding.follow(root, false)
            if not self._solver.solve([root]):
                if complete:
                    raise InternalError("the solver refutes a formula that has a model")
                return False
            if complete:
                return True
            encoding.spend(len(encoding.formula.keys) // 50)
            false = set(range(1, len(encoding.formula.keys) + 1)) - self._solver.model()

    def blamed_words(self, depth: int) -> list[Word] | None:
        """After a refutation: the words of its unsatisfiable core, or None if they are too many."""
        blame = Blame(self.encoding, depth)
        solver = sat_solver(blame.formula, self._solver_name)
        core = list(blame.asked)
        for _ in range(2):  # the core of a core is often smaller
            if solver.solve(core):
                raise InternalError("a refuted formula has a model")
            core = solver.core()
        words = list(islice(blame.words_of(core), MAX_WORDS + 1))
        return sorted(set(words), key=shortlex) if len(words) <= MAX_WORDS else None

    def needed_words(self, depth: int, words: Sequence[Word]) -> list[Word]:
        """After a refutation on the trie of these words: a subset that it needs, longest dropped first."""
        blame = Blame(self.encoding, depth)
        word_of = {blame.word_asks_its_letters(index, word): word for index, word in enumerate(words)}
        solver = sat_solver(blame.formula, self._solver_name)
        kept = list(word_of) if solver.solve(list(word_of)) else solver.core() or list(word_of)[:1]
        for candidate in sorted(kept, reverse=True) if len(kept) <= _MAX_WORDS_TO_MINIMISE else ():
            others = [variable for variable in kept if variable != candidate]
            if 0 < len(others) < len(kept) and not solver.solve(others):
                kept = solver.core() or others[:1]
        return [word_of[variable] for variable in sorted(kept)]


def shrink(stacks: Stacks, words: list[Word], pushes: int, solver: str = SOLVERS[0]) -> list[Word]:
    """Fewer words that no resolver within the budget serves, where that is cheap to find."""
    depth = max(map(len, words))
    search = BoundedSearch(BoundedResolver(stacks, Trie(words), pushes, stacks.automaton.has_epsilon), solver)
    try:
        return words if search.is_served(depth, budget=300_000) else search.needed_words(depth, words)
    except TooLargeError:
        return words
