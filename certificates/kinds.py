"""The kinds of certificate. A new one is a checker, and a line in `KINDS`."""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from hdpda.automata.builder import with_end_marker
from hdpda.automata.model import Automaton
from hdpda.certificates.documents import Document, checking, reading, require, typed

if TYPE_CHECKING:
    from hdpda.certificates.aids import Aids


@dataclass(frozen=True)
class Kind:
    """A checker takes the subject and the document, and raises `InvalidCertificate` or returns."""

    checker: str  # `module:function`, so that only the one in use gets imported
    aided: bool = False  # the checker also takes `Aids`
    end_marker: bool = False  # the claim may be about the game with an end marker
    about_a_language: bool = False  # the subject is a LANGUAGE, not an automaton
    figures: tuple[str, ...] = ()  # the parts of the document that belong to its claim


_SIZES = ("class", "epsilon", "shape", "lower", "upper")

KINDS = {
    "deterministic": Kind("hd.determinism:replay"),
    "token-game": Kind("hd.token_game:replay"),
    "relations": Kind("hd.relations:replay"),
    "words": Kind("hd.letter_games:replay_words", end_marker=True),
    "credit": Kind("hd.letter_games:replay_credit", end_marker=True),
    "no-fork": Kind("hd.letter_games:replay_no_fork", end_marker=True),
    "language": Kind("hd.letter_games:replay_language", end_marker=True),
    "dominance": Kind("duels.documents:replay", end_marker=True),
    "flat": Kind("flat.documents:replay", end_marker=True),
    "minimize": Kind("sizes.minimal:replay", aided=True, figures=_SIZES),
    "minimize-language": Kind("sizes.minimal:replay", aided=True, about_a_language=True, figures=_SIZES),
    "rotation": Kind("sizes.rotation:replay", aided=True, figures=("epsilon", "modes", "size")),
    "inclusion": Kind("languages.comparisons:replay"),
    "pumping": Kind("languages.pumping:replay", about_a_language=True),
    "game": Kind("control.games:replay", aided=True),
    "synthesis": Kind("control.synthesis:replay", aided=True),
}


def kind_of(document: Document) -> Kind | None:
    name = document.get("kind")
    return KINDS.get(name) if isinstance(name, str) else None


def is_about_a_language(document: Document) -> bool:
    return (kind := kind_of(document)) is not None and kind.about_a_language


def replay(subject: Automaton | str, document: Document, aids: "Aids | None" = None) -> None:
    """Raises `InvalidCertificate` unless the evidence proves the claim."""
    if isinstance(subject, str) and is_about_a_language(document):
        from hdpda.formats.blocks.language import parse_language

        parse_language(subject)  # bad input, and no fault of the certificate
    with reading():
        name = typed(document["kind"], str)
        require(name in KINDS, f"kind: there is no checker for `{name}`")
        kind = KINDS[name]
        about = "a language" if kind.about_a_language else "an automaton"
        require(isinstance(subject, str) == kind.about_a_language, f"subject: the claim is about {about}")
        if typed(document.get("end_marker", False), bool):
            require(kind.end_marker, "claim: this kind of evidence has no end marker")
            assert isinstance(subject, Automaton)
            subject = with_end_marker(subject)
        assert aids is not None or not kind.aided
        resolve_name(f"{__package__}.{kind.checker}")(subject, document, *[aids] * kind.aided)


def confirm(subject: Automaton | str, document: Document, aids: "Aids | None" = None) -> None:
    """Replay evidence that we have just made."""
    with checking(f"the evidence for `{document['claim']}`"):
        replay(subject, document, aids)
