"""Start a resolver of either sort: a table of decisions, or a proof."""

from pkgutil import resolve_name

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.automata.strategies.resolvers import Play, Resolver
from hdpda.certificates.documents import Document, InvalidCertificate, reading, require
from hdpda.engines.guides.guide import Guide

# By kind of certificate. The resolvers of VPAs are tables.
GUIDES = {
    "dominance": "dominance:DominanceGuide",
    "deterministic": "live_move:LiveMoveGuide",
    "no-fork": "live_move:LiveMoveGuide",
    "language": "letter_game:LetterGameGuide",
    "flat": "flat:FlatGuide",
}


def guide_of(automaton: Automaton, proof: Document) -> Guide:
    try:
        with reading():
            require(proof["kind"] in GUIDES and proof["claim"] == "hd", "kind: it holds no resolver")
            guide: Guide = resolve_name(f"{__package__}.{GUIDES[proof['kind']]}")(automaton, proof)
    except InvalidCertificate as error:
        raise InputError(f"the resolver's proof does not fit this automaton ({error})") from error
    return guide


def play_of(resolver: Resolver) -> Play | Guide:
    return Play(resolver) if resolver.proof is None else guide_of(resolver.automaton, resolver.proof)
