"""Let the bounded search and the provers take turns on a general PDA.

Each turn allows four times the effort of the last.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from pkgutil import resolve_name

from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import Automaton
from hdpda.certificates.claims import HD, NOT_HD
from hdpda.provers.answer import CheckAnswer
from hdpda.provers.bounded import BoundedWords
from hdpda.provers.interface import Prover
from hdpda.provers.task import Task
from hdpda.runtime.answer import aside
from hdpda.runtime.progress import report

_SEARCH = "bounded:BoundedWords"
# In the order of their turns, each as `module:class`, so that one which gets no turn is not imported.
PROVERS = (
    "single_live_move:SingleLiveMove",
    "regular:HintedLanguage",
    _SEARCH,
    "regular:LanguageOfFrontiers",
    "regular:LanguageWithoutTheStack",
    "credit:Credit",
    "nets:OneCounterNet",
    "flat.prover:Flatness",
    "outlook:DominanceWithOutlook",
    "dominance:Dominance",
)
# These must not slow down a refutation.
_FOR_A_SIDE_QUESTION = (
    *PROVERS[: PROVERS.index("credit:Credit")],
    "flat.prover:Flatness",
    "dominance:BriefDominance",
)

_FIRST_EFFORT = 20_000
_BRIEF_EFFORT = 80_000  # for the provers once a given depth is cleared, and for side questions


def settle(task: Task) -> CheckAnswer:
    """With a depth, `sat` and `smt` only search. Otherwise they would never stop on an HD automaton."""
    names: Sequence[str] = PROVERS if task.engine == "auto" or task.depth is None else (_SEARCH,)
    if task.dump is not None:  # only the search is sure to leave a formula
        names = sorted(names, key=lambda name: name != _SEARCH)
    answer = _take_turns(task, names, math.inf)
    if answer.verdict == NOT_HD and task.automaton.has_epsilon and not task.end_marker:
        report(answer)
        return _with_verdict_under_marker(task.original, answer)
    return answer


def _take_turns(task: Task, names: Sequence[str], last_effort: float) -> CheckAnswer:
    search = BoundedWords(task)
    provers: dict[str, Prover | None] = {name: search if name == _SEARCH else None for name in names}
    effort = _FIRST_EFFORT
    while provers and effort <= last_effort:
        for name in list(provers):
            prover = provers[name] = provers[name] or _start(name, task)
            try:
                answer = None if prover is None else prover.work(effort)
            except TooLargeError:
                continue
            finally:
                if prover is not None and (known := prover.annotate(search.known)) != search.known:
                    search.known = known
                    report(known)
            if answer is not None and answer.holds is not None:
                return answer
            search.known = search.known.noting(*() if answer is None else answer.notes)
            del provers[name]
            if prover is search:
                last_effort = min(last_effort, max(effort, _BRIEF_EFFORT))
        effort *= 4
    return search.known


def _start(name: str, task: Task) -> Prover | None:
    prover: Prover = resolve_name(f"{__package__}.{name}")(task)
    return prover if prover.applies() else None


def _with_verdict_under_marker(automaton: Automaton, refuted: CheckAnswer) -> CheckAnswer:
    task = Task(automaton, end_marker=True)
    index = task.automaton.letter_index
    words = [(*(index[name] for name in word), len(automaton.letters)) for word in refuted.words or ()]
    if words and task.refuted_by("sat", words) is not None:
        return replace(refuted, with_end_marker=NOT_HD)
    marked = aside(lambda: _take_turns(task, _FOR_A_SIDE_QUESTION, _BRIEF_EFFORT))
    if not words and marked.verdict != HD:
        return replace(refuted, with_end_marker=marked.verdict)
    note = {
        HD: "this is due only to trailing ε-moves: with --end-marker the verdict is hd",
        NOT_HD: "these words fail on trailing ε-moves, but with --end-marker the verdict is not-hd as well",
    }.get(
        marked.verdict,
        "these words fail only on trailing ε-moves; a brief try with --end-marker gave unknown",
    )
    return replace(refuted, with_end_marker=marked.verdict).noting(note)
