"""A symbolic resolver in words. Conditions use the notation of a `LANGUAGE`."""

from collections.abc import Iterable, Iterator, Sequence

from hdpda.automata.model import Automaton, Word
from hdpda.certificates.flat.obligations import FlatResolver, GuardedMove, lands
from hdpda.certificates.flat.outline import Position
from hdpda.certificates.flat.runs import stack_variables
from hdpda.certificates.flat.shapes import Shape, instance
from hdpda.encoder.presburger.elimination import Quotient
from hdpda.encoder.presburger.formulas import (
    ONE,
    Atom,
    Cube,
    Term,
    all_of,
    coefficient,
    inside,
    negated,
    none_of,
    shifted,
)
from hdpda.formats.tokens import token_of
from hdpda.provers.flat.game import FlatGame
from hdpda.provers.flat.refutation import Configuration

_COUNT_NAMES = "ijklmn"


def conditions(game: FlatGame, resolver: FlatResolver) -> Iterator[str]:
    """A line for each real choice. Elsewhere, all moves that can lead to acceptance end alike."""
    automaton = game.automaton
    if resolver.start is not None and len(automaton.initial) > 1:
        yield f"start in {token_of(automaton.states[resolver.start.state])}"
    for position, plan in resolver.plans.items():
        stack = _stack_text(automaton, position.stack, map(_name, stack_variables(position.stack)))
        for letter in sorted({move.letter for move in plan.moves}):
            moves = [move for move in plan.moves if move.letter == letter]
            rivals = {move: _rival_states(game, position, move) for move in moves}
            if any(rivals.values()):
                guards: dict[str, list[Cube]] = {}
                for move in moves:
                    text = _move_text(automaton, move, with_stack=move.target.state in rivals[move])
                    guards.setdefault(text, []).append(move.guard)
                choices = "; ".join(text + _when(cubes) for text, cubes in guards.items())
                yield f"{_place_text(automaton, position.state, stack, letter)}: {choices}"


def dilemma_text(automaton: Automaton, here: Configuration, letter: int) -> str:
    held = instance(here.position.stack, here.counts)
    stack = f"stack {spelt(automaton.symbols, held)}" if held else "the empty stack"
    return f"{_place_text(automaton, here.position.state, stack, letter)}, every move loses some continuation"


def legend(automaton: Automaton, resolver: FlatResolver) -> Iterator[str]:
    """The positions of a dump, in ASCII."""
    for number, (state, shape) in enumerate(resolver.plans):
        stack = _stack_text(automaton, shape, stack_variables(shape))
        line = f"Position {number}: {token_of(automaton.states[state])} with {stack}"
        yield line.encode("ascii", "backslashreplace").decode()


def spelt(names: Sequence[str], word: Word) -> str:
    return " ".join(token_of(names[item]) for item in word)


def _rival_states(game: FlatGame, position: Position, move: GuardedMove) -> set[int]:
    """The states of the other successors, where the resolver makes this move."""
    letter = move.letter
    asked = all_of(game.asked(position, letter), *move.guard)
    return {
        target.state
        for target in game.outline.successors(position.state, letter)
        if (steps := game.runs.moves(position, letter, target))
        and game.arithmetic.possible(
            asked, inside(steps), none_of(lands(move)) if target == move.target else asked
        )
    }


def _place_text(automaton: Automaton, state: int, stack: str, letter: int) -> str:
    return f"in {token_of(automaton.states[state])} with {stack}, on {token_of(automaton.letters[letter])}"


def _move_text(automaton: Automaton, move: GuardedMove, with_stack: bool) -> str:
    text = f"go to {token_of(automaton.states[move.target.state])}"
    if not with_stack:
        return text
    return f"{text} with {_stack_text(automaton, move.target.stack, map(_quotient_text, move.counts))}"


def _stack_text(automaton: Automaton, shape: Shape, counts: Iterable[str]) -> str:
    blocks, remaining = [], iter(counts)
    for word, repeated in shape:
        text, count = spelt(automaton.symbols, word), next(remaining) if repeated else "1"
        if count == "1":
            blocks.append(text)
        elif count != "0":
            blocks.append(f"{_grouped(text)}^{_grouped(count)}")
    return f"stack {' '.join(blocks)}" if blocks else "the empty stack"


def _grouped(text: str) -> str:
    return f"({text})" if " " in text or ("*" in text and len(text) > 1) else text


def _when(cubes: list[Cube]) -> str:
    return "" if () in cubes else " when " + " or ".join(" and ".join(_comparisons(cube)) for cube in cubes)


def _comparisons(cube: Cube) -> Iterator[str]:
    for term, modulus in cube:
        constant = coefficient(term, ONE)
        if modulus:
            yield f"{_grouped(_term_text(shifted(term, -constant)))} % {modulus} = {-constant % modulus}"
        elif Atom(negated(term)) not in cube:
            strict = constant == -1 and any(factor < 0 for name, factor in term if name != ONE)
            yield _compared(shifted(term, 1), ">", "<") if strict else _compared(term, ">=", "<=")
        elif term[-1][1] < 0:  # one half of an equation speaks for both
            yield _compared(term, "=", "=")


def _compared(term: Term, relation: str, mirrored: str) -> str:
    """`term relation 0`, without minus signs, and with a variable on the left."""
    left, right = (tuple(entry for entry in side if entry[1] > 0) for side in (term, negated(term)))
    if all(name == ONE for name, _ in left):
        left, relation, right = right, mirrored, left
    return f"{_term_text(left)} {relation} {_term_text(right)}"


def _quotient_text(count: Quotient) -> str:
    text = _term_text(count.term)
    return text if count.divisor == 1 else f"{_grouped(text)} / {count.divisor}"


def _term_text(term: Term) -> str:
    text = ""
    for name, factor in sorted(term, key=lambda entry: (entry[1] < 0, entry[0] == ONE)):
        size = abs(factor)
        part = str(size) if name == ONE else _name(name) if size == 1 else f"{size}*{_name(name)}"
        text += f" {'-' if factor < 0 else '+'} {part}"
    return text.removeprefix(" + ").strip() or "0"


def _name(variable: str) -> str:
    index = int(variable[1:])
    return _COUNT_NAMES[index] if index < len(_COUNT_NAMES) else f"i{index + 1}"
