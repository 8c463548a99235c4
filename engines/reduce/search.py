"""Trim, prune and merge in turns, since each makes room for the others.

The quotient by bisimulation comes first, so the result is never larger than that. Symbols are merged last, as
that blurs which modes are reached. All bounds on the effort count steps, so the result is the same anywhere.
"""

from collections.abc import Callable
from functools import partial

from hdpda.automata.model import Automaton
from hdpda.certificates.documents import checking
from hdpda.certificates.languages.reduction import Stage, Step, check_reduction
from hdpda.engines.reduce.collapsing import collapsed
from hdpda.engines.reduce.contexts import trimmed_by_context
from hdpda.engines.reduce.merging import Merging, merged
from hdpda.engines.reduce.modes import stage_of
from hdpda.engines.reduce.pruning import pruned
from hdpda.engines.reduce.steps import blinded, spelt_out, trimmed

Method = Callable[[Stage], Step | None]

_ROUNDS = 6


def reduce(automaton: Automaton) -> Automaton:
    """An automaton of at most this size, with the same language and verdict, and deterministic if this is.

    It adds no ε-move and no longer push, and a VPA stays one. The evidence has been checked.
    """
    first, steps = reduction(automaton)
    with checking("the evidence for a reduction"):
        return check_reduction(automaton, first, steps)


def reduction(automaton: Automaton) -> tuple[Stage, list[Step]]:
    chain = _Chain(automaton)
    chain.take(spelt_out)
    chain.take(partial(merged, Merging.BISIMILAR))
    chain.trim()
    if chain.take(collapsed):
        chain.trim()
    as_callers = partial(merged, Merging.AS_CALLERS)
    chain.repeat(as_callers, pruned)
    if chain.take(partial(merged, Merging.FREELY)):
        chain.trim()
        chain.repeat(pruned, as_callers)
    chain.take(partial(merged, Merging.SYMBOLS))
    chain.take(blinded)
    costs = [(stage.automaton.size, len(stage.automaton.rules), -n) for n, stage in enumerate(chain.stages)]
    return chain.stages[0], chain.steps[: costs.index(min(costs))]  # spelling out may not have paid


class _Chain:
    def __init__(self, automaton: Automaton) -> None:
        self.stages = [stage_of(automaton)]
        self.steps: list[Step] = []

    def take(self, method: Method) -> bool:
        step = method(self.stages[-1])
        return self._extend([] if step is None else [step])

    def _extend(self, steps: list[Step]) -> bool:
        self.steps += steps
        self.stages += (step.stage for step in steps)
        return bool(steps)

    def trim(self) -> None:
        while self.take(trimmed) or self._extend(trimmed_by_context(self.stages[-1])):
            pass

    def repeat(self, *methods: Method) -> None:
        """In turns, until none gains anything."""
        idle = 0
        for method in methods * _ROUNDS:
            idle = 0 if self.take(method) else idle + 1
            if idle == len(methods):
                return
            if not idle:
                self.trim()
