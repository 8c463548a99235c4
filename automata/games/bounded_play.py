"""The paper's games on the language itself, cut off after some moves. No run is chosen, so this is sound
for every automaton. A control holds the word so far, and only a win of the attacker means anything.
"""

from collections.abc import Iterable, Sequence
from functools import cache

from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.arenas import Arena
from hdpda.automata.games.compositions import choice
from hdpda.automata.games.rules import ATTACKER_WINS, Challenge, Game
from hdpda.automata.model import EPSILON, Automaton, Word
from hdpda.automata.runs.membership import accepting_run
from hdpda.automata.runs.ropes import EMPTY
from hdpda.automata.runs.summaries import Edge, Summaries
from hdpda.automata.strategies.pairs import letters_by_input


class Judge:
    """Exact answers about words, remembered. `budget` bounds the total length of the words asked about."""

    def __init__(self, automaton: Automaton, budget: int | None = None) -> None:
        self.automaton = automaton
        self.budget = budget
        self.accepts = cache(self._accepts)
        self.can_continue = cache(self._can_continue)

    def _accepts(self, word: Word) -> bool:
        self._charge(word)
        return accepting_run(self.automaton, word) is not None

    def _can_continue(self, word: Word) -> bool:
        """Whether some accepted word starts with this one."""
        self._charge(word)
        automaton = self.automaton

        def edges(control: tuple[int, int], top: int) -> Iterable[Edge]:
            done, state = control
            for letter, moves in automaton.moves(state, top).items():
                free = letter == EPSILON or done == len(word)
                if free or letter == word[done]:
                    yield from ((EMPTY, (done + (not free), move.target), move.write) for move in moves)

        summaries = Summaries(
            edges, lambda control: control[0] == len(word) and control[1] in automaton.final
        )
        return summaries.shortest((0, state) for state in automaton.initial) is not None

    def _charge(self, word: Word) -> None:
        if self.budget is not None:
            self.budget -= len(word) + 1
            if self.budget < 0:
                raise TooLargeError


class BoundedGaleStewart(Game):
    """The environment attacks, and must force a rejected prefix within `depth` rounds."""

    start = ()

    def __init__(self, judge: Judge, depth: int) -> None:
        self._judge = judge
        self._depth = depth
        self._choices = letters_by_input(judge.automaton)

    def challenges(self, control: Word, top: int) -> Sequence[Challenge]:
        if not self._judge.accepts(control):
            return ATTACKER_WINS
        if len(control) >= self._depth:
            return ()
        return [[(((*control, letter), (top,)),) for letter in letters] for letters in self._choices.values()]

    def input_played(self, control: Word, challenge: int) -> str | None:
        return list(self._choices)[challenge] if self._judge.accepts(control) else None


class BoundedArena(Game):
    """Either player attacks, and must settle the play within `depth` letters.

    The environment has also settled it once he can avoid the end, or no accepted word is left.
    Rounds offer the edges as in `ArenaGame`.
    """

    def __init__(self, judge: Judge, arena: Arena, depth: int, *, system_attacks: bool) -> None:
        self.start = (arena.initial, ())
        self.arena = arena
        self._judge = judge
        self._depth = depth
        self._system_attacks = system_attacks

    def challenges(self, control: tuple[int, Word], top: int) -> Sequence[Challenge]:
        position, word = control
        if len(word) > self._depth:
            return ()
        edges = self.arena.edges[position]
        if not edges:
            return self._over(system_wins=self._judge.accepts(word))
        if position not in self.arena.ending or not self._judge.can_continue(word):
            return self._over(system_wins=False)
        index = self._judge.automaton.letter_index
        steps = (((after, word if name is None else (*word, index[name])), (top,)) for name, after in edges)
        return choice(steps, by_attacker=(position in self.arena.system) == self._system_attacks)

    def _over(self, *, system_wins: bool) -> Sequence[Challenge]:
        return ATTACKER_WINS if system_wins == self._system_attacks else ()

    def position(self, control: tuple[int, Word]) -> int:
        return control[0]
