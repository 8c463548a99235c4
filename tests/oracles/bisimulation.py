"""The quotient by bisimulation, from its definition: all modes, signed again until nothing splits."""

from hdpda.automata.model import BOTTOM


def classes_of_bisimulation(automaton):
    """How many classes of states and of symbols. Two agree if they do with each top, or in each state."""
    states, symbols = range(len(automaton.states)), range(len(automaton.symbols))
    state_class = [state in automaton.final for state in states]
    symbol_class = dict.fromkeys(symbols, 0) | {BOTTOM: BOTTOM}

    def moves(state, top):
        return frozenset(
            (letter, state_class[move.target], tuple(symbol_class[symbol] for symbol in move.write))
            for letter, each in automaton.moves(state, top).items()
            for move in each
        )

    def numbered(signatures):
        return [signatures.index(signature) for signature in signatures]

    for _ in range(automaton.size):
        rows = [(state_class[p], *(moves(p, top) for top in symbol_class)) for p in states]
        columns = [(symbol_class[top], *(moves(p, top) for p in states)) for top in symbols]
        state_class, symbol_class = numbered(rows), dict(enumerate(numbered(columns))) | {BOTTOM: BOTTOM}
    return len(set(state_class)), len(set(symbol_class.values())) - 1
