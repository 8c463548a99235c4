"""Words for the formula. They only steer the search: any prefixes of accepted words would be sound."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from heapq import heappop, heappush
from itertools import count

from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.languages.word_trees import WordTree
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Word
from hdpda.encoder.minimize.formula import Problem
from hdpda.encoder.minimize.safety import universal_states
from hdpda.encoder.minimize.space import Shape
from hdpda.encoder.minimize.target import Config, GeneralTarget
from hdpda.engines.minimize.differences import tree_of

_FRAMES_PER_LETTER = 4
_COVER_PER_MODE, _PREFIXES_PER_MODE = 8, 6
_SHORT_COVER_PER_MODE = 2  # two states fail early, and further words only lengthen the proof
# Letters. A longer first word slows the solver, and a shorter one leaves deep states to many rounds.
_SHORTEST_TOUR, _TOUR_PER_MODE = 16, 1.5


def first_words(problem: Problem, shape: Shape) -> tuple[Word, ...]:
    """Those that a shape starts with. The windows make the most of many short ones."""
    source = problem.target.source
    if problem.has_windows and isinstance(source, Dfa):
        per_mode = _COVER_PER_MODE if shape.states > 2 else _SHORT_COVER_PER_MODE
        return tuple(cover(source, per_mode * shape.modes))
    if problem.has_windows and isinstance(problem.target, GeneralTarget):
        language, _ = tree_of(problem.target)
        return tuple(shortest_words(language, shape.size + 2, _PREFIXES_PER_MODE * shape.modes))
    if (
        problem.model.resolved
        and isinstance(source, Dfa)
        and not problem.plain
        and problem.silence(shape) is not None
    ):
        return tuple(tour(source, max(_SHORTEST_TOUR, int(_TOUR_PER_MODE * shape.modes))))
    return ()


def cover(language: Dfa, most: int) -> list[Word]:
    """A word for each move of the DFA, breadth first. Short words keep the stack low, so windows recur.

    The formula needs no word for a move to a universal state.
    """
    ways, undecided = _ways_from(language, 0), language.distance.keys() - universal_states(language)
    moves = (
        (way, *move) for state, way in ways.items() for move in reversed([*enumerate(language.step[state])])
    )
    return [(*way, letter) for way, letter, target in moves if target in undecided][:most]


def shortest_words(language: WordTree, longest: int, most: int) -> list[Word]:
    """Accepted words, the shortest first, that have about `most` prefixes in all."""
    words: list[Word] = []
    prefixes: set[Word] = set()
    queue: list[tuple[float, Word, int]] = [(language.distance(0), (), 0)]
    while queue and queue[0][0] <= longest and len(prefixes) < most:
        _, word, node = heappop(queue)
        prefixes.add(word)
        if language.distance(node) == 0:
            words.append(word)
        for letter, child in language.children(node).items():
            heappush(queue, (len(word) + 1 + language.distance(child), (*word, letter), child))
    return words


def tour(language: Dfa, length: int) -> list[Word]:
    """One word that soon visits many states of the DFA. It refutes with fewer positions than a tree."""
    word: list[int] = []
    state, unvisited = 0, set(language.distance) - {0}
    while len(word) < length:
        ways = {end: way for end, way in _ways_from(language, state).items() if end in unvisited}
        if not ways:
            break
        shortest = min(map(len, ways.values()))
        nearest = [end for end, way in ways.items() if len(way) == shortest]
        state = max(nearest, key=lambda end: len(unvisited.intersection(_ways_from(language, end))))
        word += ways[state]
        unvisited.remove(state)
    return [tuple(word[:length])] if word else []


def _ways_from(language: Dfa, start: int) -> dict[int, Word]:
    """Shortest words to the states that accept something. Later letters are preferred."""
    ways: dict[int, Word] = {start: ()}
    queue = [start]
    for state in queue:
        for letter, target in reversed(list(enumerate(language.step[state]))):
            if target in language.distance and target not in ways:
                ways[target] = (*ways[state], letter)
                queue.append(target)
    return ways


class Challenger:
    """Plays the letter game on whole configurations."""

    def __init__(self, candidate: Automaton, language: WordTree, silence: int, trailing: bool) -> None:
        self._candidate = candidate
        self._language = language
        self._silence = silence
        self._trailing = trailing
        self._wins: dict[tuple[Config, int, int], frozenset[Word] | None] = {}

    def winning_words(self, longest: int | None, positions: int | None) -> list[Word]:
        """Few words, as short as can be, that no resolver serves together; none, if a limit is reached.

        The resolver has finitely many answers, so if she loses, some number of rounds will do.
        """
        for rounds in count() if longest is None else range(longest + 1):
            with _recursion_room(_FRAMES_PER_LETTER * rounds):
                words = self._win((0, (BOTTOM,)), 0, rounds)
            if words is not None or (positions is not None and len(self._wins) > positions):
                break
        return sorted(words or ())

    def _win(self, config: Config, tracked: int, rounds: int) -> frozenset[Word] | None:
        state, stack = config
        config = (state, stack[-(rounds + 1) * (self._silence + 1) :])  # the rest cannot be uncovered in time
        key = (config, tracked, rounds)
        if key not in self._wins:
            self._wins[key] = self._best_challenge(config, tracked, rounds)
        return self._wins[key]

    def _best_challenge(self, config: Config, tracked: int, rounds: int) -> frozenset[Word] | None:
        ready = self._silently_from(config)
        stops = ready if self._trailing else [config]
        is_due = self._language.distance(tracked) == 0
        if is_due and all(state not in self._candidate.final for state, _ in stops):
            return frozenset([()])
        best = None
        for letter, after in self._language.children(tracked).items() if rounds else ():
            words = self._win_against_all(self._after(ready, letter), after, rounds - 1)
            if words is not None and (best is None or len(words) < len(best)):
                best = frozenset((letter, *word) for word in words)
        return best

    def _win_against_all(self, answers: list[Config], tracked: int, rounds: int) -> set[Word] | None:
        words: set[Word] = set()
        for answer in answers:
            more = self._win(answer, tracked, rounds)
            if more is None:
                return None
            words |= more
        return words or {()}

    def _silently_from(self, config: Config) -> list[Config]:
        reached = [config]
        for _ in range(self._silence):
            reached = list(dict.fromkeys(reached + self._after(reached, EPSILON)))
        return reached

    def _after(self, configs: list[Config], letter: int) -> list[Config]:
        moves = self._candidate.moves
        return [
            (move.target, stack[:-1] + move.write)
            for state, stack in configs
            for move in moves(state, stack[-1]).get(letter, ())
        ]


@contextmanager
def _recursion_room(frames: int) -> Iterator[None]:
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(limit + frames)
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)
