"""Can the steps of a resolver's runs on some periodic words do with a given number of modes?

Each word has a position at which its run makes steps infinitely often, and some mode recurs there. So if
the formula has no model, every HD automaton for the language has more modes.

    at(w, p)      word w makes that step at its position p
    mode(w, m)    ... and has mode m there
    share(v, w)   words v and w have the same mode

Modes are numbered in the order in which the words first use them, so word w needs none above w. That spares
the solver a pigeonhole argument when the first words conflict everywhere.
"""

from collections.abc import Iterable

from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.languages.periodic import Position, conflict, positions_of
from hdpda.encoder.cnf import Cnf


class ModeAssignment:
    def __init__(self, dfa: Dfa, epsilon: bool, modes: int, words: Iterable[Position]) -> None:
        self.formula = Cnf()
        self._dfa, self._epsilon, self._modes = dfa, epsilon, modes
        self._turns: list[list[Position]] = []
        self._at: list[list[int]] = []
        self._mode: list[list[int]] = []
        for word in words:
            self.add(word)

    def add(self, word: Position) -> None:
        index = len(self._turns)
        self._turns.append(positions_of(self._dfa, word))
        self._word_picks_a_position_and_a_mode(index)
        for earlier in range(index):
            self._conflicting_positions_share_no_mode(earlier, index)

    def occupants(self, model: set[int]) -> list[list[Position]]:
        """For each mode, the positions that have it in the model."""
        occupants: list[list[Position]] = [[] for _ in range(self._modes)]
        for turn, at, mode in zip(self._turns, self._at, self._mode, strict=True):
            position = next(position for position, chosen in zip(turn, at, strict=True) if chosen in model)
            occupants[next(m for m, chosen in enumerate(mode) if chosen in model)].append(position)
        return occupants

    def _word_picks_a_position_and_a_mode(self, word: int) -> None:
        var = self.formula.var
        self._at.append([var("at", word, position) for position in range(len(self._turns[word]))])
        self._mode.append([var("mode", word, mode) for mode in range(min(word + 1, self._modes))])
        self.formula.add(*self._at[word])
        self.formula.add(*self._mode[word])

    def _conflicting_positions_share_no_mode(self, one: int, other: int) -> None:
        clashes = [
            (-here, -there)
            for first, here in zip(self._turns[one], self._at[one], strict=True)
            for second, there in zip(self._turns[other], self._at[other], strict=True)
            if conflict(self._dfa, first, second, self._epsilon)
        ]
        apart = [(-first, -second) for first, second in zip(self._mode[one], self._mode[other], strict=False)]
        if len(clashes) == len(self._at[one]) * len(self._at[other]):
            self.formula.clauses += apart
        elif clashes:
            share = self.formula.var("share", one, other)
            self.formula.clauses += [(*clause, share) for clause in apart]
            self.formula.clauses += [(*clause, -share) for clause in clashes]
