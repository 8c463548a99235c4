"""A ledger as an answer, with the certificate of what it claims."""

from hdpda.automata.blocks.language import BlockLanguage
from hdpda.automata.errors import InternalError
from hdpda.certificates.claims import BOUNDS, FOUND, NONE, OPTIMAL
from hdpda.certificates.documents import Document, certificate
from hdpda.certificates.sizes.problem import question_of
from hdpda.certificates.sizes.refutations import covers, refutation_to_json
from hdpda.encoder.minimize.space import Shape, shape_of, shapes_of_size
from hdpda.engines.minimize.ledger import Inquiry, Ledger
from hdpda.formats.automata.pda import write_pda
from hdpda.questions.minimize.answer import AGREES, OPEN, RUNNING, MinimizeAnswer, ShapeStatus
from hdpda.runtime.answer import UNKNOWN


def answer_of(ledger: Ledger) -> MinimizeAnswer:
    _check_consistency(ledger)
    best, model = ledger.best, ledger.problem.model
    verdict = UNKNOWN if not ledger.settled else OPTIMAL if not ledger.asked else FOUND if best else NONE
    shapes = tuple(_status(ledger, shape) for shape in _shapes_to_list(ledger))
    agreeing = [ledger.inquiries[Shape(row.states, row.symbols)] for row in shapes if row.status == AGREES]
    methods = [name for name in ("sat", "rotation", "construction") if any(s.method == name for s in shapes)]
    return MinimizeAnswer(
        verdict=verdict,
        method="+".join(methods) or "sat",
        notes=tuple(map(_agreement, agreeing)),
        certificate=_certificate(ledger, verdict),
        automaton_class=model.name,
        epsilon=model.epsilon,
        lower=None if ledger.asked else ledger.lower,
        upper=None if best is None else best.size,
        states=None if best is None else len(best.states),
        symbols=None if best is None else len(best.symbols),
        shapes=shapes,
        search_seconds=round(ledger.search_seconds, 3),
        check_seconds=round(ledger.check_seconds, 3),
        automaton=best,
        candidate=agreeing[0].candidate if agreeing else None,
    )


def _check_consistency(ledger: Ledger) -> None:
    if ledger.best is not None and ledger.exclusion(shape_of(ledger.best)):
        raise InternalError(
            f"the shape {shape_of(ledger.best)} has an automaton, and a proof that it has none"
        )
    for shape in ledger.refuted:
        if not covers(ledger.problem, shape, [case.cube for case in ledger.inquiries[shape].refuted]):
            raise InternalError(f"the cases of the shape {shape} leave some automata out")


def _shapes_to_list(ledger: Ledger) -> list[Shape]:
    """All up to the least open size, those that were begun, and that of the best automaton."""
    if ledger.asked is not None:
        return [ledger.asked]
    shapes = {shape for size in range(1, ledger.lower + 1) for shape in shapes_of_size(size)}
    shapes.update(ledger.inquiries)
    if ledger.best is not None:
        shapes = {shape for shape in shapes if shape.size < ledger.best.size} | {shape_of(ledger.best)}
    return sorted(shapes, key=lambda shape: (shape.size, shape))


def _status(ledger: Ledger, shape: Shape) -> ShapeStatus:
    inquiry = ledger.inquiries.get(shape) or Inquiry(shape)
    method = ledger.exclusion(shape)
    if ledger.best is not None and shape_of(ledger.best).within(shape):
        return ShapeStatus(**shape._asdict(), status=FOUND, method=ledger.best_method)
    if method not in (None, "sat"):
        return ShapeStatus(**shape._asdict(), status=NONE, method=method)
    cases = [*inquiry.refuted, *(task.case for task in inquiry.tasks)]
    return ShapeStatus(
        **shape._asdict(),
        status=NONE if method else AGREES if inquiry.candidate else RUNNING if inquiry.running else OPEN,
        method=method,
        words=len({*inquiry.words, *(word for case in cases for word in case.words)}),
        losses=sum(len(case.losses) for case in cases),
        cubes=len(inquiry.refuted),
        open_cubes=len(inquiry.tasks),
        agrees_up_to=inquiry.agrees_up_to,
    )


def _agreement(inquiry: Inquiry) -> str:
    return (
        f"a PDA of shape {inquiry.shape} agrees with the language on all words of up to "
        f"{inquiry.agrees_up_to} letters, but was not proved right, so it is no upper bound"
    )


def _certificate(ledger: Ledger, verdict: str) -> Document | None:
    if ledger.asked is not None and verdict == UNKNOWN:
        return None
    letters = ledger.problem.target.letters
    return certificate(
        "minimize-language" if isinstance(ledger.problem.target.source, BlockLanguage) else "minimize",
        BOUNDS if verdict == UNKNOWN else verdict,
        **question_of(ledger.problem, ledger.asked),
        lower=None if ledger.asked else ledger.lower,
        upper=None if ledger.best is None else ledger.best.size,
        automaton=ledger.best and write_pda(ledger.best),
        reduction=ledger.reduction,
        evidence=ledger.evidence,
        rotation=ledger.rotation,
        refutations=[refutation_to_json(ledger.inquiries[s].refutation(), letters) for s in ledger.refuted],
    )
