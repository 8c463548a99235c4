"""Assemble an automaton from names, or from the keys of a construction."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton, Kind, Rule


class Table:
    """Numbers hashable keys in the order of first use."""

    def __init__(self, keys: Iterable[Hashable] = ()) -> None:
        self.keys: list[Any] = []
        self.index: dict[Hashable, int] = {}
        for key in keys:
            self(key)

    def __call__(self, key: Hashable) -> int:
        number = self.index.get(key)
        if number is None:
            number = self.index[key] = len(self.keys)
            self.keys.append(key)
        return number

    def __len__(self) -> int:
        return len(self.keys)


def distinct_names(names: Iterable[str]) -> tuple[str, ...]:
    """The names, with primes added to later repeats. A first occurrence keeps its name."""
    wanted = list(names)
    taken = set(wanted)
    last: dict[str, str] = {}
    for position, name in enumerate(wanted):
        if name in last:
            fresh = last[name]
            while fresh in taken:
                fresh += "'"
            taken.add(fresh)
            wanted[position] = fresh
        last[name] = wanted[position]
    return tuple(wanted)


class Builder:
    """`state`, `letter` and `symbol` turn any hashable key into an index; `rule` takes indices."""

    def __init__(self, letters: Iterable[str] = ()) -> None:
        self.state = Table()
        self.letter = Table(letters)
        self.symbol = Table()
        self.initial: list[int] = []
        self.final: set[int] = set()
        self.rules: dict[Rule, int | None] = {}  # with the line that first gave it

    def rule(
        self,
        source: int,
        letter: int,
        target: int,
        *,
        top: int = ANY,
        pop: bool = False,
        push: tuple[int, ...] = (),
        line: int | None = None,
    ) -> None:
        if pop and push and push[0] == top:  # popping X to put it back is not popping
            pop, push = False, push[1:]
        self.rules.setdefault(Rule(source, letter, top, target, pop, push), line)

    def move(self, source: int, letter: int, top: int, target: int, write: Sequence[int]) -> None:
        """The rule that replaces `top` by `write`, as in `Move`."""
        if top == BOTTOM:
            self.rule(source, letter, target, top=top, push=tuple(write[1:]))
        else:
            self.rule(source, letter, target, top=top, pop=True, push=tuple(write))

    def build(
        self,
        *,
        kinds: Sequence[Kind] | None = None,
        name: str | None = None,
        state_name: Callable[[Any], str] = str,
        symbol_name: Callable[[Any], str] = str,
        warnings: Iterable[str] = (),
    ) -> Automaton:
        return Automaton(
            states=distinct_names(map(state_name, self.state.keys)),
            letters=tuple(self.letter.keys),
            symbols=distinct_names(map(symbol_name, self.symbol.keys)),
            initial=tuple(dict.fromkeys(self.initial)),
            final=frozenset(self.final),
            rules=tuple(self.rules),
            kinds=None if kinds is None else tuple(kinds),
            name=name,
            lines=tuple(self.rules.values()),
            warnings=tuple(warnings),
        )


def extending(automaton: Automaton, letters: Iterable[str] = ()) -> Builder:
    """A builder that holds a copy of the automaton, with the same indices and with `letters` added."""
    builder = Builder((*automaton.letters, *letters))
    builder.state, builder.symbol = Table(automaton.states), Table(automaton.symbols)
    builder.initial, builder.final = list(automaton.initial), set(automaton.final)
    builder.rules = {rule: automaton.line_of(index) for index, rule in enumerate(automaton.rules)}
    return builder


def with_end_marker(automaton: Automaton) -> Automaton:
    """The automaton for L·end, with `end` as the last letter and one last state that alone is final.

    Its letter game is the original's game with an end marker, so no engine needs a second mode.
    """
    marker = distinct_names((*automaton.letters, "⊣"))[-1]
    builder = extending(automaton, [marker])
    ended = builder.state(distinct_names((*automaton.states, "ended"))[-1])
    for state in sorted(automaton.final):
        builder.rule(state, builder.letter(marker), ended)
    builder.final = {ended}
    origins = automaton.origins and (*automaton.origins, *["accept"] * len(automaton.final))
    return replace(builder.build(name=automaton.name), origins=origins)


def letter_name(automaton: Automaton, letter: int) -> str | None:
    return None if letter == EPSILON else automaton.letters[letter]


def symbol_name(automaton: Automaton, symbol: int) -> str | None:
    return None if symbol == BOTTOM else automaton.symbols[symbol]
