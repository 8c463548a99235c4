"""A resolver on symbolic configurations, and the formulas whose unsatisfiability makes it correct.

The invariant, after each prefix u of an accepted word: the resolver is in a configuration that it does not
avoid, and that accepts every w with uw in the language. No formula has a quantifier, since the resolver
names the stack that each move leads to.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from hdpda.certificates.flat.outline import Outline, Position
from hdpda.certificates.flat.runs import (
    Runs,
    after_move,
    next_variables,
    stack_variables,
    starting_with,
    word_variables,
)
from hdpda.certificates.flat.shapes import Shape
from hdpda.encoder.presburger.elimination import Quotient
from hdpda.encoder.presburger.formulas import (
    ONE,
    Atom,
    Cube,
    Formula,
    Region,
    all_of,
    any_of,
    combined,
    declarations,
    fixed,
    inside,
    none_of,
    outside,
    renamed,
    smtlib,
    term_of,
    variables_of,
)


class GuardedMove(NamedTuple):
    """Where the guard holds of x, answer the letter by going to the target, with these counts as y."""

    letter: int
    guard: Cube
    target: Position
    counts: tuple[Quotient, ...]


class Plan(NamedTuple):
    """What the resolver does in one position."""

    avoided: Region  # the x that it never enters
    moves: tuple[GuardedMove, ...]


class FlatResolver(NamedTuple):
    start: (
        Position | None
    )  # of an initial state, and empty when all counts are 0; None if no word is accepted
    plans: Mapping[Position, Plan]  # for the start, and for the target of every move


class Obligation(NamedTuple):
    claim: str
    violation: Formula  # unsatisfiable exactly if the claim holds


def lands(move: GuardedMove) -> Formula:
    """y holds the move's counts. For each x, exactly one y does."""
    atoms = []
    for name, (term, divisor) in zip(next_variables(move.target.stack), move.counts, strict=True):
        atoms.append(Atom(combined(term, ((name, -divisor),))))
        atoms.append(Atom(combined(term_of({name: divisor, ONE: divisor - 1}), term, 1, -1)))
    return all_of(*atoms)


class Obligations:
    def __init__(self, outline: Outline, runs: Runs) -> None:
        self.outline = outline
        self.runs = runs
        self.automaton = outline.automaton

    def of(self, resolver: FlatResolver) -> Iterator[Obligation]:
        start = resolver.start
        yield Obligation("the start accepts every word of the language", self.start_loses(start))
        if start is not None:
            empty = fixed(dict.fromkeys(stack_variables(start.stack), 0))
            yield Obligation(
                "the start is not avoided", all_of(*empty, inside(resolver.plans[start].avoided))
            )
        for number, (position, plan) in enumerate(resolver.plans.items()):
            where = f"position {number} (state {_quoted(self.automaton.states[position.state])})"
            for claim, violation in self._in_position(position, resolver):
                yield Obligation(f"in {where}, {claim}", all_of(outside(plan.avoided), violation))

    def _in_position(self, position: Position, resolver: FlatResolver) -> Iterator[Obligation]:
        if position.state not in self.automaton.final:
            yield Obligation("no accepted word ends", inside(self.runs.accepts(position, ())))
        for letter, name in enumerate(self.automaton.letters):
            if not self.outline.successors(position.state, letter):
                continue
            moves = [move for move in resolver.plans[position].moves if move.letter == letter]
            unanswered = all_of(self.viable(position, letter), outside(move.guard for move in moves))
            yield Obligation(f"some guard holds if {_quoted(name)} can lead to acceptance", unanswered)
            for number, move in enumerate(moves):
                yield Obligation(
                    f"move {number} on {_quoted(name)} exists, is not avoided and keeps every continuation",
                    all_of(*move.guard, self.fails(position, move, resolver.plans[move.target].avoided)),
                )

    def start_loses(self, start: Position | None) -> Formula:
        """n gives an accepted word that the start, with its empty stack, does not accept."""
        others = [Position(q, ()) for q in self.automaton.initial if start is None or q != start.state]
        cases = []
        for word in self.outline.words if others else ():
            accepted = any_of(*(inside(self.runs.accepts(other, word)) for other in others))
            kept = () if start is None else self.runs.accepts(Position(start.state, ()), word)
            cases.append(all_of(accepted, outside(kept)))
        return any_of(*cases)

    def viable(self, position: Position, letter: int) -> Formula:
        """Has a solution n if x accepts some word that starts with the letter.

        A forced move is asked for wherever it exists, which spares the far larger formulas of acceptance.
        """
        if self.outline.is_forced(position.state, letter):
            return inside(
                cube
                for target in self.outline.successors(position.state, letter)
                for cube in renamed(
                    self.runs.moves(position, letter, target),
                    dict(zip(next_variables(target.stack), word_variables(target.stack), strict=True)),
                )
            )
        words = self.outline.continuations(position.state, letter)
        return any_of(*(inside(self.runs.accepts(position, starting_with(letter, word))) for word in words))

    def loses(self, source: Position, letter: int, target: Position) -> Formula:
        """n gives a continuation that x accepts after the letter, and its successor y does not."""
        state = source.state
        if self.outline.is_forced(state, letter) and target in self.outline.successors(state, letter):
            return any_of()  # every accepting run passes through y
        words = self.outline.continuations(state, letter)
        return any_of(*(self.loses_word(source, letter, target, word) for word in words))

    def loses_word(self, source: Position, letter: int, target: Position, word: Shape) -> Formula:
        """The same for continuations of one shape."""
        accepted = self.runs.accepts(source, starting_with(letter, word))
        kept = after_move(self.runs.accepts(target, word), target) if accepted else ()
        return all_of(inside(accepted), outside(kept))

    def fails(self, source: Position, move: GuardedMove, avoided: Region) -> Formula:
        """The letter is viable at x, and there the move is impossible, avoided or loses a continuation."""
        letter, target = move.letter, move.target
        allowed = all_of(
            inside(self.runs.moves(source, letter, target)), outside(after_move(avoided, target))
        )
        forbidden = all_of(self.viable(source, letter), none_of(allowed))
        return all_of(lands(move), any_of(forbidden, self.loses(source, letter, target)))


def script(obligations: Sequence[Obligation], remarks: Sequence[str]) -> str:
    """One SMT-LIB problem, which is unsatisfiable exactly if all the claims hold."""
    variables = frozenset().union(*(variables_of(violation) for _, violation in obligations))
    has_remainders = any("(mod " in smtlib(violation) for _, violation in obligations)
    logic = "ALL" if has_remainders else "QF_LIA"  # the standard's QF_LIA lacks `mod`, even by a constant
    lines = [*(f"; {remark}\n" for remark in remarks), f"(set-logic {logic})\n", declarations(variables)]
    for number, (claim, violation) in enumerate(obligations):
        lines.append(f"; Claim: {claim}.\n(define-fun violation{number} () Bool {smtlib(violation)})\n")
    names = " ".join(f"violation{number}" for number in range(len(obligations)))
    return "".join([*lines, f"(assert (or false {names}))\n(check-sat)\n"])


def _quoted(name: str) -> str:
    """In ASCII and on one line, so that no name can leave an SMT-LIB comment."""
    return json.dumps(name)
