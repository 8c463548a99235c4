"""Check a certificate of kind `minimize`. It rebuilds each formula, so it trusts the encoder."""

from dataclasses import replace

from hdpda.automata.constructions.alphabets import relettered
from hdpda.automata.dfa import Dfa
from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.certificates.documents import Document, InvalidCertificate, reading, require, typed
from hdpda.encoder.minimize.formula import ENCODING, Problem
from hdpda.encoder.minimize.space import Shape
from hdpda.formats.pda import read_pda
from hdpda.questions import rotation
from hdpda.questions.minimize.answer import FOUND, NONE, OPTIMAL
from hdpda.questions.minimize.constructions import shape_of
from hdpda.questions.minimize.evidence import check_refutation_of_shape, refutation_from_json, shape_from_json
from hdpda.questions.minimize.judge import fault
from hdpda.questions.minimize.ledger import exclusion, lower_bound
from hdpda.questions.minimize.problem import model_of, target_of
from hdpda.questions.minimize.summary import BOUNDS


def replay(automaton: Automaton, document: Document) -> None:
    with reading():
        problem = _problem(automaton, document)
        asked = None if document["shape"] is None else shape_from_json(document["shape"])
        best = None if document["automaton"] is None else checked_automaton(problem, document["automaton"])
        rows = typed(document["refutations"], list)
        refutations = [refutation_from_json(row, problem.target.letters) for row in rows]
        least_modes = 0 if document["rotation"] is None else _rotation_bound(problem, document["rotation"])
        _check_claim(document, asked, best, least_modes, [refutation.shape for refutation in refutations])
    for refutation in refutations:
        check_refutation_of_shape(problem, refutation)


def checked_automaton(problem: Problem, text: object) -> Automaton:
    """The upper bound that this `.pda` text holds."""
    target = problem.target
    try:
        automaton = read_pda(typed(text, str))
    except InputError as error:
        raise InvalidCertificate(f"automaton: {error}") from error
    require(set(automaton.letters) <= set(target.letters), "automaton: it has other letters")
    automaton = replace(relettered(automaton, target.letters), kinds=target.kinds)
    failure = fault(problem, automaton)
    if failure is not None:
        raise InvalidCertificate(failure)
    return automaton


def _problem(automaton: Automaton, document: Document) -> Problem:
    require(typed(document["encoding"], int) == ENCODING, "encoding: this release builds other formulas")
    require(document["letters"] == list(automaton.letters), "subject: its letters, or their order, differ")
    try:
        model = model_of(document["class"], document["epsilon"])
        target = target_of(automaton, model)
    except InputError as error:
        raise InvalidCertificate(f"subject: {error.message}") from error
    return Problem(target, model, typed(document["symmetry"], bool), typed(document["plain"], bool))


def _rotation_bound(problem: Problem, document: Document) -> int:
    applies = problem.model.resolved and isinstance(problem.target.source, Dfa)
    require(applies, "rotation: it bounds only HD and deterministic automata for a regular language")
    require(document["epsilon"] == "any" or not problem.model.epsilon, "rotation: it assumes no ε-moves")
    rotation.replay(problem.target.inside.automaton, document)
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
