"""The resolver's winning region, as a greatest fixed point over symbolic configurations.

A move is good if it keeps every accepted continuation; a resolver makes no other. A configuration is lost
if it accepts the empty word outside a final state, or if on some viable letter all good moves lead to lost
ones. Positions are examined as moves come to need them, and again when a target's lost region grows.

Round a cycle that region can grow for ever, a count at a time. After `EXACT_LOSSES` steps its growth is
extrapolated, and after `MAX_LOSSES` the whole position is written off. Avoiding too much cannot make a wrong
resolver pass, but it can hide a right one.
"""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

from hdpda.automata.errors import TooLargeError
from hdpda.certificates.flat.obligations import FlatResolver, GuardedMove, Obligations, Plan
from hdpda.certificates.flat.outline import Position
from hdpda.certificates.flat.runs import after_move, next_variables, stack_variables
from hdpda.encoder.presburger.elimination import solved
from hdpda.encoder.presburger.formulas import (
    ONE,
    Atom,
    Cube,
    Formula,
    Region,
    all_of,
    coefficient,
    combined,
    holds,
    inside,
    outside,
    shifted,
    term_of,
)
from hdpda.solvers.arithmetic import MAX_CASES, Arithmetic

EXACT_LOSSES = 8
MAX_LOSSES = 16


class Loss(NamedTuple):
    region: Region
    letter: int | None  # the challenger's next letter; None if the word can end here


class FlatGame:
    def __init__(self, obligations: Obligations, arithmetic: Arithmetic) -> None:
        self.obligations = obligations
        self.outline, self.runs, self.automaton = obligations.outline, obligations.runs, obligations.automaton
        self.arithmetic = arithmetic
        self.good_moves = cache(self._good_moves)
        self.losses: dict[Position, list[Loss]] = {}  # in the order in which they were found
        self._lost: dict[Position, Region] = {}
        self._moves: dict[Position, list[GuardedMove]] = {}
        self._sources: dict[Position, dict[Position, None]] = defaultdict(dict)
        self._pending: dict[Position, None] = {}

    def starts(self) -> list[Position]:
        """The positions that hold a useful initial configuration, as the one whose counts are all 0."""
        positions = (position for q in self.automaton.initial for position in self.outline.positions(q))
        return [position for position in positions if all(block.repeated for block in position.stack)]

    def solve(self) -> tuple[bool, FlatResolver]:
        """True and a winning resolver; or else False and the attempt that failed."""
        starts = self.starts()
        for start in starts:
            if not self.arithmetic.possible(self.obligations.start_loses(start)) and self._wins_from(start):
                return True, self._resolver(start)
        if not starts:
            return True, FlatResolver(None, {})
        return False, self._resolver(starts[0])

    def lost(self, position: Position) -> Region:
        """The configurations known so far to be lost."""
        if position not in self._lost:
            ending = () if position.state in self.automaton.final else self.runs.accepts(position, ())
            self._lost[position] = ending
            self.losses[position] = [Loss(ending, None)]
        return self._lost[position]

    def _wins_from(self, start: Position) -> bool:
        self._pending[start] = None
        while not holds(inside(self.lost(start)), {}):
            if not self._pending:
                return True
            position = next(iter(self._pending))
            del self._pending[position]
            self._examine(position)
        return False

    def _examine(self, position: Position) -> None:
        self._moves[position] = []
        for letter in range(len(self.automaton.letters)):
            if self.outline.successors(position.state, letter):
                moves, unanswered = self._answers(position, letter)
                self._moves[position] += moves
                if unanswered:
                    self._lose(position, Loss(unanswered, letter))
        for move in self._moves[position]:
            self._sources[move.target][position] = None
            if move.target not in self._moves:
                self._pending[move.target] = None

    def _lose(self, position: Position, loss: Loss) -> None:
        losses, naturals = self.losses[position], _naturals(position)
        if len(losses) > MAX_LOSSES:
            loss = Loss(((),), loss.letter)
        elif len(losses) > EXACT_LOSSES:
            earlier = [cube for before in losses for cube in before.region]
            onward = all_of(naturals, inside(_extrapolated(cube, earlier) for cube in loss.region))
            loss = Loss(
                self.arithmetic.project(onward, stack_variables(position.stack), naturals), loss.letter
            )
        losses.append(loss)
        self._lost[position] = self.arithmetic.simplified(self._lost[position] + loss.region, naturals)
        self._pending.update(self._sources[position])
        if any(move.target == position for move in self._moves[position]):
            self._pending[position] = None

    def asked(self, position: Position, letter: int) -> Formula:
        """Where the resolver needs an answer to the letter."""
        return all_of(self.obligations.viable(position, letter), outside(self.lost(position)))

    def _answers(self, position: Position, letter: int) -> tuple[list[GuardedMove], Region]:
        """Good moves to configurations not known to be lost, and the region that has none."""
        asked = self.asked(position, letter)
        moves: list[GuardedMove] = []
        unanswered = asked
        for target in self.outline.successors(position.state, letter):
            if not self.runs.moves(position, letter, target):
                continue
            safe = all_of(
                self.good_moves(position, letter, target), outside(after_move(self.lost(target), target))
            )
            while (model := self.arithmetic.model(unanswered, safe)) is not None:
                guard, counts = solved(safe, next_variables(target.stack), model)
                moves.append(GuardedMove(letter, guard, target, counts))
                unanswered = all_of(asked, outside(move.guard for move in moves))
                if len(moves) > MAX_CASES:
                    raise TooLargeError(f"more than {MAX_CASES} cases in one formula")
        return moves, self.arithmetic.project(
            unanswered, stack_variables(position.stack), _naturals(position)
        )

    def _good_moves(self, source: Position, letter: int, target: Position) -> Formula:
        """The x and y of the moves that keep every continuation."""
        possible = inside(self.runs.moves(source, letter, target))
        counts = stack_variables(source.stack) + next_variables(target.stack)
        losing = self.arithmetic.project(self.obligations.loses(source, letter, target), counts, possible)
        return all_of(possible, outside(losing))

    def _resolver(self, start: Position) -> FlatResolver:
        plans: dict[Position, Plan] = {}
        reached = [start]
        for position in reached:
            if position not in plans:
                found = self._moves.get(position, [])
                letters = sorted({move.letter for move in found})
                moves = [
                    m for a in letters for m in self._tidied(position, [m for m in found if m.letter == a])
                ]
                plans[position] = Plan(self.lost(position), tuple(moves))
                reached += (move.target for move in moves)
        return FlatResolver(start, plans)

    def _tidied(self, position: Position, moves: list[GuardedMove]) -> list[GuardedMove]:
        """As few moves on one letter as will do, each with a guard that says no more than it must."""
        asked = self.asked(position, moves[0].letter)
        wider: list[GuardedMove] = []
        for move in moves:
            if self.arithmetic.possible(asked, *move.guard, outside(earlier.guard for earlier in wider)):
                failing = self.obligations.fails(position, move, self.lost(move.target))
                guard = self.arithmetic.widened(move.guard, all_of(outside(self.lost(position)), failing))
                wider.append(move._replace(guard=guard))
        return self.arithmetic.irredundant(wider, lambda move: move.guard, asked)


def _extrapolated(cube: Cube, earlier: list[Cube]) -> Cube:
    """The cube, with its constants moved n0 more times as they moved since the last cube like it."""

    def parts(atoms: Cube) -> dict[Atom, int]:
        return {Atom(shifted(term, -coefficient(term, ONE)), m): coefficient(term, ONE) for term, m in atoms}

    now = parts(cube)
    before = next((old for old in map(parts, reversed(earlier)) if old.keys() == now.keys()), now)
    moving = (
        Atom(combined(slope.term, term_of({ONE: constant, "n0": constant - before[slope]})), slope.modulus)
        for slope, constant in now.items()
    )
    return (*moving, Atom((("n0", 1),)))


def _naturals(position: Position) -> Formula:
    return all_of(*(Atom(((name, 1),)) for name in stack_variables(position.stack)))
