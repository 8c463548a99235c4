"""Runs as answers show them, and why a word is rejected."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile

from hdpda.automata.classes import as_vpa
from hdpda.automata.errors import InternalError
from hdpda.automata.languages.visibly_membership import visibly_furthest_run
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Move, Word
from hdpda.automata.runs.membership import FurthestRun, furthest_run
from hdpda.automata.runs.ropes import PRINTABLE_LENGTH, items, length
from hdpda.formats.automata.pda import rule_text
from hdpda.formats.tokens import token_of

NO_RULE, NOT_FINAL, UNKNOWN_LETTER, NO_START = "no-rule", "not-final", "unknown-letter", "no-initial-state"

_STACK_SHOWN = 32  # or the size of a run would be quadratic


@dataclass(frozen=True, kw_only=True, slots=True)
class RunStep:
    """A configuration, and the move that led to it. The first step has no move."""

    letter: str | None  # None for an ε-move
    rule: str | None
    line: int | None
    choices: int  # how many moves, or initial states, there were to pick from
    state: str
    stack: tuple[str, ...]  # top last; only the top 32 symbols of a higher one
    height: int


@dataclass(frozen=True, kw_only=True)
class Rejection:
    """Why a run that gets furthest stops. No run does better, with ε-moves or without."""

    reason: str  # no-rule, not-final, unknown-letter or no-initial-state
    letter: str | None = None  # the first that no run reads
    run: tuple[RunStep, ...] | None = None  # None if too long to show


def search(automaton: Automaton, names: Sequence[str]) -> tuple[str, FurthestRun | None]:
    """The method, and its run on the word up to the first letter that the automaton lacks."""
    word, vpa = _known_prefix(automaton, names), as_vpa(automaton)
    if vpa is None:
        return "summaries", furthest_run(automaton, word)
    return "subsets", visibly_furthest_run(vpa, word)


def rejection(automaton: Automaton, names: Sequence[str], found: FurthestRun | None) -> tuple[int, Rejection]:
    """How many letters of a rejected word some run reads, and why no more."""
    if found is None:
        return 0, Rejection(reason=NO_START)
    letter = names[found.read] if found.read < len(names) else None
    reason = NOT_FINAL if letter is None else NO_RULE if letter in automaton.letter_index else UNKNOWN_LETTER
    return found.read, Rejection(reason=reason, letter=letter, run=shown(automaton, names, found))


def shown(automaton: Automaton, names: Sequence[str], found: FurthestRun) -> tuple[RunStep, ...] | None:
    """The steps of a run, checked against what is said of it. None if there are too many."""
    if length(found.moves) > max(PRINTABLE_LENGTH, len(names)):
        return None
    steps = tuple(steps_of(automaton, found.start, items(found.moves), _known_prefix(automaton, names)))
    read = [step.letter for step in steps if step.letter is not None]
    ends_well = not found.accepts or automaton.states.index(steps[-1].state) in automaton.final
    if found.start not in automaton.initial or read != list(names[: found.read]) or not ends_well:
        raise InternalError("a run that was found does not fit the word")
    return steps


def _known_prefix(automaton: Automaton, names: Sequence[str]) -> Word:
    index = automaton.letter_index
    return tuple(index[name] for name in takewhile(index.__contains__, names))


def steps_of(automaton: Automaton, state: int, moves: Iterable[Move], word: Word) -> Iterator[RunStep]:
    """Replays the moves, and so checks them."""
    stack, position = [BOTTOM], 0
    texts: dict[int, str] = {}

    def step(letter: str | None, rule: int | None, choices: int) -> RunStep:
        if rule is not None and rule not in texts:
            texts[rule] = automaton.origin_of(rule) or rule_text(automaton, automaton.rules[rule])
        return RunStep(
            letter=letter,
            rule=None if rule is None else texts[rule],
            line=None if rule is None else automaton.line_of(rule),
            choices=choices,
            state=automaton.states[state],
            stack=tuple(automaton.symbols[symbol] for symbol in stack[-_STACK_SHOWN:] if symbol != BOTTOM),
            height=len(stack) - 1,
        )

    yield step(None, None, len(automaton.initial))
    for move in moves:
        by_letter, letter = automaton.moves(state, stack[-1]), automaton.rules[move.rule].letter
        if move not in by_letter.get(letter, ()):
            raise InternalError(f"a run makes a move that {token_of(automaton.states[state])} lacks")
        choices = sum(len(by_letter.get(option, ())) for option in (EPSILON, *word[position : position + 1]))
        state, stack[-1:], position = move.target, move.write, position + (letter != EPSILON)
        yield step(None if letter == EPSILON else automaton.letters[letter], move.rule, choices)
