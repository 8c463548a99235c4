"""A pattern's `.` and `[^a]` match letters without number, and treat all alike that it does not name.

One letter, the `wildcard`, stands for those. A word or a second automaton may name some of them. These then
become letters with copies of the wildcard's rules, which changes neither the language nor the letter game.
"""

from collections.abc import Iterable
from dataclasses import replace

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton

MAX_COPIES = 10_000_000


def covering(automaton: Automaton, letters: Iterable[str]) -> Automaton:
    """With those of these letters that its wildcard stood for; sorted, so that a checker finds the same."""
    wildcard = automaton.letter_index.get(automaton.wildcard) if automaton.wildcard else None
    if wildcard is None or not (new := sorted(set(letters).difference(automaton.letters))):
        return automaton
    copied = [rule for rule in automaton.rules if rule.letter == wildcard]
    if len(copied) * len(new) > MAX_COPIES:
        raise InputError(f"over these letters, the pattern is beyond the limit of {MAX_COPIES:,} rules")
    numbers = range(len(automaton.letters), len(automaton.letters) + len(new))
    return replace(
        automaton,
        letters=(*automaton.letters, *new),
        rules=(*automaton.rules, *(rule._replace(letter=letter) for rule in copied for letter in numbers)),
    )
