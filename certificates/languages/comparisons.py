"""Check the evidence on one inclusion, and the certificates of `empty`, `universal`, `subset` and `equal`.

Evidence names its check, as `{"proof": NAME, ...}` or `{"refutation": NAME, ...}`. A check takes the smaller
automaton and the bigger one, as they were given, and the evidence. That of a refutation returns its word.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pkgutil import resolve_name

from hdpda.automata.bits.minterms import sharing_minterms
from hdpda.automata.errors import InputError
from hdpda.automata.languages.inclusion import everything, nothing
from hdpda.automata.model import Automaton
from hdpda.automata.runs.ropes import Rope
from hdpda.certificates.documents import Document, InvalidCertificate, reading, require, typed
from hdpda.certificates.languages.evidence import automaton_from_json

# `module:function` within `certificates`, so that only the one in use gets imported.
PROOFS = {
    "embedding": "languages.proofs:by_embedding",
    "invariant": "languages.proofs:by_invariant",
    "antichains": "languages.proofs:by_antichains",
    "masks": "languages.proofs:by_masks",
    "simulation": "languages.proofs:by_simulation",
    "letter-game": "languages.proofs:by_letter_game",
    "empty": "languages.proofs:by_emptiness",
    "complement": "languages.proofs:by_complement",
    "unfolding": "languages.proofs:by_unfolding",
    "relation": "duels.documents:check_inclusion",
    "blocks": "languages.blocks:check_inclusion",
    "chain": "languages.proofs:by_chain",
}
REFUTATIONS = {
    "word": "languages.refutations:by_word",
    "run": "languages.refutations:by_run",
    "complement": "languages.refutations:by_complement",
}

QUESTIONS = ("empty", "universal", "subset", "equal")


def check_proof(smaller: Automaton, bigger: Automaton, evidence: Document) -> None:
    """Raises `InvalidCertificate` unless the evidence shows that `bigger` accepts every word of `smaller`."""
    _check(PROOFS, "proof", smaller, bigger, evidence)


def check_refutation(smaller: Automaton, bigger: Automaton, evidence: Document) -> Rope:
    """The word, in the letters of `smaller`, that the evidence shows to be in its language alone."""
    word = _check(REFUTATIONS, "refutation", smaller, bigger, evidence)
    assert isinstance(word, tuple)
    return word


def check_evidence(smaller: Automaton, bigger: Automaton, evidence: Document) -> Rope | None:
    """None for a proof, and the word for a refutation."""
    if "refutation" in evidence:
        return check_refutation(smaller, bigger, evidence)
    check_proof(smaller, bigger, evidence)
    return None


def _check(
    table: dict[str, str], key: str, smaller: Automaton, bigger: Automaton, evidence: Document
) -> object:
    with reading(), _refusing_bad_input():
        name = typed(typed(evidence, dict)[key], str)
        require(name in table, f"{key}: there is no check for `{name}`")
        return resolve_name(f"hdpda.certificates.{table[name]}")(smaller, bigger, evidence)


@contextmanager
def _refusing_bad_input() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InvalidCertificate(f"letters: {error}") from error


def inclusions(
    question: str, first: Automaton, second: Automaton | None
) -> list[tuple[Automaton, Automaton]]:
    """The pairs of a smaller and a bigger automaton that make up a question."""
    if second is None:
        return [(first, nothing(first)) if question == "empty" else (everything(first), first)]
    first, second = sharing_minterms(first, second)
    return [(first, second), (second, first)][: 1 + (question == "equal")]


def replay(automaton: Automaton, document: Document) -> None:
    """There is a proof for each inclusion of the question or, for `not-`, a refutation for one of them."""
    claim = typed(document["claim"], str)
    question = claim.removeprefix("not-")
    require(question in QUESTIONS, f"claim: it is one of {', '.join(QUESTIONS)}, perhaps after `not-`")
    other = automaton_from_json(document["other"]) if question in ("subset", "equal") else None
    require(other is not None or "other" not in document, f"claim: `{claim}` is about one automaton")
    with _refusing_bad_input():
        pairs = inclusions(question, automaton, other)
    evidence = typed(document["inclusions"], list)
    require(len(evidence) == len(pairs), f"inclusions: `{question}` has {len(pairs)}")
    for pair, each in zip(pairs, evidence, strict=True):
        if claim == question:
            check_proof(*pair, each)
        elif each is not None:
            check_refutation(*pair, each)
    require(any(evidence), "inclusions: none is refuted")
