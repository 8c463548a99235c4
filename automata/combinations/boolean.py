"""Union, intersection, difference and complement, wherever the class of the operands is closed under them."""

from collections.abc import Sequence
from dataclasses import replace

from hdpda.automata.classes import is_deterministic
from hdpda.automata.combinations.alphabets import aligned, is_finite, relettered, why_not_visible
from hdpda.automata.combinations.factors import Determinized, Factor, Given, Stackless
from hdpda.automata.combinations.products import product
from hdpda.automata.combinations.sums import disjoint_union
from hdpda.automata.constructions.trim import trim
from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton


def union(first: Automaton, second: Automaton) -> Automaton:
    operands = _Operands(first, second)
    if operands.share_a_stack:
        return product(operands.factors(), any, operands.letters, operands.kinds)
    warning = (
        f"{why_not_visible(first, second)}, so the union guesses at the start which automaton to run, "
        "and may not be history-deterministic even if both are"
    )
    return replace(disjoint_union(*operands.aligned), warnings=(warning,))


def intersect(first: Automaton, second: Automaton) -> Automaton:
    operands = _Operands(first, second)
    if not operands.share_a_stack:
        raise InputError(
            f"{why_not_visible(first, second)}, and context-free languages are not closed under "
            "intersection; give two VPAs, or a PDA and a finite automaton"
        )
    return product(operands.factors(), all, operands.letters, operands.kinds)


def difference(first: Automaton, second: Automaton) -> Automaton:
    operands = _Operands(first, second)
    if operands.kinds is None and not is_finite(second):
        raise InputError(
            f"{why_not_visible(first, second)}, and context-free languages are not closed under "
            "difference; give two VPAs, or subtract a finite automaton"
        )
    return product(operands.factors(negated=True), _first_only, operands.letters, operands.kinds)


def determinized(vpa: Automaton) -> Automaton:
    return replace(product([_deterministic(trim(vpa))], all, vpa.letters, vpa.kinds), name=vpa.name)


def complement(vpa: Automaton) -> Automaton:
    """Among the words over its own letters."""
    return product([_deterministic(trim(vpa))], lambda accepts: not accepts[0], vpa.letters, vpa.kinds)


def _first_only(accepts: Sequence[bool]) -> bool:
    return accepts[0] and not accepts[1]


def _deterministic(vpa: Automaton) -> Factor:
    return Given(vpa) if is_deterministic(vpa) else Determinized(vpa)


class _Operands:
    def __init__(self, first: Automaton, second: Automaton) -> None:
        self._given = first, second
        self.aligned = aligned(first, second)
        self.letters, self.kinds = self.aligned[0].letters, self.aligned[0].kinds
        self.share_a_stack = self.kinds is not None or is_finite(first) or is_finite(second)

    def factors(self, negated: bool = False) -> list[Factor]:
        """A finite operand is determinised, so that the other's resolver suffices; of two, the second."""
        first, second = self._given
        if is_finite(second):
            return [Given(trim(self.aligned[0])), self._regular(second)]
        other = trim(self.aligned[1])
        return [
            self._regular(first) if is_finite(first) else Given(trim(self.aligned[0])),
            _deterministic(other) if negated else Given(other),
        ]

    def _regular(self, finite: Automaton) -> Factor:
        wider = relettered(finite, self.letters)
        return Stackless(_deterministic(trim(aligned(wider, wider)[0])))
