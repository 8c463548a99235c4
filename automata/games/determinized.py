"""Compositions with a VPA that is determinised on the fly, so that only what plays reach is built."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from hdpda.automata.classes import live_states
from hdpda.automata.constructions.determinize import Subset, Subsets
from hdpda.automata.games.arenas import Arena
from hdpda.automata.games.compositions import ArenaGame, GaleStewartGame
from hdpda.automata.games.letter_game import POPPING, ROUND, RunGame
from hdpda.automata.games.rules import ATTACKER_WINS, Challenge, Symbol
from hdpda.automata.model import BOTTOM, Automaton, Kind, NamedWord
from hdpda.automata.strategies.pairs import letters_by_input


class _OnSubsets(RunGame):
    """A state is a sorted subset, and a stack symbol the caller's with its call letter.

    Numbers would be shorter, but would depend on the order of exploration, which a checker does not share.
    """

    vpa: Automaton  # without the end marker

    @cached_property
    def _subsets(self) -> Subsets:
        return Subsets(self.vpa)

    @cached_property
    def _live(self) -> set[int]:
        return live_states(self.vpa)

    def _entering(self, subset: Subset, referee: Any, write: tuple[Symbol, ...]) -> Challenge:
        state = tuple(sorted(run for run in subset if run[2] in self._live))
        return [(((ROUND, state, referee), write),)] if state else []

    def opening(self, top: int) -> Challenge:
        return self._entering(self._subsets.start, self._first_referee, (top,))

    def reading(self, state: Any, top: Symbol, letter: int, referee: Any, phase: int = POPPING) -> Challenge:
        subsets, subset, kinds = self._subsets, frozenset(state), self.vpa.kinds
        assert kinds is not None
        if letter == len(kinds):  # the end marker
            return [(((ROUND, (), referee), (top,)),)] if subsets.accepts(subset) else []
        if kinds[letter] is Kind.CALL:
            return self._entering(subsets.call(subset, letter), referee, (top, (state, letter)))
        if kinds[letter] is Kind.RETURN and top != BOTTOM:
            return self._entering(subsets.resume(frozenset(top[0]), top[1], subset, letter), referee, ())
        return self._entering(subsets.stay(subset, letter), referee, (top,))


class DeterminizedGaleStewart(_OnSubsets, GaleStewartGame):
    def __init__(self, vpa: Automaton) -> None:
        GaleStewartGame.__init__(self, vpa)
        self.vpa = vpa

    def readable(self, state: Any, top: Symbol) -> Iterable[int]:
        return self._subsets.letters(frozenset(state))

    def state_name(self, state: Any) -> str:
        return "+".join(self.vpa.states[member] for member in sorted({run[2] for run in state}))

    def symbol_name(self, symbol: Symbol) -> str:
        call: int = symbol[1]
        return self.vpa.letters[call]


class DeterminizedArena(_OnSubsets, ArenaGame):
    def __init__(self, vpa: Automaton, arena: Arena) -> None:
        ArenaGame.__init__(self, vpa, arena)
        self.vpa = vpa


class ServingGame(_OnSubsets):
    """The system must meet the specification on each of some inputs. The referee is a node of their trie.

    There must be at least one, since a system whose runs are all dead has lost.
    """

    def __init__(self, specification: Automaton, words: Iterable[NamedWord]) -> None:
        super().__init__(specification, 0)
        self.vpa = specification
        self._letters = letters_by_input(specification)
        self._children: list[dict[str, int]] = [{}]
        self._ends: set[int] = set()
        for word in words:
            node = 0
            for name in word:
                node = self._children[node].setdefault(name, len(self._children))
                if node == len(self._children):
                    self._children.append({})
            self._ends.add(node)

    def round(self, state: Any, top: Symbol, referee: int) -> Sequence[Challenge]:
        if referee in self._ends and not self._subsets.accepts(frozenset(state)):
            return ATTACKER_WINS
        return [
            [answer for letter in self._letters[name] for answer in self.reading(state, top, letter, child)]
            for name, child in self._children[referee].items()
        ]
