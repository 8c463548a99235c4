"""Proofs of `hd` that need no bound. One that fails gives None or `unknown`, or raises `TooLargeError`."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import Any

from hdpda.automata.classes import live_states
from hdpda.automata.dfa import Dfa, explore_dfa
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.runs import ForkGame
from hdpda.automata.model import EPSILON, shortlex
from hdpda.automata.summaries import reachable_modes
from hdpda.automata.word_trees import LanguageTree
from hdpda.certificates.documents import certificate
from hdpda.certificates.strategies import Defence, strategy_to_json
from hdpda.formats.text import write_atomically
from hdpda.questions.check.language import hd_for, language_of
from hdpda.questions.check.task import Task
from hdpda.questions.check_answer import HD, CheckAnswer
from hdpda.solvers.bounded import shrink
from hdpda.solvers.games.solve import solve
from hdpda.solvers.limits import LimitReached, Limits, run_limited

_EFFORT_PER_DFA_STATE = 200
_EFFORT_PER_SECOND = 16_000  # Z3 has no cheap measure of work, and gets time instead
_LEAST_SECONDS = 2


def by_single_live_move(task: Task, effort: float) -> CheckAnswer | None:
    strategy = solve(ForkGame(task.automaton), budget=effort)
    if not isinstance(strategy, Defence):
        return None
    return task.proved("single-live-move", certificate("no-fork", HD, fork_game=strategy_to_json(strategy)))


def by_guessed_language(guess: Callable[[Task, float], Dfa], task: Task, effort: float) -> CheckAnswer | None:
    return hd_for(task, guess(task, effort), effort)


def hinted_language(task: Task, effort: float) -> Dfa:
    assert task.original.hint is not None
    return language_of(task, task.original.hint())


def language_of_frontiers(task: Task, effort: float) -> Dfa:
    """The language itself, if the sets of configurations that prefixes reach are few."""
    tree = LanguageTree(task.stacks)

    def step(node: int | None, letter: int) -> int | None:
        if tree.work > effort / 10:
            raise TooLargeError
        return None if node is None else tree.children(node).get(letter)

    return _small_dfa(task, effort, 0, step, lambda node: node is not None and tree.distance(node) == 0)


def language_without_the_stack(task: Task, effort: float) -> Dfa:
    """What the moves that can fire accept if the stack is ignored: right when it only keeps books."""
    automaton, live = task.automaton, live_states(task.automaton)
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
        task, effort, start, lambda s, a: closed(after(s, a)), lambda s: bool(s & automaton.final)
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


def by_flatness(task: Task, dump: str | None, effort: float) -> CheckAnswer | None:
    """Also refutes, where the configuration that Z3 finds gives words."""
    from hdpda.questions.flat import check_flat, flat_obstacle, flat_smtlib

    automaton = task.automaton
    if flat_obstacle(automaton) is not None:
        return None
    if effort / _EFFORT_PER_SECOND < _LEAST_SECONDS:
        raise TooLargeError
    try:
        outcome = run_limited(partial(check_flat, automaton), Limits(effort / _EFFORT_PER_SECOND))
    except LimitReached as reached:
        raise TooLargeError from reached
    if outcome.verdict == HD:
        assert outcome.certificate is not None
        if dump is not None:
            write_atomically(dump, flat_smtlib(automaton))
        return replace(outcome, certificate=outcome.certificate | {"end_marker": task.end_marker})
    if outcome.words is None:
        return CheckAnswer(notes=outcome.notes)
    words = sorted(
        {tuple(automaton.letter_index[name] for name in word) for word in outcome.words}, key=shortlex
    )
    answer = task.refuted_by("flat", shrink(task.stacks, words, pushes=8))
    return task.refuted_by("flat", words) if answer is None else answer
