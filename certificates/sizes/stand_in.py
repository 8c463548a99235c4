"""The evidence that a reduced automaton may stand in for the target, as JSON.

It lists the stages of a reduction. The first is the target itself, so only its sets are written.
"""

from collections.abc import Sequence
from typing import Any

from hdpda.automata.model import Automaton
from hdpda.certificates.documents import Document, reading, reference, require, typed
from hdpda.certificates.languages.evidence import automaton_from_json, automaton_to_json
from hdpda.certificates.languages.reduction import Simulation, Stage, Step, check_reduction

_SETS = ("tops", "beneath", "live")  # as masks in hexadecimal, since JSON readers refuse long numbers


def reduction_to_json(first: Stage, steps: Sequence[Step]) -> list[Document]:
    def sets(stage: Stage) -> Document:
        return {name: [f"{mask:x}" for mask in getattr(stage, name)] for name in _SETS}

    def pairs(simulation: Simulation) -> list[Any]:
        return [sorted(map(list, part)) for part in simulation]

    later = (
        {"automaton": automaton_to_json(stage.automaton), "forward": pairs(forth), "backward": pairs(back)}
        | sets(stage)
        for stage, forth, back in steps
    )
    return [sets(first), *later]


def stand_in(subject: Automaton | str, reduction: object) -> Automaton | str:
    """The end of the reduction, once it is shown to have the subject's language; without one, the subject."""
    if reduction is None:
        return subject
    require(isinstance(subject, Automaton), "subject: only an automaton can be reduced")
    assert isinstance(subject, Automaton)
    with reading():
        first, *rows = typed(reduction, list)
        stages = [
            _stage(subject, first),
            *(_stage(automaton_from_json(row["automaton"]), row) for row in rows),
        ]
        steps = [
            Step(
                after, _simulation(row["forward"], before, after), _simulation(row["backward"], after, before)
            )
            for before, after, row in zip(stages, stages[1:], rows, strict=False)
        ]
        return check_reduction(subject, stages[0], steps)


def _stage(automaton: Automaton, row: Document) -> Stage:
    sets = [[int(typed(mask, str), 16) for mask in typed(row[name], list)] for name in _SETS]
    states, symbols = len(automaton.states), len(automaton.symbols)
    fit = all(0 <= mask < 2 << symbols for masks in sets for mask in masks)
    require(
        fit and list(map(len, sets)) == [states, symbols, states], "reduction: it is about other automata"
    )
    return Stage(automaton, *sets)


def _simulation(parts: object, leader: Stage, follower: Stage) -> Simulation:
    def pairs(name: str, rows: object) -> list[tuple[int, int]]:
        left, right = (len(getattr(stage.automaton, name)) for stage in (leader, follower))
        return [
            (reference(one, left, name), reference(other, right, name)) for one, other in typed(rows, list)
        ]

    states, symbols = typed(parts, list)
    return Simulation(pairs("states", states), pairs("symbols", symbols))
