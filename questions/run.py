"""Run an automaton on a word: by search, or letter by letter with a resolver."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from hdpda.automata.builder import with_end_marker
from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton, Word
from hdpda.automata.notations.wildcards import covering
from hdpda.automata.runs.ropes import length
from hdpda.automata.strategies.resolvers import Resolver
from hdpda.formats.words import read_word
from hdpda.questions.run_steps import NOT_FINAL, Rejection, RunStep, rejection, search, shown, steps_of
from hdpda.runtime.answer import DEFAULT_TIMEOUT, Answer, answer_within, aside
from hdpda.runtime.progress import report

_LONGEST_CUT = 200  # characters


@dataclass(frozen=True, kw_only=True)
class RunAnswer(Answer):
    """`accepted` or `rejected`.

    >>> import hdpda
    >>> hdpda.run(hdpda.load("examples/palindromes.pda"), "abba#").run[2].stack
    ('A', 'B')
    """

    run: tuple[RunStep, ...] | None = None  # a shortest accepting run, or the resolver's run
    read: int | None = None  # the most letters of the word that any run reads
    rejection: Rejection | None = None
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
    wider = covering(automaton, (name for name in names if len(name) == 1 or not isinstance(word, str)))
    if resolver is not None and wider is not automaton:
        raise InputError(f"the resolver lacks a letter of the word; write `{automaton.wildcard}` for it")
    job = partial(_run, wider, names, resolve, resolver, end_marker)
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
        answer = RunAnswer(verdict="rejected", method="alphabet", unknown_letters=unknown)
        report(answer)
        read, why = rejection(automaton, names, search(automaton, names)[1])
        answer = replace(answer, read=read, rejection=why)
        return (
            answer.noting("put blanks between the letters")
            if _run_together(unknown[0], automaton)
            else answer
        )
    word = tuple(automaton.letter_index[name] for name in names)
    if resolver is None and not resolve:
        return _searched(automaton, word)
    return _played(automaton, resolver or _some_resolver(automaton, end_marker), word)


def _run_together(name: str, automaton: Automaton) -> bool:
    """As are the letters of `id+id`."""
    ends = {0}
    for end in range(1, min(len(name), _LONGEST_CUT) + 1):
        if any(name[start:end] in automaton.letter_index for start in ends):
            ends.add(end)
    return len(name) in ends - {0}


def _only_the_stack_is_left(automaton: Automaton, why: Rejection) -> bool:
    """Acceptance by empty stack is translated as a file is read, so only the names still tell of it."""
    if why.reason != NOT_FINAL or not why.run or not why.run[-1].height:
        return False
    finals = {automaton.states[state] + "+" for state in automaton.final}
    return why.run[-1].state in finals and any(name.endswith("/_") for name in automaton.symbols)


def _searched(automaton: Automaton, word: Word) -> RunAnswer:
    names = automaton.spell(word)
    method, found = search(automaton, names)
    if found is None or not found.accepts:
        read, why = rejection(automaton, names, found)
        answer = RunAnswer(verdict="rejected", method=method, read=read, rejection=why)
        if _only_the_stack_is_left(automaton, why):
            return answer.noting("the `+` says that the stack is not empty, as it must be to accept")
        return answer
    answer = RunAnswer(verdict="accepted", method=method, run=shown(automaton, names, found), read=len(word))
    if answer.run is None:
        from decimal import Decimal

        count = Decimal(length(found.moves))  # an int refuses to print thousands of digits
        return answer.noting(f"a shortest accepting run has {count:.2g} moves, too many to show")
    return answer


def _some_resolver(automaton: Automaton, end_marker: bool) -> Resolver:
    from hdpda.questions.resolver import find_resolver

    report(RunAnswer().noting("no resolver was found yet; give one with --resolver"))
    answer = aside(lambda: find_resolver(automaton, end_marker=end_marker, timeout=0))
    if answer.resolver is None:
        raise InputError("the automaton is not HD, so it has no resolver to play; `hdpda check` shows why")
    return answer.resolver


def _played(automaton: Automaton, resolver: Resolver, word: Word) -> RunAnswer:
    """The verdict is about the word, whatever the resolver does."""
    from hdpda.engines.guides.playing import play_of

    marked = (*word, len(automaton.letters)) if resolver.end_marker else word
    play = play_of(resolver)
    initial = play.state
    moves = [move for letter in marked for _, move in play.read(letter)]
    steps = () if initial is None else tuple(steps_of(resolver.automaton, initial, moves, marked))
    answer = RunAnswer(verdict="accepted", method="resolver", run=steps, read=len(word))
    if play.state in resolver.automaton.final:
        return answer
    if play.given_up:
        return replace(_searched(automaton, word), run=None).noting(
            "the resolver makes too many ε-moves to show"
        )
    end = "gets stuck" if play.state is None else "ends in a state that is not final"
    if not (searched := _searched(automaton, word)).holds:
        answer = replace(answer, verdict="rejected", read=searched.read, rejection=searched.rejection)
        return answer.noting(f"the resolver {end}, and no other run accepts")
    return answer.noting(f"the resolver {end}, so it loses this word, which another run accepts")
