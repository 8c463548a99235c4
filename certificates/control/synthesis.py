"""Certificates of kind `synthesis`: a verdict on the projection, or inputs that defeat every controller."""

from hdpda.automata.constructions.determinize import determinize
from hdpda.automata.constructions.trim import trim
from hdpda.automata.errors import InputError
from hdpda.automata.games.determinized import ServingGame
from hdpda.automata.model import Automaton
from hdpda.automata.runs.membership import accepts
from hdpda.automata.strategies.pairs import as_specification, projection
from hdpda.certificates.aids import Aids
from hdpda.certificates.claims import HD, LOSE, NOT_HD, WIN
from hdpda.certificates.control.games import BOUNDED_PLAY, DETERMINIZED
from hdpda.certificates.control.premises import replay_check, replay_premise
from hdpda.certificates.documents import Document, InvalidCertificate, reading, require, typed
from hdpda.certificates.games.strategies import attack_from_json
from hdpda.certificates.games.winning import check_attack

PROJECTION = "projection"


def replay(automaton: Automaton, document: Document, aids: Aids) -> None:
    try:
        specification = as_specification(automaton)
    except InputError as error:
        raise InvalidCertificate(f"class: {error}") from error
    with reading():
        claim, method = document["claim"], document["method"]
        require(claim in (WIN, LOSE), "claim: it is `win` or `lose`")
        require(method in (PROJECTION, DETERMINIZED, BOUNDED_PLAY), "method: it is unknown")
        if method == BOUNDED_PLAY:
            _replay_refutation(specification, document)
            return
        if method == DETERMINIZED:
            specification = determinize(trim(specification))
        if claim == LOSE:
            replay_premise(specification, document["premise"], aids)
        replay_check(projection(specification), document["projection"], HD if claim == WIN else NOT_HD, aids)


def _replay_refutation(specification: Automaton, document: Document) -> None:
    words = [tuple(typed(name, str) for name in typed(word, list)) for word in typed(document["words"], list)]
    inputs = projection(specification)
    require(document["claim"] == LOSE, "claim: inputs can only refute")
    require(words, "words: there are none")
    require(all(accepts(inputs, word) for word in words), "words: no outputs make one of them accepted")
    check_attack(ServingGame(specification, words), attack_from_json(document))
