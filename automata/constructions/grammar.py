"""The context-free grammar of a PDA, with one leftmost derivation for each accepting run.

A variable derives the words read from a state until a symbol is popped into another state or, with GOAL for
that one, until a final state is reached without popping it. Pop summaries say which variables derive
anything, so only useful ones are made.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from hdpda.automata.builder import Table
from hdpda.automata.constructions.normalize import normalize
from hdpda.automata.model import BOTTOM, EPSILON, Automaton
from hdpda.automata.runs.summaries import GOAL, word_summaries


class Variable(NamedTuple):
    state: int
    top: int
    end: int | str  # a state, or GOAL


class Production(NamedTuple):
    """`head -> letter body...`, with variables by their numbers, and EPSILON for no letter."""

    head: int
    letter: int
    body: tuple[int, ...]


@dataclass(frozen=True)
class Grammar:
    automaton: Automaton  # the normalised one, which names the letters and the parts of variables
    variables: tuple[Variable | None, ...]  # None, at 0, is the start
    productions: tuple[Production, ...]


def grammar_of(automaton: Automaton) -> Grammar:
    normal = normalize(automaton)  # or a push of k symbols would cost |Q|^k productions
    ends = word_summaries(normal).of

    def bodies(state: int, write: tuple[int, ...], end: int | str) -> Iterator[tuple[Variable, ...]]:
        """The last symbol written is the top, so its variable comes first."""
        if not write:
            if state == end:
                yield ()
            return
        for middle in ends(state, write[-1]):
            rests = bodies(middle, write[:-1], end) if middle is not GOAL else [()] * (end is GOAL)
            yield from ((Variable(state, write[-1], middle), *rest) for rest in rests)

    number = Table([None])
    productions = [
        Production(0, EPSILON, tuple(map(number, body)))
        for state in normal.initial
        for body in bodies(state, (BOTTOM,), GOAL)
    ]
    for head, variable in enumerate(number.keys):
        if variable is None:
            continue
        if variable.end is GOAL and variable.state in normal.final:
            productions.append(Production(head, EPSILON, ()))
        for letter, moves in normal.moves(variable.state, variable.top).items():
            for move in moves:
                for body in bodies(move.target, move.write, variable.end):
                    productions.append(Production(head, letter, tuple(map(number, body))))
    return Grammar(normal, tuple(number.keys), tuple(productions))
