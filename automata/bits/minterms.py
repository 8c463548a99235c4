"""An automaton over bit vectors has a letter for each minterm: a class of vectors that it treats alike.

The letter's name is the minterm's formula, as in `bits:a2&!a1`, so its meaning outlasts every construction
and file format. Two automata are compared over the classes that both treat alike. To split a letter copies
its rules, which changes neither the language over vectors nor the letter game.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from hdpda.automata.bits.diagrams import FALSE, Diagrams, variables_of
from hdpda.automata.errors import InputError
from hdpda.automata.model import EPSILON, Automaton
from hdpda.automata.notations.wildcards import covering

PREFIX = "bits:"
MAX_COPIES = 10_000_000


def minterm_letters(diagrams: Diagrams, sets: Sequence[int]) -> tuple[list[str], list[list[int]]]:
    """Letters that cover all vectors, and for each set the numbers of those in it."""
    named = sorted((PREFIX + diagrams.text(node), block) for block, node in diagrams.minterms(sets).items())
    inside: list[list[int]] = [[] for _ in sets]
    for letter, (_, block) in enumerate(named):
        for position in block:
            inside[position].append(letter)
    return [name for name, _ in named], inside


def sharing_minterms(first: Automaton, second: Automaton) -> tuple[Automaton, Automaton]:
    """Automata for the same languages, in which two letters are the same or have no vector in common."""
    for one, other in ((first, second), (second, first)):
        if one.letters and other.letters and _over_bits(one) and not _formulas(other.letters):
            raise InputError(
                "one automaton reads bit vectors and the other plain letters; give two of one kind"
            )
    return split_along(first, second.letters), split_along(second, first.letters)


def split_along(automaton: Automaton, others: Sequence[str]) -> Automaton:
    """With its letters split, so that each lies inside or outside each of the others. So is a wildcard."""
    automaton = covering(automaton, others)
    own = _formulas(automaton.letters)
    formulas = own | _formulas(others)
    if not own or len(formulas) == len(own):
        return automaton
    diagrams, sets = _parsed(formulas)
    minterms, inside = minterm_letters(diagrams, sets)
    parts = {name: [minterms[part] for part in within] for name, within in zip(own, inside, strict=False)}
    names = [parts.get(name, [name]) for name in automaton.letters]
    owners = {part: letter for letter, split in enumerate(names) for part in split}
    number = {name: letter for letter, name in enumerate(owners)}
    copies = {letter: [number[part] for part in split] for letter, split in enumerate(names)}
    copies[EPSILON] = [EPSILON]
    if sum(len(copies[rule.letter]) for rule in automaton.rules) > MAX_COPIES:
        raise InputError(
            f"shared minterms take more than the limit of {MAX_COPIES:,} rules; trim the automata"
        )
    rules = {
        rule._replace(letter=letter): index
        for index, rule in enumerate(automaton.rules)
        for letter in copies[rule.letter]
    }
    kinds = automaton.kinds
    return replace(
        automaton,
        letters=tuple(owners),
        kinds=None if kinds is None else tuple(kinds[letter] for letter in owners.values()),
        rules=tuple(rules),
        lines=tuple(map(automaton.line_of, rules.values())),
        hint=None,
    )


def letter_holding(name: str, letters: Sequence[str]) -> str:
    """The letter that has all vectors of this one; the name itself if there is none."""
    candidates = _formulas(letters)
    if not candidates or not name.startswith(PREFIX) or name in candidates:
        return name
    diagrams, (*sets, wanted) = _parsed(candidates | _formulas([name]))
    if wanted != FALSE:
        for letter, vectors in zip(candidates, sets, strict=True):
            if diagrams.implies(wanted, vectors):
                return letter
    raise InputError(f"the vectors of `{name[:80]}` are not those of one letter; give a value to every bit")


def _over_bits(automaton: Automaton) -> bool:
    return all(name.startswith(PREFIX) for name in automaton.letters)


def _formulas(letters: Iterable[str]) -> dict[str, str]:
    return {name: name.removeprefix(PREFIX) for name in letters if name.startswith(PREFIX)}


def _parsed(formulas: dict[str, str]) -> tuple[Diagrams, list[int]]:
    diagrams, sets = Diagrams(variables_of(" ".join(formulas.values()))), []
    for name, formula in formulas.items():
        try:
            sets.append(diagrams.parse(formula))
        except InputError as error:
            raise InputError(f"in the letter {name[:80]!r}: {error.message}") from None
    return diagrams, sets
