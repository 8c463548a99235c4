"""Deterministic finite automata as tables: the regular languages that PDAs are compared with."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hdpda.automata.builder import Builder, Table
from hdpda.automata.classes import uses_stack
from hdpda.automata.errors import InputError
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, NamedWord, Word
from hdpda.automata.runs.ropes import EMPTY, Rope, leaf
from hdpda.automata.runs.summaries import Edge, Summaries


@dataclass(frozen=True, kw_only=True)
class Dfa:
    """A complete DFA that starts in state 0; `step[state][letter]` is the next state."""

    letters: tuple[str, ...]
    step: tuple[tuple[int, ...], ...]
    final: frozenset[int]

    @cached_property
    def distance(self) -> dict[int, int]:
        """For each state that accepts some word, the length of a shortest one."""
        sources: list[list[int]] = [[] for _ in self.step]
        for state, row in enumerate(self.step):
            for target in row:
                sources[target].append(state)
        distance = dict.fromkeys(sorted(self.final), 0)
        queue = list(distance)
        for state in queue:
            for source in sources[state]:
                if source not in distance:
                    distance[source] = distance[state] + 1
                    queue.append(source)
        return distance

    def shortest_from(self, state: int) -> Word:
        word = []
        while remaining := self.distance[state]:
            row = self.step[state]
            word.append(next(a for a, target in enumerate(row) if self.distance.get(target) == remaining - 1))
            state = row[word[-1]]
        return tuple(word)

    def after(self, word: Iterable[int], state: int = 0) -> int:
        for letter in word:
            state = self.step[state][letter]
        return state

    def complement(self) -> "Dfa":
        return Dfa(letters=self.letters, step=self.step, final=frozenset(range(len(self.step))) - self.final)

    def minimal(self) -> "Dfa":
        """The minimal DFA, numbered breadth first, so that equal languages give equal values (Moore)."""
        block = [int(state in self.final) for state in range(len(self.step))]
        while True:
            refined = Table()
            finer = [refined((block[state], *(block[t] for t in row))) for state, row in enumerate(self.step)]
            if len(refined) == len(set(block)):
                break
            block = finer
        member = {number: state for state, number in enumerate(block)}
        return explore_dfa(
            self.letters,
            block[0],
            lambda number, letter: block[self.step[member[number]][letter]],
            lambda number: member[number] in self.final,
        )

    def to_automaton(self, name: str | None = None) -> Automaton:
        """The partial automaton, without the states that accept nothing. The initial state always stays."""
        builder = Builder(self.letters)
        builder.initial.append(builder.state(0))
        for state in sorted(self.distance):
            source = builder.state(state)
            for letter, target in enumerate(self.step[state]):
                if target in self.distance:
                    builder.rule(source, letter, builder.state(target))
        builder.final.update(builder.state(state) for state in self.final)
        return builder.build(name=name, state_name=lambda state: f"q{state}")


def explore_dfa(
    letters: Sequence[str],
    start: Hashable,
    step: Callable[[Any, int], Hashable],
    final: Callable[[Any], bool],
) -> Dfa:
    """The reachable part of the DFA that these functions define."""
    number = Table([start])
    rows = tuple(tuple(number(step(key, letter)) for letter in range(len(letters))) for key in number.keys)
    accepting = frozenset(state for state, key in enumerate(number.keys) if final(key))
    return Dfa(letters=tuple(letters), step=rows, final=accepting)


def dfa_of(finite: Automaton, letters: Sequence[str] = ()) -> Dfa:
    """The subset construction. The DFA's letters are `letters`, then the automaton's others."""
    if uses_stack(finite):
        index = next(index for index, rule in enumerate(finite.rules) if rule.pop or rule.push)
        where = f"on line {finite.line_of(index)}" if finite.line_of(index) else "of it"
        raise InputError(f"a finite automaton is needed here, but a rule {where} uses the stack")
    alphabet = tuple(dict.fromkeys((*letters, *finite.letters)))

    def targets(states: Iterable[int], letter: int) -> set[int]:
        return {move.target for state in states for move in finite.moves(state, BOTTOM).get(letter, ())}

    def closed(states: set[int]) -> frozenset[int]:
        fresh = states
        while fresh := targets(fresh, EPSILON) - states:
            states |= fresh
        return frozenset(states)

    def step(states: frozenset[int], letter: int) -> frozenset[int]:
        own = finite.letter_index.get(alphabet[letter])
        return frozenset() if own is None else closed(targets(states, own))

    return explore_dfa(alphabet, closed(set(finite.initial)), step, lambda s: not finite.final.isdisjoint(s))


def dfa_of_words(words: Iterable[NamedWord], letters: Sequence[str]) -> Dfa:
    """The prefix tree of a finite set of words over `letters`, with a sink."""
    tree: dict[tuple[int, str], int] = {}
    ends = set()
    for word in words:
        node = 0
        for name in word:
            node = tree.setdefault((node, name), len(tree) + 1)
        ends.add(node)
    return explore_dfa(letters, 0, lambda node, a: tree.get((node, letters[a]), -1), ends.__contains__)


def word_outside(automaton: Automaton, language: Dfa) -> Rope | None:
    """A shortest word that the automaton accepts and the DFA rejects. Its letters come first in the DFA."""
    can_reject = language.complement().distance

    def edges(control: tuple[int, int], top: int) -> Iterable[Edge]:
        state, tracked = control
        for letter, moves in automaton.moves(state, top).items():
            spelt, after = (
                (EMPTY, tracked) if letter == EPSILON else (leaf(letter), language.step[tracked][letter])
            )
            if after in can_reject:
                yield from ((spelt, (move.target, after), move.write) for move in moves)

    summaries = Summaries(edges, lambda c: c[0] in automaton.final and c[1] not in language.final)
    return summaries.shortest((state, 0) for state in automaton.initial)
