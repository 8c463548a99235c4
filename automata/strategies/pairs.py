"""Letters that are pairs `input/output`, and the projection of a specification onto its inputs."""

from dataclasses import replace
from typing import NamedTuple

from hdpda.automata.builder import Table
from hdpda.automata.classes import kinds_allowing
from hdpda.automata.errors import InputError
from hdpda.automata.model import EPSILON, Automaton, Kind


class Pair(NamedTuple):
    input: str
    output: str


def pairs_of(automaton: Automaton) -> tuple[Pair, ...]:
    """What each letter stands for."""
    pairs = []
    for letter, name in enumerate(automaton.letters):
        parts = name.split("/")
        if len(parts) != 2 or not all(parts):
            raise InputError(
                f"the letter `{name}` is not a pair; write `input/output`, with one slash and both parts",
                line=_first_line(automaton, letter),
            )
        pairs.append(Pair(*parts))
    return tuple(pairs)


def letters_by_input(automaton: Automaton) -> dict[str, list[int]]:
    """For each input, the letters among which the system chooses."""
    letters: dict[str, list[int]] = {}
    for letter, pair in enumerate(pairs_of(automaton)):
        letters.setdefault(pair.input, []).append(letter)
    return letters


def _first_line(automaton: Automaton, letter: int) -> int | None:
    uses = (index for index, rule in enumerate(automaton.rules) if rule.letter == letter)
    return next(map(automaton.line_of, uses), None)


def as_specification(automaton: Automaton) -> Automaton:
    """The automaton as a VPA in which the input alone decides the kind of a letter."""
    inputs = [pair.input for pair in pairs_of(automaton)]
    possible = {name: [Kind.INTERNAL, Kind.CALL, Kind.RETURN] for name in inputs}
    narrowed_by: dict[str, int] = {}
    for letter, allowed, line in _demands(automaton):
        name = inputs[letter]
        kinds = [kind for kind in possible[name] if kind in allowed]
        if not kinds:
            earlier = f"`{automaton.letters[narrowed_by[name]]}` is {_with_article(possible[name][0])}"
            raise InputError(
                f"the input `{name}` does not decide the stack move: {earlier}, but "
                f"`{automaton.letters[letter]}` is {_with_article(allowed[0])}; "
                "give all letters with one input the same kind",
                line=line or _first_line(automaton, letter),
            )
        if kinds != possible[name]:
            possible[name], narrowed_by[name] = kinds, letter
    return replace(automaton, kinds=tuple(possible[name][0] for name in inputs))


def _demands(automaton: Automaton) -> list[tuple[int, tuple[Kind, ...], int | None]]:
    """Letters with the kinds that a declaration or a rule leaves them, and the rule's line."""
    if automaton.kinds is not None:
        return [(letter, (kind,), None) for letter, kind in enumerate(automaton.kinds)]
    demands = []
    for index, rule in enumerate(automaton.rules):
        allowed, line = kinds_allowing(rule), automaton.line_of(index)
        if rule.letter == EPSILON or not allowed:
            which = "an ε-rule" if rule.letter == EPSILON else f"a rule on `{automaton.letters[rule.letter]}`"
            raise InputError(
                f"a specification must be a VPA, but this has {which} that no VPA has; "
                "let each rule read a letter, and push one symbol, pop one, or do neither",
                line=line,
            )
        demands.append((rule.letter, allowed, line))
    return demands


def _with_article(kind: Kind) -> str:
    return "an internal" if kind is Kind.INTERNAL else f"a {kind.value}"


def projection(specification: Automaton) -> Automaton:
    """The VPA for the inputs that have an accepted output. States, symbols and rules keep their numbers."""
    assert specification.kinds is not None
    inputs = Table()
    input_of = [inputs(pair.input) for pair in pairs_of(specification)]
    return replace(
        specification,
        letters=tuple(inputs.keys),
        kinds=tuple(dict(zip(input_of, specification.kinds, strict=True)).values()),
        rules=tuple(rule._replace(letter=input_of[rule.letter]) for rule in specification.rules),
        hint=None,
    )
