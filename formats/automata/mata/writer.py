"""Write a finite automaton for Mata: as `@NFA-bits` if its letters are minterms, else as `@NFA-explicit`."""

import re

from hdpda.automata.bits.minterms import PREFIX
from hdpda.automata.classes import uses_stack
from hdpda.automata.combinations.alphabets import aligned
from hdpda.automata.errors import InputError
from hdpda.automata.model import ANY, BOTTOM, Automaton
from hdpda.formats.automata.mata.sections import BARE, name_of, tokens_of
from hdpda.formats.tokens import as_it_looks, shown


def write(automaton: Automaton) -> tuple[str, list[str]]:
    if uses_stack(automaton):
        raise InputError("a .mata file holds a finite automaton, and this one has a stack; write .pda")
    losses = []
    if automaton.has_epsilon:
        automaton = aligned(automaton, automaton)[0]
        losses.append("Mata has no ε-moves, so they were removed; the verdict is now that with --end-marker")
    if automaton.letters and all(name.startswith(PREFIX) for name in automaton.letters):
        labels = [f"({name.removeprefix(PREFIX)})" for name in automaton.letters]
        lines = ["@NFA-bits"]
    else:
        labels = list(map(_token, automaton.letters))
        # After a last letter that ends in a backslash, the comment keeps the next line from being joined.
        lines = [
            "@NFA-explicit",
            " ".join(["%Alphabet-enum", *labels]) + " #" * "".join(labels).endswith("\\"),
        ]
    states = _state_names(automaton)
    lines.append(" ".join(["%Initial", *(states[state] for state in automaton.initial)]))
    lines.append(" ".join(["%Final", *(states[state] for state in sorted(automaton.final))]))
    transitions = (
        f"{states[rule.source]} {labels[rule.letter]} {states[rule.target]}"
        for rule in automaton.rules
        if rule.top in (ANY, BOTTOM)
    )
    return "\n".join([*lines, *dict.fromkeys(transitions)]) + "\n", losses


def _state_names(automaton: Automaton) -> list[str]:
    """Mata knows a state by its `q`, unless a letter has the same name."""
    names, marker = list(automaton.states), "q"
    while not all(
        re.fullmatch(r"q\w+", name, re.ASCII) and name not in automaton.letter_index for name in names
    ):
        names = [f"{marker}{state}" for state in range(len(names))]
        marker += "_"
    return names


def _token(name: str) -> str:
    bare = re.fullmatch(BARE, name) and not re.search(r"[@%]|^\\(true|false)$", name)
    token = name if bare else '"' + name.replace('"', '\\"') + '"'
    if (
        re.search("[\x00-\x08\n\r]", name)
        or tokens_of(as_it_looks(token)) != [token]
        or name_of(token) != name
    ):
        raise InputError(f"Mata cannot spell the letter {shown(name)}; rename it, or write .pda")
    return token
