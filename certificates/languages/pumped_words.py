"""Check a pumping argument for a few small m, by cutting and pumping actual words.

This shares nothing with the formulas, so it guards against a slip in the encoding as well as in the solver.
It cannot stand in for them: the argument is about every m.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import accumulate, combinations_with_replacement, count, groupby

from hdpda.automata.blocks.pumping import Argument, Witness
from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import NamedWord
from hdpda.certificates.documents import require

_LENGTHS_TRIED = 3
_LONGEST_WORD = 400
_MOST_CUTS = 24
_MOST_STEPS = 1_000_000  # variables that share a run can be given values in very many ways


def check_instances(argument: Argument) -> list[int]:
    """The pumping lengths that were checked: the least ones, as far as that is cheap."""
    witness, steps = argument.witness, count()

    def on_step() -> None:
        if next(steps) > _MOST_STEPS:
            raise TooLargeError

    @cache
    def belongs(word: NamedWord) -> bool:
        return _has_shape(word, witness) and argument.target.accepts(word, on_step)

    checked = []
    with suppress(TooLargeError):
        for m in range(witness.least_m, witness.least_m + _LENGTHS_TRIED):
            if sum(witness.lengths(m)) + sum(run.offset for run in argument.target.suffix) <= _LONGEST_WORD:
                _check_instance(argument, m, belongs)
                checked.append(m)
    return checked


def _has_shape(word: NamedWord, witness: Witness) -> bool:
    runs = [(letter, len(list(same))) for letter, same in groupby(word)]
    return len(runs) == len(witness.runs) and all(
        letter == run.letter and (run.slope or length == run.offset)
        for (letter, length), run in zip(runs, witness.runs, strict=True)
    )


def _check_instance(argument: Argument, m: int, belongs: Callable[[NamedWord], bool]) -> None:
    witness, lengths = argument.witness, argument.witness.lengths(m)
    block_at = [block for block, length in enumerate(lengths) for _ in range(length)]
    word = tuple(witness.runs[block].letter for block in block_at)
    marks = [0, *accumulate(int(argument.marked is None or block in argument.marked) for block in block_at)]
    require(belongs(word), f"witness: for m = {m} it is not in the language that is pumped")
    require(marks[-1] >= m, f"witness: for m = {m} it has too few marked letters")
    for a, b, c, d in combinations_with_replacement(_cuts(lengths), 4):
        if marks[d] - marks[a] > m or (marks[a], marks[c]) == (marks[b], marks[d]):
            continue
        u, v, w, x, y = word[:a], word[a:b], word[b:c], word[c:d], word[d:]
        place = tuple(sorted({*block_at[a:b], *block_at[c:d]}))
        keeps_shape = len(set(v)) <= 1 and len(set(x)) <= 1 and all(witness.runs[p].slope for p in place)
        exponents = argument.exponents_at(place) if keeps_shape else (2,)
        require(
            not all(belongs(u + v * i + w + x * i + y) for i in exponents),
            f"case: for m = {m}, |v| = {len(v)} and |x| = {len(x)} in blocks {list(place)} survive",
        )


def _cuts(lengths: list[int]) -> list[int]:
    """Every place in a short word. In a long one, those nearest to the ends of blocks."""
    ends = [0, *accumulate(lengths)]
    by_distance = sorted(range(ends[-1] + 1), key=lambda cut: min(abs(cut - end) for end in ends))
    return sorted(by_distance[:_MOST_CUTS])
