"""Things that are legal in a typed automaton, but seldom meant."""

from collections.abc import Collection, Iterator

from hdpda.automata.classes import connected_states
from hdpda.automata.model import EPSILON, Automaton
from hdpda.formats.tokens import token_of

_LIKE_EPSILON = {"λ", "lambda", "epsilon", "ϵ", "ɛ", "\\epsilon", "\\varepsilon", "\\lambda"}
_MOST = 10

Slip = tuple[str, int | None]  # a message and its line


def likely_slips(automaton: Automaton, alphabet: Collection[int] | None = None) -> list[Slip]:
    """Each slip once, at its first line. `alphabet` holds the letters that the file declared."""
    first: dict[str, int | None] = {}
    for message, line in _slips(automaton, alphabet):
        first.setdefault(message, line)
    slips = list(first.items())
    return (
        slips if len(slips) <= _MOST else [*slips[:_MOST], (f"and {len(slips) - _MOST} more warnings", None)]
    )


def _slips(automaton: Automaton, alphabet: Collection[int] | None) -> Iterator[Slip]:
    pushed = {symbol for rule in automaton.rules for symbol in rule.push}
    odd_letters = {a for a, name in enumerate(automaton.letters) if name.lower() in _LIKE_EPSILON}
    odd_symbols = {x for x, name in enumerate(automaton.symbols) if name.lower() in ("pop", "push")}
    odd_states = {q for q, name in enumerate(automaton.states) if name.lower() in ("pop", "push")}
    for index, rule in enumerate(automaton.rules):
        line = automaton.line_of(index)
        if rule.top >= 0 and rule.top not in pushed:
            name = token_of(automaton.symbols[rule.top])
            yield f"`{name}` is tested but never pushed; the empty stack is written `[_]`", line
        if rule.letter in odd_letters:
            yield f"`{automaton.letters[rule.letter]}` is read as a letter; write `eps` to read nothing", line
        if alphabet is not None and rule.letter != EPSILON and rule.letter not in alphabet:
            yield (
                f"`{token_of(automaton.letters[rule.letter])}` is not in the `alphabet` line; it is added",
                line,
            )
        for symbol in odd_symbols.intersection(rule.push):
            yield f"`{automaton.symbols[symbol]}` is pushed as a symbol; the order is `pop push X Y`", line
        if rule.target in odd_states:
            yield (
                f"`{automaton.states[rule.target]}` is read as the target state; is the state missing?",
                line,
            )
    for state in sorted(automaton.final - connected_states(automaton)):
        yield f"the final state `{token_of(automaton.states[state])}` is unreachable", None
