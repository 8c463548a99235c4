"""The formula for any target: the automaton agrees with the language on finitely many words.

It asks nothing of the language but membership. A model is only a guess, but a refutation is a theorem.
"""

from collections.abc import Collection
from itertools import product

from hdpda.automata.model import Word
from hdpda.encoder.minimize.formula import Problem, ShapeFormula
from hdpda.encoder.minimize.rejections import Rejections
from hdpda.encoder.minimize.space import Shape, Space
from hdpda.encoder.minimize.windows import Windows

_WINDOW = 2  # cells


class SampledFormula(ShapeFormula):
    def __init__(self, problem: Problem, shape: Shape) -> None:
        target = problem.target
        super().__init__(problem, shape, Space(problem.model, shape, target.letters, target.kinds))
        self._rejections = Rejections(self.space)
        self._letters: list[int] = []  # of the step to each position
        lengths = range(1, _WINDOW + 1) if problem.has_windows else ()
        short = (word for length in lengths for word in product(range(len(target.letters)), repeat=length))
        self._windows = Windows(self.space, self._runs, short)
        for word in self._windows.words:
            self._windows.word_goes_on(word, word[0], word[1:])
        self._note_position(0)
        if self._silence is not None and target.accepts(()):
            self._run_accepts(0)

    def candidate(self, model: Collection[int]) -> set[int]:
        """Only the rules that its runs take, since fewer choices make a proof easier."""
        if self._silence is None:
            return {part for part in self.space.variables if part in model}
        steps = (
            self._runs.taken(index, letter, model) for index, letter in enumerate(self._letters) if index
        )
        taken = {self.space.rule[step] for step in steps if step in self.space.rule}
        return taken | {final for final in self.space.final if final in model}

    def add_word(self, word: Word) -> None:
        """Where runs have no bound on their length, it is the losses that speak of the accepted words."""
        if not self._problem.target.accepts(word):
            self._rejections.reject(word)
        elif self._silence is not None:
            self._add_run(word)

    def _position_agrees_with_language(self, index: int, letter: int) -> None:
        accepts, prefix = self._problem.target.accepts, self._prefixes[index]
        self._letters.append(letter)
        if not accepts(prefix):
            self._position_rejects(index)
        for word in self._windows.words:
            self._windows.position_accepts(index, word, accepts(prefix + word))
