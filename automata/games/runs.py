"""Games in which the attacker builds runs. The defender's win says that no such runs exist."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from itertools import combinations

from hdpda.automata.games.letter_game import START, WRITING, written
from hdpda.automata.games.rules import ATTACKER_WINS, Challenge, Control, Game, Step
from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.model import EPSILON, Automaton

# The first field of a control, beside START and WRITING. Certificates store these numbers.
TRACKED = 5  # (TRACKED, state, state of the DFA)
BETWEEN = 6  # (BETWEEN, state): a letter has been read
SHARED = 7  # (SHARED, state): on the way to some letter, before any fork
OWING = 8  # (OWING, state, letter): on the way to this letter, after the fork
FREE = 9  # (FREE, state): after the fork and its letter; any accepting run will do
TRAILING = 10  # (TRAILING, state): the word is over, and ε-moves must reach a final state


class _RunSearch(Game):
    start = (START,)

    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton

    def challenges(self, control: Control, top: int) -> Sequence[Challenge]:
        if control[0] == WRITING:
            return [[(written(control[1], (top, *control[2])),)]]
        return self._round(control, top)

    @abstractmethod
    def _round(self, control: Control, top: int) -> Sequence[Challenge]: ...


class InclusionGame(_RunSearch):
    """The attacker needs a run that accepts a word outside the language."""

    def __init__(self, automaton: Automaton, language: Dfa) -> None:
        super().__init__(automaton)
        assert language.letters[: len(automaton.letters)] == automaton.letters
        self._language = language

    def _round(self, control: Control, top: int) -> Sequence[Challenge]:
        if control[0] == START:
            return [[[((TRACKED, state, 0), (top,)) for state in self.automaton.initial]]]
        _, state, tracked = control
        if state in self.automaton.final and tracked not in self._language.final:
            return ATTACKER_WINS
        row = self._language.step[tracked]
        steps = [
            written((TRACKED, move.target, tracked if letter == EPSILON else row[letter]), move.write)
            for letter, moves in self.automaton.moves(state, top).items()
            for move in moves
        ]
        return [[steps]]


class ForkGame(_RunSearch):
    """The attacker needs two live options at one moment, or a word that needs trailing ε-moves.

    The options are the initial states, or the moves that can start the answer to the next letter. At a fork
    the defender picks the one that he must continue to acceptance. If she wins, the automaton is HD: every
    accepted word has one run up to its last letter, it ends in a final state, and the next letter shows it.

    A fork on a *closing* letter, such as the end marker, is harmless: however it is read, the run accepts and
    can go no further.
    """

    def __init__(self, automaton: Automaton) -> None:
        super().__init__(automaton)
        ends = automaton.final - {rule.source for rule in automaton.rules}
        self._open_letters = {rule.letter for rule in automaton.rules if rule.target not in ends} - {EPSILON}

    def _round(self, control: Control, top: int) -> Sequence[Challenge]:
        phase, automaton = control[0], self.automaton
        if phase == START:
            followed, forked = ([((to, s), (top,)) for s in automaton.initial] for to in (BETWEEN, FREE))
            return [[followed], *_forks(forked)]
        state = control[1]
        if phase in (BETWEEN, SHARED):
            return self._follow_or_fork(state, top, phase == BETWEEN and state not in automaton.final)
        if phase == OWING:
            return [[self._options(state, top, control[2])]]
        if state in automaton.final:
            return ATTACKER_WINS
        by_letter = automaton.moves(state, top)
        usable = by_letter.values() if phase == FREE else [by_letter.get(EPSILON, ())]
        return [[[written((phase, move.target), move.write) for moves in usable for move in moves]]]

    def _follow_or_fork(self, state: int, top: int, may_trail: bool) -> Sequence[Challenge]:
        """He names the next letter only at the fork, so that the shared run need not carry it."""
        by_letter = self.automaton.moves(state, top)
        followed = [
            written((SHARED if letter == EPSILON else BETWEEN, move.target), move.write)
            for letter, moves in by_letter.items()
            for move in moves
        ]
        if may_trail and EPSILON in by_letter:
            followed.append(((TRAILING, state), (top,)))
        silent = len(by_letter.get(EPSILON, ()))
        letters = sorted(self._open_letters if silent > 1 else self._open_letters & by_letter.keys())
        return [[followed], *(fork for a in letters for fork in _forks(self._options(state, top, a)))]

    def _options(self, state: int, top: int, letter: int) -> list[Step]:
        by_letter = self.automaton.moves(state, top)
        return [
            *(written((FREE, move.target), move.write) for move in by_letter.get(letter, ())),
            *(written((OWING, move.target, letter), move.write) for move in by_letter.get(EPSILON, ())),
        ]


def _forks(options: list[Step]) -> Iterator[Challenge]:
    return ([(first,), (second,)] for first, second in combinations(options, 2))
