"""Check a certificate, or a resolver, against what it is about."""

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.automata.notations.wildcards import covering
from hdpda.certificates.documents import (
    FORMAT,
    VERSION,
    Document,
    InvalidCertificate,
    require,
)
from hdpda.certificates.kinds import KINDS, replay
from hdpda.engines.aids import AIDS
from hdpda.formats import resolvers
from hdpda.formats.documents import check_header, load_document
from hdpda.formats.text import FilePath
from hdpda.runtime.answer import DEFAULT_TIMEOUT, Answer, answer_within
from hdpda.solvers.sat import SolverGaveUp


@dataclass(frozen=True, kw_only=True)
class VerifyAnswer(Answer):
    """`valid` or `invalid`.

    >>> import hdpda
    >>> automaton = hdpda.load("examples/palindromes.pda")
    >>> hdpda.verify(automaton, hdpda.check(automaton).certificate).claim
    'not-hd'
    """

    claim: str | None = None  # the verdict that the evidence is for
    reason: str | None = None  # the condition that fails
    end_marker: bool = False  # whether the claim is about the game with an end marker
    figures: dict[str, Any] | None = None  # the sizes and the model that a valid claim is about


def verify(
    subject: Automaton | str,
    certificate: Document | FilePath,
    *,
    language: Automaton | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_memory: float | None = None,
) -> VerifyAnswer:
    """Check a certificate or a resolver, given as a file or as its JSON, against an automaton or a language.

    With `language`, the certificate must be that of `check`, `subset` or `equal` for this very language.

    >>> import hdpda
    >>> proof = hdpda.check(hdpda.load("examples/height-parity.pda")).certificate
    >>> hdpda.verify(hdpda.load("examples/palindromes.pda"), proof).reason
    'class: the automaton is not visibly pushdown'
    """
    return answer_within(VerifyAnswer, partial(_verify, subject, certificate, language), timeout, max_memory)


def check_format(document: Document, file: str | None) -> None:
    if document.get("format") == resolvers.FORMAT:
        check_header(document, resolvers.FORMAT, resolvers.VERSION, file)
    else:
        check_header(document, FORMAT, VERSION, file)


def _verify(subject: Automaton | str, given: Document | FilePath, language: Automaton | None) -> VerifyAnswer:
    file = None if isinstance(given, dict) else os.fspath(given)
    document = given if isinstance(given, dict) else load_document(given)
    check_format(document, file)
    if document["format"] == resolvers.FORMAT:
        if isinstance(subject, str) or language is not None:
            raise InputError("a resolver is checked against its automaton alone", file)
        return _verify_resolver(subject, document)
    claim, kind = (
        value if isinstance(value, str) else None for value in map(document.get, ("claim", "kind"))
    )
    answer = partial(
        VerifyAnswer, method=kind or "none", claim=claim, end_marker=document.get("end_marker") is True
    )
    if kind == "language" and isinstance(subject, Automaton):
        subject = _over_the_letters_of(document, subject)
    try:
        replay(subject, document, AIDS)
        if language is not None and "other" in document and kind == "inclusion":
            assert isinstance(subject, Automaton)
            if not _is_shown_to_be(covering(language, subject.letters), document["other"]):
                return answer(
                    reason="B is not the automaton in the certificate, and may have another language"
                )
        elif language is not None:
            assert isinstance(subject, Automaton)
            _require_language(subject, document, language)
    except InvalidCertificate as error:
        return answer(verdict="invalid", reason=str(error))
    except SolverGaveUp:
        return answer(reason="the solver cannot decide the formula")
    if kind == "game" and document.get("arena") is not None:
        return answer(verdict="valid").noting("the claim is about the arena in the certificate")
    if kind == "inclusion" and language is None and "other" in document:
        return answer(verdict="valid").noting(
            "B is the automaton in the certificate; compare it by --language"
        )
    if kind == "language" and language is None and claim != "hd":
        return answer(verdict="valid").noting(
            "the claim is about the DFA in the certificate; compare it by --language"
        )
    return answer(
        verdict="valid", figures={key: document[key] for key in KINDS[document["kind"]].figures} or None
    )


def _over_the_letters_of(document: Document, automaton: Automaton) -> Automaton:
    """`check --language` splits minterms along those of the language."""
    from hdpda.automata.bits.minterms import split_along

    with suppress(KeyError, TypeError):  # the checker says what is malformed
        return split_along(
            automaton, [name for name in document["language"]["letters"] if isinstance(name, str)]
        )
    return automaton


def _require_language(automaton: Automaton, document: Document, finite: Automaton) -> None:
    from hdpda.automata.bits.minterms import split_along
    from hdpda.certificates.hd.letter_games import language_from_json
    from hdpda.provers.language import language_of
    from hdpda.provers.task import Task

    require(document["kind"] == "language", "language: the certificate names none")
    finite = split_along(finite, automaton.letters)
    expected = language_of(Task(automaton, document.get("end_marker", False)), finite)
    require(language_from_json(document["language"]).minimal() == expected, "language: it names another")


def _is_shown_to_be(given: Automaton, embedded: Document) -> bool:
    """Whether the two are shown to have one language. Raises `InvalidCertificate` if they differ."""
    from hdpda.certificates.languages.comparisons import inclusions
    from hdpda.certificates.languages.evidence import automaton_from_json
    from hdpda.engines.inclusion.methods import settle

    other = replace(automaton_from_json(embedded), kinds=None)  # declarations are no part of a language
    findings = [settle(*pair).holds for pair in inclusions("equal", given, other)]
    require(False not in findings, "language: it names another")
    return all(findings)


def _verify_resolver(automaton: Automaton, document: Document) -> VerifyAnswer:
    from hdpda.questions.resolver.judge import judge

    try:
        resolver = resolvers.resolver_from_json(document, automaton)
    except InputError as error:
        return VerifyAnswer(verdict="invalid", method="resolver", claim="resolver", reason=str(error))
    holds, method, reason = judge(resolver)
    verdict = {True: "valid", False: "invalid", None: "unknown"}[holds]
    return VerifyAnswer(
        verdict=verdict, method=method, claim="resolver", reason=reason, end_marker=resolver.end_marker
    )
