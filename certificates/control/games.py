"""Certificates of kind `game`: a strategy, the game that it wins, and why that settles the question."""

from typing import Any

from hdpda.automata.classes import as_vpa
from hdpda.automata.errors import InputError
from hdpda.automata.games.arenas import Arena
from hdpda.automata.games.bounded_play import BoundedArena, BoundedGaleStewart, Judge
from hdpda.automata.games.compositions import ArenaGame, GaleStewartGame
from hdpda.automata.games.determinized import DeterminizedArena, DeterminizedGaleStewart
from hdpda.automata.model import Automaton
from hdpda.certificates.aids import Aids
from hdpda.certificates.claims import LOSE, WIN
from hdpda.certificates.control.premises import replay_premise
from hdpda.certificates.documents import Document, InvalidCertificate, certificate, reading, require, typed
from hdpda.certificates.games.strategies import (
    Strategy,
    attack_from_json,
    defence_from_json,
    strategy_to_json,
)
from hdpda.certificates.games.winning import check_attack, check_defence
from hdpda.formats.arenas import parse_arena

COMPOSITION, DETERMINIZED, BOUNDED_PLAY = "composition", "determinized", "bounded-play"

AnyGame = GaleStewartGame | ArenaGame | BoundedGaleStewart | BoundedArena


def composition(automaton: Automaton, arena: Arena | None, method: str) -> GaleStewartGame | ArenaGame:
    if method == DETERMINIZED:
        vpa = as_vpa(automaton)
        if vpa is None:
            raise InputError("only a VPA can be determinised")
        return DeterminizedGaleStewart(vpa) if arena is None else DeterminizedArena(vpa, arena)
    return GaleStewartGame(automaton) if arena is None else ArenaGame(automaton, arena)


def bounded_play(judge: Judge, arena: Arena | None, depth: int, claim: str) -> AnyGame:
    """The game whose attacker proves the claim. Only on an arena can that be a win."""
    if arena is None:
        assert claim == LOSE
        return BoundedGaleStewart(judge, depth)
    return BoundedArena(judge, arena, depth, system_attacks=claim == WIN)


def game_certificate(
    claim: str, method: str, arena: Arena | None, strategy: Strategy, **rest: Any
) -> Document:
    text = None if arena is None else arena.text
    return certificate("game", claim, method=method, arena=text, **rest, **strategy_to_json(strategy))


def replay(automaton: Automaton, document: Document, aids: Aids) -> None:
    """The claim is about the arena in the certificate, or without one about the Gale-Stewart game."""
    with reading():
        try:
            _replay(automaton, document, aids)
        except InputError as error:
            raise InvalidCertificate(f"game: {error}") from error


def _replay(automaton: Automaton, document: Document, aids: Aids) -> None:
    claim, method = document["claim"], document["method"]
    require(claim in (WIN, LOSE), "claim: it is `win` or `lose`")
    require(method in (COMPOSITION, DETERMINIZED, BOUNDED_PLAY), "method: it is unknown")
    arena = None
    if document["arena"] is not None:
        arena = parse_arena(typed(document["arena"], str))
        arena.check_letters(automaton)
    if method == BOUNDED_PLAY:
        require(arena is not None or claim == LOSE, "claim: bounded play cannot win an endless game")
        depth = typed(document["depth"], int)
        require(depth >= 0, "depth: it is negative")
        check_attack(bounded_play(Judge(automaton), arena, depth, claim), attack_from_json(document))
        return
    if claim == LOSE and method == COMPOSITION:
        replay_premise(automaton, document["premise"], aids)
    system_attacks = arena is not None
    if system_attacks == (claim == WIN):
        check_attack(composition(automaton, arena, method), attack_from_json(document))
    else:
        check_defence(composition(automaton, arena, method), defence_from_json(document))
