"""Check the evidence that an automaton is an upper bound for a general target, where that is undecidable.

    inside   the target has every word of the automaton
    covers   the automaton has every word of the target, by the runs that the model counts
    hd       a certificate of `check` for those runs, if the class is `hd` or `hd-vpa`

The first two are evidence of `subset`, or `BLOCKS`, for which the checker compares the lengths of runs.
"""

from hdpda.automata.model import Automaton
from hdpda.certificates.aids import Aids
from hdpda.certificates.claims import HD
from hdpda.certificates.documents import Document, reading, require, typed
from hdpda.certificates.languages.blocks import Language, check_inclusion
from hdpda.certificates.languages.comparisons import check_proof

BLOCKS = {"proof": "blocks"}


def inclusions(
    target: Language, automaton: Automaton, limited: Automaton
) -> dict[str, tuple[Language, Language]]:
    return {"inside": (automaton, target), "covers": (target, limited)}


def check_upper_bound(
    target: Language, automaton: Automaton, limited: Automaton, hd: bool, evidence: Document, aids: Aids
) -> None:
    """`limited` has the runs of the automaton that the model counts."""
    with reading():
        for key, (smaller, bigger) in inclusions(target, automaton, limited).items():
            _check_inclusion(smaller, bigger, typed(evidence, dict)[key])
        if hd:
            nested = typed(evidence["hd"], dict)
            plain = nested["claim"] == HD and not nested.get("end_marker")
            require(plain, "class: the evidence is not for `hd` without an end marker")
            aids.replay(limited, nested, aids)


def _check_inclusion(smaller: Language, bigger: Language, proof: Document) -> None:
    if isinstance(smaller, Automaton) and isinstance(bigger, Automaton):
        check_proof(smaller, bigger, proof)
    else:
        require(proof == BLOCKS, "language: a block language is compared by its blocks")
        check_inclusion(smaller, bigger, proof)
