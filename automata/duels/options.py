"""The ways to go on towards reading one letter, with their ε-moves folded in.

An *option* replaces the top: it either pops it by ε-moves, or reads the letter without having popped it.
Every run that reads the letter starts with an option. Since a stack is finite, whoever plays options cannot
make ε-moves for ever, and so the games that use them need no ranks.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from hdpda.automata.classes import live_states, states_reaching
from hdpda.automata.duels.rewritings import Piece, Rewriting, strengthened
from hdpda.automata.model import ANY, EPSILON, Automaton
from hdpda.automata.runs.epsilon import EpsilonSteps
from hdpda.automata.runs.summaries import GOAL, epsilon_summaries, word_summaries

END = -2  # as a letter: the word is over. A final state reads it
NOWHERE = -1  # as a state: after END, or once a run is stuck. It accepts nothing

_MOST_DETOURS = 1_000  # sequences of ε-moves that are spelt out for one menu
_MOST_TURNS = 2  # round a loop of ε-moves that pushes


class Option(NamedTuple):
    reads: bool
    target: int
    write: tuple[int, ...]


class Menu(NamedTuple):
    """Options that cannot lead to acceptance may be left out of a complete menu."""

    options: tuple[Option, ...]
    complete: bool  # ε-moves that push can give infinitely many


class Options:
    """Certificates cite options by their place in a menu, so the order must stay."""

    suits_any_stack = True  # or only those that runs build

    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self.live = live_states(automaton)
        self._steps = EpsilonSteps(automaton)
        self._silent = epsilon_summaries(automaton)
        self._words = word_summaries(automaton)
        self._menus: dict[tuple[int, int, int], Menu] = {}
        self._menus_modulo: dict[tuple[int, int, int, tuple[Rewriting, ...]], Menu] = {}
        self._within: dict[tuple[int, Piece], set[tuple[int, Piece]]] = {}
        self._first: dict[tuple[int, int], frozenset[int]] = {}
        self._ahead: dict[int, frozenset[int]] = {}

    def menu(self, state: int, top: int, letter: int) -> Menu:
        found = self._menus.get((state, top, letter))
        if found is None:
            found = self._menus[state, top, letter] = self._menu(state, top, letter)
        return found

    def single_moves(self, state: int, top: int, letter: int) -> list[Option]:
        """The first moves of the runs that read the letter. These may go on for ever."""
        by_letter = self.automaton.moves(state, top)
        moves = [Option(True, move.target, move.write) for move in by_letter.get(letter, ())]
        moves += (
            Option(False, move.target, move.write)
            for move in by_letter.get(EPSILON, ())
            if letter in self.ahead(move.target)
        )
        return [move for move in moves if self._may_accept(move)]

    def all_runs(
        self, state: int, top: int, letter: int, rewritings: Sequence[Rewriting] = ()
    ) -> tuple[Option, ...]:
        """Finitely many steps, of which every accepting run that reads the letter next takes one.

        With rewritings, a step may be that of the run and then some of them, in the state after the letter.
        """
        menu = self.menu(state, top, letter)
        if not menu.complete and rewritings:
            after = {target for edges in self._edges.values() for read, target in edges if read == letter}
            after.intersection_update(self.sighted_from(state))
            key = state, top, letter, tuple(rule for rule in rewritings if after.issubset(rule.states))
            menu = self._menus_modulo[key] = self._menus_modulo.get(key) or self._menu(*key)
        return menu.options if menu.complete else tuple(self.single_moves(state, top, letter))

    def within(self, state: int, piece: Piece) -> set[tuple[int, Piece]]:
        """Some of what ε-moves make of this top of a stack, if it neither grows nor vanishes on the way."""
        if (state, piece) not in self._within:
            queue = [(state, piece)]
            seen = self._within[state, piece] = set(queue)
            for source, held in islice(queue, 0 if state == NOWHERE else _MOST_DETOURS):
                for target, write in self._steps(source, held[-1]):
                    after = target, held[:-1] + write
                    if 0 < len(after[1]) <= len(piece) and after not in seen:
                        seen.add(after)
                        queue.append(after)
        return self._within[state, piece]

    def letters(self, state: int, top: int) -> list[int]:
        """Those that may come next, END first."""
        letters = set(self._letters_before_a_pop(state, top))
        for end in self._silent.of(state, top):
            letters.update(
                [END] if end is GOAL else (a for a in self.ahead(end) if self.may_read_after_pop(end, top, a))
            )
        return sorted(letters)

    def may_read_after_pop(self, state: int, top: int, letter: int) -> bool:
        """False only if no accepting run reads the letter next, once this top is popped into this state."""
        return letter in self.ahead(state)

    def ahead(self, state: int) -> frozenset[int]:
        """The letters that ε-moves may lead to, END among them, the stack ignored."""
        if state not in self._ahead:
            queue, seen, letters = [state], {state}, set()
            for source in queue:
                letters.update([END] * (source in self.automaton.final))
                for letter, target in self._edges.get(source, ()):
                    if letter != EPSILON:
                        letters.add(letter)
                    elif target not in seen:
                        seen.add(target)
                        queue.append(target)
            self._ahead[state] = frozenset(letters)
        return self._ahead[state]

    def plain_symbol(self, symbol: int) -> int:
        """The same in the user's automaton."""
        return symbol

    def is_blind(self, state: int) -> bool:
        """Whether no accepting run from here looks at the stack, so that any stack is as good as another."""
        return state not in self._sighted

    def sighted_from(self, state: int) -> tuple[int, ...]:
        """The states that are not blind, and that accepting runs from here may visit."""
        queue, seen = [state], {state}
        for source in queue:
            fresh = {target for _, target in self._edges.get(source, ())} - seen
            seen |= fresh
            queue += fresh
        return tuple(sorted(seen & self._sighted))

    @cached_property
    def _sighted(self) -> set[int]:
        rules = (rule for rule in self.automaton.rules if rule.target in self.live)
        return states_reaching(self.automaton, {rule.source for rule in rules if rule.pop or rule.top != ANY})

    @cached_property
    def _edges(self) -> dict[int, set[tuple[int, int]]]:
        edges: dict[int, set[tuple[int, int]]] = {}
        for rule in self.automaton.rules:
            if rule.target in self.live:
                edges.setdefault(rule.source, set()).add((rule.letter, rule.target))
        return edges

    def _menu(self, state: int, top: int, letter: int, rewritings: Sequence[Rewriting] = ()) -> Menu:
        """Rewritings apply below the top, to symbols that will still be there when the letter is read."""
        ends = self._silent.of(state, top)
        if letter == END and GOAL in ends:
            return Menu((Option(True, NOWHERE, (top,)),), True)
        pops = [
            Option(False, end, ())
            for end in sorted(ends.keys() - {GOAL})
            if self.may_read_after_pop(end, top, letter)
        ]
        reads: dict[Option, None] = {}
        complete = True
        queue: list[tuple[int, tuple[int, ...], tuple[tuple[int, int], ...]]] = [(state, (top,), ())]
        seen: set[tuple[int, tuple[int, ...]]] = {(state, (top,))}
        for source, write, path in queue:
            for move in self.automaton.moves(source, write[-1]).get(letter, ()):
                reads[Option(True, move.target, write[:-1] + move.write)] = None
            path = (*path, (source, write[-1]))
            for target, step in self._steps_without_pop(source, write[-1]):
                after = (target, strengthened(write[:-1] + step[:-1], rewritings) + step[-1:])
                if after in seen or letter not in self._letters_before_a_pop(target, step[-1]):
                    continue
                if len(queue) >= _MOST_DETOURS or path.count((target, step[-1])) > _MOST_TURNS:
                    complete = False
                else:
                    seen.add(after)
                    queue.append((*after, path))
        return Menu((*filter(self._may_accept, reads), *pops), complete)

    def _steps_without_pop(self, state: int, top: int) -> Iterator[tuple[int, tuple[int, ...]]]:
        return ((target, write) for target, write in self._steps(state, top) if write and target in self.live)

    def _letters_before_a_pop(self, state: int, top: int) -> frozenset[int]:
        if (state, top) not in self._first:
            queue, seen = [(state, top)], {(state, top)}
            for mode in queue:
                fresh = {(target, write[-1]) for target, write in self._steps_without_pop(*mode)} - seen
                seen |= fresh
                queue += fresh
            letters = {letter for mode in queue for letter in self.automaton.moves(*mode)}
            self._first[state, top] = frozenset(letters - {EPSILON})
        return self._first[state, top]

    def _may_accept(self, option: Option) -> bool:
        """False only if what it writes can neither be popped nor lead to acceptance."""
        states = {option.target} & self.live
        for symbol in reversed(option.write):
            states = {end for state in states for end in self._words.of(state, symbol)}
            if GOAL in states:  # type: ignore[comparison-overlap]
                return True
        return not self.live.isdisjoint(states)
