"""Positions as linear conditions on the counts that a gauge reads off the two stacks.

The variables of a formula are the counts *below* the two tops. The counts before and after a round are terms
in them, so closure needs no quantifier, and Z3 proves it for all stacks at once.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, Self

from hdpda.automata.duels.duel import Control, DuelGame, Step, is_solo
from hdpda.automata.duels.gauges import EMPTY_STACK, ZERO, Counts, Gauge, Push, Reading, Shape
from hdpda.automata.model import BOTTOM
from hdpda.certificates.documents import Document, reference, require, typed
from hdpda.certificates.duels.invariant import Invariant, numbers
from hdpda.solvers.sat import SolverGaveUp
from hdpda.solvers.smt import Session

Location = tuple[Control, int, int]  # with her shape and his
Terms = tuple[int, tuple[str, ...]]  # a shape, and its counts as SMT-LIB text


class Condition(NamedTuple):
    """The weighted sum of her counts and then his is at least `bound`; or with a modulus, congruent to it."""

    weights: tuple[int, ...]
    bound: int
    modulus: int = 0

    def holds(self, counts: Counts) -> bool:
        total = sum(weight * count for weight, count in zip(self.weights, counts, strict=True))
        return (total - self.bound) % self.modulus == 0 if self.modulus else total >= self.bound

    def text(self, counts: Sequence[str]) -> str:
        parts = (f"(* {_literal(w)} {count})" for w, count in zip(self.weights, counts, strict=True) if w)
        total = f"(+ 0 {' '.join(parts)} {_literal(-self.bound)})"
        return f"(= 0 (mod {total} {self.modulus}))" if self.modulus else f"(>= {total} 0)"


Region = tuple[tuple[Condition, ...], ...]  # a union of conjunctions


def contains(region: Region, counts: Counts) -> bool:
    return any(all(condition.holds(counts) for condition in cube) for cube in region)


def sources(game: DuelGame, source: Control, step: Step) -> tuple[int | None, int | None]:
    """For each write, the stack that it applies to: 0 hers, 1 the second, or None if it counts as empty."""
    if is_solo(step.control):
        return 0, 1 if game.has_memory else None
    she_is_blind, he_is_blind = game.blind(step.control)
    return None if she_is_blind else 0, None if he_is_blind else 0 if is_solo(source) else 1


@dataclass(frozen=True)
class Counting(Invariant):
    form = "counters"

    gauge: Gauge
    regions: Mapping[Location, Region]

    def check(self, game: DuelGame) -> None:
        require(contains(self.regions.get((game.start, 0, 0), ()), ()), "start: it is not in the set")
        session = self.session()
        for location in self.regions:
            for _, formula in self.violations(game, location):
                violated, _ = session.check(formula)
                if violated is None:
                    raise SolverGaveUp
                require(
                    not violated, f"closure: {game.text(location[0])}, a challenge has no answer in the set"
                )

    def session(self, steps: int = 0) -> Session:
        most = max(shape.counters for shape in self.gauge.shapes)
        names = (name for side in (0, 1) for name in variables(side, most))
        return Session("".join(f"(declare-const {name} Int)(assert (>= {name} 0))" for name in names), steps)

    def violations(self, game: DuelGame, location: Location) -> Iterator[tuple[tuple[int, ...], str]]:
        """For each two shapes below the tops: counts in the set at which some challenge has no answer."""
        control, *shapes = location
        tops = [self.gauge.shapes[shape].top for shape in shapes]
        challenges = game.challenges(control, *tops)
        for below in product(*(self.gauge.below[shape] if shape else [0] for shape in shapes)):
            bases = [(b, variables(side, self.gauge.shapes[b].counters)) for side, b in enumerate(below)]
            lost = []
            for challenge in challenges:
                answers = [self._after(bases, step, sources(game, control, step)) for step in challenge]
                if "true" not in answers:
                    lost.append(f"(not (or false false {' '.join(answers)}))")
            if lost:
                here = self._after(bases, Step(control, (tops[0],), (tops[1],)), (0, 1))
                yield below, f"(and {here} (or false {' '.join(lost)}))"

    def _after(self, bases: Sequence[Terms], step: Step, sides: Sequence[int | None]) -> str:
        hers, his = (
            (0, ()) if side is None else self._written(bases[side], write)
            for side, write in zip(sides, step[1:], strict=True)
        )
        region = None if hers is None or his is None else self.regions.get((step.control, hers[0], his[0]))
        if hers is None or his is None or not region:
            return "false"
        if () in region:
            return "true"
        cubes = (f"(and true {' '.join(c.text(hers[1] + his[1]) for c in cube)})" for cube in region)
        return f"(or false {' '.join(cubes)})"

    def _written(self, base: Terms, write: Sequence[int]) -> Terms | None:
        shape, counts = base
        for symbol in write:
            if symbol != BOTTOM:
                push = self.gauge.shapes[shape].pushes.get(symbol)
                if push is None:
                    return None
                old = (*counts, "0")
                shape, counts = push.shape, tuple(_greatest(update, old) for update in push.updates)
        return shape, counts

    def to_json(self) -> Document:
        def row(symbol: int, push: Push) -> Document:
            updates = [list(map(list, update)) for update in push.updates]
            return {"symbol": symbol, "shape": push.shape, "updates": updates}

        return {
            "shapes": [
                {"top": top, "counters": counters, "pushes": [row(*entry) for entry in pushes.items()]}
                for top, counters, pushes in self.gauge.shapes
            ],
            "positions": [
                {
                    "control": list(control),
                    "shapes": shapes,
                    "region": [[c._asdict() | {"weights": list(c.weights)} for c in cube] for cube in region],
                }
                for (control, *shapes), region in self.regions.items()
            ],
        }

    @classmethod
    def from_json(cls, document: Document) -> Self:
        gauge = _gauge_from_json(typed(document["shapes"], list))
        regions = {}
        for row in typed(document["positions"], list):
            hers, his = (reference(shape, len(gauge.shapes), "shape") for shape in typed(row["shapes"], list))
            width = gauge.shapes[hers].counters + gauge.shapes[his].counters
            regions[numbers(row["control"]), hers, his] = tuple(
                tuple(_condition_from_json(part, width) for part in typed(cube, list))
                for cube in typed(row["region"], list)
            )
        return cls(gauge, regions)

    @property
    def ground(self) -> Reading:
        return EMPTY_STACK

    def label(self, below: Reading | None, symbol: int) -> Reading | None:
        return below and self.gauge.after(below, [symbol])

    def holds(self, control: Control, label: Reading | None) -> bool:
        return label is not None and contains(self.regions.get((control, label[0], 0), ()), label[1])


def variables(side: int, count: int) -> tuple[str, ...]:
    return tuple(f"{'xy'[side]}{index}" for index in range(count))


def _literal(number: int) -> str:
    return str(number) if number >= 0 else f"(- {-number})"


def _greatest(update: Sequence[tuple[int, int]], old: Sequence[str]) -> str:
    first, *others = (f"(+ {old[counter]} {plus})" if plus else old[counter] for counter, plus in update)
    for other in others:
        first = f"(let ((a {first}) (b {other})) (ite (>= a b) a b))"
    return first


def _condition_from_json(row: Document, width: int) -> Condition:
    condition = Condition(numbers(row["weights"]), typed(row["bound"], int), typed(row["modulus"], int))
    require(len(condition.weights) == width, "shape: a condition needs one weight for each counter")
    require(condition.modulus >= 0, "shape: a modulus is negative")
    return condition


def _gauge_from_json(rows: list[Document]) -> Gauge:
    def push(row: Document) -> tuple[int, Push]:
        updates = tuple(
            tuple((c, n) for c, n in map(numbers, typed(u, list))) for u in typed(row["updates"], list)
        )
        return typed(row["symbol"], int), Push(reference(row["shape"], len(rows), "shape"), updates)

    shapes = tuple(
        Shape(
            typed(row["top"], int), typed(row["counters"], int), dict(map(push, typed(row["pushes"], list)))
        )
        for row in rows
    )
    require(shapes and shapes[0][:2] == (BOTTOM, 0), "gauge: its first shape is not that of the empty stack")
    require(all(0 <= shape.counters <= len(rows) ** 2 for shape in shapes), "gauge: it has too many counters")
    require(all(shape.top >= 0 for shape in shapes[1:]), "gauge: a later shape has no top")
    for shape in shapes:
        for symbol, (target, updates) in shape.pushes.items():
            require(
                target and shapes[target][:2] == (symbol, len(updates)), "gauge: a push misfits its shape"
            )
            known = all(u and all(ZERO <= c < shape.counters and n >= 0 for c, n in u) for u in updates)
            require(known, "gauge: an update is not made of old counters and natural numbers")
    return Gauge(shapes)
