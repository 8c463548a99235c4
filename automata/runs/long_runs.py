"""Runs as ropes of (letter, move), and how to follow them without spelling them out.

The first item of a run reads nothing and moves to an initial state. A shortest run can be exponentially
long, so everything here visits a shared part once.
"""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from hdpda.automata.model import BOTTOM, EPSILON, Move
from hdpda.automata.runs.ropes import EMPTY, Rope, join, leaf

T = TypeVar("T")

RunStep = tuple[int, Move]
# A deterministic pushdown machine: from a control, a top and an item to a control and what replaces the top.
Machine = Callable[[Any, Any, Any], tuple[Hashable, tuple[Any, ...]]]

NO_RULE = -1


def starting_in(state: int) -> RunStep:
    return EPSILON, Move(state, (BOTTOM,), NO_RULE)


def fold(rope: Rope, of_item: Callable[[Any], T], combine: Callable[[T, T], T]) -> T:
    """The value of a rope that is not empty, under an associative operation."""
    values: dict[int, T] = {}
    pending = [rope]
    while pending:
        part = pending.pop()
        if id(part) in values:
            continue
        if len(part) == 2:
            values[id(part)] = of_item(part[1])
        elif id(part[1]) in values and id(part[2]) in values:
            values[id(part)] = combine(values[id(part[1])], values[id(part[2])])
        else:
            pending += (part, part[1], part[2])
    return values[id(rope)]


def word_of(run: Rope) -> Rope:
    return fold(run, lambda step: EMPTY if step[0] == EPSILON else leaf(step[0]), join)


def follow(rope: Rope, control: Hashable, machine: Machine) -> Any:
    """The control in which the machine ends, started on the empty stack.

    A part that looks at one stack symbol and leaves at most one is followed once for each control and top.
    """
    stack: list[Any] = [BOTTOM]
    effects: dict[tuple[int, Hashable, Any], tuple[Hashable, tuple[Any, ...]]] = {}
    lowest = 1  # the least height at which the part under way has looked at the top
    pending: list[tuple[Rope, Any]] = [(rope, None)] if rope[0] else []
    while pending:
        part, begun = pending.pop()
        if begun is not None:
            key, height, lowest_before = begun
            if lowest >= height and len(stack) <= height:
                effects[key] = (control, tuple(stack[height - 1 :]))
            lowest = min(lowest, lowest_before)
            continue
        key = (id(part), control, stack[-1])
        if len(part) == 3 and key not in effects:
            pending += ((part, (key, len(stack), lowest)), (part[2], None), (part[1], None))
            lowest = len(stack)
            continue
        lowest = min(lowest, len(stack))
        control, stack[-1:] = effects[key] if len(part) == 3 else machine(control, stack[-1], part[1])
    return control
