"""Replace an automaton by a very coarse quotient of it, if it can simulate that.

A quotient simulates the automaton, whatever the classes are. The converse needs a formula over pairs of a
class and a state, where pruning needs pairs of states. So this reaches automata that are too dense to prune.
"""

from collections.abc import Iterator
from dataclasses import replace

from hdpda.automata.builder import Table
from hdpda.automata.classes import is_deterministic
from hdpda.automata.combinations.sums import disjoint_union
from hdpda.automata.model import Automaton
from hdpda.certificates.languages.reduction import Simulation, Stage, Step
from hdpda.encoder.pruning import Pruning
from hdpda.engines.reduce.outlook import Outlook
from hdpda.engines.reduce.steps import step_to
from hdpda.solvers.sat import sat_solver

_MOST_CLASSES = 16
_MOST_RULES = 100_000
_WIDTH = 64  # answers that a move is offered
_CONFLICTS = 2_000


def collapsed(stage: Stage) -> Step | None:
    automaton = stage.automaton
    if len(automaton.rules) > _MOST_RULES or is_deterministic(automaton):
        return None
    for classes in _ever_finer(automaton):
        step = step_to(stage, automaton.rules, automaton.initial, (classes, [0] * len(automaton.symbols)))
        if (backward := _simulation(step.stage, stage)) is not None:
            return step._replace(backward=backward)
    return None


def _ever_finer(automaton: Automaton) -> Iterator[list[int]]:
    """One class, then the final states apart, then also those whose moves lead to different classes."""
    states, most = range(len(automaton.states)), min(_MOST_CLASSES, len(automaton.states) // 2)
    classes, count = [0 for _ in states], 1
    while count <= most:
        yield classes
        moves: list[set[tuple[int, int]]] = [set() for _ in states]
        for rule in automaton.rules if count > 1 or len(automaton.final) == len(states) else ():
            moves[rule.source].add((rule.letter, classes[rule.target]))
        table = Table()
        classes = [table((classes[q], q in automaton.final, frozenset(moves[q]))) for q in states]
        if len(table) == count:
            return
        count = len(table)


def _simulation(leader: Stage, follower: Stage) -> Simulation | None:
    """Side by side in one automaton, the follower simulates the leader if the leader's starts can go."""
    small, large = leader.automaton, follower.automaton
    states, symbols = len(large.states), len(large.symbols)
    both = replace(disjoint_union(large, small), kinds=large.kinds)
    starts = [states + state for state in small.initial]
    outlook = Outlook(both)

    def may_answer(state: int, answer: int) -> bool:
        return answer < states <= state and outlook.may_answer(state, answer)

    if not all(any(may_answer(start, answer) for answer in large.initial) for start in starts):
        return None
    pruning = Pruning(both, [*follower.tops, *[0] * len(small.states)], may_answer, (), _WIDTH)
    solver = sat_solver(pruning.formula)
    if not solver.try_solve([-pruning.start(start) for start in starts], _CONFLICTS):
        return None
    model = solver.model()
    return Simulation(
        *(
            [(x - shift, y) for (x, y), variable in pairs.items() if y < shift <= x and variable in model]
            for pairs, shift in ((pruning.states, states), (pruning.symbols, symbols))
        )
    )
