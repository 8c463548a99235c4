"""The explored part of a pushdown game, as one AND/OR circuit that all frames share.

A *context* is the symbol whose push opened the current stack level. Each gate belongs to one context, and
is true in a frame when the attacker is known to win from it there. The inputs of a context's circuit are
its *exits* (pops) and its *calls* (pushes). A position that is not yet expanded is never true.
"""

from collections import deque
from collections.abc import Iterable, Sequence

from hdpda.automata.games.rules import Control, Game, Step, Symbol

Round = list[list[list[int]]]  # a gate for each step of each answer of each challenge

_WIDEST = 32  # children of an AND gate, which may all be looked at whenever one of them is won


class Context:
    __slots__ = ("callers", "exits", "links", "lost", "positions", "silent")

    def __init__(self) -> None:
        self.positions: dict[tuple[Control, Symbol], int] = {}
        self.exits: dict[Control, int] = {}
        self.links: dict[tuple[Symbol, ...], Link] = {}
        self.callers: list[Link] = []
        self.lost: list[int] = []  # positions with a challenge that has no answer
        self.silent: list[int] = []


class Link:
    """All pushes of one context that write the same two symbols. They lead into one frame."""

    __slots__ = ("callee", "caller", "calls", "landings", "returns", "write")

    def __init__(self, caller: Context, callee: Context, write: tuple[Symbol, ...]) -> None:
        self.caller = caller
        self.callee = callee
        self.write = write
        self.calls: dict[int, int] = {}  # from a position of the callee to the caller's gate for it
        self.landings: dict[int, int] = {}  # from a position of the caller to the callee's exit into it
        self.returns: dict[int, int] = {}  # the other way round


class Circuit:
    def __init__(self, game: Game) -> None:
        self.game = game
        self.parents: list[list[int]] = []
        self.conjuncts: dict[int, frozenset[int]] = {}  # the AND gates; any one child makes another true
        self.position: dict[int, tuple[Context, Control, Symbol]] = {}
        self.rounds: dict[int, Round] = {}  # of the expanded positions
        self.call: dict[int, tuple[Link, int]] = {}
        self.exit: dict[int, Control] = {}
        self.entries: set[int] = set()  # positions that some call leads to
        self.landings: set[int] = set()  # positions that some callee's exit leads to
        self.unexpanded: deque[int] = deque()  # oldest first; may still hold some that were expanded since
        self.wires = 0  # in a dense game, these take far longer to make than the gates
        self._contexts: dict[Symbol, Context] = {}
        self._resumed: list[int] = []
        self.root_context = Context()
        self.root = self._position(self.root_context, game.start, game.bottom)

    def close(self) -> None:
        """Break the cycles, so that the circuit is freed now and not by the collector."""
        for context in (self.root_context, *self._contexts.values()):
            context.links.clear()
            context.callers.clear()

    def expand(self, gate: int) -> list[int]:
        """Wire one position. Returns the positions that matter next if the defender's first answers hold."""
        context, control, top = self.position[gate]
        parents = self.parents
        self._resumed = likely = []
        played = self.rounds[gate] = [
            [[self._gate(context, step) for step in answer] for answer in challenge]
            for challenge in self.game.challenges(control, top)
        ]
        if self.game.is_silent(control):
            context.silent.append(gate)
        for answers in played:
            if not answers:
                context.lost.append(gate)
                return []
            self.wires += len(answers) * len(answers[0])
            if len(answers) == 1:
                for step in answers[0]:
                    parents[step].append(gate)
            elif all(answers):
                self._wire_choice(answers, gate)
            likely += answers[0]
        return [self.call[step][1] if step in self.call else step for step in likely if step not in self.exit]

    def _wire_choice(self, answers: Sequence[Sequence[int]], gate: int) -> None:
        refuted = [steps[0] if len(steps) == 1 else self._over(steps) for steps in answers]
        while len(refuted) > _WIDEST:
            refuted = [self._all_of(refuted[at : at + _WIDEST]) for at in range(0, len(refuted), _WIDEST)]
        self.parents[self._all_of(refuted)].append(gate)

    def _all_of(self, children: Sequence[int]) -> int:
        distinct = frozenset(children)
        gate = self._over(distinct)
        self.conjuncts[gate] = distinct
        return gate

    def _over(self, children: Iterable[int]) -> int:
        gate = self._new()
        for child in children:
            self.parents[child].append(gate)
        return gate

    def _new(self) -> int:
        self.parents.append([])
        return len(self.parents) - 1

    def _gate(self, context: Context, step: Step) -> int:
        control, write = step
        if len(write) == 1:
            return self._position(context, control, write[0])
        return self._call(context, control, write) if write else self._exit(context, control)

    def _position(self, context: Context, control: Control, top: Symbol) -> int:
        gate = context.positions.get((control, top))
        if gate is None:
            gate = context.positions[control, top] = len(self.parents)
            self.parents.append([])
            self.position[gate] = (context, control, top)
            self.unexpanded.append(gate)
        return gate

    def _exit(self, context: Context, control: Control) -> int:
        gate = context.exits.get(control)
        if gate is None:
            gate = context.exits[control] = self._new()
            self.exit[gate] = control
            for link in context.callers:
                self._resume(link, gate)
        return gate

    def _call(self, context: Context, control: Control, write: tuple[Symbol, ...]) -> int:
        link = context.links.get(write)
        if link is None:
            callee = self._contexts.get(write[1]) or self._contexts.setdefault(write[1], Context())
            link = context.links[write] = Link(context, callee, write)
            callee.callers.append(link)
            for way_out in callee.exits.values():
                self._resume(link, way_out)
        entry = self._position(link.callee, control, write[1])
        gate = link.calls.get(entry)
        if gate is None:
            gate = link.calls[entry] = self._new()
            self.call[gate] = (link, entry)
            self.entries.add(entry)
        return gate

    def _resume(self, link: Link, way_out: int) -> None:
        landing = self._position(link.caller, self.exit[way_out], link.write[0])
        link.landings[landing], link.returns[way_out] = way_out, landing
        self.landings.add(landing)
        self._resumed.append(landing)
        self.wires += 1
