"""The paper's games, composed with the automaton for their winning condition.

The system, the paper's Player 2, must also build a run on the word that is played. So a win here is a win
there, and the converse holds if the automaton is history-deterministic. Whenever her word must be
accepted she may first show this by ε-moves, so history-determinism with an end marker is enough.
"""

from collections.abc import Iterable, Sequence

from hdpda.automata.arenas import Arena
from hdpda.automata.builder import with_end_marker
from hdpda.automata.games.letter_game import POPPING, ROUND, RunGame
from hdpda.automata.games.rules import ATTACKER_WINS, Answer, Challenge, Control, Step
from hdpda.automata.model import Automaton
from hdpda.automata.pairs import letters_by_input

PLAYING, ENDED = 0, 1  # the referee of a Gale-Stewart game


def choice(steps: Iterable[Step], *, by_attacker: bool) -> Sequence[Challenge]:
    """A round in which one player alone picks a step."""
    return [[(step,)] for step in steps] if by_attacker else [[(step,) for step in steps]]


class GaleStewartGame(RunGame):
    """The environment attacks with inputs, and the system must keep every prefix accepted.

    A round has one challenge for each input, in order, and outside final states a last one: end here.
    """

    def __init__(self, automaton: Automaton) -> None:
        super().__init__(with_end_marker(automaton), PLAYING)
        self._final = automaton.final
        self._marker = len(automaton.letters)
        self._choices = list(letters_by_input(automaton).values())

    def replies(self, state: int, top: int) -> list[list[tuple[int, Answer]]]:
        """For each input, the system's answers, each with the letter that it plays."""
        return [
            [(letter, answer) for letter in letters for answer in self.reading(state, top, letter, PLAYING)]
            for letters in self._choices
        ]

    def round(self, state: int, top: int, referee: int) -> Sequence[Challenge]:
        if referee == ENDED:
            return ()
        ending = [] if state in self._final else [self.reading(state, top, self._marker, ENDED)]
        return [*([answer for _, answer in replies] for replies in self.replies(state, top)), *ending]

    def plays_input(self, control: Control, challenge: int) -> bool:
        return control[0] == ROUND and challenge < len(self._choices)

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
