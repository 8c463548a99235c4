"""The words of a finite automaton that a deterministic PDA rejects."""

from hdpda.automata.builder import Builder, Table
from hdpda.automata.constructions.halting import halting_summaries
from hdpda.automata.model import BOTTOM, EPSILON, Automaton
from hdpda.automata.runs.summaries import GOAL, epsilon_summaries, reachable_modes

_LOST = -1  # in place of a state: the run has ended, so every further word is rejected


def rejected_by(dpda: Automaton, finite: Automaton) -> Automaton:
    """A PDA for L(finite) minus L(dpda). The two have the same letters, in the same order.

    Its states are (state of the DPDA, whether a final one was seen since the last letter, finite state).
    It judges a word where the DPDA's ε-moves end, or where they are certain to go on for ever.
    """
    builder = Builder(dpda.letters)
    builder.symbol = Table(dpda.symbols)
    tops: dict[int, list[int]] = {}
    for state, top in reachable_modes(dpda):
        tops.setdefault(state, []).append(top)
    halting, finishing = halting_summaries(dpda), epsilon_summaries(dpda)

    def entering(state: int, tracked: int, seen: bool = False) -> int:
        return builder.state((state, seen or state in dpda.final, tracked))

    builder.initial = [
        entering(state, first) for state in dpda.initial or [_LOST] for first in finite.initial
    ]
    rejection = builder.state(None)
    builder.final = {rejection}
    for source, key in enumerate(builder.state.keys):
        if key is None:
            continue
        state, seen, tracked = key
        demands = finite.moves(tracked, BOTTOM)
        for demand in demands.get(EPSILON, ()):
            builder.rule(source, EPSILON, builder.state((state, seen, demand.target)))
        read = [(a, demand.target) for a, some in demands.items() if a != EPSILON for demand in some]
        if state == _LOST:
            if tracked in finite.final:
                builder.rule(source, EPSILON, rejection)
            for letter, after in read:
                builder.rule(source, letter, entering(_LOST, after))
        for top in tops.get(state, ()):
            moves = dpda.moves(state, top)
            if EPSILON in moves and halting.of(state, top):
                ((target, write, _),) = moves[EPSILON]
                builder.move(source, EPSILON, top, entering(target, tracked, seen), write)
                continue
            if tracked in finite.final and not seen and GOAL not in finishing.of(state, top):
                builder.rule(source, EPSILON, rejection, top=top)
            for letter, after in read:
                target, write = moves[letter][0][:2] if letter in moves else (_LOST, (top,))
                builder.move(source, letter, top, entering(target, after), write)
    return builder.build()
