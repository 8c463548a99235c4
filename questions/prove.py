"""The question `prove`, and its answer."""

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from hdpda.automata.blocks.language import BlockLanguage
from hdpda.automata.blocks.pumping import ROUTES, Argument, Case, Route, Target, Witness, marker_for
from hdpda.automata.errors import InputError
from hdpda.certificates.documents import checking
from hdpda.certificates.languages.pumping import checks_of, document_of, fits, pumping_script
from hdpda.engines.pumping.search import argue, quotients_for, search
from hdpda.engines.pumping.shape import EXPONENTS, Flaw
from hdpda.formats.blocks.language import letter_text, parse_language, parse_witness, witness_text
from hdpda.formats.text import FilePath, check_writable, write_atomically
from hdpda.formats.tokens import shorten
from hdpda.runtime.answer import DEFAULT_TIMEOUT, Answer, answer_within
from hdpda.runtime.progress import report
from hdpda.solvers.sat import SolverGaveUp

_PUMPED = {
    "language": "the language",
    "complement": "the complement",
    "prefixes": "the language of prefixes",
    "prefixes-of-complement": "the complement's language of prefixes",
}


@dataclass(frozen=True, kw_only=True)
class ProofAnswer(Answer):
    """`proved` with the argument, or `unknown`, which says nothing against the claim.

    `route` names the language that is pumped. `marked` and `cases` count the witness's blocks from 0.

    >>> import hdpda
    >>> answer = hdpda.prove("not-cfl", "a^i b^j c^k : i < j < k")
    >>> answer.witness, answer.cases[0]
    ('a^m b^(m+1) c^(m+2)', Case(blocks=(0,), exponents=(2,)))
    """

    claim: str | None = None
    language: str | None = None
    route: str | None = None
    suffix: str | None = None  # the word that a route by quotient divides by
    witness: str | None = None
    marked: tuple[int, ...] | None = None
    cases: tuple[Case, ...] | None = None


def prove(
    claim: str,
    language: str,
    *,
    witness: str | None = None,
    dump: FilePath | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_memory: float | None = None,
) -> ProofAnswer:
    """Prove `not-cfl`, `not-dcfl` or `not-hd-cfl` of a language in block notation, for every pumping length.

    With `witness`, a word in terms of the pumping length such as `a^m b^(m+1)`, no other is tried.
    `dump` names an `.smt2` file for the formula that a proof refutes.

    >>> import hdpda
    >>> answer = hdpda.prove("not-hd-cfl", "a^n b^k : k = n or k = 2*n")
    >>> answer.verdict, answer.route, answer.witness
    ('proved', 'prefixes', 'a^m b^m # b^m')
    """
    if claim not in ROUTES:
        raise InputError(f"unknown claim `{shorten(claim)}`; choose one of {', '.join(ROUTES)}")
    if dump is not None:
        if Path(dump).suffix.lower() != ".smt2":
            raise InputError(
                "a pumping argument is arithmetic, so its dump is SMT-LIB; name it .smt2", os.fspath(dump)
            )
        check_writable(dump)
    parsed = parse_language(language)
    given = None if witness is None else _given_witness(claim, parsed, witness)
    asked = ProofAnswer(claim=claim, language=language, method="pumping", notes=_misreadings(parsed))
    job = partial(_work, asked, claim, language, given, dump)
    return answer_within(ProofAnswer, job, timeout, max_memory)


def _given_witness(claim: str, language: BlockLanguage, text: str) -> Witness:
    marker = marker_for(language)
    has_marker = any(route.prefixes for route in ROUTES[claim])
    witness = parse_witness(text, (*language.letters, marker) if has_marker else language.letters)
    if not _routes_for(claim, language, witness):
        raise InputError(
            f"the witness has {letter_text(marker)} more than once; it marks the end of one prefix"
        )
    return witness


def _routes_for(claim: str, language: BlockLanguage, witness: Witness) -> list[Route]:
    return [route for route in ROUTES[claim] if not route.quotient and fits(route, witness, language)]


def _misreadings(language: BlockLanguage) -> tuple[str, ...]:
    """Whoever writes `ab^n` next to other letters of one character may have meant `a b^n`.

    Likewise `a^2 n` may be meant as `a^2n`, and `b^nc` as `b^n c`.
    """
    variables = language.variables
    single = [block.letter for block in language.blocks if not block.factors]
    long = [letter for letter in language.letters if len(letter) > 1 and letter_text(letter) == letter]
    suspect = long if any(len(letter) == 1 and letter.isalnum() for letter in language.letters) else []
    return (
        *(f"`{letter}` is read as one letter" for letter in suspect),
        *(f"`{name}` is read both as a letter and as a variable" for name in variables if name in single),
        *(
            f"`{name}` is read as one variable"
            for name in variables
            if name.isalpha() and name[:-1] in variables
        ),
    )


def _work(
    asked: ProofAnswer, claim: str, text: str, witness: Witness | None, dump: FilePath | None
) -> ProofAnswer:
    report(asked)
    answer = _attempt(asked, claim, text, witness)
    if dump is None:
        return answer
    if answer.certificate is None:
        return answer.noting("no formula was refuted, so none was dumped")
    write_atomically(dump, pumping_script(answer.certificate))
    return answer


def _attempt(asked: ProofAnswer, claim: str, text: str, witness: Witness | None) -> ProofAnswer:
    language = parse_language(text)
    outcome = search(claim, language) if witness is None else _argued(claim, language, witness)
    if outcome is None:
        return asked.noting("no witness was found whose block lengths are linear in m")
    if not isinstance(outcome, Argument):
        return asked.noting(*outcome)
    document = document_of(claim, text, outcome)
    with checking("a pumping argument"):
        checks = checks_of(text, document)
    if not checks.by_solver:
        return asked.noting(f"Z3 could not confirm the argument on {document['witness']}")
    if not checks.on_words:
        asked = asked.noting("pumping actual words would take too long, so Z3 alone has checked the argument")
    return replace(
        asked,
        verdict="proved",
        method="pumping" if outcome.marked is None else "ogden",
        certificate=document,
        route=outcome.target.route.name,
        suffix=document.get("suffix"),
        witness=witness_text(outcome.witness),
        marked=outcome.marked,
        cases=outcome.cases,
    )


def _argued(claim: str, language: BlockLanguage, witness: Witness) -> Argument | list[str]:
    """The argument on a given witness, or why each route fails."""
    if not witness.growing:
        return ["the witness does not grow with m, so it is too short"]
    reasons = []
    for route in _routes_for(claim, language, witness):
        try:
            outcome = argue(Target(language, route), witness)
        except SolverGaveUp:
            reasons.append(f"Z3 gave up on {_PUMPED[route.name]}")
            continue
        if isinstance(outcome, Argument):
            return outcome
        reasons.append(_reason(outcome, witness, _PUMPED[route.name]))
    for target in quotients_for(claim, language, witness) if marker_for(language) in witness.letters else ():
        with suppress(SolverGaveUp):
            if fits(target.route, witness, language) and isinstance(
                outcome := argue(target, witness), Argument
            ):
                return outcome
    return reasons


def _reason(flaw: Flaw, witness: Witness, pumped: str) -> str:
    if not flaw.place:
        return f"for m = {flaw.m} the witness is not in {pumped}"
    pieces = " and ".join(
        f"{letter_text(witness.runs[block].letter)}^{size} in block {block + 1}"
        for block, size in zip(flaw.place, flaw.sizes, strict=True)
    )
    return f"for m = {flaw.m}, {pieces} stays in {pumped} under the exponents {EXPONENTS}; no marking helps"
