"""Words for the formula. They only steer the search: any prefixes of accepted words would be sound."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Word
from hdpda.encoder.minimize.target import Config, Target

_FRAMES_PER_LETTER = 4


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
    """Plays the letter game on whole configurations, against a candidate that is known to lose it."""

    def __init__(self, candidate: Automaton, target: Target, silence: int, trailing: bool) -> None:
        self._candidate = candidate
        self._inside = target.inside
        self._silence = silence
        self._trailing = trailing
        self._wins: dict[tuple[Config, Config, int], frozenset[Word] | None] = {}

    def winning_words(self) -> list[Word]:
        """Few words, as short as can be, that no resolver serves together."""
        for rounds in count():  # the resolver has finitely many answers, so some number of rounds will do
            with _recursion_room(_FRAMES_PER_LETTER * rounds):
                words = self._win((0, (BOTTOM,)), self._inside.starts[0], rounds)
            if words is not None:
                break
        return sorted(words or ())

    def _win(self, config: Config, tracked: Config, rounds: int) -> frozenset[Word] | None:
        state, stack = config
        config = (state, stack[-(rounds + 1) * (self._silence + 1) :])  # the rest cannot be uncovered in time
        key = (config, tracked, rounds)
        if key not in self._wins:
            self._wins[key] = self._best_challenge(config, tracked, rounds)
        return self._wins[key]

    def _best_challenge(self, config: Config, tracked: Config, rounds: int) -> frozenset[Word] | None:
        ready = self._silently_from(config)
        stops = ready if self._trailing else [config]
        if self._inside.accepts(tracked) and all(state not in self._candidate.final for state, _ in stops):
            return frozenset([()])
        best = None
        for letter in range(len(self._candidate.letters) if rounds else 0):
            for after in filter(self._inside.can_accept, self._inside.after(tracked, letter)):
                words = self._win_against_all(self._after(ready, letter), after, rounds - 1)
                if words is not None and (best is None or len(words) < len(best)):
                    best = frozenset((letter, *word) for word in words)
        return best

    def _win_against_all(self, answers: list[Config], tracked: Config, rounds: int) -> set[Word] | None:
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
