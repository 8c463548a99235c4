"""The formula for a regular or visibly pushdown target: no run at all accepts outside the language."""

from collections.abc import Collection
from functools import cached_property
from itertools import product

from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.model import Word
from hdpda.encoder.minimize.formula import Problem, ShapeFormula
from hdpda.encoder.minimize.inclusion import Inclusion
from hdpda.encoder.minimize.safety import MOST_STATES, Safety, universal_states
from hdpda.encoder.minimize.saturation import Saturation
from hdpda.encoder.minimize.space import Shape, Space
from hdpda.encoder.minimize.target import Config, Target
from hdpda.encoder.minimize.windows import Windows, continuations, telling_words


class TrackedFormula(ShapeFormula):
    def __init__(self, problem: Problem, target: Target, shape: Shape) -> None:
        space = Space(problem.model, shape, target.letters, target.kinds)
        self._inclusion = Inclusion(space, target.outside if problem.plain else target.small_outside)
        super().__init__(problem, shape, space)
        self._target = target
        self._tracked: list[list[Config]] = []  # for each position
        telling = telling_words(target.source) if isinstance(target.source, Dfa) else ()
        self._windows = Windows(space, self._runs, telling if problem.has_windows else ())
        if isinstance(target.source, Dfa):
            for continuation in continuations(target.source, self._windows.words):
                self._windows.word_goes_on(*continuation)
        self._universal = universal_states(target.source) if isinstance(target.source, Dfa) else set()
        has_safety = self._universal and problem.has_windows and shape.states <= MOST_STATES
        self._safety = Safety(space, self._runs, self._inclusion) if has_safety else None
        self._note_position(0)
        if self._silence is None:
            self._some_state_rejects()
        elif target.accepts(()):
            self._run_accepts(0)

    def candidate(self, model: Collection[int]) -> set[int]:
        """Those of the model and, for an HD class, all that can be added to them."""
        chosen = [part for part in self.space.variables if part in model]
        if self._problem.plain or self.space.model.deterministic or not self.space.model.resolved:
            return set(chosen)
        others = [part for part in self.space.variables if part not in model]
        return self._saturation.greatest(chosen + others).intersection(self.space.variables)

    def add_word(self, word: Word) -> None:
        """It must start an accepted word."""
        if self._target.after(word) is None:
            raise ValueError("no run is due on this word")
        self._add_run(word)

    @cached_property
    def _saturation(self) -> Saturation:
        return Saturation(self._inclusion.clauses)

    def _some_state_rejects(self) -> None:
        """If a rejected word starts an accepted one. Runs would show it, but losses do so slowly."""
        inside = self._target.inside.automaton
        if 0 < len(inside.final) < len(inside.states):  # each state of this partial DFA accepts some word
            self.formula.add(*(-final for final in self.space.final))

    def _position_agrees_with_language(self, index: int, letter: int) -> None:
        outside, source = self._inclusion.outside, self._target.source
        before = self._tracked[self._runs.positions[index].parent] if index else []
        tracked = sorted({after for config in before for after in outside.after(config, letter)})
        self._tracked.append(tracked if index else outside.starts)
        if any(map(outside.accepts, self._tracked[index])):
            self._position_rejects(index)
        if not self._problem.plain:
            self._position_is_reached(index)
        if isinstance(source, Dfa):
            self._position_has_the_residual(index, source, source.after(self._prefixes[index]))

    def _position_has_the_residual(self, index: int, language: Dfa, state: int) -> None:
        for word in self._windows.words:
            self._windows.position_accepts(index, word, language.after(word, state) in language.final)
        if self._safety is not None:
            letters = [
                letter for letter, after in enumerate(language.step[state]) if after in self._universal
            ]
            self._safety.position_wins_after(index, letters)

    def _position_is_reached(self, index: int) -> None:
        """Implied, but it tells the Horn clauses what a run does before the rules that it takes are known."""
        reaches, modes = self._inclusion.reaches, self._runs.positions[index].mode
        for (tracked, stack), ((state, top), mode) in product(self._tracked[index], modes.items()):
            if stack and (stack[-1] < 0) != (top < 0):
                continue  # the stacks of two VPAs are equally high
            self.formula.add(-mode, reaches(state, (top,), (tracked, stack[-1:])))
            if index and top in self.space.symbols:
                for below, held in self._runs.cell(index, 1).items():
                    if not stack or (stack[-2] < 0) == (below < 0):
                        self.formula.add(-mode, -held, reaches(state, (below, top), (tracked, stack[-2:])))
        self._inclusion.close()
