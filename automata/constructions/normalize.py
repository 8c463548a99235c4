"""The paper's form of rules: at most two symbols take the place of the top.

Spreading a long push over ε-moves would add either trailing ε-moves or choices. Instead, the symbols of one
push become a single *block*, which shrinks as they are popped. States, letters and runs stay as they are.
"""

from collections.abc import Iterator

from hdpda.automata.builder import Builder
from hdpda.automata.constructions.reachable import explore, rule_of_move
from hdpda.automata.model import ANY, BOTTOM, Automaton, Rule


def is_normal(automaton: Automaton) -> bool:
    return all(len(rule.push) <= 1 + rule.pop for rule in automaton.rules)


def normalize(automaton: Automaton) -> Automaton:
    if is_normal(automaton):
        return automaton
    builder = Builder(automaton.letters)

    def rules_at(source: int, top: int) -> Iterator[Rule]:
        if top == ANY:
            return
        block = (BOTTOM,) if top == BOTTOM else builder.symbol.keys[top]
        for letter, moves in automaton.moves(builder.state.keys[source], block[-1]).items():
            for move in moves:
                write = tuple(
                    BOTTOM if part == (BOTTOM,) else builder.symbol(part)
                    for part in _blocks(block, move.write)
                )
                yield rule_of_move(source, letter, top, builder.state(move.target), write)

    builder.initial = [builder.state(state) for state in automaton.initial]
    explore(builder, rules_at)
    builder.final = {state for state, old in enumerate(builder.state.keys) if old in automaton.final}
    return builder.build(
        name=automaton.name,
        state_name=automaton.states.__getitem__,
        symbol_name=lambda block: "+".join(automaton.symbols[symbol] for symbol in block),
    )


def _blocks(block: tuple[int, ...], write: tuple[int, ...]) -> list[tuple[int, ...]]:
    """At most two blocks that spell `block` with `write` in place of its last symbol."""
    if write[:1] == block[-1:]:
        parts = block, write[1:]
    elif len(block) == 1:
        parts = write[:1], write[1:]
    else:
        parts = block[:-1], write
    return [part for part in parts if part]
