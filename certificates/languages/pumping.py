"""Certificates of kind `pumping`. A new argument goes through the same replay as a stored one."""

from typing import NamedTuple

from hdpda.automata.blocks.language import BlockLanguage
from hdpda.automata.blocks.pumping import ROUTES, Argument, Case, Route, Target, Witness, marker_for, places
from hdpda.automata.errors import InputError
from hdpda.certificates.documents import (
    Document,
    InvalidCertificate,
    certificate,
    reading,
    reference,
    require,
    typed,
)
from hdpda.certificates.languages.pumped_words import check_instances
from hdpda.encoder.pumping import script
from hdpda.formats.blocks.language import parse_language, parse_witness, witness_text
from hdpda.solvers.sat import SolverGaveUp
from hdpda.solvers.smt import Session, satisfiable

_EXPONENT_LIMIT = 100  # the check spells pumped words out

# Z3's default may instantiate a quantifier for ever where a variable has a factor, so these come first.
# Neither is the elimination that the search uses, and so a slip there cannot confirm itself.
_TACTICS = ("(then simplify qe-light smt)", "(then simplify qe-light qe smt)")
_STEPS = 300_000


def document_of(claim: str, language: str, argument: Argument) -> Document:
    return certificate(
        "pumping",
        claim,
        language=language,
        route=argument.target.route.name,
        **(
            {"suffix": witness_text(Witness(argument.target.suffix))}
            if argument.target.route.quotient
            else {}
        ),
        witness=witness_text(argument.witness),
        marked=None if argument.marked is None else list(argument.marked),
        cases=[{"blocks": list(case.blocks), "exponents": list(case.exponents)} for case in argument.cases],
    )


class Checks(NamedTuple):
    """Which checks came to an end. Only the solver's is about every m."""

    by_solver: bool
    on_words: bool


def replay(language: str, document: Document) -> None:
    """Check a certificate of kind `pumping`. A `language` that does not parse is bad input."""
    if not checks_of(language, document).by_solver:
        raise SolverGaveUp


def checks_of(language: str, document: Document) -> Checks:
    """A wrong certificate raises `InvalidCertificate`."""
    argument = argument_of(parse_language(language), document)
    lengths = check_instances(argument)
    outcome = _has_model(script(argument))
    require(not outcome, "formula: for some m, the witness fails or a split survives its case")
    return Checks(by_solver=outcome is not None, on_words=bool(lengths))


def _has_model(formula: str) -> bool | None:
    for tactic in _TACTICS:
        session = Session(formula.removesuffix("(check-sat)\n"))
        outcome = session.run(f"(set-option :rlimit {_STEPS})(check-sat-using {tactic})")
        if outcome in ("sat", "unsat"):
            return outcome == "sat"
    return satisfiable(formula)


def pumping_script(document: Document) -> str:
    """The SMT-LIB script that a certificate says is unsatisfiable."""
    comments = [
        f"{key}: {document[key]}"
        for key in ("claim", "language", "route", "suffix", "witness")
        if key in document
    ]
    argument = argument_of(parse_language(document["language"]), document)
    return script(argument, [*comments, "The claim holds if this is unsatisfiable. Blocks count from 0."])


def fits(route: Route, witness: Witness, language: BlockLanguage) -> bool:
    """Whether the witness has the marker once, if the route has one, and otherwise not at all."""
    markers = [(run.slope, run.offset) for run in witness.runs if run.letter == marker_for(language)]
    return markers == ([(0, 1)] if route.prefixes else [])


def argument_of(language: BlockLanguage, document: Document) -> Argument:
    with reading():
        try:
            stated = parse_language(typed(document["language"], str))
            require(stated == language, f"subject: the certificate is about `{document['language'][:200]}`")
            witness = parse_witness(
                typed(document["witness"], str), (*language.letters, marker_for(language))
            )
            text = typed(document.get("suffix", ""), str)
            suffix = parse_witness(text, language.letters).runs if text else ()
        except InputError as error:
            raise InvalidCertificate(f"shape: {error.message.splitlines()[0]}") from error
        claim = typed(document["claim"], str)
        routes = [route for route in ROUTES.get(claim, ()) if route.name == document["route"]]
        require(routes, "claim: it does not follow by this route")
        require(fits(routes[0], witness, language), "witness: its marker does not fit the route")
        require(routes[0].quotient or not suffix, "suffix: this route has none")
        require(not any(run.slope for run in suffix), "suffix: it may not depend on m")
        marked = (
            None if document["marked"] is None else _indices(document["marked"], len(witness.runs), "block")
        )
        cases = tuple(
            Case(
                _indices(case["blocks"], len(witness.runs), "block"),
                _indices(case["exponents"], _EXPONENT_LIMIT, "exponent"),
            )
            for case in typed(document["cases"], list)
        )
    named = {case.blocks for case in cases}
    is_orderly = len(named) == len(cases) and named <= set(places(witness.growing))
    require(is_orderly, "case: each must name one or two growing blocks, in order, and none twice")
    return Argument(Target(language, routes[0], suffix), witness, marked, cases)


def _indices(values: object, limit: int, what: str) -> tuple[int, ...]:
    return tuple(reference(value, limit, what) for value in typed(values, list))
