"""Checks of a given resolver that need no game: against all other runs, and on the short words."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from hdpda.automata.errors import InputError
from hdpda.automata.languages.word_trees import LanguageTree
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, NamedWord, Word
from hdpda.automata.runs.membership import accepts
from hdpda.automata.runs.ropes import EMPTY
from hdpda.automata.runs.stacks import Stacks
from hdpda.automata.runs.summaries import Edge, Summaries
from hdpda.automata.strategies.resolved import apply_resolver
from hdpda.automata.strategies.resolvers import Resolver, Situation, serves

_EFFORT = 300_000
_PATIENCE = 1_000


class Judgement(NamedTuple):
    holds: bool | None
    method: str
    reason: str | None = None


def product_of(resolver: Resolver) -> Automaton | None:
    try:
        return apply_resolver(resolver)
    except InputError:  # its own stack is out of step
        return None


def fails_on(word: NamedWord | None) -> str:
    return "it loses an accepted word" + (
        " too long to print" if word is None else f": {' '.join(word) or 'ε'}"
    )


def some_run_deviates(resolver: Resolver) -> bool:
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


def on_short_words(resolver: Resolver) -> Judgement:
    automaton, resolved = resolver.automaton, product_of(resolver)
    tree = LanguageTree(Stacks(automaton))
    queue: list[tuple[int, Word]] = [(0, ())]
    spent = 0
    for node, word in queue:
        served = tree.distance(node) > 0 or serves(resolver, word, _PATIENCE)
        if served is None:  # it may loop, or merely be slow
            spent += _PATIENCE
            served = serves(resolver, word) if resolved is None else accepts(resolved, automaton.spell(word))
        if served is False:
            return Judgement(False, "short-words", fails_on(automaton.spell(word)))
        spent += len(word)
        if served is None or spent + tree.work > _EFFORT:
            reason = f"it serves all words of under {len(word)} letters, but no proof was found"
            return Judgement(None, "short-words", reason)
        queue += [(child, (*word, letter)) for letter, child in tree.children(node).items()]
    return Judgement(True, "short-words")  # the language is finite
