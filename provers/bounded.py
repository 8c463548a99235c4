"""Look for the least depth at which no resolver serves all words."""

import math
from contextlib import suppress
from dataclasses import replace

from hdpda.automata.errors import InternalError, TooLargeError
from hdpda.automata.languages.slices import MAX_LENGTH, SlicedTree, Slices
from hdpda.automata.languages.word_trees import LanguageTree, SymmetricTree, WordTree
from hdpda.automata.runs.symmetry import Symmetry, twins
from hdpda.encoder.bounded_resolver import BoundedResolver
from hdpda.engines.bounded import MAX_WORDS, BoundedSearch, shrink
from hdpda.formats.formulas import dump_formula
from hdpda.provers.answer import CheckAnswer
from hdpda.provers.interface import Prover
from hdpda.provers.task import Task
from hdpda.runtime.progress import report
from hdpda.solvers.sat import SolverGaveUp, solver_of

_FIRST_PUSHES = 2
_MANY_LETTERS = 4  # with fewer, there is little to gain from those that act alike
_WORK_A_RULE = 3
_SLICES_SHARE = 0.5  # of the work so far, where renamings may multiply them
_SMALL_TREE = 3_000  # in work; up to here, one formula for all depths is cheaper than one for each


class BoundedWords(Prover):
    """Resumable, so that it can take turns with the provers. `known` is the answer so far."""

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        engine = "smt" if task.engine == "smt" else "sat"
        self.known = CheckAnswer(method=engine, deterministic=task.deterministic)
        self._engine = engine
        self._solver = solver_of(engine)
        self._depth = int(task.end_marker)  # counts the marker, as the answers do not
        self._last = math.inf if task.depth is None else task.depth + task.end_marker
        self._knows_its_letters = len(task.original.letters) < _MANY_LETTERS
        self._slices_may_explode = False
        self._tree = LanguageTree(task.stacks)
        self._slices = Slices(task.stacks)
        self._sliced_at: int | None = None
        self._search = BoundedSearch(BoundedResolver(task.stacks, self._tree, _FIRST_PUSHES), self._solver)

    def work(self, effort: float) -> CheckAnswer | None:
        """`not-hd`, or None after the last depth. Raises `TooLargeError` once the effort is spent."""
        try:
            return self._deepen(effort)
        except SolverGaveUp:
            self.known = self.known.noting("the solver gave up on the next depth")
            return None

    def _deepen(self, effort: float) -> CheckAnswer | None:
        while self._depth <= self._last:
            if self._is_served(effort):
                if self._depth == self._last or self._depth.bit_count() <= 1:  # leaves a dump at a time-out
                    self._write_dump()
                self.known = replace(self.known, depth=self._depth - self.task.end_marker)
                report(self.known)
                self._depth += 1
                continue
            words = self._search.blamed_words(self._depth)
            if words is None:
                self.known = self.known.noting(
                    f"a refutation one deeper seems to need over {MAX_WORDS} words"
                )
                return None
            encoding = self._search.encoding
            fewer = (
                shrink(self.task.stacks, words, encoding.pushes, self._solver) if len(words) > 2 else words
            )
            answer = self.task.refuted_by(self._engine, fewer)
            if answer is None and fewer != words:  # shrinking may have leant on the budget
                answer = self.task.refuted_by(self._engine, words)
            if answer is not None:
                self._write_dump()
                return answer
            if not encoding.budget_was_hit:
                raise InternalError("a resolver serves the words of an unsatisfiable core")
            self._restart(encoding.tree, 2 * encoding.pushes)
        return None

    def _is_served(self, effort: float) -> bool:
        """Letters that act alike are looked for once the search has cost more than that does."""
        patience = _WORK_A_RULE * len(self.task.automaton.rules)
        if not self._knows_its_letters and patience < effort:
            with suppress(TooLargeError):
                if self._search.encoding.tree is self._tree:  # slices would end at an earlier depth
                    return self._search.is_served(self._depth, patience)
            self._merge_letters()
        self._pick_tree(effort)
        return self._search.is_served(self._depth, effort)

    def _merge_letters(self) -> None:
        """With many that have symbols of their own, slices may spell out every renaming of a word."""
        self._knows_its_letters, stacks = True, self.task.stacks
        symmetry = Symmetry(stacks)
        classes = [letters for letters in symmetry.classes() if symmetry.moved(*letters[:2]) is not None]
        if classes:
            renamed = [letters for letters in classes if symmetry.moved(*letters[:2])]
            self._slices_may_explode = any(len(letters) >= _MANY_LETTERS for letters in renamed)
            self._tree, self._slices = (
                SymmetricTree(stacks, symmetry),
                Slices(stacks, twins(stacks.automaton)),
            )
            self._sliced_at = None
            self._restart(self._tree, self._search.encoding.pushes)

    def _pick_tree(self, effort: float) -> None:
        """Slices give the smallest tree, but with many states they can cost more than they save."""
        if self._tree.work <= _SMALL_TREE or self._sliced_at == self._depth:
            return
        tree: WordTree = self._tree
        if self._slices_may_explode:
            effort = min(effort, _SLICES_SHARE * (self._tree.work + self._search.encoding.work))
        if self._depth <= MAX_LENGTH:
            with suppress(TooLargeError):
                tree, self._sliced_at = SlicedTree(self._slices, self._depth, effort), self._depth
        if tree is not self._search.encoding.tree:
            self._restart(tree, self._search.encoding.pushes)

    def _restart(self, tree: WordTree, pushes: int) -> None:
        encoding = BoundedResolver(self.task.stacks, tree, pushes)
        encoding.work = self._search.encoding.work
        self._search = BoundedSearch(encoding, self._solver)

    def _write_dump(self) -> None:
        if self.task.dump is not None:
            encoding = self._search.encoding
            marker = ", the end marker counted" if self.task.end_marker else ""
            title = (
                f"hdpda check: satisfiable if a resolver serves all words up to length {self._depth}{marker}"
            )
            comments = [title, *encoding.legend()]
            dump_formula(
                self.task.dump, encoding.formula, comments, [encoding.serves(self._depth)], self._engine
            )
