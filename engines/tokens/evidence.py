"""A strategy in the one-token game as a certificate, or as a resolver."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from hdpda.automata.games.token_game import START, STUCK, LiveMoves, Pair, TokenGame
from hdpda.automata.model import BOTTOM
from hdpda.certificates.documents import Document, certificate
from hdpda.certificates.games.strategies import Attack, Defence, Reply, Strategy

if TYPE_CHECKING:
    from hdpda.automata.strategies.resolvers import Resolver


class _Names:
    """STUCK and BOTTOM are both -1, and so index the None at the end of each table."""

    def __init__(self, game: TokenGame) -> None:
        self._states = [(*token.vpa.states, None) for token in (game.hers, game.his)]
        self._symbols = [(*token.vpa.symbols, None) for token in (game.hers, game.his)]

    def states(self, pair: Pair) -> list[str | None]:
        return [self._states[0][pair[0]], self._states[1][pair[1]]]

    def symbols(self, pair: Pair) -> list[str | None]:
        return [self._symbols[0][pair[0]], self._symbols[1][pair[1]]]


def dead_states(token: LiveMoves) -> list[str]:
    return [name for state, name in enumerate(token.vpa.states) if state not in token.live]


def token_certificate(game: TokenGame, strategy: Strategy) -> Document:
    """The game is that of a VPA against itself, or against its determinisation."""
    evidence: Document = {"challenger": "same", "dead": dead_states(game.hers)}
    if game.his is not game.hers:
        evidence |= {"challenger": "determinised", "challenger_dead": dead_states(game.his)}
    if isinstance(strategy, Defence):
        return certificate("token-game", "hd", **evidence, frames=_frames(game, strategy))
    start = [reply.then for reply in strategy.lemmas[-1].replies]
    return certificate("token-game", "not-hd", **evidence, start=start, lemmas=_lemmas(game, strategy))


def _frames(game: TokenGame, defence: Defence) -> list[Document]:
    names = _Names(game)
    return [
        {
            "tops": names.symbols(next(iter(frame.positions))[1]),
            "pairs": [names.states(pair) for pair, _ in frame.positions if pair != START],
            "exits": [names.states(pair) for pair in sorted(frame.exits)],
            "calls": [{"push": names.symbols(write[1]), "frame": to} for write, to in frame.links.items()],
        }
        for frame in defence.frames
    ]


def _lemmas(game: TokenGame, attack: Attack) -> list[Document]:
    names = _Names(game)

    def reply(made: Reply) -> Document:
        pair, write = made.step
        targets, pushed = names.states(pair), names.symbols(write[1]) if len(write) == 2 else [None, None]
        row: Document = {"resolver": [targets[0], pushed[0]], "challenger": [targets[1], pushed[1]]}
        if write:
            row["then"] = made.then
        if len(write) == 2:
            row["after_return"] = list(made.resumptions)
        return row

    rows: list[dict[str, Any]] = []
    for lemma in attack.lemmas[:-1]:
        exits = [names.states(pair) for pair in sorted(lemma.exits)]
        row: Document = {
            "pair": names.states(lemma.control),
            "tops": names.symbols(lemma.top),
            "exits": exits,
        }
        if lemma.replies:
            letter = game.letters(lemma.control, lemma.top)[lemma.challenge]
            row |= {"letter": game.hers.vpa.letters[letter], "replies": [*map(reply, lemma.replies)]}
        else:
            row["letter"] = None
        rows.append(row)
    return rows


def token_resolver(game: TokenGame, defence: Defence) -> "Resolver":
    """Play as if the challenger copied each move. The resolver's own stack holds the frames.

    Each move is safe against all of his, her own among them, so it keeps every accepted continuation.
    """
    from hdpda.automata.strategies.resolvers import Decision, Resolver, Situation

    assert game.his is game.hers
    (opening,) = defence.frames[0].positions[START, game.bottom]
    decisions: dict[Situation, Decision] = {}
    queue, seen = [0], {0}
    for index in queue:
        frame, own_top = defence.frames[index], index or BOTTOM
        for (pair, tops), answers in frame.positions.items():
            if pair[0] != pair[1] or pair == START or pair[0] == STUCK:
                continue
            for letter, answer in zip(game.letters(pair, tops), answers, strict=True):
                move = game.her_moves(pair, tops, letter)[answer]
                own_write: Sequence[int] = (own_top,) * len(move.write)
                if len(move.write) == 2:
                    callee = frame.links[tops, (move.write[1], move.write[1])]
                    own_write = (own_top, callee)
                    if callee not in seen:
                        seen.add(callee)
                        queue.append(callee)
                seen_now = Situation(0, own_top, pair[0], tops[0], letter)
                decisions[seen_now] = Decision(True, move, 0, tuple(own_write))
    vpa = game.hers.vpa
    initial = game.hers.initial[opening] if game.hers.initial else next(iter(vpa.initial), None)
    return Resolver(automaton=vpa, initial=initial, decisions=decisions)
