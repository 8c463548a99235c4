"""A lower bound on every HD automaton for a regular language, by the paper's rotation argument."""

import os
from dataclasses import dataclass
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, Literal

from hdpda.automata.dfa import Dfa
from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton, NamedWord
from hdpda.automata.periodic import Position, all_conflict, stems
from hdpda.certificates.documents import Document, InvalidCertificate, certificate, reading, require, typed
from hdpda.encoder.rotation import ModeAssignment
from hdpda.formats.formulas import dump_formula
from hdpda.formats.text import FilePath, check_writable
from hdpda.questions.answer import DEFAULT_TIMEOUT, Answer, answer_within
from hdpda.questions.checking import checking
from hdpda.questions.regular_language import RegularLanguage, regular_language
from hdpda.questions.rotation_search import Bound, rising_bounds
from hdpda.solvers.drat import check_refutation
from hdpda.solvers.progress import report

Epsilon = Literal[0, "any"]

_ABOUT_THE_HINT = (
    "the bound is about the language of this family's finite automaton, "
    "which was only shown to contain that of the pushdown automaton"
)


@dataclass(frozen=True)
class PeriodicWord:
    """`stem`, and then `loop` for ever."""

    stem: NamedWord
    loop: NamedWord


@dataclass(frozen=True, kw_only=True)
class RotationAnswer(Answer):
    """Every HD or deterministic PDA for the language has at least `modes` modes, and this `size`.

    A mode is a state with a top of the stack, which may be the bottom.

    >>> import hdpda
    >>> answer = hdpda.prove_rotation(hdpda.catalogue("L_2"), epsilon=0)
    >>> [word.loop for word in answer.words]
    [('0',), ('1',), ('0', '1')]
    """

    modes: int | None = None
    size: int | None = None
    epsilon: Epsilon | None = None
    words: tuple[PeriodicWord, ...] | None = None


def prove_rotation(
    automaton: Automaton,
    *,
    epsilon: Epsilon = "any",
    dump: FilePath | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_memory: float | None = None,
) -> RotationAnswer:
    """Bound all HD automata for a regular language or, with `epsilon=0`, those without ε-moves.

    At a limit, the answer is the best bound proved so far.
    `dump` names a `.cnf` or `.smt2` file for the formula that the bound refutes.

    >>> import hdpda
    >>> answer = hdpda.prove_rotation(hdpda.catalogue("L_4"), epsilon=0)
    >>> answer.verdict, answer.modes, answer.size
    ('proved', 6, 4)
    """
    if epsilon not in (0, "any"):
        raise InputError(f"--epsilon is `{epsilon}`; give 0 or any")
    if dump is not None:
        if Path(dump).suffix.lower() not in (".cnf", ".smt2"):
            raise InputError("name the dump .cnf for DIMACS, or .smt2 for SMT-LIB", os.fspath(dump))
        check_writable(dump)
    job = partial(_work, automaton, "any" if epsilon else 0, dump)
    return answer_within(RotationAnswer, job, timeout, max_memory)


def least_size(modes: int) -> int:
    """The least states + symbols with states · (symbols + 1) ≥ modes."""
    return next(size for size in count() if (size + 1) ** 2 // 4 >= modes)


def replay(automaton: Automaton, document: Document) -> None:
    """Check a certificate of kind `rotation`."""
    try:
        language = regular_language(automaton)
    except InputError as error:
        raise InvalidCertificate(f"subject: {error.message}") from error
    _check(language, document)


def _work(automaton: Automaton, epsilon: Epsilon, dump: FilePath | None) -> RotationAnswer:
    language = regular_language(automaton)
    answer = _checked(language, epsilon, Bound(_evident_modes(language.dfa), []))
    for bound in rising_bounds(language.dfa, epsilon == "any"):
        answer = _checked(language, epsilon, bound)
        if dump is not None:
            report(answer.noting("the formula for this bound is not yet dumped"))
            _write_formula(language.dfa, epsilon, bound, dump)
        report(answer)
    if dump is not None and not answer.words:
        return answer.noting("no formula was refuted, so none was dumped")
    return answer


def _write_formula(dfa: Dfa, epsilon: Epsilon, bound: Bound, path: FilePath) -> None:
    """The bound's words with one mode too few."""
    formula = ModeAssignment(dfa, epsilon == "any", bound.modes - 1, bound.words).formula
    comments = [
        f"hdpda prove rotation --epsilon {epsilon}",
        f"If this is unsatisfiable, the language needs {bound.modes} modes.",
    ]
    dump_formula(path, formula, comments, (), "sat")


def _evident_modes(dfa: Dfa) -> int:
    """It takes a state to accept a word."""
    return 1 if dfa.distance else 0


def _claim(language: RegularLanguage) -> str:
    return "rotation" if language.confirmed else "rotation-for-hint"


def _checked(language: RegularLanguage, epsilon: Epsilon, bound: Bound) -> RotationAnswer:
    letters, stem = language.dfa.letters, stems(language.dfa)
    words = tuple(
        PeriodicWord(tuple(letters[a] for a in stem[state]), tuple(letters[a] for a in loop))
        for state, loop in bound.words
    )
    figures: dict[str, Any] = {"modes": bound.modes, "size": least_size(bound.modes), "epsilon": epsilon}
    listed = [{"stem": list(word.stem), "loop": list(word.loop)} for word in words]
    document = certificate("rotation", _claim(language), **figures, words=listed, proof=bound.proof)
    with checking("a rotation bound"):
        _check(language, document)
    notes = () if language.confirmed else (_ABOUT_THE_HINT,)
    return RotationAnswer(
        verdict="proved", method="rotation", notes=notes, certificate=document, words=words, **figures
    )


def _check(language: RegularLanguage, document: Document) -> None:
    dfa = language.dfa
    with reading():
        require(document["claim"] == _claim(language), f"claim: the evidence is for `{_claim(language)}`")
        require(document["epsilon"] in (0, "any"), "shape: `epsilon` is neither 0 nor `any`")
        epsilon, modes = document["epsilon"] == "any", typed(document["modes"], int)
        words = _words_of(dfa, document)
        require(0 <= modes <= max(len(words), _evident_modes(dfa)), "modes: there are fewer words than that")
        require(typed(document["size"], int) == least_size(modes), "size: it does not follow from the modes")
        proof = None if document["proof"] is None else typed(document["proof"], str)
    if proof is None:
        require(all_conflict(dfa, words, epsilon), "conflict: two of the words may share a mode")
    else:
        formula = ModeAssignment(dfa, epsilon, max(modes - 1, 0), words).formula
        require(check_refutation(formula, proof), "proof: it does not refute the formula for one mode fewer")


def _words_of(dfa: Dfa, document: Document) -> list[Position]:
    index = {name: letter for letter, name in enumerate(dfa.letters)}
    words = []
    for number, entry in enumerate(typed(document["words"], list)):
        state = dfa.after(index[name] for name in typed(entry["stem"], list))
        loop = tuple(index[name] for name in typed(entry["loop"], list))
        require(loop and dfa.after(loop, state) == state, f"loop: that of word {number} changes the residual")
        require(state in dfa.distance, f"prefixes: some of word {number} extend to no accepted word")
        words.append(Position(state, loop))
    return words
