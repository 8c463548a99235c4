"""Carry a DFA's run over the stack on the stack itself. Runs correspond one to one, and so do choices.

Each symbol holds the DFA's state on what lies *beneath* it. The state after it follows from that, and not the
other way round: a rule that replaces the top needs the former.
"""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from hdpda.automata.builder import Builder, Table
from hdpda.automata.constructions.reachable import explore, rule_of_move
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton, Rule
from hdpda.automata.runs.summaries import GOAL, epsilon_summaries

_STUCK = -1  # as a state of a partial DFA


def annotate(automaton: Automaton, dfa: Automaton) -> Automaton:
    """The DFA, without ε-moves, reads symbols by name from the bottom up. `X:p:q` is X, read from p to q."""

    def step(state: int, symbol: int) -> int:
        letter = dfa.letter_index.get(automaton.symbols[symbol])
        moves = () if letter is None else dfa.moves(state, BOTTOM).get(letter, ())
        return moves[0].target if moves else _STUCK

    def label(state: int, symbol: int) -> str:
        return ":".join("stuck" if own == _STUCK else dfa.states[own] for own in (state, step(state, symbol)))

    return _annotated(automaton, dfa.initial[0] if dfa.initial else _STUCK, step, label, lambda *_: False)


def remove_end_marker(automaton: Automaton) -> Automaton:
    """The same language, accepted without trailing ε-moves: HD exactly if the input is with an end marker."""
    return _accepting_early(automaton, automaton)


def without_last_letter(automaton: Automaton) -> Automaton:
    """From an automaton for L·m, with m its last letter and in no word of L, to one for L."""
    marker = len(automaton.letters) - 1
    silenced = (rule._replace(letter=EPSILON) if rule.letter == marker else rule for rule in automaton.rules)
    unmarked = replace(
        automaton,
        letters=automaton.letters[:marker],
        kinds=None,
        rules=tuple(rule for rule in automaton.rules if rule.letter != marker),
    )
    return _accepting_early(unmarked, replace(automaton, rules=tuple(silenced)))


def _accepting_early(automaton: Automaton, finisher: Automaton) -> Automaton:
    """Also accept wherever, after a letter, the ε-moves of `finisher` would. It has all the other's pops.

    The DFA maps a stack to the states from which they lead to acceptance on it. Only the states that a pop
    enters are ever asked about.
    """
    summaries = epsilon_summaries(finisher)
    popped_into = sorted({rule.target for rule in finisher.rules if rule.pop and not rule.push})
    number = Table()

    def finishes(state: int, top: int, beneath: frozenset[int]) -> bool:
        return any(end is GOAL or end in beneath for end in summaries.of(state, top))

    @cache
    def step(beneath: frozenset[int], top: int) -> frozenset[int]:
        return frozenset(state for state in popped_into if finishes(state, top, beneath))

    def accepts(state: int, top: int | None, beneath: frozenset[int]) -> bool:
        if top is None:
            return state in beneath
        return finishes(state, top, beneath)

    on_empty_stack = step(frozenset(), BOTTOM)
    return _annotated(automaton, on_empty_stack, step, lambda beneath, _: str(number(beneath)), accepts)


def _annotated(
    automaton: Automaton,
    start: Hashable,
    step: Callable[[Any, int], Hashable],
    label: Callable[[Any, int], str],
    accepts: Callable[[int, int | None, Any], bool],
) -> Automaton:
    """`accepts(state, top, beneath)` makes a state final after a letter; `top` is None just after a pop."""
    builder = Builder(automaton.letters)

    def entered(state: int, letter: int | None, top: int | None, beneath: Hashable) -> int:
        return builder.state(
            (state, state in automaton.final or (letter != EPSILON and accepts(state, top, beneath)))
        )

    def rules_at(source: int, top: int) -> Iterator[Rule]:
        if top == ANY:
            return
        own_top, base = (BOTTOM, start) if top == BOTTOM else builder.symbol.keys[top]
        for letter, moves in automaton.moves(builder.state.keys[source][0], own_top).items():
            for move in moves:
                write, last, beneath = [], None, base
                for symbol in move.write:
                    if last is not None and last != BOTTOM:
                        beneath = step(beneath, last)
                    write.append(BOTTOM if symbol == BOTTOM else builder.symbol((symbol, beneath)))
                    last = symbol
                yield rule_of_move(
                    source, letter, top, entered(move.target, letter, last, beneath), tuple(write)
                )

    builder.initial = [entered(state, None, BOTTOM, start) for state in automaton.initial]
    explore(builder, rules_at)
    builder.final = {state for state, (_, final) in enumerate(builder.state.keys) if final}
    return builder.build(
        kinds=automaton.kinds,
        name=automaton.name,
        state_name=lambda key: automaton.states[key[0]] + "!" * (key[1] and key[0] not in automaton.final),
        symbol_name=lambda key: f"{automaton.symbols[key[0]]}:{label(key[1], key[0])}",
    )
