"""Acceptance by empty stack, as acceptance by final state.

The lowest symbol of the stack is marked, and a state knows whether the stack is empty. Configurations and
moves correspond one to one, so no choice and no ε-move is added, and a VPA stays one.
"""

from collections.abc import Collection, Iterator

from hdpda.automata.builder import Builder, Table
from hdpda.automata.model import ANY, BOTTOM, Automaton, Rule


def accepting_on_empty_stack(automaton: Automaton, states: Collection[int]) -> Automaton:
    """The automaton that accepts where this one is in one of these states, with an empty stack."""
    leaving: dict[int, list[tuple[Rule, int | None]]] = {}
    for index, rule in enumerate(automaton.rules):
        leaving.setdefault(rule.source, []).append((rule, automaton.line_of(index)))
    lowest = _lowest_symbols(automaton)
    builder = Builder(automaton.letters)
    builder.initial = [builder.state((state, True)) for state in automaton.initial]
    for source, (state, empty) in enumerate(builder.state.keys):
        if empty and state in states:
            builder.final.add(source)
        for rule, line in leaving.get(state, ()):
            for top, at_bottom in _cases(rule, empty, lowest, len(automaton.symbols)):
                builder.rule(
                    source,
                    rule.letter,
                    builder.state((rule.target, at_bottom and not rule.push)),
                    top=top if isinstance(top, int) else builder.symbol(top),
                    pop=rule.pop,
                    push=tuple(builder.symbol((x, at_bottom and i == 0)) for i, x in enumerate(rule.push)),
                    line=line,
                )
    return builder.build(
        kinds=automaton.kinds,
        name=automaton.name,
        state_name=lambda key: automaton.states[key[0]] + ("" if key[1] else "+"),
        symbol_name=lambda key: automaton.symbols[key[0]] + ("/_" if key[1] else ""),
        warnings=automaton.warnings,
    )


def _lowest_symbols(automaton: Automaton) -> Table:
    """No other symbol is ever the lowest."""
    return Table(rule.push[0] for rule in automaton.rules if rule.push and (rule.pop or rule.top < 0))


def _cases(
    rule: Rule, empty: bool, lowest: Table, symbols: int
) -> Iterator[tuple[int | tuple[int, bool], bool]]:
    """The tops on which the rule fires, each with whether the stack is empty just before its push."""
    if empty:
        if rule.top in (ANY, BOTTOM) and not rule.pop:
            yield BOTTOM, True
    elif rule.top == ANY and not rule.pop:
        yield ANY, False
    elif rule.top != BOTTOM:
        for symbol in range(symbols) if rule.top == ANY else [rule.top]:
            yield (symbol, False), False
            if symbol in lowest.index:
                yield (symbol, True), rule.pop
