"""Languages of blocks under a linear condition, such as aⁱbʲ with i < j, and plain membership in them."""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

Values = Mapping[str, int]
Factors = tuple[tuple[str, int], ...]

LARGEST = 10**18  # of the numbers in a language or a witness


class Operation(NamedTuple):
    operator: str  # a key of OPERATORS
    operands: tuple["Term", ...]


Term = int | str | Operation  # a number, a variable, or an operation; a condition is a term too

OPERATORS: dict[str, Callable[..., Any]] = {
    "+": lambda *terms: sum(terms),
    "-": operator.neg,
    "*": operator.mul,  # the first operand is a number
    "%": operator.mod,  # the second is a positive number, so the result is never negative
    "min": min,
    "max": max,
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "not": operator.not_,
    "and": lambda *parts: all(parts),
    "or": lambda *parts: any(parts),
}
TRUE = Operation("and", ())


def evaluate(term: Term, values: Values) -> int:
    if isinstance(term, Operation):
        value: int = OPERATORS[term.operator](*[evaluate(operand, values) for operand in term.operands])
        return value
    return values[term] if isinstance(term, str) else term


class Block(NamedTuple):
    """A letter, repeated `constant` + Σ factor · variable times. Factors are positive."""

    letter: str
    constant: int
    factors: Factors = ()

    @property
    def may_be_empty(self) -> bool:
        return self.constant <= 0


@dataclass(frozen=True)
class BlockLanguage:
    """The words that the blocks spell for some naturals that meet the condition and make no length negative.

    Every variable of the condition is in some block, so a word bounds them all.
    """

    blocks: tuple[Block, ...]
    condition: Term = TRUE

    @property
    def letters(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(block.letter for block in self.blocks))

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for block in self.blocks for name, _ in block.factors))

    def accepts(self, word: Sequence[str], on_step: Callable[[], None] = lambda: None) -> bool:
        """By trying every way to cut the word into the blocks. `on_step` may raise, to end a long search."""
        ahead = [1] * len(word)  # how often each letter repeats from there on
        for place in reversed(range(len(word) - 1)):
            if word[place] == word[place + 1]:
                ahead[place] += ahead[place + 1]

        def completes(index: int, place: int, values: Values) -> bool:
            if index == len(self.blocks):
                return place == len(word) and bool(evaluate(self.condition, values))
            letter, constant, factors = self.blocks[index]
            room = ahead[place] if place < len(word) and word[place] == letter else 0
            is_last_chance = all(later.letter != letter for later in self.blocks[index + 1 :])
            allowed = range(room if is_last_chance else 0, room + 1)
            return any(
                completes(index + 1, place + length, extended)
                for length, extended in lengths(constant, factors, values, allowed)
            )

        def lengths(
            length: int, factors: Factors, values: Values, allowed: range
        ) -> Iterator[tuple[int, Values]]:
            """Each way to give the open variables values, so that the block's length is allowed."""
            on_step()
            if not factors:
                if length in allowed:
                    yield length, values
                return
            (name, factor), rest = factors[0], factors[1:]
            least = 0 if rest else max(0, (allowed[0] - length) // factor)
            choices = (
                (values[name],) if name in values else range(least, (allowed[-1] - length) // factor + 1)
            )
            for value in choices:
                yield from lengths(length + factor * value, rest, {**values, name: value}, allowed)

        return completes(0, 0, {})
