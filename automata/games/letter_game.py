"""Games in which a resolver builds a run of a PDA, letter by letter, while a finite referee sets the task.

The resolver answers a letter with finitely many ε-moves and one move on that letter. The ε-moves come in
the normal form of `automata.epsilon`, which is what `Game.is_silent` asks for.
"""

from abc import abstractmethod
from collections.abc import Sequence

from hdpda.automata.games.rules import ATTACKER_WINS, Challenge, Control, Game, Step
from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.model import Automaton
from hdpda.automata.runs.epsilon import EpsilonSteps

# The first field of a control. Certificates store these numbers.
START = 0  # (START,): the resolver picks an initial state
ROUND = 1  # (ROUND, state, referee): a letter has been read, and the referee moves on
POPPING = 2  # (POPPING, state, letter, referee): on the way to `letter`, free to pop
PUSHING = 3  # (PUSHING, state, letter, referee): likewise, above a symbol that stays
WRITING = 4  # (WRITING, control, symbols): the rest of a long push, and then `control`


def written(control: Control, write: tuple[int, ...]) -> Step:
    """The step towards `control` that starts to write `write`, two symbols at a time."""
    return (control, write) if len(write) <= 2 else ((WRITING, control, write[2:]), write[:2])


class RunGame(Game):
    """The resolver defends. A subclass says what the attacker may ask for between two letters."""

    start = (START,)

    def __init__(self, automaton: Automaton, first_referee: Control) -> None:
        self.automaton = automaton
        self._first_referee = first_referee
        self._epsilon_steps = EpsilonSteps(automaton)

    @abstractmethod
    def round(self, state: int, top: int, referee: Control) -> Sequence[Challenge]:
        """The challenges between two letters, with answers made by `reading`."""

    def reading(self, state: int, top: int, letter: int, referee: Control, phase: int = POPPING) -> Challenge:
        """The resolver's next steps towards reading `letter`, after which the referee is in `referee`."""
        moves = self.automaton.moves(state, top).get(letter, ())
        answers = [(written((ROUND, move.target, referee), move.write),) for move in moves]
        for target, write in self._epsilon_steps(state, top):
            if write or phase == POPPING:
                answers.append(
                    (written((PUSHING if len(write) > 1 else phase, target, letter, referee), write),)
                )
        return answers

    def challenges(self, control: Control, top: int) -> Sequence[Challenge]:
        phase = control[0]
        if phase == ROUND:
            return self.round(control[1], top, control[2])
        if phase == WRITING:
            return [[(written(control[1], (top, *control[2])),)]]
        if phase == START:
            return [self.opening(top)]
        return [self.reading(control[1], top, control[2], control[3], phase)]

    def opening(self, top: int) -> Challenge:
        return [(((ROUND, state, self._first_referee), (top,)),) for state in self.automaton.initial]

    def is_silent(self, control: Control) -> bool:
        return bool(control[0] >= POPPING)


class LetterGame(RunGame):
    """The letter game against a regular language: the resolver must accept each of its words.

    The DFA's letters start with the automaton's, in the same order.
    """

    def __init__(self, automaton: Automaton, language: Dfa) -> None:
        super().__init__(automaton, 0)
        assert language.letters[: len(automaton.letters)] == automaton.letters
        self.language = language

    def opening(self, top: int) -> Challenge:
        return super().opening(top) if 0 in self.language.distance else [()]  # no word to accept

    def letters_after(self, tracked: int) -> list[int]:
        """The letters that keep some accepted word in reach: the challenges of a round, in order."""
        return [a for a, after in enumerate(self.language.step[tracked]) if after in self.language.distance]

    def round(self, state: int, top: int, referee: int) -> Sequence[Challenge]:
        if referee in self.language.final and state not in self.automaton.final:
            return ATTACKER_WINS
        row = self.language.step[referee]
        return [self.reading(state, top, letter, row[letter]) for letter in self.letters_after(referee)]
