"""Check a certificate of kind `rotation`. It rebuilds the formula, so it trusts the encoder."""

from itertools import count

from hdpda.automata.errors import InputError
from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.languages.periodic import Position, all_conflict
from hdpda.automata.model import Automaton
from hdpda.certificates.aids import Aids
from hdpda.certificates.documents import (
    Document,
    InvalidCertificate,
    reading,
    require,
    typed,
)
from hdpda.certificates.languages.regular import RegularLanguage, regular_language
from hdpda.encoder.rotation import ModeAssignment
from hdpda.solvers.drat import check_refutation


def least_size(modes: int) -> int:
    """The least states + symbols with states · (symbols + 1) ≥ modes."""
    return next(size for size in count() if (size + 1) ** 2 // 4 >= modes)


def replay(automaton: Automaton, document: Document, aids: Aids) -> None:
    try:
        language = regular_language(automaton, aids.solve)
    except InputError as error:
        raise InvalidCertificate(f"subject: {error.message}") from error
    check_bound(language, document)


def evident_modes(dfa: Dfa) -> int:
    """It takes a state to accept a word."""
    return 1 if dfa.distance else 0


def claim_about(language: RegularLanguage) -> str:
    return "rotation" if language.confirmed else "rotation-for-hint"


def check_bound(language: RegularLanguage, document: Document) -> None:
    dfa = language.dfa
    with reading():
        require(
            document["claim"] == claim_about(language),
            f"claim: the evidence is for `{claim_about(language)}`",
        )
        require(document["epsilon"] in (0, "any"), "shape: `epsilon` is neither 0 nor `any`")
        epsilon, modes = document["epsilon"] == "any", typed(document["modes"], int)
        words = _words_of(dfa, document)
        require(0 <= modes <= max(len(words), evident_modes(dfa)), "modes: there are fewer words than that")
        require(typed(document["size"], int) == least_size(modes), "size: it does not follow from the modes")
        proof = None if document["proof"] is None else typed(document["proof"], str)
    if proof is None:
        require(all_conflict(dfa, words, epsilon), "conflict: two of the words may share a mode")
    else:
        formula = ModeAssignment(dfa, epsilon, max(modes - 1, 0), words).formula
        require(check_refutation(formula, proof), "proof: it does not refute the formula for one mode fewer")


def _words_of(dfa: Dfa, document: Document) -> list[Position]:
    index = {name: letter for letter, name in enumerate(dfa.letters)}
    words = []
    for number, entry in enumerate(typed(document["words"], list)):
        state = dfa.after(index[name] for name in typed(entry["stem"], list))
        loop = tuple(index[name] for name in typed(entry["loop"], list))
        require(loop and dfa.after(loop, state) == state, f"loop: that of word {number} changes the residual")
        require(state in dfa.distance, f"prefixes: some of word {number} extend to no accepted word")
        words.append(Position(state, loop))
    return words
