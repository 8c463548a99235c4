"""Ogden's lemma, and with every letter marked the plain pumping lemma, as formulas of linear arithmetic.

A context-free language has a length m such that each of its words with m or more marks is some uvwxy,
where vx has a marked letter, vwx has at most m, and every uvⁱwxⁱy is in the language too.

    m                the pumping length
    (member r0 ...)  the word of the witness's shape with these block lengths is in the target
    s, t             how many letters vx has in the first and the second block of its place

An argument holds if its script is unsatisfiable: a model is an m for which the witness fails, or a split that
survives the exponents of its case.
"""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import prod
from typing import NamedTuple

from hdpda.automata.blocks.language import LARGEST, BlockLanguage, Operation
from hdpda.automata.blocks.pumping import Argument, Place, Run, Witness, places
from hdpda.encoder.blocks import all_of, any_of, define_member, in_target, number, times, total

UNKNOWNS = "(declare-const m Int)\n(declare-const s Int)\n(declare-const t Int)"


class MarkedWord(NamedTuple):
    """A witness for one pumping length. Every field is made of terms, so any part may be the unknown."""

    m: str
    lengths: Sequence[str]
    marked: Sequence[str]

    @classmethod
    def of(cls, witness: Witness, marked: Sequence[int] | None) -> "MarkedWord":
        lengths = [total([times(run.slope, "m"), number(run.offset)]) for run in witness.runs]
        marks = ["true" if marked is None or block in marked else "false" for block in range(len(lengths))]
        return cls("m", lengths, marks)

    def is_member(self) -> str:
        return _member(self.lengths)

    def is_long_enough(self) -> str:
        return f"(>= {total(map(self._marks_among, range(len(self.lengths)), self.lengths))} {self.m})"

    def splits(self, place: Place, sizes: Sequence[str] = ("s", "t")) -> str:
        """The lemma allows a split whose vx has `sizes` letters in the blocks of `place`."""
        pieces = list(zip(place, sizes, strict=False))
        between = [(block, self.lengths[block]) for block in range(place[0] + 1, place[-1])]
        least_window = total(self._marks_among(block, size) for block, size in pieces + between)
        fit = (f"(<= 1 {size} {self.lengths[block]})" for block, size in pieces)
        return all_of([*fit, any_of(self.marked[block] for block in place), f"(<= {least_window} {self.m})"])

    def survives(self, place: Place, exponents: Iterable[int], sizes: Sequence[str] = ("s", "t")) -> str:
        """Such a split exists, and none of the exponents takes it out of the target."""
        pumped = (self._pumped(dict(zip(place, sizes, strict=False)), exponent) for exponent in exponents)
        return all_of([self.splits(place, sizes), *pumped])

    def _pumped(self, sizes: dict[int, str], exponent: int) -> str:
        return _member(
            total([length, times(exponent - 1, sizes[block])]) if block in sizes else length
            for block, length in enumerate(self.lengths)
        )

    def _marks_among(self, block: int, letters: str) -> str:
        marked = self.marked[block]
        return {"true": letters, "false": "0"}.get(marked, f"(ite {marked} {letters} 0)")


def _member(lengths: Iterable[str]) -> str:
    return f"(member {' '.join(lengths)})"


def script(argument: Argument, comments: Iterable[str] = ()) -> str:
    """Every place has its line, whether or not the argument has a case for it."""
    witness = argument.witness
    word = MarkedWord.of(witness, argument.marked)
    flaws = {
        "the witness is not in the target": f"(not {word.is_member()})",
        "it has fewer than m marked letters": f"(not {word.is_long_enough()})",
    }
    for place in places(witness.growing):
        exponents = argument.exponents_at(place)
        flaws[f"a split in blocks {list(place)} survives {list(exponents)}"] = word.survives(place, exponents)
    member = define_member(len(witness.runs), in_target(argument.target, witness.letters))
    lines = [
        *(f"; {json.dumps(comment)[1:-1]}" for comment in comments),
        f"(set-logic {'ALL' if '(mod ' in member else 'LIA'})",  # strictly, LIA has no remainder
        UNKNOWNS,
        member,
        f"(assert (>= m {witness.least_m}))",
        "(assert (or",
        *(f"  ; {meaning}\n  {flaw}" for meaning, flaw in flaws.items()),
        "))",
        "(check-sat)",
    ]
    return "\n".join(lines) + "\n"


class WitnessTemplate:
    """A witness of a given shape as the unknown: block b has `slope_b` · m + `offset_b` letters.

    Both are bounded in terms of the language's own numbers, or a search could dodge each flaw for ever.
    """

    def __init__(self, blocks: int, language: BlockLanguage) -> None:
        factors, summands = _numbers_of(language)
        self._steepest = min(blocks * prod(factors), LARGEST)
        self._furthest = min(self._steepest * (sum(summands) + 1), LARGEST)
        self.large_m = 4 * self._furthest  # from here on, slopes outweigh offsets
        self.slopes = [f"slope_{block}" for block in range(blocks)]
        self.offsets = [f"offset_{block}" for block in range(blocks)]
        self.marked = [f"marked_{block}" for block in range(blocks)]

    @property
    def names(self) -> list[str]:
        return [*self.slopes, *self.offsets, *self.marked, "cost"]

    def declarations(self) -> str:
        sorts = {name: "Bool" if name in self.marked else "Int" for name in self.names}
        rules = [*self._blocks_are_never_empty(), *self._numbers_are_bounded()]
        rules += (self._marks_grow(), self._three_blocks_grow(), self._cost())
        return (
            "".join(f"(declare-const {name} {sort})" for name, sort in sorts.items())
            + f"(assert {all_of(rules)})"
        )

    def at(self, m: int) -> MarkedWord:
        """For a known m the lengths are linear in the unknowns."""
        pairs = zip(self.slopes, self.offsets, strict=True)
        return MarkedWord(str(m), [total([times(m, slope), offset]) for slope, offset in pairs], self.marked)

    def read(
        self, letters: Sequence[str], values: Mapping[str, int]
    ) -> tuple[Witness, tuple[int, ...] | None]:
        """A model as a witness, and its marked blocks unless all are."""
        blocks = zip(letters, self.slopes, self.offsets, strict=True)
        witness = Witness(
            tuple(Run(letter, values[slope], values[offset]) for letter, slope, offset in blocks)
        )
        if all(values[mark] for mark in self.marked):
            return witness, None
        return witness, tuple(block for block in witness.growing if values[self.marked[block]])

    def kills(self, m: int, place: Place, sizes: Sequence[int], exponents: Iterable[int]) -> str:
        grows = [f"(> {self.slopes[block]} 0)" for block in place]
        return f"(not {all_of([*grows, self.at(m).survives(place, exponents, [*map(str, sizes)])])})"

    def _blocks_are_never_empty(self) -> list[str]:
        pairs = zip(self.slopes, self.at(1).lengths, strict=True)
        return [f"(and (>= {slope} 0) (>= {length} 1))" for slope, length in pairs]

    def _numbers_are_bounded(self) -> Iterator[str]:
        yield from (f"(<= {slope} {self._steepest})" for slope in self.slopes)
        yield from (f"(<= {offset} {self._furthest})" for offset in self.offsets)

    def _marks_grow(self) -> str:
        return any_of(
            f"(and {mark} (> {slope} 0))" for mark, slope in zip(self.marked, self.slopes, strict=True)
        )

    def _three_blocks_grow(self) -> str:
        """With two, a linear condition always gives a context-free language."""
        return f"(>= {total(f'(ite (> {slope} 0) 1 0)' for slope in self.slopes)} 3)"

    def _cost(self) -> str:
        """Readers like small numbers, sums rather than differences, and the plain lemma."""
        slopes = (times(2, slope) for slope in self.slopes)
        offsets = (f"(ite (< {offset} 0) (- 1 {offset}) {offset})" for offset in self.offsets)
        return f"(= cost {total([*slopes, *offsets, f'(ite {all_of(self.marked)} 0 4)'])})"


def _numbers_of(language: BlockLanguage) -> tuple[list[int], list[int]]:
    """The sizes of the numbers that multiply or divide, and of the others."""
    factors = [factor for block in language.blocks for _, factor in block.factors]
    summands = [abs(block.constant) for block in language.blocks if block.factors or block.constant > 1]
    terms = [language.condition]
    for term in terms:
        if isinstance(term, Operation):
            terms += term.operands
            numbers = [abs(operand) for operand in term.operands if isinstance(operand, int) and operand]
            (factors if term.operator in ("*", "%") else summands).extend(numbers)
    return factors, summands
