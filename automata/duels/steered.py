"""The dominance game with her choices made by a given resolver. If she still wins, it serves every word.

He may object to each single move. A resolver could make ε-moves for ever, so it counts as stuck after many of
them that reach no new low. In solo rounds the second stack is the resolver's own, if it uses one.
"""

from collections.abc import Sequence

from hdpda.automata.builder import Builder
from hdpda.automata.duels.dominance import (
    ASKED,
    OPENING,
    RESTING,
    START,
    menu_at,
    objection,
    objections_to_trailing,
)
from hdpda.automata.duels.duel import NO_LETTER, Challenge, Control, DuelGame, Step
from hdpda.automata.duels.options import END, NOWHERE, Option, Options
from hdpda.automata.model import BOTTOM, Automaton
from hdpda.automata.strategies.resolvers import Resolver, Situation

_PATIENCE = 64


class SteeredGame(DuelGame):
    """Controls are (RESTING, state, memory) and (ASKED, state, memory, letter, height, moves).

    The last two count from the lowest point since the last letter.
    """

    def __init__(self, resolver: Resolver) -> None:
        super().__init__(Options(resolver.automaton))
        self._resolver = resolver
        self.has_memory = resolver.uses_stack
        self.shift = len(self.automaton.symbols)  # keeps the resolver's symbols apart from the automaton's

    def solo_round(self, control: Control, top: int, second_top: int) -> Sequence[Challenge]:
        if control[0] == START:
            initial = self._resolver.initial
            hers = Option(True, NOWHERE if initial is None else initial, (BOTTOM,))
            rivals = menu_at(self.options, OPENING, top).options
            return self._played(hers, rivals, NO_LETTER, Step((RESTING, hers.target, 0), (top,), (top,)))
        if control[0] == RESTING:
            letters = (letter for letter in self.options.letters(control[1], top) if letter != END)
            return [[Step((ASKED, *control[1:], letter, 0, 0), (top,), (second_top,))] for letter in letters]
        _, state, memory, letter, height, moves = control
        own_top = second_top - self.shift if self.has_memory and second_top != BOTTOM else BOTTOM
        made = self._resolver.decisions.get(Situation(memory, own_top, state, top, letter))
        rivals = tuple(self.options.single_moves(state, top, letter))
        if made is None or moves > _PATIENCE:
            return [objection(Option(True, NOWHERE, (top,)), his, letter) for his in rivals]
        target, write, _ = made.move
        height += len(write) - 1
        progress = (0, 0) if height < 0 else (height, moves + 1)
        after = (
            (RESTING, target, made.memory) if made.reads else (ASKED, target, made.memory, letter, *progress)
        )
        own_write = tuple(x if x == BOTTOM else x + self.shift for x in made.memory_write)
        onward = Step(after, write, own_write if self.has_memory else write)
        return self._played(Option(made.reads, target, write), rivals, letter, onward)

    def _played(self, hers: Option, rivals: Sequence[Option], letter: int, onward: Step) -> list[Challenge]:
        objections = [objection(hers, his, letter) for his in rivals if his != hers]
        return [*objections, *objections_to_trailing(self.options, hers), [onward]]

    def solo_text(self, control: Control) -> str:
        if control[0] == START or control[1] == NOWHERE:
            return "at the start"
        return f"in {self.automaton.states[control[1]]} with memory {control[2]}"

    def memory_automaton(self) -> Automaton:
        """A PDA whose runs build at least the stacks that the resolver does, with the same symbols."""
        builder, decisions = Builder("a"), self._resolver.decisions
        for symbol in range(1 + max(x for made in decisions.values() for x in (BOTTOM, *made.memory_write))):
            builder.symbol(symbol)
        builder.initial = [builder.state((self._resolver.initial, 0))]
        for seen, made in decisions.items():
            source, target = (
                builder.state((seen.state, seen.memory)),
                builder.state((made.move.target, made.memory)),
            )
            builder.move(source, 0, seen.memory_top, target, made.memory_write)
        builder.final = set(range(len(builder.state)))
        return builder.build()
