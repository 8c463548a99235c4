"""Two automata side by side, of which a run picks one."""

from hdpda.automata.builder import Builder
from hdpda.automata.model import EPSILON, Automaton


def disjoint_union(first: Automaton, second: Automaton) -> Automaton:
    """For PDAs with the same letters. The choice between them is made blindly, at the start."""
    builder = Builder(first.letters)
    builder.initial = [*add_copy(builder, first, "A"), *add_copy(builder, second, "B")]
    return builder.build()


def add_copy(builder: Builder, automaton: Automaton, tag: str) -> list[int]:
    """Copy the automaton under names that start with `tag`, and return its initial states."""
    states = [builder.state(f"{tag}.{name}") for name in automaton.states]
    symbols = [builder.symbol(f"{tag}.{name}") for name in automaton.symbols]
    builder.final.update(states[state] for state in automaton.final)
    for rule in automaton.rules:
        builder.rule(
            states[rule.source],
            EPSILON if rule.letter == EPSILON else builder.letter(automaton.letters[rule.letter]),
            states[rule.target],
            top=rule.top if rule.top < 0 else symbols[rule.top],
            pop=rule.pop,
            push=tuple(symbols[symbol] for symbol in rule.push),
        )
    return [states[state] for state in automaton.initial]
