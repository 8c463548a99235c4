"""From a deterministic PDA, which may accept through trailing ε-moves, to a history-deterministic one.

The result guesses the next letter, makes that letter's move and the ε-moves after it, and only then reads the
letter. The guess is its only choice, so a resolver needs no memory.
"""

from collections.abc import Iterator
from typing import NamedTuple

from hdpda.automata.builder import Builder
from hdpda.automata.constructions.halting import halting_summaries
from hdpda.automata.constructions.reachable import explore, rule_of_move
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton, Rule
from hdpda.automata.runs.summaries import GOAL, epsilon_summaries

_ENDLESS = -1  # in place of a state: the ε-moves never end, so no further letter is read


class _State(NamedTuple):
    state: int
    held: int  # the letter that has been guessed and not yet read, or EPSILON
    accepted: bool  # whether a final state was seen since the last letter's move


def to_hd(dpda: Automaton) -> Automaton:
    return _Delayed(dpda).build() if dpda.has_epsilon else dpda


class _Delayed:
    def __init__(self, dpda: Automaton) -> None:
        self._dpda = dpda
        self._builder = Builder(dpda.letters)
        self._silent = {rule.source for rule in dpda.rules if rule.letter == EPSILON}
        self._acceptance = epsilon_summaries(dpda)
        self._ends = halting_summaries(dpda)

    def build(self) -> Automaton:
        builder = self._builder
        builder.initial = [
            builder.state(_State(state, EPSILON, GOAL in self._acceptance.of(state, BOTTOM)))
            for state in self._dpda.initial
        ]
        explore(builder, self._rules_at)
        keys = enumerate(builder.state.keys)
        builder.final = {state for state, key in keys if key.accepted and key.held == EPSILON}
        return builder.build(
            name=self._dpda.name, state_name=self._state_name, symbol_name=self._dpda.symbols.__getitem__
        )

    def _rules_at(self, source: int, top: int) -> Iterator[Rule]:
        if top != ANY:
            builder = self._builder
            own_top = top if top == BOTTOM else builder.symbol.keys[top]
            for letter, target, write in self._moves(builder.state.keys[source], own_top):
                written = tuple(own if own == BOTTOM else builder.symbol(own) for own in write)
                yield rule_of_move(source, letter, top, builder.state(target), written)

    def _moves(self, key: _State, top: int) -> Iterator[tuple[int, _State, tuple[int, ...]]]:
        state, held, accepted = key
        by_letter, final = self._dpda.moves(state, top), self._dpda.final
        if held == EPSILON:
            for letter, (move,) in by_letter.items():
                if letter == EPSILON:  # before the first letter
                    yield EPSILON, _State(move.target, EPSILON, False), move.write
                elif move.target in self._silent:
                    yield EPSILON, _State(move.target, letter, move.target in final), move.write
                else:
                    yield letter, _State(move.target, EPSILON, move.target in final), move.write
        elif EPSILON not in by_letter:
            yield held, _State(state, EPSILON, accepted), (top,)
        elif self._ends.of(state, top):
            (move,) = by_letter[EPSILON]
            yield EPSILON, _State(move.target, held, accepted or move.target in final), move.write
        elif accepted or GOAL in self._acceptance.of(state, top):  # it neither halts nor pops this top
            yield held, _State(_ENDLESS, EPSILON, True), (top,)

    def _state_name(self, key: _State) -> str:
        if key.state == _ENDLESS:
            return "endless"
        held = "" if key.held == EPSILON else f".{self._dpda.letters[key.held]}"
        mark = "!" if key.accepted and key.state not in self._dpda.final else ""
        return f"{self._dpda.states[key.state]}{held}{mark}"
