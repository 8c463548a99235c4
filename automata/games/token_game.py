"""The one-token game on VPAs (Bagnol and Kuperberg; for VPAs, Guha, Jecker, Lehtinen and Zimmermann).

The challenger names a letter, the resolver moves her token, and then he moves his. He wins once his token
is final and hers is not. She wins on a VPA against itself exactly when it is history-deterministic.
Both tokens push and pop together, so a control is a pair of states and a stack symbol a pair of symbols.
"""

from collections.abc import Sequence

from hdpda.automata.classes import live_states
from hdpda.automata.games.rules import ATTACKER_WINS, Challenge, Game
from hdpda.automata.model import BOTTOM, Automaton, Move

STUCK = -1  # her state once she has no move, or only moves into dead states; she then pushes BOTTOM
START = (-2, -2)  # before the initial states are picked

Pair = tuple[int, int]
_STUCK_MOVES = [(Move(STUCK, (BOTTOM,) * written, -1),) for written in range(3)]


class LiveMoves:
    """The moves of one token that do not enter a dead state."""

    def __init__(self, vpa: Automaton) -> None:
        self.vpa = vpa
        self.live = live_states(vpa)
        self.initial = [state for state in vpa.initial if state in self.live]
        self._moves: dict[Pair, dict[int, list[Move]]] = {}

    def __call__(self, state: int, top: int) -> dict[int, list[Move]]:
        found = self._moves.get((state, top))
        if found is None:
            found = self._moves[state, top] = {}
            for letter, moves in self.vpa.moves(state, top).items():
                if useful := [move for move in moves if move.target in self.live]:
                    found[letter] = useful
        return found


class TokenGame(Game):
    """Her token runs in `resolver` and his in `challenger`: VPAs with the same letters, in the same order."""

    start = START
    bottom = (BOTTOM, BOTTOM)

    def __init__(self, resolver: Automaton, challenger: Automaton) -> None:
        assert resolver.letters == challenger.letters
        self.hers = LiveMoves(resolver)
        self.his = self.hers if challenger is resolver else LiveMoves(challenger)

    def challenges(self, control: Pair, top: Pair) -> Sequence[Challenge]:
        if control == START:
            return [[[((p, q), (top,)) for q in self.his.initial] for p in self.hers.initial or [STUCK]]]
        if self.is_lost(control):
            return ATTACKER_WINS
        her_moves = self.hers(control[0], top[0])
        challenges: list[Challenge] = []
        for letter, his in self.his(control[1], top[1]).items():
            written = len(his[0].write)
            hers = her_moves.get(letter) or _STUCK_MOVES[written]
            if written == 2:
                answers = [
                    [((p.target, q.target), (top, (p.write[1], q.write[1]))) for q in his] for p in hers
                ]
                challenges.append(answers)
            else:
                write = (top,) * written
                challenges.append([[((p.target, q.target), write) for q in his] for p in hers])
        return challenges

    def is_lost(self, control: Pair) -> bool:
        return control[1] in self.his.vpa.final and control[0] not in self.hers.vpa.final

    def letters(self, control: Pair, top: Pair) -> list[int]:
        """The letter of each challenge, at a position that is not lost."""
        return list(self.his(control[1], top[1]))

    def her_moves(self, control: Pair, top: Pair, letter: int) -> Sequence[Move]:
        """The move of each answer to this letter; none if she gets stuck."""
        return self.hers(control[0], top[0]).get(letter, ())
