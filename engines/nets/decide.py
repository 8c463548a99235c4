"""Solve the game at ever greater heights, until he wins it or her frontiers show their pattern.

One of the two happens. A win of his takes finitely many rounds, and so finitely much height. Otherwise the
first values of the frontiers are exact from some height on, and ever more of them are tried, the fewer ones
again at each height. A net is history-deterministic exactly if she wins (Prakash and Thejaswini, 2023).
"""

from collections.abc import Generator
from itertools import count, islice
from math import isqrt

import numpy as np

from hdpda.automata.duels.dominance import DominanceGame
from hdpda.automata.model import Word
from hdpda.certificates.documents import InvalidCertificate
from hdpda.certificates.duels.counters import Counting
from hdpda.engines.nets.belts import belts_of, invariant_of, seem_closed
from hdpda.engines.nets.frontiers import Frontiers, Net
from hdpda.engines.nets.words import refuting_words
from hdpda.solvers.sat import SolverGaveUp

_FEWEST_VALUES = 8  # of a frontier, from which its pattern is guessed
_CELLS_PER_EFFORT, _PER_STEP, _PER_LETTER = 400, 3, 20


def decide(game: DominanceGame) -> Generator[float, None, Counting | list[Word]]:
    """Returns an invariant or refuting words, and yields the effort of each piece of work on the way."""
    net, lower = Net(game.automaton), None
    for height in (2 * _FEWEST_VALUES << stage for stage in count()):
        effort = net.cells(height) / _CELLS_PER_EFFORT + _PER_STEP * len(net.automaton.rules)
        yield effort
        rounds = 0
        for frontiers in net.rounds(height, slope=isqrt(height) + 2):  # noqa: B007 - the last is used
            rounds += 1
            yield effort
        if net.start(frontiers) is None:
            if words := (yield from _refutation(net, height, max(height, 4 * rounds), effort)):
                return words
        elif lower is not None and (found := (yield from _proof(game, net, lower, frontiers, effort))):
            return found
        lower = frontiers
    raise AssertionError


def _refutation(net: Net, height: int, rounds: int, effort: float) -> Generator[float, None, list[Word]]:
    """No words if only the guess about slopes made her lose. The rounds are stored once that is excluded."""
    for frontiers in islice(net.rounds(height), rounds):  # noqa: B007 - the last is used
        yield effort
    words: list[Word] = []
    for word in refuting_words(net, list(net.rounds(height))) if net.start(frontiers) is None else ():
        words.append(word)
        yield _PER_LETTER * len(word)
    return words


def _proof(
    game: DominanceGame, net: Net, lower: Frontiers, frontiers: Frontiers, effort: float
) -> Generator[float, None, Counting | None]:
    """A value that still rises with the height, or is huge beside his counts, is taken as infinite."""
    height, tried = frontiers.shape[2] - 1, []
    for length in (_FEWEST_VALUES << stage for stage in range((height // _FEWEST_VALUES).bit_length() - 1)):
        first = frontiers[..., :length]
        is_finite = (first == lower[..., :length]) & (first <= length**2)
        belts = belts_of(net, np.where(is_finite, first, np.float32(np.inf)))
        yield 20 * effort
        if belts is None or belts in tried or not seem_closed(net, belts, 2 * height):
            continue
        tried.append(belts)
        if (invariant := invariant_of(game, belts, 2 * height)) is not None:
            try:
                invariant.check(game)
            except (InvalidCertificate, SolverGaveUp):
                continue
            return invariant
    return None
