"""Resolvers as deterministic pushdown transducers, from letters to the moves of an automaton.

A finite-state resolver never changes its own stack, and a visibly pushdown one
changes it in step with the automaton's. A resolver proves nothing by itself: `verify` decides that.
Where no such table will do, a resolver follows a certificate, as `engines.guides` shows.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Move, Word


class Situation(NamedTuple):
    """All that a resolver sees: its memory and its own top, the automaton's mode, and the next letter."""

    memory: int
    memory_top: int
    state: int
    top: int
    letter: int


class Decision(NamedTuple):
    """One move of the automaton. After an ε-move the resolver decides again, on the same letter."""

    reads: bool
    move: Move
    memory: int
    memory_write: tuple[int, ...]  # replaces the resolver's own top, as `Move.write` does


@dataclass(frozen=True, kw_only=True, repr=False)
class Resolver:
    """A strategy for the automaton's choices. It starts with memory 0, and is stuck without a decision.

    >>> import hdpda
    >>> hdpda.find_resolver(hdpda.load("examples/height-parity.pda")).resolver.uses_stack
    True
    """

    automaton: Automaton  # with `end_marker`: the result of `with_end_marker`
    initial: int | None  # the initial state that it picks, if there is one
    decisions: Mapping[Situation, Decision]
    end_marker: bool = False
    proof: dict[str, Any] | None = None  # a certificate of `hd`, which it follows instead of `decisions`

    @property
    def uses_stack(self) -> bool:
        return self.proof is not None or any(
            made.memory_write != (seen.memory_top,) for seen, made in self.decisions.items()
        )

    @property
    def memories(self) -> int:
        return 1 + max((decision.memory for decision in self.decisions.values()), default=0)

    def __repr__(self) -> str:
        if self.proof is not None:
            return "<Resolver: it follows a proof>"
        return f"<Resolver: {self.memories} memory states, {len(self.decisions)} decisions>"


class Play:
    """A resolver at work. `state` is None once it is stuck, or once we have `given_up` waiting for it."""

    def __init__(self, resolver: Resolver) -> None:
        self._decisions = resolver.decisions
        self.state = resolver.initial
        self.given_up = False
        self.stack = [BOTTOM]
        self._memory = 0
        self._memory_stack = [BOTTOM]

    def read(self, letter: int, patience: int = 1_000_000) -> Iterator[tuple[int, Move]]:
        """Make the moves for one letter, and yield each with what it reads, after making it.

        We give up on a resolver that needs more ε-moves than `patience`, though it may not be looping.
        """
        for _ in range(patience + 1):
            if self.state is None:
                return
            seen = Situation(self._memory, self._memory_stack[-1], self.state, self.stack[-1], letter)
            decision = self._decisions.get(seen)
            if decision is None:
                break
            self.state, self._memory = decision.move.target, decision.memory
            self.stack[-1:], self._memory_stack[-1:] = decision.move.write, decision.memory_write
            yield letter if decision.reads else EPSILON, decision.move
            if decision.reads:
                return
        else:
            self.given_up = True
        self.state = None


def serves(resolver: Resolver, word: Word, patience: int = 1_000_000) -> bool | None:
    """Whether the resolver's run on the word is accepting. None if it has too many ε-moves to tell."""
    play = Play(resolver)
    for letter in word:
        for _ in play.read(letter, patience):
            pass
    return None if play.given_up else play.state in resolver.automaton.final
