"""The position automaton of a regular expression (Glushkov; McNaughton and Yamada).

Its states are a start and the places in the expression that read a letter. It has no ε-moves, and is
deterministic exactly when the next letter always tells the place, so its choices are those of the expression.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from hdpda.automata.errors import InputError
from hdpda.automata.model import ANY, Automaton, Rule

MAX_PARTS = 200_000  # once repeats are spelt out


@dataclass(frozen=True)
class Letters:
    """Any one of them, at one place."""

    names: tuple[str, ...]


@dataclass(frozen=True)
class Concatenation:
    parts: tuple["Expression", ...] = ()


@dataclass(frozen=True)
class Union:
    parts: tuple["Expression", ...]


@dataclass(frozen=True)
class Repeat:
    part: "Expression"
    least: int = 0
    most: int | None = None

    @property
    def copies(self) -> int:
        return max(self.least, 1) if self.most is None else self.most


Expression = Letters | Concatenation | Union | Repeat


@dataclass
class _Ends:
    """The places at which a part can start and end, and whether it can be empty."""

    first: list[int]
    last: list[int]
    empty: bool


def position_automaton(expression: Expression, letters: Sequence[str], most_rules: int) -> Automaton:
    """`letters` come first in its alphabet, used or not."""
    if _size(expression) > MAX_PARTS:
        raise InputError(f"spelt out, this has more than the limit of {MAX_PARTS:,} parts; repeat less")
    places = _Places(most_rules)
    whole = places.of(expression)
    places.link([0], whole.first)
    names = dict.fromkeys((*letters, *(name for place in dict.fromkeys(places.reads) for name in place)))
    number = {name: letter for letter, name in enumerate(names)}
    return Automaton(
        states=("start", *(f"{place}:{_sign(read)}" for place, read in enumerate(places.reads) if place)),
        letters=tuple(names),
        symbols=(),
        initial=(0,),
        final=frozenset(whole.last + [0] * whole.empty),
        rules=tuple(
            Rule(source, number[name], ANY, target, False, ())
            for source, target in sorted(places.follows)
            for name in places.reads[target]
        ),
    )


def _size(expression: Expression) -> int:
    if isinstance(expression, Letters):
        return 1
    if isinstance(expression, Repeat):
        return 1 + expression.copies * _size(expression.part)
    return max(1, sum(map(_size, expression.parts)))


def _sign(names: tuple[str, ...]) -> str:
    if len(names) == 1:
        return names[0]
    return f"[{''.join(names) if len(names) < 4 else f'{names[0]}…{names[-1]}'}]"


class _Places:
    def __init__(self, most_rules: int) -> None:
        self.reads: list[tuple[str, ...]] = [()]  # by place; 0 is the start
        self.follows: set[tuple[int, int]] = set()
        self._most_rules = most_rules
        self._rules = 0

    def of(self, expression: Expression) -> _Ends:
        if isinstance(expression, Letters):
            self.reads.append(expression.names)
            return _Ends([len(self.reads) - 1], [len(self.reads) - 1], False)
        if isinstance(expression, Repeat):
            return self._repeat(expression)
        parts = [self.of(part) for part in expression.parts]
        if isinstance(expression, Concatenation):
            return self._chain(parts, len(parts))
        first = [place for part in parts for place in part.first]
        return _Ends(
            first, [place for part in parts for place in part.last], any(part.empty for part in parts)
        )

    def _repeat(self, repeat: Repeat) -> _Ends:
        """`x{1,3}` is `x(x(x)?)?`, which adds no choice, and `x{2,}` is `xx+`."""
        copies = [self.of(repeat.part) for _ in range(repeat.copies)]
        if repeat.most is None:
            self.link(copies[-1].last, copies[-1].first)
        return self._chain(copies, repeat.least)

    def _chain(self, parts: list[_Ends], least: int) -> _Ends:
        """The first `least` parts in a row, or more of them."""
        whole, reached, empty = _Ends([], [], all(part.empty for part in parts[:least])), list[int](), True
        for count, part in enumerate(parts, 1):
            self.link(reached, part.first)
            if empty:
                whole.first += part.first
            if not part.empty:
                reached, empty = [], False
            reached += part.last
            if count >= least:
                whole.last += reached if count == least else part.last
        return whole

    def link(self, sources: list[int], targets: list[int]) -> None:
        self._rules += len(sources) * sum(len(self.reads[target]) or 1 for target in targets)
        if self._rules > self._most_rules:
            raise InputError(f"this takes more than the limit of {self._most_rules:,} rules; repeat less")
        self.follows.update((source, target) for target in targets for source in sources)
