"""Check a certificate of kind `minimize`. It rebuilds each formula, so it trusts the encoder."""

from hdpda.automata.errors import InputError
from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.model import Automaton
from hdpda.certificates.aids import Aids
from hdpda.certificates.claims import BOUNDS, FOUND, NONE, OPTIMAL
from hdpda.certificates.documents import Document, InvalidCertificate, reading, require, typed
from hdpda.certificates.sizes import rotation
from hdpda.certificates.sizes.judge import fault, from_text
from hdpda.certificates.sizes.problem import model_of, target_of
from hdpda.certificates.sizes.refutations import (
    check_refutation_of_shape,
    exclusion,
    lower_bound,
    refutation_from_json,
    shape_from_json,
)
from hdpda.certificates.sizes.stand_in import stand_in
from hdpda.encoder.minimize.formula import ENCODINGS, Problem
from hdpda.encoder.minimize.space import Shape, shape_of
from hdpda.encoder.minimize.target import Target


def replay(subject: Automaton | str, document: Document, aids: Aids) -> None:
    with reading():
        problem = _problem(stand_in(subject, document.get("reduction")), document, aids)
        asked = None if document["shape"] is None else shape_from_json(document["shape"])
        text, evidence = document["automaton"], document.get("evidence")
        best = None if text is None else checked_automaton(problem, text, aids, evidence)
        rows = typed(document["refutations"], list)
        refutations = [refutation_from_json(row, problem.target.letters) for row in rows]
        least_modes = (
            0 if document["rotation"] is None else _rotation_bound(problem, document["rotation"], aids)
        )
        _check_claim(document, asked, best, least_modes, [refutation.shape for refutation in refutations])
    for refutation in refutations:
        check_refutation_of_shape(problem, refutation, aids)


def checked_automaton(
    problem: Problem, text: object, aids: Aids, evidence: Document | None = None
) -> Automaton:
    """The upper bound that this `.pda` text holds."""
    try:
        automaton = from_text(problem, typed(text, str))
    except InputError as error:
        raise InvalidCertificate(f"automaton: {error}") from error
    failure = fault(problem, automaton, aids, evidence)
    if failure is not None:
        raise InvalidCertificate(failure)
    return automaton


def _problem(subject: Automaton | str, document: Document, aids: Aids) -> Problem:
    encoding = typed(document["encoding"], int)
    require(encoding in ENCODINGS, "encoding: this release builds other formulas")
    try:
        model = model_of(document["class"], document["epsilon"])
        target = target_of(subject, model, aids.solve, encoding)
    except InputError as error:
        raise InvalidCertificate(f"subject: {error.message}") from error
    require(document["letters"] == list(target.letters), "subject: its letters, or their order, differ")
    return Problem(target, model, typed(document["symmetry"], bool), typed(document["plain"], bool), encoding)


def _rotation_bound(problem: Problem, document: Document, aids: Aids) -> int:
    applies = problem.model.resolved and isinstance(problem.target.source, Dfa)
    require(applies, "rotation: it bounds only HD and deterministic automata for a regular language")
    assert isinstance(problem.target, Target)
    require(document["epsilon"] == "any" or not problem.model.epsilon, "rotation: it assumes no ε-moves")
    rotation.replay(problem.target.inside.automaton, document, aids)
    return typed(document["modes"], int)


def _check_claim(
    document: Document, asked: Shape | None, best: Automaton | None, least_modes: int, refuted: list[Shape]
) -> None:
    lower = None if asked else lower_bound(least_modes, refuted)
    upper = None if best is None else best.size
    for key, bound in (("lower", lower), ("upper", upper)):
        stated = None if document[key] is None else typed(document[key], int)
        require(stated == bound, f"{key}: the evidence gives {'no such bound' if bound is None else bound}")
    if asked is None:
        claim = OPTIMAL if lower == upper else BOUNDS
    elif best is not None:
        require(shape_of(best).within(asked), f"automaton: it does not fit the shape {asked}")
        claim = FOUND
    else:
        require(exclusion(asked, least_modes, refuted), f"cases: nothing rules out the shape {asked}")
        claim = NONE
    require(document["claim"] == claim, f"claim: the evidence is for `{claim}`")
