"""Boolean formulas as reduced ordered decision diagrams, in which equal meanings are equal numbers.

The order of variables depends on their names alone, so the text of a diagram is the same in every file and
process. This is no library's job here: the fast ones start threads, after which a limit cannot fork.
"""

import re
from collections.abc import Iterable, Sequence

from hdpda.automata.errors import InputError

FALSE, TRUE = 0, 1
MAX_VARIABLES = 200  # bounds the recursion
MAX_STEPS = 1_500_000
MAX_TEXT = 100_000

_TOKEN = re.compile(r"[()&|!]|[^\s()&|!]+")
_CONSTANTS = {"\\true": TRUE, "\\false": FALSE, "true": TRUE, "false": FALSE}
_BINDING = {"(": 0, "|": 1, "&": 2, "!": 3}

Block = tuple[int, ...]  # the sets that hold a minterm, by their positions


def variables_of(formula: str) -> set[str]:
    return set(_TOKEN.findall(formula)) - {*_CONSTANTS, *_BINDING, ")"}


def _significance(name: str) -> tuple[str, int, str]:
    stem = name.rstrip("0123456789")
    return stem, len(name), name


class Diagrams:
    def __init__(self, variables: Iterable[str]) -> None:
        # The highest bit first, which keeps ranges of characters small.
        self._names = sorted(set(variables), key=_significance, reverse=True)
        if len(self._names) > MAX_VARIABLES:
            raise InputError(f"more than the limit of {MAX_VARIABLES} bits; use explicit letters")
        self._levels = {name: level for level, name in enumerate(self._names)}
        self._nodes = [(len(self._names), value, value) for value in (FALSE, TRUE)]  # level, low, high
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._choices: dict[tuple[int, int, int], int] = {}
        self._texts = {FALSE: "\\false", TRUE: "\\true"}
        self._steps = 0

    def parse(self, formula: str) -> int:
        """`!` binds tighter than `&`, and that than `|`. It keeps its own stacks, so any nesting will do."""
        values: list[int] = []
        waiting: list[str] = ["("]
        wants_operand = True
        for token in (*_TOKEN.findall(formula), ")"):
            if wants_operand == (token in ("&", "|", ")")) or not waiting:
                wanted = "a bit" if wants_operand else "`&` or `|`" if waiting else "an opening bracket"
                raise InputError(f"this formula lacks {wanted}; write it like (a1 & !a2) | a3")
            if not wants_operand:
                self._reduce(values, waiting, _BINDING.get(token, 1))
            if token == ")":
                waiting.pop()
            elif token in _BINDING:
                waiting.append(token)
            elif token in _CONSTANTS:
                values.append(_CONSTANTS[token])
            else:
                values.append(self._node(self._levels[token], FALSE, TRUE))
            wants_operand = token in _BINDING
        if waiting:
            raise InputError("this formula lacks a closing bracket; add it")
        return values[0]

    def _reduce(self, values: list[int], waiting: list[str], binding: int) -> None:
        while _BINDING[waiting[-1]] >= binding:
            operator, last = waiting.pop(), values.pop()
            if operator == "!":
                values.append(self._choose(last, FALSE, TRUE))
            elif operator == "&":
                values.append(self._choose(values.pop(), last, FALSE))
            else:
                values.append(self._choose(values.pop(), TRUE, last))

    def implies(self, smaller: int, bigger: int) -> bool:
        return self._choose(smaller, bigger, TRUE) == TRUE

    def minterms(self, sets: Sequence[int]) -> dict[Block, int]:
        """The classes of the vectors that lie in exactly the same sets, found in one descent through all."""
        known: dict[tuple[tuple[int, int], ...], dict[Block, int]] = {}

        def classes(parts: Iterable[tuple[int, int]]) -> dict[Block, int]:
            live = tuple(part for part in parts if part[1] != FALSE)
            if all(node == TRUE for _, node in live):
                return {tuple(position for position, _ in live): TRUE}
            if live not in known:
                level = min(self._nodes[node][0] for _, node in live)
                low = classes((position, self._halves(node, level)[0]) for position, node in live)
                high = classes((position, self._halves(node, level)[1]) for position, node in live)
                self._spend(len(live) + sum(1 + len(block) // 16 for block in (*low, *high)))
                known[live] = {
                    block: self._node(level, low.get(block, FALSE), high.get(block, FALSE))
                    for block in low | high
                }
            return known[live]

        return classes(enumerate(sets))

    def text(self, node: int) -> str:
        if node not in self._texts:
            level, low, high = self._nodes[node]
            cases = [(self._names[level], high), ("!" + self._names[level], low)]
            self._texts[node] = "|".join(
                literal + self._conjunct(rest) for literal, rest in cases if rest != FALSE
            )
            self._spend(len(self._texts[node]) // 50)
            if len(self._texts[node]) > MAX_TEXT:
                raise InputError(
                    f"a minterm takes over {MAX_TEXT:,} characters to name; use explicit letters"
                )
        return self._texts[node]

    def _conjunct(self, node: int) -> str:
        if node == TRUE:
            return ""
        return f"&{self.text(node)}" if FALSE in self._nodes[node][1:] else f"&({self.text(node)})"

    def _choose(self, test: int, then: int, otherwise: int) -> int:
        if test <= TRUE or then == otherwise:
            return then if test else otherwise
        if (then, otherwise) == (TRUE, FALSE):
            return test
        key = (test, then, otherwise)
        if key not in self._choices:
            self._spend(3)
            level = min(self._nodes[node][0] for node in key)
            low, high = zip(*(self._halves(node, level) for node in key), strict=True)
            self._choices[key] = self._node(level, self._choose(*low), self._choose(*high))
        return self._choices[key]

    def _halves(self, node: int, level: int) -> tuple[int, int]:
        own_level, low, high = self._nodes[node]
        return (low, high) if own_level == level else (node, node)

    def _node(self, level: int, low: int, high: int) -> int:
        if low == high:
            return low
        number = self._numbers.setdefault((level, low, high), len(self._nodes))
        if number == len(self._nodes):
            self._nodes.append((level, low, high))
        return number

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS:
            raise InputError(
                f"the minterms take more than the limit of {MAX_STEPS:,} steps; use explicit letters"
            )
