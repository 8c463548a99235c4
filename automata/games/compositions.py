"""The paper's games, composed with the automaton for their winning condition.

The system, the paper's Player 2, must also build a run on the word that is played. So a win here is a win
there, and the converse holds if the automaton is history-deterministic. Whenever her word must be
accepted she may first show this by ε-moves, so history-determinism with an end marker is enough.
"""

from collections.abc import Iterable, Sequence

from hdpda.automata.builder import Table, with_end_marker
from hdpda.automata.games.arenas import Arena
from hdpda.automata.games.letter_game import POPPING, ROUND, RunGame
from hdpda.automata.games.rules import ATTACKER_WINS, Answer, Challenge, Control, Step
from hdpda.automata.model import EPSILON, Automaton
from hdpda.automata.strategies.pairs import pairs_of

PLAYING, ENDED = 0, 1  # the referee of a Gale-Stewart game


def choice(steps: Iterable[Step], *, by_attacker: bool) -> Sequence[Challenge]:
    """A round in which one player alone picks a step."""
    return [[(step,)] for step in steps] if by_attacker else [[(step,) for step in steps]]


class GaleStewartGame(RunGame):
    """The environment attacks with inputs, and the system must keep every prefix accepted.

    The first challenge of a round is to end here. One for each input follows, in order.
    """

    def __init__(self, automaton: Automaton) -> None:
        super().__init__(with_end_marker(automaton), PLAYING)
        self._final = automaton.final
        self._marker = len(automaton.letters)
        self._inputs = Table()
        self._input_of = [self._inputs(pair.input) for pair in pairs_of(automaton)]

    def readable(self, state: int, top: int) -> Iterable[int]:
        """In order, at least the letters that the run can read next."""
        moves = self.automaton.moves(state, top)
        return range(self._marker) if EPSILON in moves else sorted(moves.keys() - {self._marker})

    def replies(self, state: int, top: int) -> list[list[tuple[int, Answer]]]:
        """For each input, the system's answers, each with the letter that it plays."""
        replies: list[list[tuple[int, Answer]]] = [[] for _ in self._inputs.keys]
        for letter in self.readable(state, top):
            answers = self.reading(state, top, letter, PLAYING)
            replies[self._input_of[letter]] += ((letter, answer) for answer in answers)
        return replies

    def round(self, state: int, top: int, referee: int) -> Sequence[Challenge]:
        if referee == ENDED:
            return ()
        ending: Challenge = [()] if state in self._final else self.reading(state, top, self._marker, ENDED)
        if not ending:
            return ATTACKER_WINS
        return [ending, *([answer for _, answer in replies] for replies in self.replies(state, top))]

    def input_played(self, control: Control, challenge: int) -> str | None:
        return self._inputs.keys[challenge - 1] if control[0] == ROUND and challenge else None

    def state_name(self, state: int) -> str:
        return self.automaton.states[state]

    def symbol_name(self, symbol: int) -> str:
        return self.automaton.symbols[symbol]


class ArenaGame(RunGame):
    """The system must reach the end of an accepted word, so here she attacks, and loses all endless plays.

    The referee is the position in the arena. Its edges, in order, are the challenges of a round if she
    owns it, and otherwise the answers to the one challenge.
    """

    def __init__(self, automaton: Automaton, arena: Arena) -> None:
        super().__init__(with_end_marker(automaton), arena.initial)
        self.arena = arena
        self._letters = {name: letter for letter, name in enumerate((*automaton.letters, None))}

    def round(self, state: int, top: int, referee: int) -> Sequence[Challenge]:
        edges = self.arena.edges[referee]
        if not edges:  # the run has read the end marker, so it was in a final state
            return ATTACKER_WINS
        if referee not in self.arena.ending:
            return ()
        steps = (((POPPING, state, self._letters[edge.letter], edge.target), (top,)) for edge in edges)
        return choice(steps, by_attacker=referee in self.arena.system)

    def challenges(self, control: Control, top: int) -> Sequence[Challenge]:
        offered = super().challenges(control, top)
        if control[0] == ROUND:
            return offered
        return choice((step for (step,) in offered[0]), by_attacker=True)

    def is_silent(self, control: Control) -> bool:
        return False

    def position(self, control: Control) -> int | None:
        """The position whose edges are on offer; None while the run catches up."""
        return control[2] if control[0] == ROUND else None
