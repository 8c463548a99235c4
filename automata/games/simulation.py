"""Games that prove an inclusion: the attacker shows a run of `smaller`, and the defender matches it.

Her win proves the inclusion for any automata. Her loss refutes it only if `bigger` is history-deterministic.
"""

from collections.abc import Sequence
from dataclasses import replace

from hdpda.automata.builder import Table, with_end_marker
from hdpda.automata.games.letter_game import START, WRITING, RunGame
from hdpda.automata.games.rules import ATTACKER_WINS, Challenge, Control, Game
from hdpda.automata.languages.embedding import namesakes
from hdpda.automata.languages.inclusion import without_dead_ends
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton, Move, Word

Pair = tuple[int, int]  # his state or top, and hers

_STUCK = -1  # her state once she has no move; she then pushes BOTTOM
_STUCK_MOVES = [(Move(_STUCK, (BOTTOM,) * written, -1),) for written in range(3)]
FIRST, ENDED = -2, -3  # his state before he picks an initial one, and after the end marker


class VisiblySimulation(Game):
    """For two VPAs with the same letters and kinds. She first tries the state and symbol named like his."""

    start = (FIRST, FIRST)
    bottom = (BOTTOM, BOTTOM)

    def __init__(self, smaller: Automaton, bigger: Automaton) -> None:
        self._his, self._hers = without_dead_ends(smaller), without_dead_ends(bigger)
        self._same_state = namesakes(smaller.states, bigger.states)
        self._same_symbol = namesakes(smaller.symbols, bigger.symbols)

    def challenges(self, control: Pair, top: Pair) -> Sequence[Challenge]:
        his, hers = self._his, self._hers
        if control == self.start:
            starts = [Move(state, (BOTTOM,), -1) for state in hers.initial]
            return [self._matching(Move(state, (BOTTOM,), -1), starts, top) for state in his.initial]
        if control[0] in his.final and control[1] not in hers.final:
            return ATTACKER_WINS
        her_moves = hers.moves(control[1], top[1])
        return [
            self._matching(move, her_moves.get(letter, ()), top)
            for letter, moves in his.moves(control[0], top[0]).items()
            for move in moves
        ]

    def _matching(self, his: Move, hers: Sequence[Move], top: Pair) -> Challenge:
        written = len(his.write)
        if len(hers) > 1:
            state = self._same_state[his.target]
            pushed = (self._same_symbol[his.write[1]],) if written == 2 else ()
            hers = sorted(hers, key=lambda move: (move.target != state, move.write[1:] != pushed))
        hers = hers or _STUCK_MOVES[written]
        if written == 2:
            return [(((his.target, move.target), (top, (his.write[1], move.write[1]))),) for move in hers]
        return [(((his.target, move.target), (top,) * written),) for move in hers]


class FiniteSimulation(RunGame):
    """For a finite automaton inside any PDA, with the same letters. The referee is the former's state.

    He announces the end of the word, so she may finish by ε-moves. That changes no language, and her loss
    then refutes the inclusion for every automaton that is history-deterministic with an end marker.
    """

    def __init__(self, finite: Automaton, bigger: Automaton) -> None:
        super().__init__(with_end_marker(bigger), FIRST)
        self.marker = len(bigger.letters)
        firing = tuple(rule for rule in finite.rules if rule.top in (ANY, BOTTOM))
        self._finite = without_dead_ends(replace(finite, rules=firing))  # he can finish every word he begins
        self._demands: dict[int, list[Pair]] = {ENDED: []}

    def opening(self, top: int) -> Challenge:
        return super().opening(top) if self.demands(FIRST) else [()]  # no word to accept

    def demands(self, referee: int) -> list[Pair]:
        """The letter of each challenge of a round, and the referee after it."""
        if referee not in self._demands:
            finite = self._finite
            closure = Table(finite.initial if referee == FIRST else [referee])
            demands = []
            for state in closure.keys:
                for letter, moves in finite.moves(state, BOTTOM).items():
                    for move in moves:
                        if letter == EPSILON:
                            closure(move.target)
                        else:
                            demands.append((letter, move.target))
            ending = [] if finite.final.isdisjoint(closure.keys) else [(self.marker, ENDED)]
            self._demands[referee] = list(dict.fromkeys(ending + demands))
        return self._demands[referee]

    def round(self, state: int, top: int, referee: int) -> Sequence[Challenge]:
        return [self.reading(state, top, letter, after) for letter, after in self.demands(referee)]

    def referee(self, control: Control) -> int:
        """The referee in a control; while she answers a letter, the one after it."""
        if control[0] == WRITING:
            return self.referee(control[1])
        return FIRST if control[0] == START else int(control[-1])

    def shortest_ending(self, referee: int) -> Word:
        """A shortest word that the finite automaton accepts from here, followed by the marker."""
        ways: dict[int, tuple[int, int]] = {}
        queue = [referee]
        for state in queue:
            for letter, after in self.demands(state):
                if after not in ways:
                    ways[after] = (state, letter)
                    queue.append(after)
            if ENDED in ways:
                break
        word, state = [], ENDED
        while state != referee:
            state, letter = ways[state]
            word.append(letter)
        return tuple(reversed(word))
