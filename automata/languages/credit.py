"""A regular part of a PDA's language that keeps what loops of ε-moves can push.

A loop that puts the word u below the top can run any number of times. Instead, one *voucher* for u is put
there, and it gives out copies of u when it comes to the top. Each run with vouchers is a run without, in
which the loop ran as often as was needed. So the words of the runs that stay low, a voucher counting as one
cell, form a regular part of the language, though the stacks that they stand for have no bound.
"""

import math
from collections.abc import Iterator
from functools import cache, partial

from hdpda.automata.errors import TooLargeError
from hdpda.automata.languages.dfa import Dfa, explore_dfa
from hdpda.automata.model import BOTTOM, EPSILON, Automaton
from hdpda.automata.runs.epsilon import EpsilonSteps

Voucher = tuple[int, ...]
_Configuration = tuple[int, tuple[int | Voucher, ...]]


def loops(steps: EpsilonSteps, state: int, top: int) -> list[Voucher]:
    """Words that ε-moves put below this top on their way back to this mode. Each passes no mode twice."""
    queue: list[tuple[int, tuple[int, ...]]] = [(state, (top,))]
    found, seen = [], {(state, top)}
    for source, write in queue:
        for target, step in steps(source, write[-1]):
            after = write[:-1] + step
            if step and (target, step[-1]) not in seen:
                seen.add((target, step[-1]))
                queue.append((target, after))
            elif step and (target, step[-1]) == (state, top) and after[1:]:
                found.append(after[:-1])
    return sorted(set(found))


def low_language(automaton: Automaton, height: int, budget: float = math.inf) -> Dfa:
    """The minimal DFA of the words that runs with vouchers accept within this height."""
    vouchers, work = cache(partial(loops, EpsilonSteps(automaton))), 0

    @cache
    def successors(at: _Configuration, letter: int) -> list[_Configuration]:
        return [after for after in moves(*at, letter) if len(after[1]) <= height + 1]

    def moves(state: int, stack: tuple[int | Voucher, ...], letter: int) -> Iterator[_Configuration]:
        below, top = stack[:-1], stack[-1]
        if isinstance(top, tuple):
            yield from ((state, below), (state, stack + top)) if letter == EPSILON else ()
            return
        yield from ((move.target, below + move.write) for move in automaton.moves(state, top).get(letter, ()))
        for voucher in vouchers(state, top) if letter == EPSILON else ():
            if voucher not in below[-1:]:
                yield state, (*below, voucher, top)

    def closed(reached: set[_Configuration]) -> frozenset[_Configuration]:
        nonlocal work
        queue = list(reached)
        for at in queue:
            fresh = set(successors(at, EPSILON)) - reached
            reached |= fresh
            queue += fresh
            if (work := work + 1) > budget:
                raise TooLargeError
        return frozenset(reached)

    return explore_dfa(
        automaton.letters,
        closed({(state, (BOTTOM,)) for state in automaton.initial}),
        lambda reached, letter: closed({after for at in reached for after in successors(at, letter)}),
        lambda reached: any(state in automaton.final for state, _ in reached),
    ).minimal()
