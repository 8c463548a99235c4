"""Guess that the language is a certain regular one. Inclusion and the letter game then decide `hd`."""

from abc import abstractmethod
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any

from hdpda.automata.classes import live_states
from hdpda.automata.errors import TooLargeError
from hdpda.automata.languages.dfa import Dfa, explore_dfa
from hdpda.automata.languages.word_trees import LanguageTree
from hdpda.automata.model import EPSILON
from hdpda.automata.runs.summaries import reachable_modes
from hdpda.provers.answer import CheckAnswer
from hdpda.provers.interface import Prover
from hdpda.provers.language import hd_for, language_of
from hdpda.provers.task import Task

_EFFORT_PER_DFA_STATE = 200


class GuessedLanguage(Prover):
    @abstractmethod
    def guess(self, effort: float) -> Dfa: ...

    def work(self, effort: float) -> CheckAnswer | None:
        language = self.guess(effort)
        answer = hd_for(self.task, language, effort)
        if answer is None or self.task.deterministic:
            return answer
        line = f"follow the word in a DFA of size {len(language.step)}, and play to win against that DFA"
        return replace(answer, resolver_conditions=(line,))


class HintedLanguage(GuessedLanguage):
    def applies(self) -> bool:
        return self.task.original.hint is not None

    def guess(self, effort: float) -> Dfa:
        assert self.task.original.hint is not None
        return language_of(self.task, self.task.original.hint())


class LanguageOfFrontiers(GuessedLanguage):
    """The language itself, if the sets of configurations that prefixes reach are few."""

    def guess(self, effort: float) -> Dfa:
        tree = LanguageTree(self.task.stacks)

        def step(node: int | None, letter: int) -> int | None:
            if tree.work > effort / 10:
                raise TooLargeError
            return None if node is None else tree.children(node).get(letter)

        return _small_dfa(
            self.task, effort, 0, step, lambda node: node is not None and tree.distance(node) == 0
        )


class LanguageWithoutTheStack(GuessedLanguage):
    """What the moves that can fire accept if the stack is ignored: right when it only keeps books."""

    def guess(self, effort: float) -> Dfa:
        automaton, live = self.task.automaton, live_states(self.task.automaton)
        targets: dict[tuple[int, int], set[int]] = {}
        for state, top in reachable_modes(automaton):
            for letter, moves in automaton.moves(state, top).items():
                targets.setdefault((state, letter), set()).update(m.target for m in moves if m.target in live)

        def after(states: frozenset[int], letter: int) -> frozenset[int]:
            return frozenset().union(*(targets.get((state, letter), ()) for state in states))

        def closed(states: frozenset[int]) -> frozenset[int]:
            while not (more := after(states, EPSILON)) <= states:
                states |= more
            return states

        start = closed(frozenset(automaton.initial))
        return _small_dfa(
            self.task, effort, start, lambda s, a: closed(after(s, a)), lambda s: bool(s & automaton.final)
        )


def _small_dfa(
    task: Task,
    effort: float,
    start: Hashable,
    step: Callable[[Any, int], Hashable],
    final: Callable[[Any], bool],
) -> Dfa:
    seen: set[Hashable] = set()

    def counted_step(key: Hashable, letter: int) -> Hashable:
        seen.add(key)
        if len(seen) * _EFFORT_PER_DFA_STATE > effort:
            raise TooLargeError
        return step(key, letter)

    return explore_dfa(task.automaton.letters, start, counted_step, final).minimal()
