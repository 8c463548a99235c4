"""The automata of one shape and class, as variables.

    ("rule", p, X, a, q, w)   in mode (p, X) the automaton may read a, go to q and replace X by w
    ("final", q)              q is final

State 0 is initial. States and symbols may go unused, so a shape holds all automata of the shapes within it.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import permutations, product
from typing import Literal, NamedTuple

from hdpda.automata.constructions.reachable import rule_of_move
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Kind
from hdpda.encoder.cnf import Cnf

CLASSES = ("hd", "dpda", "pda", "dvpa", "hd-vpa", "vpa")

Epsilon = int | Literal["any"]
Write = tuple[int, ...]


@dataclass(frozen=True)
class Model:
    """A class of automata, and the ε-moves that a run may need before a letter."""

    name: str
    epsilon: Epsilon = 0

    @property
    def visibly(self) -> bool:
        return self.name in ("dvpa", "hd-vpa", "vpa")

    @property
    def deterministic(self) -> bool:
        return self.name in ("dpda", "dvpa")

    @property
    def resolved(self) -> bool:
        """Whether one run must serve all words with a common prefix."""
        return self.name not in ("pda", "vpa")

    @property
    def needs_a_resolver(self) -> bool:
        return self.resolved and not self.deterministic

    @property
    def trailing(self) -> bool:
        """Whether ε-moves may follow the last letter."""
        return self.name in ("dpda", "pda") and self.epsilon != 0


class Shape(NamedTuple):
    states: int
    symbols: int

    @property
    def size(self) -> int:
        return self.states + self.symbols

    @property
    def modes(self) -> int:
        return self.states * (self.symbols + 1)

    def within(self, other: "Shape") -> bool:
        return self.states <= other.states and self.symbols <= other.symbols

    def __str__(self) -> str:
        return f"({self.states},{self.symbols})"


def shapes_of_size(size: int) -> list[Shape]:
    return [Shape(states, size - states) for states in range(1, size + 1)]


class Transition(NamedTuple):
    source: int
    top: int
    letter: int
    target: int
    write: Write


class Space:
    """Its variables come first in the formula, so their numbers depend on nothing but its arguments."""

    def __init__(
        self, model: Model, shape: Shape, letters: tuple[str, ...], kinds: tuple[Kind, ...] | None
    ) -> None:
        self.formula = Cnf()
        self.model, self.letters, self.kinds = model, letters, kinds
        self.states, self.symbols = range(shape.states), range(shape.symbols)
        self.tops = range(BOTTOM, shape.symbols)
        self.final = [self.formula.var("final", state) for state in self.states]
        self.rule = {rule: self.formula.var("rule", *rule) for rule in self._transitions()}
        self.variables = range(1, len(self.formula.keys) + 1)
        self._from: dict[tuple[int, int, int], list[Transition]] = {}
        for rule in self.rule:
            self._from.setdefault(rule[:3], []).append(rule)
        if model.deterministic:
            self._no_mode_has_a_choice()

    @property
    def labels(self) -> range:
        return range(EPSILON if self.model.epsilon else 0, len(self.letters))

    def rules_from(self, state: int, top: int, letter: int) -> list[Transition]:
        return self._from.get((state, top, letter), [])

    def automaton(self, chosen: Collection[int]) -> Automaton:
        """The automaton with the rules and final states whose variables are chosen."""
        rules = (rule for rule, variable in self.rule.items() if variable in chosen)
        return Automaton(
            states=tuple(f"q{state}" for state in self.states),
            letters=self.letters,
            symbols=tuple(f"X{symbol}" for symbol in self.symbols),
            initial=(0,),
            final=frozenset(state for state in self.states if self.final[state] in chosen),
            rules=tuple(rule_of_move(p, letter, top, q, write) for p, top, letter, q, write in rules),
            kinds=self.kinds,
        )

    def renamings(self) -> Iterator[dict[int, int]]:
        """What each renaming that keeps the initial state does to the variables. The identity is first."""
        for others, symbols in product(permutations(self.states[1:]), permutations(self.symbols)):
            state, top = (0, *others), (*symbols, BOTTOM)  # BOTTOM is the index of the last
            image = {self.final[old]: self.final[state[old]] for old in self.states}
            for (p, old, letter, q, write), variable in self.rule.items():
                renamed = Transition(state[p], top[old], letter, state[q], tuple(top[x] for x in write))
                image[variable] = self.rule[renamed]
            yield image

    def _transitions(self) -> Iterator[Transition]:
        for source, top, letter, target in product(self.states, self.tops, self.labels, self.states):
            for write in self._writes(top, letter):
                if (letter, target, write) != (EPSILON, source, (top,)):  # that one would do nothing
                    yield Transition(source, top, letter, target, write)

    def _writes(self, top: int, letter: int) -> Iterable[Write]:
        kind = None if self.kinds is None else self.kinds[letter]
        pushes = [(top, symbol) for symbol in self.symbols]
        if kind is Kind.CALL:
            return pushes
        if kind is not None:
            return [() if kind is Kind.RETURN and top != BOTTOM else (top,)]
        if top == BOTTOM:
            return [(top,), *pushes]
        return [write for length in range(3) for write in product(self.symbols, repeat=length)]

    def _no_mode_has_a_choice(self) -> None:
        for state, top, letter in product(self.states, self.tops, range(len(self.letters))):
            rivals = self.rules_from(state, top, letter) + self.rules_from(state, top, EPSILON)
            self.formula.at_most_one([self.rule[rule] for rule in rivals])


def shape_of(automaton: Automaton) -> Shape:
    return Shape(len(automaton.states), len(automaton.symbols))
