"""Show that a PDA accepts a regular language by runs that never dig deep. The question itself is undecidable.

Keep only a window of the top cells, and drop a run that pops them all. That leaves a finite automaton, each
of whose words the PDA accepts.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Word

_EFFORT = 30_000  # configurations, summed over the subsets

View = tuple[int, tuple[int, ...]]


class Doubt(NamedTuple):
    word: Word | None  # a shortest word of the language that no such run accepts; None if the effort is spent
    confirmed_length: int


def first_unconfirmed(automaton: Automaton, language: Dfa, window: int) -> Doubt | None:
    """None if such runs accept every word of the language."""

    def after(views: Iterable[View], letter: int) -> Iterator[View]:
        for state, stack in views:
            for move in automaton.moves(state, stack[-1]).get(letter, ()) if stack else ():
                yield move.target, (stack[:-1] + move.write)[-window:]

    def closed(views: set[View]) -> frozenset[View]:
        fresh = views
        while len(views) <= _EFFORT and (fresh := set(after(fresh, EPSILON)) - views):
            views |= fresh
        return frozenset(views)

    start = (0, closed({(state, (BOTTOM,)) for state in automaton.initial}))
    queue: list[tuple[int, frozenset[View], Word]] = [(*start, ())]
    seen, effort = {start}, 0
    for tracked, views, word in queue:
        effort += len(views)
        if effort > _EFFORT:
            return Doubt(None, len(word) - 1)
        if tracked in language.final and all(state not in automaton.final for state, _ in views):
            return Doubt(word, len(word) - 1)
        for letter, target in enumerate(language.step[tracked]):
            if (
                target in language.distance
                and (key := (target, closed(set(after(views, letter))))) not in seen
            ):
                seen.add(key)
                queue.append((*key, (*word, letter)))
    return None
