"""What rules out a shape, its JSON form, and its check."""

import base64
import lzma
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, NamedTuple

from hdpda.automata.languages.dfa import dfa_of_words
from hdpda.automata.model import Word
from hdpda.automata.runs.membership import accepting_run
from hdpda.certificates.aids import Aids
from hdpda.certificates.documents import Document, InvalidCertificate, reading, reference, require, typed
from hdpda.certificates.sizes.judge import coverage
from hdpda.encoder.minimize.formula import Cube, Problem, ShapeFormula, subcubes
from hdpda.encoder.minimize.sampled import SampledFormula
from hdpda.encoder.minimize.space import Shape, Space, shapes_of_size
from hdpda.encoder.minimize.target import Target
from hdpda.encoder.minimize.tracked import TrackedFormula
from hdpda.solvers.drat import check_refutation

_LONGEST_PROOF = 2**31  # bytes
_WINDOW = 2**24
_XZ = b"\xfd7zXZ"


class Loss(NamedTuple):
    """The automaton with every rule and final state but these fails. For `pda`, it misses `word`."""

    lacking: tuple[int, ...]
    word: Word | None = None


@dataclass(frozen=True)
class Case:
    """The automata of a shape whose run on its shared words starts with the states of `cube`."""

    cube: Cube = ()
    words: tuple[Word, ...] = ()  # after the shared ones
    losses: tuple[Loss, ...] = ()
    proof: str | None = None  # packed; None while the case is open


@dataclass(frozen=True)
class Refutation:
    """A cube speaks of the positions of the shared words alone, which every case names in the same way."""

    shape: Shape
    words: tuple[Word, ...]
    cases: tuple[Case, ...]


def formula_of(problem: Problem, shape: Shape, shared: Sequence[Word], case: Case) -> ShapeFormula:
    target = problem.target
    encoding = (
        TrackedFormula(problem, target, shape)
        if isinstance(target, Target)
        else SampledFormula(problem, shape)
    )
    for word in shared:
        encoding.add_word(word)
    if len(case.cube) > encoding.longest_cube:
        raise ValueError("a cube goes beyond the shared words")
    for unit in encoding.units(case.cube):
        encoding.formula.add(unit)
    for word in case.words:
        encoding.add_word(word)
    for loss in case.losses:
        encoding.add_loss(loss.lacking)
    return encoding


def judged_on(problem: Problem, words: Iterable[Word]) -> Problem:
    """The problem in which a loss fails. For a general target, it has to serve the accepted ones of these."""
    target = problem.target
    if isinstance(target, Target):
        return problem
    accepted = (tuple(target.letters[letter] for letter in word) for word in words if target.accepts(word))
    return replace(problem, target=Target(dfa_of_words(accepted, target.letters).minimal(), None))


def fails(problem: Problem, space: Space, loss: Loss, aids: Aids, *, checked: bool = False) -> bool:
    automaton = space.automaton(set(space.variables).difference(loss.lacking))
    if loss.word is None:
        return coverage(problem, automaton, aids, checked=checked).holds is False
    return problem.target.accepts(loss.word) and accepting_run(automaton, loss.word) is None


def all_fail(problem: Problem, space: Space, shared: Sequence[Word], case: Case, aids: Aids) -> bool:
    judged = judged_on(problem, (*shared, *case.words)) if case.losses else problem
    return all(fails(judged, space, loss, aids, checked=True) for loss in case.losses)


def check_refutation_of_shape(problem: Problem, refutation: Refutation, aids: Aids) -> None:
    shape = refutation.shape
    covered = covers(problem, shape, [case.cube for case in refutation.cases])
    require(covered, f"cases: those of shape {shape} leave some automata out")
    for case in refutation.cases:
        with reading():
            encoding = formula_of(problem, shape, refutation.words, case)
        lost = all_fail(problem, encoding.space, refutation.words, case, aids)
        require(lost, f"loss: an automaton of shape {shape} does not fail as claimed")
        proved = case.proof is not None and check_refutation(encoding.formula, unpacked(case.proof))
        require(proved, f"proof: it does not refute the formula of shape {shape}")


def covers(problem: Problem, shape: Shape, cubes: Iterable[Cube]) -> bool:
    given = set(cubes)
    inner = {cube[:length] for cube in given for length in range(len(cube))}
    pending: list[Cube] = [()]
    for cube in pending:
        if cube not in given:
            if cube not in inner:
                return False
            pending += subcubes(problem, shape, cube)
    return True


def packed(proof: bytes) -> str:
    """Binary DRAT in an xz stream, whose window reaches from the deletion of a clause back to the clause."""
    from hdpda.solvers.binary_drat import with_sorted_clauses

    filters = [{"id": lzma.FILTER_LZMA2, "preset": 1, "dict_size": min(2**12 + len(proof), _WINDOW)}]
    return base64.b64encode(lzma.compress(with_sorted_clauses(proof), filters=filters)).decode("ascii")


def unpacked(proof: str) -> bytes | str:
    """Or the text that a zlib stream holds, as was written with encoding 1."""
    try:
        stream = base64.b64decode(proof)
        if stream.startswith(_XZ):
            return lzma.LZMADecompressor(memlimit=_LONGEST_PROOF).decompress(stream, _LONGEST_PROOF)
        return zlib.decompressobj().decompress(stream, _LONGEST_PROOF).decode("ascii")
    except (ValueError, lzma.LZMAError, zlib.error) as error:
        raise InvalidCertificate("shape: a proof is not packed by xz or zlib, and Base64") from error


def refutation_to_json(refutation: Refutation, letters: Sequence[str]) -> Document:
    def spelt(word: Word | None) -> list[str] | None:
        return None if word is None else [letters[letter] for letter in word]

    return {
        "states": refutation.shape.states,
        "symbols": refutation.shape.symbols,
        "words": list(map(spelt, refutation.words)),
        "cases": [
            {
                "cube": list(case.cube),
                "words": list(map(spelt, case.words)),
                "losses": [{"lacking": list(loss.lacking), "word": spelt(loss.word)} for loss in case.losses],
                "proof": case.proof,
            }
            for case in refutation.cases
        ],
    }


def refutation_from_json(document: Document, letters: Sequence[str]) -> Refutation:
    index = {name: letter for letter, name in enumerate(letters)}

    def word(names: Any) -> Word:
        return tuple(index[name] for name in typed(names, list))

    def loss(row: Document) -> Loss:
        lacking = tuple(typed(variable, int) for variable in typed(row["lacking"], list))
        return Loss(lacking, None if row["word"] is None else word(row["word"]))

    def case(row: Document) -> Case:
        return Case(
            tuple(reference(state, shape.states, "state") for state in typed(row["cube"], list)),
            tuple(map(word, typed(row["words"], list))),
            tuple(map(loss, typed(row["losses"], list))),
            None if row["proof"] is None else typed(row["proof"], str),
        )

    with reading():
        shape = shape_from_json(document)
        words = tuple(map(word, typed(document["words"], list)))
        return Refutation(shape, words, tuple(map(case, typed(document["cases"], list))))


def shape_from_json(document: Document) -> Shape:
    shape = Shape(typed(document["states"], int), typed(document["symbols"], int))
    require(shape.states >= 1 and shape.symbols >= 0, f"shape: no automaton has the shape {shape}")
    return shape


def exclusion(shape: Shape, least_modes: int, refuted: Iterable[Shape]) -> str | None:
    """Why no automaton has this shape."""
    larger = [other for other in refuted if shape.within(other)]
    if shape in larger:
        return "sat"
    if shape.modes < least_modes:
        return "rotation"
    return "larger-shape" if larger else None


def lower_bound(least_modes: int, refuted: list[Shape]) -> int:
    sizes = (
        size
        for size in count(1)
        for shape in shapes_of_size(size)
        if not exclusion(shape, least_modes, refuted)
    )
    return next(sizes)
