"""Check that a resolver follows checked relations, which is far cheaper than a game against it.

If a chain of links relates two configurations, hers accepts all that his does. So a resolver whose every
move is related to all its siblings never loses a word. One that fails this test may still be good.
"""

from functools import cache
from typing import NamedTuple

from hdpda.automata.constructions.top_in_states import symbols_tested, with_top_in_states
from hdpda.automata.model import BOTTOM, Move
from hdpda.automata.strategies.resolvers import Resolver, Situation
from hdpda.certificates.documents import Document, InvalidCertificate, require
from hdpda.certificates.hd.bit_relations import Relations


class _Level(NamedTuple):
    """A level of the stack, with the relations in which chains end here and one level down."""

    own_top: int
    top: int
    here: frozenset[int]
    below: frozenset[int]


def check_resolver(resolver: Resolver, document: Document) -> None:
    """The document must have been replayed for the resolver's automaton. Raises `InvalidCertificate`."""
    _Follower(resolver, document).check()


class _Follower:
    def __init__(self, resolver: Resolver, document: Document) -> None:
        vpa, noted = resolver.automaton, document.get("top_in_states", False)
        self._resolver = resolver
        self._notes = len(symbols_tested(vpa)) + 1 if noted else 1
        self._given = given = Relations(with_top_in_states(vpa) if noted else vpa, document)
        self._links: dict[tuple[int, int], list[tuple[set[int], int]]] = {}
        tops = [set(symbols) for symbols in given.tops]
        for index, relation in enumerate(given.all):
            for hers, his, above in relation.links:
                self._links.setdefault((index, hers), []).append((tops[his], above))
        self._above = cache(self._linked)

    def _linked(self, relations: frozenset[int], hers: int, his: int) -> frozenset[int]:
        links = (link for relation in relations for link in self._links.get((relation, hers), ()))
        return frozenset(above for pushes, above in links if his in pushes)

    def check(self) -> None:
        """Visits each level and state that the resolver reaches."""
        given, initial = self._given, self._resolver.initial
        starts = [state for state in given.vpa.initial if state not in given.dead]
        start = -1 if initial is None else initial * self._notes
        require(
            start in starts and all(given.holds(0, start, his) for his in starts), "start: it is not safe"
        )
        pending, seen = [(_Level(BOTTOM, BOTTOM, frozenset([0]), frozenset()), start)], set()
        callers: dict[_Level, set[_Level]] = {}
        exits: dict[_Level, set[int]] = {}
        while pending:
            if (place := pending.pop()) in seen:
                continue
            seen.add(place)
            level, state = place
            for letter, moves in given.vpa.moves(state, level.top).items():
                if not (live := [move for move in moves if move.target not in given.dead]):
                    continue
                (target, write, _), own_write = self._safe_decision(level, state, letter, live)
                if len(write) == 2:
                    callee = _Level(
                        own_write[1], write[1], self._above(level.here, write[1], write[1]), level.here
                    )
                    pending.append((callee, target))
                    if level not in callers.setdefault(callee, set()):
                        callers[callee].add(level)
                        pending += [(level, end) for end in exits.get(callee, ())]
                elif write:
                    pending.append((level, target))
                elif target not in exits.setdefault(level, set()):
                    exits[level].add(target)
                    pending += [(caller, target) for caller in callers[level]]

    def _safe_decision(
        self, level: _Level, state: int, letter: int, live: list[Move]
    ) -> tuple[Move, tuple[int, ...]]:
        notes = self._notes
        made = self._resolver.decisions.get(
            Situation(0, level.own_top, state // notes, level.top // notes, letter)
        )
        if made is None or made.memory or not made.reads:
            raise InvalidCertificate("decision: one is missing, or uses memory or ε-moves")
        plain = {(move.target // notes, tuple([x // notes for x in move.write])): move for move in live}
        hers, own_write = plain.get(made.move[:2]), made.memory_write
        if hers is None or len(own_write) != len(hers.write) or own_write[:1] not in ((), (level.own_top,)):
            raise InvalidCertificate("decision: one makes no live move, or puts its stack out of step")
        for his in live:
            after = level.here if hers.write else level.below
            if len(hers.write) == 2:
                after = self._above(level.here, hers.write[1], his.write[1])
            require(
                any(self._given.holds(r, hers.target, his.target) for r in after), "answer: one is not safe"
            )
        return hers, own_write
