"""What readers do to all rules at once, in loops that run inside the interpreter."""

from collections.abc import Sequence
from operator import itemgetter

from hdpda.automata.model import Rule


def distinct_rules(rules: Sequence[Rule], lines: Sequence[int]) -> tuple[tuple[Rule, ...], tuple[int, ...]]:
    """Each rule once, with the line that first gave it."""
    if len(set(rules)) == len(rules):
        return tuple(rules), tuple(lines)
    first: dict[Rule, int] = {}
    for rule, line in zip(rules, lines, strict=True):
        first.setdefault(rule, line)
    return tuple(first), tuple(first.values())


def shapes_of(rules: Sequence[Rule]) -> list[Rule]:
    """The distinct rules once every state is 0. They are far fewer."""
    shapes = set(map(itemgetter(1, 2, 4, 5), rules))
    return [tuple.__new__(Rule, (0, letter, top, 0, pop, push)) for letter, top, pop, push in shapes]
