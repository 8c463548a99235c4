"""Exact membership for every PDA: reachability in its product with the word."""

from collections.abc import Iterable, Sequence

from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Word
from hdpda.automata.runs.ropes import Rope, leaf
from hdpda.automata.runs.summaries import Edge, Summaries


def accepting_run(
    automaton: Automaton, word: Word, states: Iterable[int] | None = None, stack: Sequence[int] = (BOTTOM,)
) -> Rope | None:
    """A shortest accepting run as a rope of moves, from the initial configurations or from those given."""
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
    return Summaries(edges, goals.__contains__).shortest(
        automaton.initial if states is None else states, stack
    )


def accepts(automaton: Automaton, word: Iterable[str]) -> bool:
    """Membership of a word given by names. A word with an unknown letter is rejected."""
    names = tuple(word)
    if any(name not in automaton.letter_index for name in names):
        return False
    return accepting_run(automaton, tuple(automaton.letter_index[name] for name in names)) is not None
