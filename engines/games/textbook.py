"""The plain way to solve a visibly pushdown game: pop summaries, swept to a fixed point.

For every reachable position it keeps the minimal sets of exits that the attacker can force. It shares
nothing with `frames`, whose cross-check and baseline it is. No step may replace the top, and no control
may be silent.
"""

import math
from collections.abc import Iterable, Mapping
from typing import TypeVar

from hdpda.automata.builder import Table
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.rules import Answer, Challenge, Control, Game, Step, Symbol
from hdpda.automata.runs.ropes import EMPTY
from hdpda.automata.runs.summaries import Edge, Summaries
from hdpda.certificates.games.strategies import Attack, Defence, Lemma, Reply, SafeFrame, Strategy

Position = tuple[Control, Symbol]
Exits = frozenset[Control]
Reason = TypeVar("Reason")


def solve_plainly(game: Game, most_sets: float = math.inf) -> Strategy:
    """Raises `TooLargeError` rather than minimise more sets of exits at once than `most_sets`."""
    table = _PopSummaries(game, most_sets)
    while not (won := table.forced[game.start, game.bottom]):
        if not table.sweep():
            return table.defence()
    return Attack(tuple(table.lemmas[: min(won.values()) + 1]))


def _unions(parts: Iterable[Mapping[Exits, Reason]], most: float) -> dict[Exits, tuple[Reason, ...]]:
    """The minimal unions of one set from each part, with the reasons of the sets used."""
    minimal: dict[Exits, tuple[Reason, ...]] = {frozenset(): ()}
    for part in parts:
        unions = [(a | b, (*why, more)) for a, why in minimal.items() for b, more in part.items()]
        if len(unions) > most:
            raise TooLargeError
        minimal = {}
        for exits, reasons in sorted(unions, key=lambda union: len(union[0])):
            if not any(other <= exits for other in minimal):
                minimal[exits] = reasons
        if not minimal:
            break
    return minimal


class _PopSummaries:
    def __init__(self, game: Game, most_sets: float) -> None:
        self._most = most_sets
        self._game = game
        self._rounds: dict[Position, list[Challenge]] = {}
        reachable = Summaries(self._edges)
        reachable.of(game.start, game.bottom)
        self._controls: dict[Symbol, list[Control]] = {}
        self._exits: dict[Symbol, set[Control]] = {}
        for (control, top), ends in reachable.settled.items():
            self._controls.setdefault(top, []).append(control)
            self._exits.setdefault(top, set()).update(ends)
        self.lemmas: list[Lemma] = []
        self.forced: dict[Position, dict[Exits, int]] = {position: {} for position in self._rounds}

    def _edges(self, control: Control, top: Symbol) -> Iterable[Edge]:
        played = self._rounds[control, top] = list(self._game.challenges(control, top))
        return [(EMPTY, *step) for answers in played for answer in answers for step in answer]

    def sweep(self) -> bool:
        before = len(self.lemmas)
        for position, played in reversed(self._rounds.items()):
            known = self.forced[position]
            for challenge, answers in enumerate(played):
                for exits, replies in _unions(map(self._against, answers), self._most).items():
                    if not any(other <= exits for other in known):
                        for larger in [other for other in known if exits < other]:
                            del known[larger]
                        known[exits] = rank = len(self.lemmas)
                        self.lemmas.append(Lemma(*position, exits, challenge, replies, rank))
        return len(self.lemmas) > before

    def _against(self, answer: Answer) -> dict[Exits, Reply]:
        return {exits: reply for step in answer for exits, reply in self._after(step).items()}

    def _after(self, step: Step) -> dict[Exits, Reply]:
        control, write = step
        if not write:
            return {frozenset([control]): Reply(step, None, ())}
        inner = self.forced[control, write[-1]]
        if len(write) == 1:
            return {exits: Reply(step, lemma, ()) for exits, lemma in inner.items()}
        return {
            exits: Reply(step, lemma, resumptions)
            for ends, lemma in inner.items()
            for exits, resumptions in _unions(
                (self.forced[end, write[0]] for end in sorted(ends)), self._most
            ).items()
        }

    def defence(self) -> Defence:
        """A frame for each top and set of safe exits that her first safe answers lead to."""
        keys = Table([(self._game.bottom, frozenset())])
        return Defence(tuple(self._frame(top, exits, keys) for top, exits in keys.keys))

    def _frame(self, top: Symbol, exits: Exits, keys: Table) -> SafeFrame:
        safe = frozenset(control for control in self._controls[top] if self._holds(control, top, exits))
        frame = SafeFrame(exits=set(exits))

        def is_safe(step: Step) -> bool:
            control, write = step
            if len(write) == 2:
                return self._holds(control, write[1], safe & self._exits[write[1]])
            return control in (safe if write else exits)

        for control in sorted(safe):
            chosen = []
            for answers in self._rounds[control, top]:
                chosen.append(next(i for i, answer in enumerate(answers) if all(map(is_safe, answer))))
                for _, write in answers[chosen[-1]]:
                    if len(write) == 2:
                        frame.links[write] = keys((write[1], safe & self._exits[write[1]]))
            frame.positions[control, top] = tuple(chosen)
        return frame

    def _holds(self, control: Control, top: Symbol, safe_exits: Exits) -> bool:
        return not any(forced.isdisjoint(safe_exits) for forced in self.forced[control, top])
