"""The product of an automaton and a resolver: a deterministic automaton for the words that it serves.

A resolver sees the next letter before its ε-moves, and a deterministic automaton does not. So the product
reads the letter first, holds it in its state, and then makes the resolver's moves as ε-moves.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from hdpda.automata.builder import Builder
from hdpda.automata.classes import as_vpa
from hdpda.automata.constructions.reachable import explore, rule_of_move
from hdpda.automata.errors import InputError
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton, Rule
from hdpda.automata.strategies.resolvers import Decision, Resolver, Situation


class _State(NamedTuple):
    state: int
    memory: int
    held: int = EPSILON  # the letter that has been read, and that the automaton has yet to read
    memory_top: int = BOTTOM  # only where the resolver's top is kept in the state


def apply_resolver(resolver: Resolver) -> Automaton:
    """For a resolver that has no stack, or moves it in step with the automaton's. A VPA stays one."""
    if resolver.proof is not None:
        raise InputError(
            "this resolver looks at the whole stack, so it has no product with the automaton; "
            "try for a finite-state one with `hdpda resolver --states M`"
        )
    return _Product(resolver).build()


class _Product:
    """A symbol pairs the automaton's with the resolver's at the same height.

    A VPA cannot rewrite its top. If its resolver does, the resolver's top is kept in the state, and each
    symbol holds the resolver's symbol from one level down.
    """

    def __init__(self, resolver: Resolver) -> None:
        self._resolver = resolver
        self._automaton = as_vpa(resolver.automaton) or resolver.automaton
        self._has_stack = resolver.uses_stack
        self._top_in_state = self._automaton.kinds is not None and any(
            made.memory_write[:1] not in ((), (seen.memory_top,)) for seen, made in resolver.decisions.items()
        )
        self._builder = Builder(self._automaton.letters)
        self._decisions: dict[tuple[int, ...], dict[int, Decision]] = {}
        for seen, made in resolver.decisions.items():
            self._decisions.setdefault(seen[:-1], {})[seen.letter] = made

    def build(self) -> Automaton:
        builder, automaton = self._builder, self._automaton
        if self._resolver.initial is not None:
            builder.initial.append(builder.state(_State(self._resolver.initial, 0)))
        explore(builder, self._rules_at)
        builder.final = {
            state
            for state, key in enumerate(builder.state.keys)
            if key.held == EPSILON and key.state in automaton.final
        }
        product = builder.build(
            name=automaton.name, state_name=self._state_name, symbol_name=self._symbol_name
        )
        return replace(product, kinds=automaton.kinds)

    def _rules_at(self, source: int, top: int) -> Iterator[Rule]:
        if top == ANY:
            return
        key = self._builder.state.keys[source]
        symbol, paired = (BOTTOM, BOTTOM) if top == BOTTOM else self._builder.symbol.keys[top]
        memory_top = key.memory_top if self._top_in_state else paired
        decisions = self._decisions.get((key.memory, memory_top, key.state, symbol), {})
        for letter in sorted(decisions) if key.held == EPSILON else decisions.keys() & {key.held}:
            made = decisions[letter]
            own = self._own_write(Situation(key.memory, memory_top, key.state, symbol, letter), made)
            after = _State(made.move.target, made.memory, EPSILON if made.reads else letter)
            if self._top_in_state:
                own = (paired, *own)
                after = after._replace(memory_top=own[-1])
            write = tuple(
                BOTTOM if pair[0] == BOTTOM else self._builder.symbol(pair)
                for pair in zip(made.move.write, own, strict=False)
            )
            read = letter if key.held == EPSILON else EPSILON
            yield rule_of_move(source, read, top, self._builder.state(after), write)

    def _own_write(self, seen: Situation, made: Decision) -> tuple[int, ...]:
        """The resolver's symbol for each that the automaton writes."""
        if not self._has_stack:
            return (BOTTOM,) * len(made.move.write)
        if len(made.memory_write) != len(made.move.write):
            state, letter = self._automaton.states[seen.state], self._automaton.letters[seen.letter]
            raise InputError(
                f"in state `{state}`, before the letter `{letter}`, the resolver's stack does not move in "
                "step with the automaton's, so their product would need two stacks; "
                "give a finite-state or a visibly pushdown resolver"
            )
        return made.memory_write

    def _state_name(self, key: _State) -> str:
        memory = f".m{key.memory}" if key.memory else ""
        memory_top = "" if key.memory_top == BOTTOM else f".s{key.memory_top}"
        held = "" if key.held == EPSILON else f".{self._automaton.letters[key.held]}"
        return f"{self._automaton.states[key.state]}{memory}{memory_top}{held}"

    def _symbol_name(self, pair: tuple[int, int]) -> str:
        return self._automaton.symbols[pair[0]] + ("" if pair[1] == BOTTOM else f".s{pair[1]}")
