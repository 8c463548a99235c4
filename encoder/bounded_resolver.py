"""Does one resolver serve all words of a tree up to length k?

    ("serves", k)                 one does
    ("at", node, state, stack, r) after the prefixes of `node`, a resolver in this configuration can serve
                                  all continuations of at most r letters

A resolver may use the whole history, so each variable stands alone, and the depths share variables. Clauses
are written only for the variables that a candidate resolver visits; the others are free. An unsatisfiable
formula therefore stays so when it is complete. The resolver may push `pushes` times between two letters:
a model is a real resolver, but a refutation must be confirmed unless that budget never cut a move.
"""

import json
import math
from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple

from hdpda.automata.errors import TooLargeError
from hdpda.automata.languages.word_trees import WordTree
from hdpda.automata.runs.epsilon import EpsilonSteps
from hdpda.automata.runs.stacks import Configuration, Stacks
from hdpda.encoder.cnf import Cnf

STOP = -1  # as a challenge's letter: the word ends here


class Challenge(NamedTuple):
    node: int
    remaining: int
    letter: int


class Demand(NamedTuple):
    """One clause: the variable that has it implies one of `answers`."""

    challenge: Challenge | None  # None for the choice of an initial state
    answers: list[int]


class BoundedResolver:
    def __init__(self, stacks: Stacks, tree: WordTree, pushes: int, prune: bool = True) -> None:
        """Pruning drops configurations that cannot accept in time. It costs cubic time in the states."""
        self.formula = Cnf()
        self.tree = tree
        self.pushes = pushes
        self.budget_was_hit = False
        self.work = 0
        self.max_work = math.inf  # the tree's included; past it, `follow` raises `TooLargeError`
        self.demands: dict[int, list[Demand]] = {}
        self._stacks = stacks
        self._automaton = stacks.automaton
        self._distance = stacks.distance if prune else lambda _: 0
        self._epsilon_steps = EpsilonSteps(stacks.automaton)
        self._places: dict[int, tuple[int, Configuration, int]] = {}
        self._won: set[int] = set()
        self._record: dict[tuple[int, Configuration], int] = {}  # the longest r that a place has won

    def serves(self, depth: int) -> int:
        variable = self.formula.var("serves", depth)
        if variable not in self.demands:
            self._write(variable, list(self._resolver_picks_an_initial_state(depth)))
        return variable

    def _at(self, node: int, configuration: Configuration, remaining: int) -> int:
        variable = self.formula.var("at", node, *configuration, remaining)
        self._places[variable] = (node, configuration, remaining)
        return variable

    def _resolver_picks_an_initial_state(self, depth: int) -> Iterator[Demand]:
        if self.tree.distance(0) <= depth:
            starts = [(state, self._stacks.empty) for state in self._automaton.initial]
            yield Demand(None, [self._at(0, start, depth) for start in starts])

    def _resolver_accepts_where_a_word_ends(self, node: int, state: int, remaining: int) -> Iterator[Demand]:
        if self.tree.distance(node) == 0 and state not in self._automaton.final:
            yield Demand(Challenge(node, remaining, STOP), [])

    def _resolver_answers_each_letter(
        self, node: int, start: Configuration, remaining: int
    ) -> Iterator[Demand]:
        branches = dict(self.tree.challenges(node, remaining, start))
        successors = self._successors(start, remaining, branches) if branches else {}
        for letter, child in branches.items():
            answers = [self._at(child, after, remaining - 1) for after in successors.get(letter, ())]
            yield Demand(Challenge(node, remaining, letter), answers)

    def _successors(
        self, start: Configuration, remaining: int, letters: Container[int]
    ) -> dict[int, dict[Configuration, None]]:
        """By letter, where ε-moves and then that letter lead, if a word can still be accepted in time."""
        stacks = self._stacks
        found: dict[int, dict[Configuration, None]] = {}
        for state, stack in self._before_a_letter(start, remaining):
            ((top, below),) = stacks.edges[stack]
            for letter, moves in self._automaton.moves(state, top).items():
                for move in moves if letter in letters else ():
                    self.work += 1
                    after = (move.target, stacks.write(below, move.write))
                    if self._distance(after) < remaining:
                        found.setdefault(letter, {})[after] = None
        return found

    def _before_a_letter(self, start: Configuration, remaining: int) -> Iterator[Configuration]:
        stacks, seen, layer = self._stacks, set[Configuration](), [start]
        for pushed in range(self.pushes + 1):
            higher: list[Configuration] = []
            for configuration in layer:
                if configuration not in seen and self._distance(configuration) <= remaining:
                    self.spend(1)
                    seen.add(configuration)
                    yield configuration
                    ((top, below),) = stacks.edges[configuration[1]]
                    for target, write in self._epsilon_steps(configuration[0], top):
                        self.work += 1
                        if write or not pushed:
                            (higher if len(write) > 1 else layer).append((target, stacks.write(below, write)))
            if not (layer := higher):
                return
        self.budget_was_hit = True

    def spend(self, work: int) -> None:
        self.work += work
        if self.work + self.tree.work > self.max_work:
            raise TooLargeError

    def _write(self, variable: int, demands: list[Demand]) -> None:
        self.demands[variable] = demands
        self.work += 1
        for demand in demands:
            self.formula.add(-variable, *demand.answers)

    def _demands_of(self, variable: int) -> list[Demand]:
        if variable not in self.demands:
            node, configuration, remaining = self._places[variable]
            demands = [
                *self._resolver_accepts_where_a_word_ends(node, configuration[0], remaining),
                *self._resolver_answers_each_letter(node, configuration, remaining),
            ]
            self._write(variable, demands)
        return self.demands[variable]

    def follow(self, root: int, false: Container[int]) -> bool:
        """Write the clauses along one resolver that avoids these variables. True if it meets them all."""
        pending, visited, complete = [root], {root}, True

        def promise(answer: int) -> tuple[bool, int, float, int]:
            node, at, _ = self._places[answer]
            record, height = self._record.get((node, at), -1), self._stacks.heights[at[1]]
            return answer in visited, record, -self._distance(at), -height

        while pending:
            demands = self._demands_of(pending.pop())
            options = [
                [answer for answer in answers if answer not in false]
                for _, answers in demands
                if self._won.isdisjoint(answers)
            ]
            self.spend(1)
            if not all(options):
                complete = False
                continue
            for answers in options:
                if (answer := max(answers, key=promise)) not in visited:
                    visited.add(answer)
                    pending.append(answer)
        if complete:
            self._won |= visited
            self._record.update((self._places[won][:2], self._places[won][2]) for won in visited - {root})
        return complete

    def legend(self) -> Iterator[str]:
        yield '["serves", k]: one resolver serves all accepted words of at most k letters'
        yield '["at", node, state, stack, r]: after the prefixes of node, it serves r more letters from there'
        yield f"Variables without clauses are unexplored. The budget is {self.pushes} pushes between letters."
        yield "Of letters that act alike up to a renaming, only the first may be asked."
        challenges = [demand.challenge for demands in self.demands.values() for demand in demands]
        steps = dict.fromkeys((at.node, at.letter) for at in challenges if at and at.letter != STOP)
        yield from describe_places(self._stacks, self.tree, steps)


def describe_places(stacks: Stacks, tree: WordTree, steps: Iterable[tuple[int, int]]) -> Iterator[str]:
    """What the numbers in the variables' keys stand for."""
    automaton = stacks.automaton
    for what, names in (
        ("state", automaton.states),
        ("letter", automaton.letters),
        ("symbol", automaton.symbols),
    ):
        yield from (f"{what} {number} is {json.dumps(name)}" for number, name in enumerate(names))
    yield f"stack {stacks.empty} is empty; symbol -1 is the bottom marker"
    for node, edges in enumerate(stacks.edges):
        if len(edges) == 1 and node != stacks.empty:
            yield f"stack {node} is symbol {edges[0][0]} on stack {edges[0][1]}"
    yield "node 0 is the empty prefix"
    yield from (
        f"node {tree.child(node, letter)} follows node {node} on letter {letter}" for node, letter in steps
    )
