"""A lower bound on every HD automaton for a regular language, by the paper's rotation argument."""

import os
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Literal

from hdpda.automata.errors import InputError
from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.languages.periodic import stems
from hdpda.automata.model import Automaton, NamedWord
from hdpda.certificates.documents import (
    certificate,
    checking,
)
from hdpda.certificates.languages.regular import RegularLanguage, regular_language
from hdpda.certificates.sizes.rotation import (
    check_bound,
    claim_about,
    evident_modes,
    least_size,
)
from hdpda.encoder.rotation import ModeAssignment
from hdpda.engines.games.solve import solve
from hdpda.engines.rotation import Bound, rising_bounds
from hdpda.formats.formulas import dump_formula
from hdpda.formats.text import FilePath, check_writable
from hdpda.runtime.answer import DEFAULT_TIMEOUT, Answer, answer_within
from hdpda.runtime.progress import report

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


def _work(automaton: Automaton, epsilon: Epsilon, dump: FilePath | None) -> RotationAnswer:
    language = regular_language(automaton, solve)
    answer = _checked(language, epsilon, Bound(evident_modes(language.dfa), []))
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


def _checked(language: RegularLanguage, epsilon: Epsilon, bound: Bound) -> RotationAnswer:
    letters, stem = language.dfa.letters, stems(language.dfa)
    words = tuple(
        PeriodicWord(tuple(letters[a] for a in stem[state]), tuple(letters[a] for a in loop))
        for state, loop in bound.words
    )
    figures: dict[str, Any] = {"modes": bound.modes, "size": least_size(bound.modes), "epsilon": epsilon}
    listed = [{"stem": list(word.stem), "loop": list(word.loop)} for word in words]
    document = certificate("rotation", claim_about(language), **figures, words=listed, proof=bound.proof)
    with checking("a rotation bound"):
        check_bound(language, document)
    notes = () if language.confirmed else (_ABOUT_THE_HINT,)
    return RotationAnswer(
        verdict="proved", method="rotation", notes=notes, certificate=document, words=words, **figures
    )
