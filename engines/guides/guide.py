"""What a guide looks like, and the moves that lead from one configuration to the next."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cache, partial

from hdpda.automata.errors import InputError
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Move
from hdpda.automata.runs.ropes import EMPTY, Rope, items, leaf
from hdpda.automata.runs.summaries import Edge, Summaries
from hdpda.certificates.documents import InvalidCertificate, reading

_FLOOR = "floor"


class Guide(ABC):
    """Plays as `Play` does. If the proof is not valid, its moves are still the automaton's."""

    def __init__(self, automaton: Automaton, initial: int | None) -> None:
        self.automaton = automaton
        self.state = initial if initial in automaton.initial else None
        self.stack = [BOTTOM]
        self.given_up = False
        self._routes = cache(partial(route_between, automaton))

    @abstractmethod
    def moves(self, state: int, letter: int) -> Iterator[Move]:
        """Those up to the one that reads the letter, or fewer to get stuck. Each is made once yielded."""

    def read(self, letter: int, patience: int = 1_000_000) -> Iterator[tuple[int, Move]]:
        try:
            with reading():
                for count, move in enumerate(() if self.state is None else self.moves(self.state, letter)):
                    self.state, self.stack[-1:] = move.target, move.write
                    read = self.automaton.rules[move.rule].letter
                    yield read, move
                    self.given_up = read == EPSILON and count >= patience
                    if read != EPSILON:
                        return
                    if self.given_up:
                        break
        except InvalidCertificate as error:
            raise InputError(f"the resolver's proof does not fit this automaton ({error})") from error
        self.state = None

    def route(self, old: Sequence[int], letter: int, target: int, new: Sequence[int]) -> Iterator[Move]:
        """Moves that replace the topmost symbols `old` by `new`. The last reads the letter, if any."""
        rope = self._routes(self.state, tuple(old), letter, target, tuple(new))
        if rope is None:
            raise InvalidCertificate("move: the automaton lacks it")
        return items(rope)


def route_between(
    automaton: Automaton, state: int, old: Sequence[int], letter: int, target: int, new: Sequence[int]
) -> Rope | None:
    """A control is a state, or `(n,)` while n symbols of `new` remain to be found on the stack."""

    def edges(control: int | tuple[int], top: int | str) -> Iterator[Edge]:
        if isinstance(control, tuple):
            if control[0] >= 0 and top == (_FLOOR, *new)[control[0]]:
                yield EMPTY, (control[0] - 1,), () if control[0] else (top,)
            return
        if letter == EPSILON and control == target:
            yield EMPTY, (len(new),), (top,)
        by_letter = {} if isinstance(top, str) else automaton.moves(control, top)
        yield from ((leaf(move), move.target, move.write) for move in by_letter.get(EPSILON, ()))
        for move in () if letter == EPSILON else by_letter.get(letter, ()):
            if move.target == target:
                yield leaf(move), (len(new),), move.write

    return Summaries(edges, lambda control: control == (-1,)).shortest([state], (_FLOOR, *old))
