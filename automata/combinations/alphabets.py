"""Bring two automata to one alphabet and, where they can be VPAs together, to the same kinds of letter."""

from collections.abc import Sequence
from dataclasses import replace

from hdpda.automata.builder import Builder, Table
from hdpda.automata.classes import kinds_allowing, uses_stack
from hdpda.automata.errors import InputError
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Kind

_EVERY_KIND = (Kind.INTERNAL, Kind.CALL, Kind.RETURN)  # in order of preference


def aligned(first: Automaton, second: Automaton) -> tuple[Automaton, Automaton]:
    """Automata for the same two languages, over the first's letters followed by the second's others.

    Either both have `kinds`, the same, or neither has. Test that, not `as_vpa`: two PDAs may each be
    visibly pushdown, but not for the same kinds. A finite automaton fits any kinds, and gains stack moves
    to do so. Two declarations that disagree on a letter are an `InputError`, with a stack or without.
    """
    _check_declarations(first, second)
    letters = tuple(dict.fromkeys((*first.letters, *second.letters)))
    kinds = _common_kinds(first, second, letters)
    return _adapted(first, letters, kinds), _adapted(second, letters, kinds)


def over_common_letters(first: Automaton, second: Automaton) -> tuple[Automaton, Automaton]:
    """The same two over the letters of `aligned`, without declared kinds."""
    letters = tuple(dict.fromkeys((*first.letters, *second.letters)))
    return relettered(first, letters), relettered(second, letters)


def why_not_visible(*automata: Automaton) -> str:
    """What keeps one automaton, or two together, from being visibly pushdown."""
    roles = ("the automaton",) if len(automata) == 1 else ("the first automaton", "the second automaton")
    possible = [_possible_kinds(automaton) for automaton in automata]
    for role, kinds in zip(roles, possible, strict=True):
        if kinds is None:
            return f"{role} has both a stack and ε-rules"
        for name in (name for name in kinds if not kinds[name]):
            return f"the rules of {role} make `{name}` neither a call, a return nor an internal"
    first, second = (kinds or {} for kinds in possible)
    name = next(name for name in first if set(first[name]).isdisjoint(second.get(name, _EVERY_KIND)))
    return f"the two automata move the stack differently on `{name}`"


def is_finite(automaton: Automaton) -> bool:
    """Whether it neither moves the stack nor declares a call or a return."""
    return not uses_stack(automaton) and all(kind is Kind.INTERNAL for kind in automaton.kinds or ())


def relettered(automaton: Automaton, letters: Sequence[str]) -> Automaton:
    """The same automaton over `letters`, which include its own, without declared kinds."""
    rules = automaton.rules
    if tuple(letters[: len(automaton.letters)]) != automaton.letters:
        position = {name: letter for letter, name in enumerate(letters)}
        renumbered = {old: position[name] for old, name in enumerate(automaton.letters)} | {EPSILON: EPSILON}
        rules = tuple(rule._replace(letter=renumbered[rule.letter]) for rule in rules)
    return replace(automaton, letters=tuple(letters), rules=rules, kinds=None, hint=None)


def _check_declarations(first: Automaton, second: Automaton) -> None:
    if first.kinds is None or second.kinds is None:
        return
    of_second = dict(zip(second.letters, second.kinds, strict=True))
    for name, kind in zip(first.letters, first.kinds, strict=True):
        if of_second.get(name, kind) is not kind:
            advice = "give it the same kind in both"
            if is_finite(first) or is_finite(second):
                advice += (
                    f", or list the letters of the {'first' if is_finite(first) else 'second'} under "
                    "`alphabet`, which declares a finite automaton that fits any calls and returns"
                )
            raise InputError(
                f"the letter `{name}` is among the {kind.value}s of the first automaton and the "
                f"{of_second[name].value}s of the second; {advice}"
            )


def _possible_kinds(automaton: Automaton) -> dict[str, tuple[Kind, ...]] | None:
    """For each letter that the automaton constrains, its possible kinds. None if ε-moves rule out a VPA."""
    if is_finite(automaton):
        return {}
    if automaton.kinds is not None:
        return {name: (kind,) for name, kind in zip(automaton.letters, automaton.kinds, strict=True)}
    if automaton.has_epsilon:
        return None
    possible: dict[str, tuple[Kind, ...]] = {}
    for rule in automaton.rules:
        name, allowed = automaton.letters[rule.letter], kinds_allowing(rule)
        possible[name] = tuple(kind for kind in possible.get(name, _EVERY_KIND) if kind in allowed)
    return possible


def _common_kinds(first: Automaton, second: Automaton, letters: Sequence[str]) -> tuple[Kind, ...] | None:
    of_first, of_second = _possible_kinds(first), _possible_kinds(second)
    if of_first is None or of_second is None:
        return None
    kinds = []
    for name in letters:
        one, other = of_first.get(name, _EVERY_KIND), of_second.get(name, _EVERY_KIND)
        kind = next((kind for kind in one if kind in other), None)
        if kind is None:
            return None
        kinds.append(kind)
    return tuple(kinds)


def _adapted(automaton: Automaton, letters: Sequence[str], kinds: tuple[Kind, ...] | None) -> Automaton:
    wider = relettered(automaton, letters)
    if kinds is None:
        return wider
    if is_finite(automaton) and (automaton.has_epsilon or any(kind is not Kind.INTERNAL for kind in kinds)):
        return _finite_as_vpa(wider, kinds)
    return replace(wider, kinds=kinds)


def _finite_as_vpa(finite: Automaton, kinds: tuple[Kind, ...]) -> Automaton:
    """It pushes one symbol that it never looks at. ε-moves merge into the next letter, which keeps HD."""
    builder = Builder(finite.letters)
    builder.state, builder.initial = Table(finite.states), list(finite.initial)
    for state in range(len(finite.states)):
        closure = Table([state])
        for member in closure.keys:
            if member in finite.final:
                builder.final.add(state)
            for letter, moves in finite.moves(member, BOTTOM).items():
                for move in moves:
                    if letter == EPSILON:
                        closure(move.target)
                    elif kinds[letter] is Kind.CALL:
                        builder.rule(state, letter, move.target, push=(builder.symbol("open"),))
                    elif kinds[letter] is Kind.RETURN:
                        builder.rule(state, letter, move.target, pop=True)
                        builder.rule(state, letter, move.target, top=BOTTOM)
                    else:
                        builder.rule(state, letter, move.target)
    return builder.build(kinds=kinds, name=finite.name, warnings=finite.warnings)
