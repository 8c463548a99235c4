"""Does a given resolver serve every accepted word?"""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from hdpda.automata.classes import as_vpa
from hdpda.automata.constructions.resolved import apply_resolver
from hdpda.automata.dfa import Dfa
from hdpda.automata.errors import InputError, TooLargeError
from hdpda.automata.membership import accepts
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, NamedWord, Word
from hdpda.automata.resolvers import Resolver, Situation, serves
from hdpda.automata.ropes import EMPTY, PRINTABLE_LENGTH, items, length
from hdpda.automata.stacks import Stacks
from hdpda.automata.summaries import Edge, Summaries
from hdpda.automata.word_trees import LanguageTree
from hdpda.certificates.games import check_strategy
from hdpda.certificates.strategies import Defence
from hdpda.questions.check import provers
from hdpda.questions.check.language import hd_for, language_of
from hdpda.questions.check.task import Task
from hdpda.solvers.games.solve import solve
from hdpda.solvers.token_game import TokenGame
from hdpda.solvers.token_plays import Plays

_EFFORT = 300_000
_PATIENCE = 1_000


class Judgement(NamedTuple):
    holds: bool | None
    method: str
    reason: str | None = None


def judge(resolver: Resolver) -> Judgement:
    """A proof if there is one, and otherwise a look at the short words."""
    judgement = prove(resolver)
    return _on_short_words(resolver) if judgement.holds is None else judgement


def prove(resolver: Resolver) -> Judgement:
    """Exact for a VPA. Elsewhere only a yes, or None."""
    automaton, resolved = resolver.automaton, _product(resolver)
    if resolved is None:
        return Judgement(None, "none")
    if as_vpa(automaton) is not None:
        return _by_token_game(TokenGame(resolved, automaton))
    if not resolver.uses_stack and not _some_run_deviates(resolver):
        return Judgement(True, "single-live-move")
    if (language := _regular_language(automaton)) is not None:
        task = Task(resolved, end_marker=True)  # the product makes its ε-moves after the letter
        with suppress(TooLargeError):
            if hd_for(task, language_of(task, language.to_automaton()), _EFFORT) is not None:
                return Judgement(True, "letter-game")
    return Judgement(None, "none")


def _product(resolver: Resolver) -> Automaton | None:
    try:
        return apply_resolver(resolver)
    except InputError:  # its own stack is out of step
        return None


@lru_cache(maxsize=1)  # a search asks about one resolver after another
def _regular_language(automaton: Automaton) -> Dfa | None:
    task = Task(automaton)
    for guess in (provers.language_without_the_stack, provers.language_of_frontiers):
        with suppress(TooLargeError):
            if hd_for(task, language := guess(task, _EFFORT), _EFFORT) is not None:
                return language
    return None


def _by_token_game(game: TokenGame) -> Judgement:
    """Her token follows the resolver, so she has no choice left, and his win is a single word."""
    strategy = solve(game)
    check_strategy(game, strategy)
    if isinstance(strategy, Defence):
        return Judgement(True, "exact")
    (rope,) = Plays(game, strategy).words()
    word = game.his.vpa.spell(tuple(items(rope))) if length(rope) <= PRINTABLE_LENGTH else None
    return Judgement(False, "exact", _fails_on(word))


def _fails_on(word: NamedWord | None) -> str:
    return "it loses an accepted word" + (
        " too long to print" if word is None else f": {' '.join(word) or 'ε'}"
    )


def _some_run_deviates(resolver: Resolver) -> bool:
    """Whether an accepting run leaves the resolver's, or goes on after it by trailing ε-moves.

    A control is (phase, state, memory, letter). A run `follows` the resolver, to the next letter if it has
    one. Once it deviates it `owes` that letter, and is then `free`; or it is `trailing`, and reads no more.
    """
    automaton = resolver.automaton

    def edges(control: tuple[str, int, int, int | None], top: int) -> Iterator[Edge]:
        phase, state, memory, letter = control
        if phase == "follows" and letter is None:
            yield from ((EMPTY, (phase, state, memory, a), (top,)) for a in range(len(automaton.letters)))
            if state not in automaton.final:
                yield EMPTY, ("trailing", state, 0, None), (top,)
            return
        decision = (
            None if letter is None else resolver.decisions.get(Situation(memory, BOTTOM, state, top, letter))
        )
        for read, moves in automaton.moves(state, top).items():
            for move in moves if phase == "free" or read in (letter, EPSILON) else ():
                after: tuple[Any, ...] = (phase, move.target, 0, None)
                if letter is not None:
                    after = (
                        ("owes", move.target, 0, letter)
                        if read == EPSILON
                        else ("free", move.target, 0, None)
                    )
                if phase == "follows" and decision and decision[:2] == (read != EPSILON, move):
                    after = (phase, move.target, decision.memory, None if decision.reads else letter)
                yield EMPTY, after, move.write

    runs = Summaries(
        edges, lambda control: control[0] in ("free", "trailing") and control[1] in automaton.final
    )
    starts = [
        ("follows" if state == resolver.initial else "free", state, 0, None) for state in automaton.initial
    ]
    return runs.shortest(starts) is not None


def _on_short_words(resolver: Resolver) -> Judgement:
    automaton, resolved = resolver.automaton, _product(resolver)
    tree = LanguageTree(Stacks(automaton))
    queue: list[tuple[int, Word]] = [(0, ())]
    spent = 0
    for node, word in queue:
        served = tree.distance(node) > 0 or serves(resolver, word, _PATIENCE)
        if served is None:  # it may loop, or merely be slow
            spent += _PATIENCE
            served = serves(resolver, word) if resolved is None else accepts(resolved, automaton.spell(word))
        if served is False:
            return Judgement(False, "short-words", _fails_on(automaton.spell(word)))
        spent += len(word)
        if served is None or spent + tree.work > _EFFORT:
            reason = f"it serves all words of under {len(word)} letters, but no proof was found"
            return Judgement(None, "short-words", reason)
        queue += [(child, (*word, letter)) for letter, child in tree.children(node).items()]
    return Judgement(True, "short-words")  # the language is finite
