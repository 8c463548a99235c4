"""Z3 at work on the words of one shape: find a witness, and find the cases of a given one.

Nothing here is trusted. An argument counts only once its certificate has been checked.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from hdpda.automata.blocks.pumping import Argument, Case, Place, Target, Witness, places
from hdpda.encoder.blocks import all_of, define_member, in_target, run_names
from hdpda.encoder.pumping import UNKNOWNS, MarkedWord, WitnessTemplate
from hdpda.solvers.sat import SolverGaveUp
from hdpda.solvers.smt import Session, without_quantifiers

EXPONENTS = (0, 2, 3, 4)

# Budgets count work, not seconds, so that every run gives the same proof.
_STEPS = 3_000_000
_ROUNDS = 40

Marks = tuple[int, ...] | None


class Flaw(NamedTuple):
    """For this m, a split with `sizes` letters in `place` survives. No place: the witness is no member."""

    m: int
    place: Place = ()
    sizes: tuple[int, ...] = ()


def _model(session: Session, formula: str, names: Sequence[str]) -> dict[str, int] | None:
    outcome, values = session.check(formula, names)
    if outcome is None:
        raise SolverGaveUp
    return values if outcome else None


class Shape:
    """Every method may raise `SolverGaveUp`."""

    def __init__(self, target: Target, letters: Sequence[str]) -> None:
        self._target, self._letters = target, letters
        declarations = "".join(f"(declare-const {name} Int)" for name in run_names(len(letters)))
        member = without_quantifiers(declarations, in_target(target, letters), _STEPS)
        if member is None:
            raise SolverGaveUp
        self._definition = define_member(len(letters), member)
        self._judge = Session(UNKNOWNS + self._definition, _STEPS)

    def session(self, unknowns: Sequence[str]) -> Session:
        """One that knows `member`."""
        return Session("".join(f"(declare-const {name} Int)" for name in unknowns) + self._definition, _STEPS)

    def search(self) -> Argument | None:
        simplest = None
        with suppress(SolverGaveUp):
            for witness, marked in self._flawless_witnesses():
                simplest = self.argument(witness, marked)
        return simplest

    def _flawless_witnesses(self) -> Iterator[tuple[Witness, Marks]]:
        """Propose witnesses that have none of the flaws seen so far. After a success, only the cheapest."""
        template = WitnessTemplate(len(self._letters), self._target.language)
        proposer = Session(self._definition + template.declarations(), _STEPS)
        flaws, succeeded = [Flaw(1), Flaw(2)], False
        for _ in range(_ROUNDS):
            proposer.run(f"(assert {all_of(_lessons(template, flaws))})")
            values = (cheapest if succeeded else _any)(proposer, template.names)
            if values is None:
                return
            witness, marked = template.read(self._letters, values)
            flaws = list(self.flaws(witness, marked))
            if not flaws:
                yield witness, marked
                if succeeded:
                    return
                succeeded = True

    def flaws(self, witness: Witness, marked: Marks) -> Iterator[Flaw]:
        """One for each place at most, and short splits first: they rule out more witnesses."""
        word = MarkedWord.of(witness, marked)
        if values := self._instance(witness, f"(not {word.is_member()})"):
            yield Flaw(values["m"])
            return
        for place in places(witness.growing):
            survives = word.survives(place, EXPONENTS)
            if values := self._instance(witness, survives):
                for limit in (2, 8):
                    if shorter := self._instance(witness, f"(and {survives} (<= s {limit}) (<= t {limit}))"):
                        values = shorter
                        break
                yield Flaw(values["m"], place, (values["s"], values["t"])[: len(place)])

    def argument(self, witness: Witness, marked: Marks) -> Argument:
        """For a witness without flaws: each case with as few exponents as will do."""
        word = MarkedWord.of(witness, marked)
        choices = [some for count in range(len(EXPONENTS) + 1) for some in combinations(EXPONENTS, count)]
        cases = []
        for place in places(witness.growing):
            exponents = next(
                some for some in choices if not self._instance(witness, word.survives(place, some))
            )
            if exponents:
                cases.append(Case(place, exponents))
        return Argument(self._target, witness, marked, tuple(cases))

    def _instance(self, witness: Witness, formula: str) -> dict[str, int] | None:
        return _model(self._judge, f"(and (>= m {witness.least_m}) {formula})", ("m", "s", "t"))


def _lessons(template: WitnessTemplate, flaws: list[Flaw]) -> Iterator[str]:
    """Each is also learnt for a large m, or the next witness would dodge it by being too short."""
    for flaw in flaws:
        for m in (flaw.m, template.large_m + sum(flaw.sizes)):
            yield (
                template.kills(m, flaw.place, flaw.sizes, EXPONENTS)
                if flaw.place
                else template.at(m).is_member()
            )


def _any(proposer: Session, names: list[str]) -> dict[str, int] | None:
    return _model(proposer, "true", names)


def cheapest(proposer: Session, names: list[str]) -> dict[str, int] | None:
    """By bisection."""
    best, least = _any(proposer, names), 0
    while best and best["cost"] > least:
        limit = (least + best["cost"]) // 2
        if cheaper := _model(proposer, f"(<= cost {limit})", names):
            best = cheaper
        else:
            least = limit + 1
    return best
