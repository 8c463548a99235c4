"""A resolver from frames that she holds: she plays as if the challenger copied each of her moves.

Her own stack has the links that she took. Each move is safe against all of his, so it keeps every word.
"""

from collections.abc import Sequence

from hdpda.automata.builder import Table
from hdpda.automata.model import BOTTOM, Move
from hdpda.automata.strategies.resolvers import Decision, Resolver, Situation
from hdpda.engines.tokens.matrices.frames import Frame, Frames
from hdpda.engines.tokens.matrices.steps import Bits


def frames_resolver(frames: Frames) -> Resolver:
    return _Player(frames).resolver()


class _Player:
    def __init__(self, frames: Frames) -> None:
        self._token = frames.groups.token
        self._frames = frames
        self._groups = frames.groups
        # A symbol of her own stack: the frame below, her top, and the frame of this level.
        self._memories = Table([(frames.root, BOTTOM, frames.root)])
        self._bits = Bits()
        self._queue: list[tuple[int, int]] = []
        self._seen: set[tuple[int, int]] = set()
        self._callers: dict[int, dict[int, None]] = {}
        self._exits: dict[int, dict[int, None]] = {}

    def resolver(self) -> Resolver:
        initial, decisions = self._frames.openings()[0], {}
        self._reach([0], [initial])
        for memory, state in self._queue:
            top = self._memories.keys[memory][1]
            for letter, moves in self._token(state, top).items():
                move, write = self._decide(memory, state, letter, moves)
                decisions[Situation(0, memory or BOTTOM, state, top, letter)] = Decision(True, move, 0, write)
        return Resolver(automaton=self._token.vpa, initial=initial, decisions=decisions)

    def _reach(self, memories: Sequence[int], states: Sequence[int]) -> None:
        fresh = [
            (memory, state) for memory in memories for state in states if (memory, state) not in self._seen
        ]
        self._seen.update(fresh)
        self._queue += fresh

    def _decide(
        self, memory: int, state: int, letter: int, moves: list[Move]
    ) -> tuple[Move, tuple[int, ...]]:
        below, _, frame = self._memories.keys[memory]
        written = len(moves[0].write)

        def after(hers: Move, his: Move) -> Frame:
            return (
                self._callee(frame, state, letter, hers, his) if written == 2 else frame if written else below
            )

        threats = list(moves)
        for move in moves:
            beating = next(
                (q for q in threats if not self._is_safe(after(move, q), move.target, q.target)), None
            )
            if beating is None:
                break
            threats.insert(0, beating)  # it is likely to beat her next move as well
        if written == 1:
            self._reach([memory], [move.target])
            return move, (memory or BOTTOM,)
        if not written:
            exits = self._exits.setdefault(memory, {})
            if move.target not in exits:
                exits[move.target] = None
                self._reach(list(self._callers[memory]), [move.target])
            return move, ()
        above = self._memories((frame, move.write[1], after(move, move)))
        self._reach([above], [move.target])
        if memory not in self._callers.setdefault(above, {}):
            self._callers[above][memory] = None
            self._reach([memory], list(self._exits.get(above, ())))
        return move, (memory or BOTTOM, above)

    def _callee(self, frame: Frame, state: int, letter: int, hers: Move, his: Move) -> Frame:
        groups = self._groups
        index = frame.region.site_of[groups.of[state], letter]
        columns = self._frames.columns(frame.region.sites[index])
        row, column = (groups.place[groups.first_symbol + move.write[1]] for move in (hers, his))
        return frame.links[index][row * columns + column % columns]

    def _is_safe(self, frame: Frame, hers: int, his: int) -> bool:
        slot, place = frame.region.slots[self._groups.of[his]], self._groups.place
        return not self._bits.has(
            frame.won[slot], place[hers] * frame.region.shapes[slot].stride + place[his]
        )
