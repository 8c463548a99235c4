"""Context-free grammars as text; `docs/reference/formats.md` defines the format."""

from hdpda.automata.constructions.grammar import Grammar, Variable
from hdpda.automata.model import BOTTOM, EPSILON, Automaton
from hdpda.formats.tokens import quoted, token_of


def write_grammar(grammar: Grammar) -> str:
    lines = ["format hdpda-grammar version 1", "start S"]
    previous = None
    for head, letter, body in grammar.productions:
        terminal = [] if letter == EPSILON else [quoted(grammar.automaton.letters[letter])]
        line = f"{_name(head)} -> {' '.join([*terminal, *map(_name, body)]) or 'eps'}"
        variable = grammar.variables[head]
        if head != previous and variable is not None:
            lines.append(f"// {_name(head)}: {_meaning(grammar.automaton, variable)}")
        lines.append(line)
        previous = head
    return "\n".join(lines) + "\n"


def _name(variable: int) -> str:
    return f"V{variable}" if variable else "S"


def _meaning(automaton: Automaton, variable: Variable) -> str:
    state, top, end = variable
    symbol = "_" if top == BOTTOM else token_of(automaton.symbols[top])
    outcome = f"pop into {token_of(automaton.states[end])}" if isinstance(end, int) else "accept"
    return f"from {token_of(automaton.states[state])} [{symbol}], {outcome}"
