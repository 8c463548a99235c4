"""The DFA of an automaton that is finite, or that uses its stack and comes with a hint."""

from typing import NamedTuple

from hdpda.automata.builder import Builder, extending, with_end_marker
from hdpda.automata.classes import uses_stack
from hdpda.automata.errors import InputError
from hdpda.automata.games.letter_game import LetterGame
from hdpda.automata.languages.dfa import Dfa, dfa_of, word_outside
from hdpda.automata.model import BOTTOM, Automaton
from hdpda.certificates.aids import Solve
from hdpda.certificates.games.strategies import Defence
from hdpda.certificates.games.winning import check_defence

_CONFIGURATIONS = 20_000
_HEIGHT = 64


class RegularLanguage(NamedTuple):
    dfa: Dfa  # minimal
    confirmed: bool  # if not, it is the hint's language, and only known to contain the automaton's


def regular_language(automaton: Automaton, solve: Solve) -> RegularLanguage:
    if automaton.hint is None or not uses_stack(automaton):
        return RegularLanguage(dfa_of(automaton).minimal(), True)
    finite = unfolded(automaton)
    if finite is not None:
        return RegularLanguage(dfa_of(finite).minimal(), True)
    dfa = dfa_of(automaton.hint(), automaton.letters).minimal()
    if word_outside(automaton, dfa) is not None:
        raise InputError("the automaton accepts a word that its hint rejects")
    return RegularLanguage(dfa, _has_resolver_for(automaton, dfa, solve))


def _has_resolver_for(automaton: Automaton, dfa: Dfa, solve: Solve) -> bool:
    """If so, it accepts all of the DFA's words. For that, a resolver with an end marker will do."""
    marked = with_end_marker(extending(automaton, dfa.letters).build())
    game = LetterGame(marked, dfa_of(with_end_marker(dfa.to_automaton()), marked.letters))
    strategy = solve(game)
    if isinstance(strategy, Defence):
        check_defence(game, strategy)
    return isinstance(strategy, Defence)


def unfolded(automaton: Automaton) -> Automaton | None:
    """The finite automaton of the reachable configurations, if they are few."""
    builder = Builder(automaton.letters)
    queue: list[tuple[int, tuple[int, ...]]] = [(state, (BOTTOM,)) for state in automaton.initial]
    builder.initial += map(builder.state, queue)
    seen = set(queue)
    for state, stack in queue:
        if len(queue) > _CONFIGURATIONS or len(stack) > _HEIGHT:
            return None
        source = builder.state((state, stack))
        if state in automaton.final:
            builder.final.add(source)
        for letter, moves in automaton.moves(state, stack[-1]).items():
            for move in moves:
                after = (move.target, stack[:-1] + move.write)
                builder.rule(source, letter, builder.state(after))
                if after not in seen:
                    seen.add(after)
                    queue.append(after)
    return builder.build()
