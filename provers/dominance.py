"""Prove `hd` by invariants of the dominance game: one for all choices, or several that share them out.

One invariant may rely on her avoiding some configurations. Several may differ in form, and what they prove of
single choices makes an `unknown` useful.
"""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from hdpda.automata.classes import connected_states
from hdpda.automata.duels.dominance import DominanceGame, Focus, Place
from hdpda.automata.duels.options import Options
from hdpda.automata.errors import TooLargeError
from hdpda.automata.runs.summaries import reachable_modes
from hdpda.certificates.documents import checking
from hdpda.certificates.duels.documents import KIND, Part, document_of, rest_of
from hdpda.engines.duels.search import CHEAPEST, InvariantSearch
from hdpda.provers.answer import CheckAnswer
from hdpda.provers.explanations.advice import advice
from hdpda.provers.explanations.places import choices_of, status_of
from hdpda.provers.interface import Prover
from hdpda.provers.task import Task
from hdpda.runtime.progress import report
from hdpda.solvers.sat import SolverGaveUp

_FIRST_SPLIT = 80_000  # the effort from which single choices are tried
_EFFORT_PER_RULE = 200  # for listing the choices
_LEAST_SHARE = 2_500  # of effort, for one choice
_LAST_EFFORT = 2_000_000  # once he is known to win, when single choices only serve the explanation


class Dominance(Prover):
    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._options = Options(task.automaton)
        self._whole: InvariantSearch | None = self._search(Focus())
        self._rest: InvariantSearch | None = None  # for the choices that `_parts` leave
        self._parts: list[Part] = []
        self._singles: dict[Place, InvariantSearch | None] | None = None  # None for one not yet begun
        self._is_lost = False

    def work(self, effort: float) -> CheckAnswer | None:
        if self.task.dump is not None and effort < _FIRST_SPLIT:  # first those that leave a formula
            raise TooLargeError
        try:
            return self._work(effort)
        except SolverGaveUp:
            return CheckAnswer(notes=("Z3 gave up on checking a linear invariant",))

    def annotate(self, known: CheckAnswer) -> CheckAnswer:
        if self._singles is None:
            return known
        statuses = (
            status_of(self.task.automaton, place, rules, harmless=self._is_harmless(place))
            for place, rules in self._choices.items()
        )
        return replace(known, choices=tuple(statuses))

    def _is_harmless(self, place: Place) -> bool:
        """Its invariant holds the stacks that options build, and ε-moves that push without end build more."""
        return not rest_of(self._parts).holds(place) and place[0] not in self._past_endless_pushes

    @cached_property
    def _past_endless_pushes(self) -> set[int]:
        options, automaton = self._options, self.task.automaton
        modes = reachable_modes(automaton)
        endless = {
            q for q, top in modes for a in options.letters(q, top) if not options.menu(q, top, a).complete
        }
        return connected_states(replace(automaton, initial=tuple(endless)))

    @cached_property
    def _choices(self) -> dict[Place, list[int]]:
        return choices_of(self._options)

    def _search(self, focus: Focus) -> InvariantSearch:
        return InvariantSearch(DominanceGame(self._options, focus))

    def _work(self, effort: float) -> CheckAnswer | None:
        if self._whole is not None:
            with suppress(TooLargeError):
                if found := self._whole.work(effort / (1 + bool(self._parts))):
                    return proved_by(self.task, self._options, [Part(Focus(), found)])
                self._is_lost, self._whole = self._whole.is_lost, None
        if self._singles is None:
            if effort < _EFFORT_PER_RULE * len(self.task.automaton.rules):
                raise TooLargeError
            self._singles = dict.fromkeys(self._choices if len(self._choices) > 1 else ())
        if (
            effort >= _FIRST_SPLIT
            and self._try_singles(self._singles, effort / (8 if self._is_lost else 2))
            and not self._is_lost
        ):
            self._rest = self._search(rest_of(self._parts))
        if self._rest is not None:
            with suppress(TooLargeError):
                if found := self._rest.work(effort):
                    parts = [*self._parts, Part(rest_of(self._parts), found)]
                    return proved_by(self.task, self._options, parts)
                self._rest = None
        if (self._whole or self._rest or self._singles) and not (self._is_lost and effort > _LAST_EFFORT):
            raise TooLargeError
        return None

    def _try_singles(self, singles: dict[Place, InvariantSearch | None], effort: float) -> bool:
        """Whether some more choices were shown harmless."""
        known, share = len(self._parts), effort / max(1, len(singles))
        for place in list(singles) if share >= _LEAST_SHARE else ():
            focus = Focus([place], inverted=False)
            search = singles[place] = singles[place] or self._search(focus)
            with suppress(TooLargeError):
                if found := search.work(share):
                    with checking("the invariant for one choice"):
                        found.check(DominanceGame(self._options, focus))
                    self._parts.append(Part(focus, found))
                del singles[place]
        return len(self._parts) > known


def proved_by(task: Task, options: Options, parts: list[Part]) -> CheckAnswer:
    """With what the resolver does, in words."""
    answer = task.proved(KIND, document_of(parts))
    report(answer)
    return replace(answer, resolver_conditions=tuple(advice(options, parts, choices_of(options))))


class BriefDominance(Prover):
    """One turn of the cheapest form, for a side question."""

    def work(self, effort: float) -> CheckAnswer | None:
        search = InvariantSearch(DominanceGame(Options(self.task.automaton), Focus()), CHEAPEST)
        with suppress(TooLargeError):
            if found := search.work(effort / 4):
                return self.task.proved(KIND, document_of([Part(Focus(), found)]))
        return None
