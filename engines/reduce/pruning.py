"""Drop moves, and initial states, that a sibling dominates.

The outlook says which may be dominated, and each of those is a wish: to drop it or, of two that look alike,
to keep one. A SAT solver grants as many wishes as it can, with a simulation of all the rules by the rest.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from hdpda.certificates.languages.reduction import Simulation, Stage, Step
from hdpda.encoder.cnf import Cnf
from hdpda.encoder.pruning import Pruning, form_of
from hdpda.engines.reduce.outlook import Outlook
from hdpda.engines.reduce.steps import step_to
from hdpda.solvers.sat import sat_solver

_MOST_RIVALS = 100  # that a move is compared with
_WIDTHS = (64, 1)  # answers that a move is offered; the second, if the first makes the formula too large
_BATCHES = 16
_CONFLICTS = (10, 100, 1_000, 4_000)  # for the attempts at one question
_MOST_EFFORT = 10**10  # conflicts that were allowed, times clauses

Wish = tuple[int, ...]  # siblings of which at most one stays, or one that goes


def pruned(stage: Stage) -> Step | None:
    automaton = stage.automaton
    outlook = Outlook(automaton)
    siblings: dict[object, dict[int, int]] = defaultdict(dict)
    for index, rule in enumerate(automaton.rules):
        siblings[rule.source, rule.top, form_of(rule)[0]][index] = rule.target
    for_rules = [wish for targets in siblings.values() for wish in _wishes(targets, outlook)]
    for_starts = list(_wishes({state: state for state in automaton.initial}, outlook))
    if not (for_rules or for_starts):
        return None
    optional = {index for wish in for_rules for index in wish}
    for width in _WIDTHS:
        pruning = Pruning(automaton, stage.tops, outlook.may_answer, optional, width)
        if not pruning.is_cut_short:
            break
    wishes = [
        *(list(map(pruning.start, wish)) for wish in for_starts),
        *(list(map(pruning.kept, wish)) for wish in for_rules),
    ]
    model = _Granting(pruning.formula).model(wishes)
    if model is None:
        return None
    rules = [
        rule
        for index, rule in enumerate(automaton.rules)
        if index not in optional or pruning.kept(index) in model
    ]
    initial = [state for state in automaton.initial if pruning.start(state) in model]
    states, symbols = (
        [pair for pair in pairs if pairs[pair] in model] for pairs in (pruning.states, pruning.symbols)
    )
    return step_to(stage, rules, initial, answers=Simulation(states, symbols))


def _wishes(targets: dict[int, int], outlook: Outlook) -> Iterator[Wish]:
    if len(targets) == 1:
        return
    best: list[list[int]] = []  # the classes of siblings that look alike, and worse than no other
    for sibling, target in targets.items():
        above = next(
            (each for each in best[:_MOST_RIVALS] if outlook.may_answer(target, targets[each[0]])), None
        )
        if above is None:
            for beaten in [
                each for each in best[:_MOST_RIVALS] if outlook.may_answer(targets[each[0]], target)
            ]:
                best.remove(beaten)
                yield from zip(beaten)
            best.append([sibling])
        elif outlook.may_answer(targets[above[0]], target):
            above.append(sibling)
        else:
            yield (sibling,)
    yield from (tuple(alike) for alike in best if len(alike) > 1)


def _literal(formula: Cnf, kept: Iterable[int]) -> int:
    """One that implies the wish."""
    first, *others = kept
    if not others:
        return -first
    wish, earlier = formula.fresh(), first
    for variable in others:
        so_far = formula.fresh()
        formula.clauses += ((-wish, -earlier, -variable), (-earlier, so_far), (-variable, so_far))
        earlier = so_far
    return wish


class _Granting:
    """A batch of wishes that fails loses one of its core, and is tried again. One that succeeds stays."""

    def __init__(self, formula: Cnf) -> None:
        self._solver = sat_solver(formula)
        self._effort = 0
        self._model: set[int] | None = None

    def model(self, wishes: list[list[int]]) -> set[int] | None:
        """None if no wish is granted. Where several alike must stay, some may still go."""
        literals = [_literal(self._solver.formula, wish) for wish in wishes]
        if self._solve(literals):
            return self._solver.model()
        refused = self._refused(literals)
        ties = (
            wish for wish, literal in zip(wishes, literals, strict=True) if literal in refused and wish[1:]
        )
        self._refused(
            sorted(self._refused([-kept for wish in ties for kept in wish]))
        )  # a core may blame the wrong one
        return self._model

    def _refused(self, wishes: list[int]) -> set[int]:
        refused, size = set(wishes), max(50, len(wishes) // _BATCHES + 1)
        for start in range(0, len(wishes), size):
            if granted := self._most_of(wishes[start : start + size]):
                self._model = self._solver.model()
                self._solver.formula.clauses += zip(granted)
                refused.difference_update(granted)
        return refused

    def _most_of(self, batch: list[int]) -> list[int]:
        while batch and self._effort < _MOST_EFFORT:
            outcome = self._solve(batch)
            if outcome:
                return batch
            core = set(self._solver.core()) if outcome is not None else set()
            if core and self._effort < _MOST_EFFORT // 2:
                batch.remove(next(wish for wish in reversed(batch) if wish in core))
            else:
                batch = [wish for wish in batch if wish not in core] if core else batch[: len(batch) // 2]
        return []

    def _solve(self, wishes: Sequence[int]) -> bool | None:
        for conflicts in _CONFLICTS:
            self._effort += conflicts * len(self._solver.formula.clauses)
            outcome = self._solver.try_solve(wishes, conflicts)
            if outcome is not None or self._effort >= _MOST_EFFORT:
                break
        return outcome
