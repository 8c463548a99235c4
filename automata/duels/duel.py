"""The duel: he shows a run, and she must keep up with one of her own.

In a round he picks a challenge and she one of its steps. Whoever cannot pick has lost, and endless play is
hers. If she wins, her configuration accepts every word that his does. For let him follow an accepting run:
it is finite, her turns are finite since all but their last step pop, and she reads each of his letters, END
too. He names a letter before his ε-moves, so that she can make hers alongside.

Games may also have *solo* controls, where there is only her run. A step out of them starts a duel, and both
of its writes apply to her stack.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from copy import copy
from typing import NamedTuple, Self

from hdpda.automata.duels.options import END, NOWHERE, Option, Options
from hdpda.automata.duels.rewritings import Rewriting
from hdpda.automata.model import EPSILON, Automaton

# A control in a duel is (turn, her state, she owes the letter, his state, he owes it, letter). Certificates
# store these numbers. Solo controls start with a higher one.
HIS_TURN, HER_TURN = 0, 1
NO_LETTER = -1  # when neither owes one

Control = tuple[int, ...]


class Step(NamedTuple):
    control: Control
    hers: tuple[int, ...]  # replaces her top
    his: tuple[int, ...]


Challenge = Sequence[Step]


def duel(hers: int, she_owes: bool, his: int, he_owes: bool, letter: int, turn: int = HIS_TURN) -> Control:
    if she_owes and not he_owes:  # he may not name the next letter yet
        turn = HER_TURN
    return turn, hers, int(she_owes), his, int(he_owes), letter if she_owes or he_owes else NO_LETTER


def is_solo(control: Control) -> bool:
    return control[0] > HER_TURN


def is_level(control: Control) -> bool:
    """Whether the two runs differ only by their stacks. With equal stacks the inclusion is then trivial."""
    return not is_solo(control) and control[1:3] == control[3:5]


def is_between_letters(control: Control) -> bool:
    return not is_solo(control) and control[5] == NO_LETTER


class DuelGame(ABC):
    """A subclass gives the solo rounds, from `start`, where the stack is empty."""

    start: Control = (HER_TURN + 1,)
    has_memory = False  # whether solo rounds use the second stack for a resolver's; else it mirrors hers

    def __init__(self, options: Options) -> None:
        self.options = options
        self.automaton: Automaton = options.automaton
        self.rewritings: tuple[Rewriting, ...] = ()
        self._rounds: dict[tuple[Control, int, int], Sequence[Challenge]] = {}

    @abstractmethod
    def solo_round(self, control: Control, top: int, second_top: int) -> Sequence[Challenge]: ...

    @abstractmethod
    def solo_text(self, control: Control) -> str: ...

    def challenges(self, control: Control, her_top: int, his_top: int) -> Sequence[Challenge]:
        found = self._rounds.get((control, her_top, his_top))
        if found is None:
            play = self.solo_round if is_solo(control) else self._duel_round
            found = self._rounds[control, her_top, his_top] = play(control, her_top, his_top)
        return found

    def modulo(self, rewritings: Sequence[Rewriting]) -> Self:
        """The game in which his runs are strengthened by these. Whoever plays it has to prove them."""
        if not (self.automaton.has_epsilon and any(rule.strengthens for rule in rewritings)):
            return self
        game = copy(self)
        game.rewritings, game._rounds = tuple(rewritings), {}
        return game

    def blind(self, control: Control) -> tuple[bool, bool]:
        """For each player, whether an empty stack may stand for the real one."""
        if is_solo(control):
            return False, False
        return self.options.is_blind(control[1]), self.options.is_blind(control[3])

    def text(self, control: Control) -> str:
        """The control in the automaton's names, for a checker's refusal."""
        if is_solo(control):
            return self.solo_text(control)
        hers, his = ("no state" if q == NOWHERE else self.automaton.states[q] for q in control[1:4:2])
        return f"where {hers} must keep up with {his}{self.letter_text(control[5])}"

    def letter_text(self, letter: int) -> str:
        if letter < 0:
            return " at the end of the word" * (letter == END)
        return f" on {self.automaton.letters[letter]}"

    def _duel_round(self, control: Control, her_top: int, his_top: int) -> Sequence[Challenge]:
        turn, hers, she_owes, his, he_owes, letter = control
        if turn == HER_TURN:
            idle = Option(not he_owes, his, (his_top,))
            return self._answers(hers, bool(she_owes), her_top, idle, letter)
        return [
            challenge
            for named in ([letter] if he_owes else self.options.letters(his, his_top))
            for shown in self.options.all_runs(his, his_top, named, self.rewritings)
            for challenge in self._answers(hers, bool(she_owes) or not he_owes, her_top, shown, named)
        ]

    def _answers(self, hers: int, owes: bool, top: int, shown: Option, letter: int) -> list[Challenge]:
        """Her answers to his step as one challenge, or none if she accepts. She tries to copy him first."""
        owes = owes and hers != NOWHERE
        options = list(self.options.menu(hers, top, letter).options) if owes else []
        if letter == END and any(option.reads for option in options):
            return []
        if letter == END and shown.reads and not options:
            return [[]]

        def step(target: int, still_owes: bool, write: tuple[int, ...], turn: int = HIS_TURN) -> Step:
            return Step(
                duel(target, still_owes, shown.target, not shown.reads, letter, turn), write, shown.write
            )

        if not shown.reads and hers != NOWHERE:  # while he makes ε-moves, so may she
            silent = self.automaton.moves(hers, top).get(EPSILON, ())
            options += (Option(False, m.target, m.write) for m in silent if m.target in self.options.live)
        options.sort(key=lambda o: (o != shown, o.reads != shown.reads, o.target != shown.target))
        steps = [
            step(target, owes and not reads, write, HIS_TURN if reads or write else HER_TURN)
            for reads, target, write in options
        ]
        if not (owes and shown.reads):
            waits_after = sum(option.write == shown.write and not option.reads for option in options[:1])
            steps.insert(waits_after, step(hers, owes, (top,)))
        return [list(dict.fromkeys(steps)) or [step(NOWHERE, False, (top,))]]
