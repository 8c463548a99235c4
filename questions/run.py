"""Run an automaton on a word: by search, or letter by letter with a resolver."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from hdpda.automata.builder import with_end_marker
from hdpda.automata.classes import as_vpa
from hdpda.automata.errors import InputError, InternalError
from hdpda.automata.languages.visibly_membership import visibly_accepting_run
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Move, Word
from hdpda.automata.runs.membership import accepting_run
from hdpda.automata.runs.ropes import PRINTABLE_LENGTH, items, length
from hdpda.automata.strategies.resolvers import Play, Resolver
from hdpda.formats.automata.pda import rule_text
from hdpda.formats.tokens import token_of
from hdpda.formats.words import read_word
from hdpda.runtime.answer import DEFAULT_TIMEOUT, Answer, answer_within, aside
from hdpda.runtime.progress import report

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
class RunAnswer(Answer):
    """`accepted` or `rejected`.

    >>> import hdpda
    >>> hdpda.run(hdpda.load("examples/palindromes.pda"), "abba#").run[2].stack
    ('A', 'B')
    """

    run: tuple[RunStep, ...] | None = None  # a shortest accepting run, or the resolver's run
    unknown_letters: tuple[str, ...] = ()


def run(
    automaton: Automaton,
    word: str | Sequence[str],
    *,
    resolve: bool = False,
    resolver: Resolver | None = None,
    end_marker: bool = False,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_memory: float | None = None,
) -> RunAnswer:
    """Decide membership exactly. The word is a list of letters, or a string as on the command line.

    With `resolve`, or with a `resolver`, the run shown is chosen letter by letter.

    >>> import hdpda
    >>> hdpda.run(hdpda.load("examples/height-parity.pda"), "c a r r", resolve=True).verdict
    'accepted'
    """
    if resolver is not None:
        _check_owner(resolver, automaton)
    names = read_word(word, automaton) if isinstance(word, str) else tuple(word)
    job = partial(_run, automaton, names, resolve, resolver, end_marker)
    return answer_within(RunAnswer, job, timeout, max_memory)


def _check_owner(resolver: Resolver, automaton: Automaton) -> None:
    """A resolver's moves are those of its own automaton, so its run says nothing about another."""
    expected = with_end_marker(automaton) if resolver.end_marker else automaton
    if replace(resolver.automaton, kinds=None) != replace(expected, kinds=None):
        raise InputError("the resolver is for another automaton; find or load one for this automaton")


def _run(
    automaton: Automaton, names: Sequence[str], resolve: bool, resolver: Resolver | None, end_marker: bool
) -> RunAnswer:
    unknown = tuple(dict.fromkeys(name for name in names if name not in automaton.letter_index))
    if unknown:
        return RunAnswer(verdict="rejected", method="alphabet", unknown_letters=unknown)
    word = tuple(automaton.letter_index[name] for name in names)
    if resolver is None and not resolve:
        return _searched(automaton, word)
    return _played(automaton, resolver or _some_resolver(automaton, end_marker), word)


def _searched(automaton: Automaton, word: Word) -> RunAnswer:
    vpa = as_vpa(automaton)
    answer = RunAnswer(verdict="accepted", method="summaries" if vpa is None else "subsets")
    if vpa is not None:
        moves = visibly_accepting_run(vpa, word)
    elif (rope := accepting_run(automaton, word)) is not None and length(rope) > PRINTABLE_LENGTH:
        count = Decimal(length(rope))  # an int refuses to print thousands of digits
        return answer.noting(f"a shortest accepting run has {count:.2g} moves, too many to show")
    else:
        moves = None if rope is None else list(items(rope))
    if moves is None:
        return replace(answer, verdict="rejected")
    first = automaton.rules[moves[0].rule].source if moves else min(automaton.final & set(automaton.initial))
    steps = tuple(_steps(automaton, first, moves, word))
    read = tuple(step.letter for step in steps if step.letter is not None)
    if first not in automaton.initial or read != automaton.spell(word) or not _ends_well(automaton, steps):
        raise InternalError("a run that was found does not accept the word")
    return replace(answer, run=steps)


def _ends_well(automaton: Automaton, steps: Sequence[RunStep]) -> bool:
    return automaton.states.index(steps[-1].state) in automaton.final


def _some_resolver(automaton: Automaton, end_marker: bool) -> Resolver:
    from hdpda.questions.resolver import find_resolver

    report(RunAnswer().noting("no resolver was found yet; give one with --resolver"))
    answer = aside(lambda: find_resolver(automaton, end_marker=end_marker, timeout=0))
    if answer.resolver is None:
        raise InputError("the automaton is not HD, so it has no resolver to play; `hdpda check` shows why")
    return answer.resolver


def _played(automaton: Automaton, resolver: Resolver, word: Word) -> RunAnswer:
    """The verdict is about the word, whatever the resolver does."""
    marked = (*word, len(automaton.letters)) if resolver.end_marker else word
    play = Play(resolver)
    moves = [move for letter in marked for _, move in play.read(letter)]
    steps = (
        () if resolver.initial is None else tuple(_steps(resolver.automaton, resolver.initial, moves, marked))
    )
    answer = RunAnswer(verdict="accepted", method="resolver", run=steps)
    if play.state in resolver.automaton.final:
        return answer
    if play.given_up:
        return replace(_searched(automaton, word), run=None).noting(
            "the resolver makes too many ε-moves to show"
        )
    end = "gets stuck" if play.state is None else "ends in a state that is not final"
    if not _searched(automaton, word).holds:
        return replace(answer, verdict="rejected").noting(f"the resolver {end}, and no other run accepts")
    return answer.noting(f"the resolver {end}, so it loses this word, which another run accepts")


def _steps(automaton: Automaton, state: int, moves: Iterable[Move], word: Word) -> Iterator[RunStep]:
    """Replays the moves, and so checks them."""
    stack, position = [BOTTOM], 0
    texts: dict[int, str] = {}

    def step(letter: str | None, rule: int | None, choices: int) -> RunStep:
        if rule is not None and rule not in texts:
            texts[rule] = rule_text(automaton, automaton.rules[rule])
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
