"""Guess the DFA of a regular relation by SAT, find positions of it that are not closed, add them, repeat."""

from itertools import zip_longest

from hdpda.automata.duels.duel import Control, DuelGame, is_level
from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import BOTTOM
from hdpda.certificates.duels.regular import BLANK, Cell, Stack, Synchronous
from hdpda.encoder.relations import RelationFormula
from hdpda.engines.duels.finder import Finder
from hdpda.solvers.sat import sat_solver

_MOST_STATES = 10
_MOST_SYMBOLS = 10  # the DFA reads pairs of them
_CONFLICTS = 2_000
_PER_CONFLICT = 3  # effort

Position = tuple[Control, Stack, Stack]


class RegularFinder(Finder):
    def __init__(self, game: DuelGame) -> None:
        super().__init__(game)
        self._positions: list[Position] = []  # those whose rounds the formula has; they serve every size
        self._begin(_MOST_STATES + 1 if game.has_memory or len(game.automaton.symbols) > _MOST_SYMBOLS else 1)

    def work(self, effort: float) -> Synchronous | None:
        while self._encoding.states <= _MOST_STATES:
            if effort < 0:
                raise TooLargeError
            found = self._solver.try_solve((), _CONFLICTS)
            effort -= len(self._encoding.formula.keys) / 10 + (found is None) * _CONFLICTS * _PER_CONFLICT
            if found:
                relation = Synchronous(*self._encoding.dfa(self._solver.model()))
                unclosed = list(relation.violations(self.game))
                effort -= relation.work
                if not unclosed:
                    return relation
                for position in unclosed:
                    self._close(*position)
                self._positions += unclosed
            elif found is not None:
                self._begin(self._encoding.states + 1)
        return None

    def _begin(self, states: int) -> None:
        self._encoding = RelationFormula(states)
        self._encoding.formula.add(self._encoding.member(self.game.start, ()))
        self._solver = sat_solver(self._encoding.formula)
        for position in self._positions:
            self._close(*position)

    def _close(self, control: Control, hers: Stack, his: Stack) -> None:
        """If the position is in the set, each challenge has an answer that is."""
        tops = [stack[-1] if stack else BOTTOM for stack in (hers, his)]
        for challenge in self.game.challenges(control, *tops):
            after = [(s.control, _written(hers, s.hers), _written(his, s.his)) for s in challenge]
            if not any(is_level(target) and left == right for target, left, right in after):
                self._encoding.formula.add(
                    -self._member(control, hers, his), *(self._member(*p) for p in after)
                )

    def _member(self, control: Control, hers: Stack, his: Stack) -> int:
        cells: tuple[Cell, ...] = tuple(zip_longest(hers, his, fillvalue=BLANK))
        return self._encoding.member(control, cells)


def _written(stack: Stack, write: Stack) -> Stack:
    return stack[:-1] + tuple(symbol for symbol in write if symbol != BOTTOM)
