"""Let the bounded search and the provers take turns on a general PDA.

Each turn allows four times the effort of the last. Effort counts work, not seconds, so the same method
answers on every run.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import Automaton
from hdpda.questions.answer import aside
from hdpda.questions.check import provers
from hdpda.questions.check.search import Search
from hdpda.questions.check.task import Task
from hdpda.questions.check_answer import HD, NOT_HD, CheckAnswer
from hdpda.solvers.progress import report

Method = Callable[[float], CheckAnswer | None]

_FIRST_EFFORT = 20_000
_BRIEF_EFFORT = 80_000  # for the provers once a given depth is cleared, and for side questions


def settle(task: Task, engine: str, depth: int | None, dump: str | None) -> CheckAnswer:
    """With a depth, `sat` and `smt` only search. Otherwise they would never stop on an HD automaton."""
    search = Search(task, "smt" if engine == "smt" else "sat", depth, dump)
    if engine != "auto" and depth is not None:
        answer = _take_turns([search], search, math.inf)
    else:
        answer = _take_turns(_methods(task, search, engine, dump), search, math.inf)
    if answer.verdict == NOT_HD and task.automaton.has_epsilon and not task.end_marker:
        report(answer)
        return _with_verdict_under_marker(task.original, answer)
    return answer


def _methods(task: Task, search: Search, engine: str, dump: str | None) -> list[Method]:
    guessed = provers.by_guessed_language
    early: list[Method] = [partial(provers.by_single_live_move, task)]
    if task.original.hint is not None:
        early.append(partial(guessed, provers.hinted_language, task))
    late: list[Method] = [
        partial(guessed, provers.language_of_frontiers, task),
        partial(guessed, provers.language_without_the_stack, task),
    ]
    if engine == "auto":  # its words need not have the least depth
        late.append(partial(provers.by_flatness, task, dump))
    return [*early, search, *late] if dump is None else [search, *early, *late]


def _take_turns(methods: list[Method], search: Search, last_effort: float) -> CheckAnswer:
    effort = _FIRST_EFFORT
    while methods and effort <= last_effort:
        for method in list(methods):
            try:
                answer = method(effort)
            except TooLargeError:
                continue
            if answer is not None and answer.holds is not None:
                return answer
            search.known = search.known.noting(*() if answer is None else answer.notes)
            methods.remove(method)
            if method is search:
                last_effort = min(last_effort, max(effort, _BRIEF_EFFORT))
        effort *= 4
    return search.known


def _with_verdict_under_marker(automaton: Automaton, refuted: CheckAnswer) -> CheckAnswer:
    task = Task(automaton, end_marker=True)
    index = task.automaton.letter_index
    words = [(*(index[name] for name in word), len(automaton.letters)) for word in refuted.words or ()]
    if task.refuted_by("sat", words) is not None:
        return replace(refuted, with_end_marker=NOT_HD)
    search = Search(task, "sat", None, None)
    marked = aside(lambda: _take_turns(_methods(task, search, "auto", None), search, _BRIEF_EFFORT))
    note = {
        HD: "this is due only to trailing ε-moves: with --end-marker the verdict is hd",
        NOT_HD: "these words fail on trailing ε-moves, but with --end-marker the verdict is not-hd as well",
    }.get(
        marked.verdict,
        "these words fail only on trailing ε-moves; a brief try with --end-marker gave unknown",
    )
    return replace(refuted, with_end_marker=marked.verdict).noting(note)
