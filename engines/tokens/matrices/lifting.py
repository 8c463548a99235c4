"""Frames on matrices forget their tops. If calls or internals test the top, the states must remember it.

The game is then played on `with_top_in_states`, and strategies come back by dropping the notes.
"""

from dataclasses import replace

from hdpda.automata.constructions.top_in_states import symbols_tested, with_top_in_states
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.token_game import LiveMoves, Pair, TokenGame
from hdpda.automata.model import ANY
from hdpda.automata.strategies.resolvers import Resolver
from hdpda.certificates.games.strategies import Attack, Lemma, Reply

_MOST_RULES = 500_000


def lifted(game: TokenGame) -> TokenGame:
    """The game itself if it needs no notes. Raises `TooLargeError`."""
    vpa = game.hers.vpa
    notes = len(symbols_tested(vpa)) + 1
    if notes == 1:
        return game
    rules = sum(len(vpa.symbols) if rule.pop and rule.top == ANY else 1 for rule in vpa.rules)
    if notes * (rules + vpa.size) > _MOST_RULES:
        raise TooLargeError
    noted = with_top_in_states(vpa)
    played = TokenGame(noted, noted)
    # She must have the same moves in both games, even those that the notes show to be dead.
    played.hers.live = {state * notes + note for state in game.hers.live for note in range(notes)}
    played.hers.initial = [state * notes for state in game.hers.initial]
    return played


def _notes(token: LiveMoves, played: LiveMoves) -> int:
    return len(played.vpa.states) // len(token.vpa.states)


def lowered_attack(token: LiveMoves, played: LiveMoves, attack: Attack) -> Attack:
    notes = _notes(token, played)

    def plain(pair: Pair) -> Pair:
        hers, his = (part // notes if part >= 0 else part for part in pair)
        return hers, his

    def reply(made: Reply) -> Reply:
        return made._replace(step=(plain(made.step[0]), tuple(map(plain, made.step[1]))))

    def lemma(made: Lemma) -> Lemma:
        exits, replies = frozenset(map(plain, made.exits)), tuple(map(reply, made.replies))
        return Lemma(plain(made.control), plain(made.top), exits, made.challenge, replies, made.rank)

    return attack if played is token else Attack(tuple(map(lemma, attack.lemmas)))


def lowered_resolver(token: LiveMoves, played: LiveMoves, resolver: Resolver) -> Resolver:
    """Its own top tells it the notes, so no two situations fall together."""
    if played is token:
        return resolver
    notes, decisions = _notes(token, played), {}
    for seen, made in resolver.decisions.items():
        plain = seen._replace(state=seen.state // notes, top=seen.top // notes)
        index = played(seen.state, seen.top)[seen.letter].index(made.move)
        decisions[plain] = made._replace(move=token(plain.state, plain.top)[seen.letter][index])
    assert resolver.initial is not None
    return replace(resolver, automaton=token.vpa, initial=resolver.initial // notes, decisions=decisions)
