"""Exact membership for every PDA: reachability in its product with the word."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Word
from hdpda.automata.runs.ropes import Rope, leaf, length
from hdpda.automata.runs.summaries import Edge, Mode, Summaries


def accepting_run(
    automaton: Automaton, word: Word, states: Iterable[int] | None = None, stack: Sequence[int] = (BOTTOM,)
) -> Rope | None:
    """A shortest accepting run as a rope of moves, from the initial configurations or from those given."""
    return _product(automaton, word).shortest(automaton.initial if states is None else states, stack)


class FurthestRun(NamedTuple):
    """An accepting run or else one that reads as many letters as any."""

    accepts: bool
    read: int
    start: int
    moves: Rope


def furthest_run(automaton: Automaton, word: Word) -> FurthestRun | None:
    """None without an initial state. An accepting run is a shortest. Another prefers to end in a dead end."""
    summaries, width = _product(automaton, word), len(automaton.states)
    accepting = [
        (run, state) for state in automaton.initial if (run := summaries.shortest([state])) is not None
    ]
    if accepting:
        run, start = min(accepting, key=lambda found: length(found[0]))
        return FurthestRun(True, len(word), start, run)
    if not automaton.initial:
        return None

    def progress(mode: Mode) -> tuple[int, bool]:
        position, state = divmod(mode[0], width)
        return position, EPSILON not in automaton.moves(state, mode[1])

    last = max(summaries.settled, key=progress)
    (start, _), run = summaries.way_to(last, {(state, BOTTOM) for state in automaton.initial})
    return FurthestRun(False, last[0] // width, start, run)


def _product(automaton: Automaton, word: Word) -> Summaries:
    width = len(automaton.states)  # a control is position * width + state

    def edges(control: int, top: int) -> Iterable[Edge]:
        position, state = divmod(control, width)
        by_letter = automaton.moves(state, top)
        for move in by_letter.get(EPSILON, ()):
            yield leaf(move), position * width + move.target, move.write
        if position < len(word):
            for move in by_letter.get(word[position], ()):
                yield leaf(move), (position + 1) * width + move.target, move.write

    goals = {len(word) * width + state for state in automaton.final}
    return Summaries(edges, goals.__contains__)


def accepts(automaton: Automaton, word: Iterable[str]) -> bool:
    """Membership of a word given by names. A word with an unknown letter is rejected."""
    names = tuple(word)
    if any(name not in automaton.letter_index for name in names):
        return False
    return accepting_run(automaton, tuple(automaton.letter_index[name] for name in names)) is not None
