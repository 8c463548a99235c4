"""Where the ε-moves of a deterministic PDA go on for ever."""

from collections.abc import Iterator

from hdpda.automata.model import EPSILON, Automaton
from hdpda.automata.runs.ropes import EMPTY
from hdpda.automata.runs.summaries import Edge, Summaries

_HALTED = -1  # in place of a state: a mode without an ε-move was reached


def halting_summaries(dpda: Automaton) -> Summaries:
    """The summary of a mode is empty if its ε-moves neither end nor pop the top."""

    def edges(state: int, top: int) -> Iterator[Edge]:
        if state != _HALTED:
            silent = dpda.moves(state, top).get(EPSILON)
            yield (EMPTY, silent[0].target, silent[0].write) if silent else (EMPTY, _HALTED, (top,))

    return Summaries(edges, lambda state: state == _HALTED)
