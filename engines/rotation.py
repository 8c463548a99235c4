"""Choose periodic words that need many modes. Nothing here is trusted: each bound is checked afterwards.

First come words that conflict everywhere, gathered greedily for each period. Then SAT: while the chosen
words fit into the modes known to be needed, a word is added that does not fit that assignment.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.languages.periodic import Loops, Position, conflict, positions_of
from hdpda.encoder.rotation import ModeAssignment
from hdpda.solvers.drat import refutation
from hdpda.solvers.sat import sat_solver

# Budgets count work, not seconds, so that every run gives the same bound.
_LEAST_CANDIDATES = 256
_LETTERS_PER_CANDIDATE = 32
_ADDED_WORDS = 48
_CLAUSES = 300_000
_CONFLICTS = 20_000


class Bound(NamedTuple):
    """The words need this many modes. Without a DRAT proof they conflict everywhere, and need one each."""

    modes: int
    words: list[Position]
    proof: str | None = None


def rising_bounds(dfa: Dfa, epsilon: bool) -> Iterator[Bound]:
    budget = max(_LEAST_CANDIDATES, len(dfa.step))
    loops, cliques = Loops(dfa, budget * _LETTERS_PER_CANDIDATE), _Cliques(dfa, epsilon)
    candidates: list[Position] = []
    best: list[Position] = []
    for period in range(1, len(dfa.step) + 9):
        fresh = list(islice(loops.of_length(period), budget - len(candidates)))
        candidates += fresh
        if fresh:
            # Words of one period tend to avoid each other's states, as the necklaces of one length do.
            clique = cliques.greedy(sorted(candidates, key=lambda word: period % len(word.ahead) > 0))
            if len(clique) > len(best):
                best = clique
                yield Bound(len(best), best)
        if len(candidates) == budget:
            break
    if best and len(best) ** 3 < 6 * _CLAUSES:
        yield from _beyond(dfa, epsilon, best, candidates)


def _beyond(dfa: Dfa, epsilon: bool, clique: list[Position], candidates: list[Position]) -> Iterator[Bound]:
    words, modes = list(clique), len(clique)
    while True:
        assignment = ModeAssignment(dfa, epsilon, modes, words)
        solver = sat_solver(assignment.formula)
        while fits := solver.try_solve((), _CONFLICTS):
            if len(words) - modes >= _ADDED_WORDS or len(assignment.formula.clauses) > _CLAUSES:
                return
            misfit = _first_misfit(dfa, epsilon, assignment.occupants(solver.model()), candidates, words)
            if misfit is None:
                return
            words.append(misfit)
            assignment.add(misfit)
        if fits is None:
            return
        modes += 1
        yield Bound(modes, list(words), refutation(assignment.formula))


def _first_misfit(
    dfa: Dfa,
    epsilon: bool,
    occupants: list[list[Position]],
    candidates: list[Position],
    placed: list[Position],
) -> Position | None:
    """Seat the other candidates one by one, up to the first for which no mode has room."""
    for word in candidates:
        if word not in placed:
            seats = (
                (position, mode)
                for position in positions_of(dfa, word)
                for mode in occupants
                if not any(conflict(dfa, position, other, epsilon) for other in mode)
            )
            seat = next(seats, None)
            if seat is None:
                return word
            seat[1].append(seat[0])
    return None


class _Cliques:
    """Finds conflicts in bulk, from the set of states that each position does not mislead."""

    def __init__(self, dfa: Dfa, epsilon: bool) -> None:
        self._dfa, self._epsilon = dfa, epsilon
        self._sources: list[dict[int, list[int]]] = [{} for _ in dfa.letters]
        for state, row in enumerate(dfa.step):
            for letter, target in enumerate(row):
                self._sources[letter].setdefault(target, []).append(state)
        self._known: dict[Position, list[tuple[int, set[int]]]] = {}

    def greedy(self, candidates: list[Position]) -> list[Position]:
        chosen = []
        taken: dict[int, list[set[int]]] = {}  # by the state of a chosen position, what it tolerates
        for word in candidates:
            if any(position.state in taken for position in positions_of(self._dfa, word)):
                continue
            turn = self._tolerances(word)
            if not any(
                state in theirs
                for state, tolerated in turn
                for other in taken.keys() & tolerated
                for theirs in taken[other]
            ):
                chosen.append(word)
                for state, tolerated in turn:
                    taken.setdefault(state, []).append(tolerated)
        return chosen

    def _tolerances(self, word: Position) -> list[tuple[int, set[int]]]:
        """Each position's state, and the states that it tolerates: a greatest fixed point round the loop."""
        if word not in self._known:
            final, backwards = self._dfa.final, positions_of(self._dfa, word)[::-1]
            tolerated, before = set(range(len(self._dfa.step))), None
            while tolerated != before:
                before, turn = tolerated, []
                for state, ahead in backwards:
                    sources = self._sources[ahead[0]]
                    later = {source for target in tolerated for source in sources.get(target, ())}
                    tolerated = later & final if state in final else later
                    turn.append((state, later if self._epsilon else tolerated))
            self._known[word] = turn
        return self._known[word]
