"""A DPDA without ε-moves that keeps the state of a DFA in its top cells. It can only give upper bounds.

Each state of the DFA gets a few *nodes*. A node has a state and says what some of the top cells hold; the
others may hold anything. From a node, the rule for a letter leads to some node of the next state. So the
automaton has the language. No words are needed, and one call of the solver settles it.

    ("state", n, q), ("cell", n, k, X)   node n is in state q, and has X at k cells under its top
    ("rule", m, a)                       mode m has a rule for a
    ("rule", m, a, i, v)                 part i of its `_effect` is v
    ("step", n, a, i, v)                 likewise, for the rule that node n takes
"""

from collections.abc import Collection, Hashable, Iterable
from itertools import product
from typing import NamedTuple

from hdpda.automata.constructions.reachable import rule_of_move
from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.model import ANY, BOTTOM, Automaton
from hdpda.encoder.cnf import Cnf
from hdpda.encoder.minimize.space import Shape

Node = tuple[int, int]  # a state of the DFA, and which of its copies
Choice = dict[int, int]  # a variable for each value


class Room(NamedTuple):
    height: int  # the cells that a node may know
    copies: int  # the nodes for each state of the DFA
    forgets: bool  # without it, a node is one whole configuration, which is easier to find


class Packing:
    def __init__(self, language: Dfa, shape: Shape, room: Room, symmetry: bool) -> None:
        """The language is not empty."""
        self.formula = Cnf()
        self._language, self._room, self._copies = language, room, range(room.copies)
        self._states, self._tops = range(shape.states), range(BOTTOM, shape.symbols)
        self._modes = list(product(self._states, self._tops))
        self._choices: dict[tuple[Hashable, ...], Choice] = {}
        self.formula.add(self._state((0, 0))[0])
        for under, symbol in product(range(room.height), range(shape.symbols)):
            self.formula.add(-self._cell((0, 0), under)[symbol])
        nodes = list(product(sorted(language.distance), self._copies))
        if symmetry:
            self._named_by_first_use([list(self._state(node).values()) for node in nodes])
            self._named_by_first_use([[self._cell(node, 0)[top] for top in self._tops[1:]] for node in nodes])
        for node in nodes:
            self._node_is_a_configuration(node)
            for letter in range(len(language.letters)):
                self._letter_follows_a_rule(node, letter)

    def automaton(self, model: Collection[int]) -> Automaton:
        def value(choice: Choice) -> int:
            return next(value for value, variable in choice.items() if variable in model)

        rules = []
        for mode, letter in product(self._modes, range(len(self._language.letters))):
            if self.formula.var("rule", mode, letter) in model:
                target, count, *cells = map(value, self._effect("rule", mode, letter))
                write = tuple(reversed(cells[:count]))
                if (mode[1] == BOTTOM) == (write[:1] == (BOTTOM,)) and BOTTOM not in write[1:]:  # or unused
                    rules.append(rule_of_move(mode[0], letter, mode[1], target, write))
        return Automaton(
            states=tuple(f"q{state}" for state in self._states),
            letters=self._language.letters,
            symbols=tuple(f"X{symbol}" for symbol in self._tops[1:]),
            initial=(0,),
            final=frozenset(state for state in self._states if self.formula.var("final", state) in model),
            rules=tuple(rules),
        )

    def _node_is_a_configuration(self, node: Node) -> None:
        formula, sign = self.formula, 1 if node[0] in self._language.final else -1
        for state, chosen in self._state(node).items():
            formula.add(-chosen, sign * formula.var("final", state))
            for top, held in self._cell(node, 0).items():
                formula.add(-chosen, -held, formula.var("mode", node, (state, top)))

    def _letter_follows_a_rule(self, node: Node, letter: int) -> None:
        formula, after = self.formula, self._language.step[node[0]][letter]
        is_live = after in self._language.distance
        for mode in self._modes:
            in_mode = formula.var("mode", node, mode)
            formula.add(-in_mode, formula.var("rule", mode, letter) * (1 if is_live else -1))
            if is_live:
                for ruled, done in zip(
                    self._effect("rule", mode, letter), self._effect("step", node, letter), strict=True
                ):
                    self._equal_if([in_mode], ruled, done)
        if is_live:
            arrivals = [formula.fresh() for _ in self._copies]
            formula.add(*arrivals)
            for copy, arrives in enumerate(arrivals):
                self._step_arrives(node, letter, (after, copy), arrives)

    def _step_arrives(self, node: Node, letter: int, end: Node, arrives: int) -> None:
        target, counts, *written = self._effect("step", node, letter)
        was_bottom = self._cell(node, 0)[BOTTOM]
        self._equal_if([arrives], target, self._state(end))
        self.formula.add(-counts[0], -was_bottom)
        self.formula.add(-counts[2], -written[0][BOTTOM])
        for count, writes in counts.items():
            if count:
                self.formula.add(-writes, -was_bottom, written[count - 1][BOTTOM])
                self.formula.add(-writes, was_bottom, -written[count - 1][BOTTOM])
            for under in range(self._room.height + 1):
                source = written[under] if under < count else self._cell(node, under + 1 - count)
                for top, held in self._cell(end, under).items():
                    if top != ANY:
                        self.formula.add(-arrives, -writes, -held, *([source[top]] if top in source else []))
                for top, held in () if self._room.forgets else source.items():
                    self.formula.add(
                        -arrives, -writes, -held, *filter(None, [self._cell(end, under).get(top)])
                    )

    def _named_by_first_use(self, choices: list[list[int]]) -> None:
        for name in range(1, len(choices[0])):
            for place, choice in enumerate(choices):
                self.formula.add(-choice[name], *(earlier[name - 1] for earlier in choices[:place]))

    def _effect(self, *key: Hashable) -> list[Choice]:
        """The target, the number of symbols written, and those symbols from the top down."""
        ranges = (self._states, range(3), self._tops, self._tops)
        return [self._one_of(values, *key, part) for part, values in enumerate(ranges)]

    def _state(self, node: Node) -> Choice:
        return self._one_of(self._states, "state", node)

    def _cell(self, node: Node, under: int) -> Choice:
        height, _, forgets = self._room
        known = self._tops if under < height else [BOTTOM] * (not forgets)
        return self._one_of([*known, *[ANY] * (forgets and under > 0)], "cell", node, under)

    def _one_of(self, values: Iterable[int], *key: Hashable) -> Choice:
        if key not in self._choices:
            choice = self._choices[key] = {value: self.formula.var(*key, value) for value in values}
            self.formula.add(*choice.values())
            self.formula.at_most_one(list(choice.values()))
        return self._choices[key]

    def _equal_if(self, conditions: list[int], first: Choice, second: Choice) -> None:
        unless = [-condition for condition in conditions]
        for one, other in ((first, second), (second, first)):
            for value, variable in one.items():
                self.formula.add(*unless, -variable, other[value])
