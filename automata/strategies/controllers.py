"""Controllers: the system's strategies as deterministic pushdown transducers, and their play."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from hdpda.automata.errors import InputError
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Move
from hdpda.automata.strategies.pairs import pairs_of

_PATIENCE = 1_000_000  # rules in a row that need no input, beyond those that empty the stack


class Exchange(NamedTuple):
    """What a rule reads and writes. It may lack either."""

    input: str | None
    output: str | None

    def __str__(self) -> str:
        return f"{self.input or ''}/{self.output or ''}"


SILENCE = Exchange(None, None)


@dataclass(frozen=True, kw_only=True, repr=False)
class Controller:
    """A strategy of the system. Get one from `synthesize`, `game` or `load_controller`, and `start` it.

    >>> import hdpda
    >>> session = hdpda.synthesize(hdpda.load("examples/server.pda")).controller.start()
    >>> [session.answer(move) for move in ("open", "write", "close")], session.accepted
    ([('lock',), ('store',), ('commit',)], True)
    """

    # In each mode, one move for each of some inputs, or a single move that needs none.
    # A state is final if the winning condition accepts what has been played.
    automaton: Automaton
    exchanges: tuple[Exchange, ...]  # one for each letter of the automaton
    fallback: Mapping[str, str] = field(default_factory=dict)  # the outputs, once an input had no rule

    def start(self) -> "Session":
        """A new play. One controller can run any number of them."""
        return Session(self)

    def exchange(self, letter: int) -> Exchange:
        return SILENCE if letter == EPSILON else self.exchanges[letter]

    def __repr__(self) -> str:
        automaton = self.automaton
        sizes = f"{len(automaton.states)} states, {len(automaton.symbols)} stack symbols"
        return f"<Controller: {sizes}, {len(automaton.rules)} rules>"


def controller_of(automaton: Automaton) -> Controller:
    """An automaton over pairs as a controller. It falls back on the first output of each input."""
    pairs = pairs_of(automaton)
    fallback: dict[str, str] = {}
    for pair in pairs:
        fallback.setdefault(*pair)
    return Controller(automaton=automaton, exchanges=tuple(Exchange(*p) for p in pairs), fallback=fallback)


class Session:
    """A controller at work."""

    def __init__(self, controller: Controller) -> None:
        self._controller = controller
        self._state = next(iter(controller.automaton.initial), None)
        self._stack = [BOTTOM]
        self.opening = self._run(None)  # the moves that the system makes before the first input

    @property
    def accepted(self) -> bool:
        """Whether the winning condition accepts the play so far."""
        return self._state in self._controller.automaton.final

    @property
    def hopeless(self) -> bool:
        """Whether the controller has run out of rules, so that its fallback answers from now on."""
        return self._state is None

    @property
    def expected(self) -> tuple[str, ...]:
        """The moves that the environment may make now. There are none once the play is over."""
        ruled = (name for name in self._reactions() if name is not None)
        return tuple(dict.fromkeys((*self._controller.fallback, *ruled)))

    def answer(self, move: str) -> tuple[str, ...]:
        """The system's moves after this one. An illegal move raises `InputError`, and changes nothing."""
        if move in self._reactions():
            return self._run(move)
        if move in self._controller.fallback:
            self._state = None
            return (self._controller.fallback[move],)
        choices = ", ".join(f"`{name}`" for name in self.expected)
        advice = f"choose from {choices}" if choices else "the play is over"
        raise InputError(f"`{move}` is not a move here; {advice}")

    def _reactions(self) -> dict[str | None, tuple[str | None, Move]]:
        if self._state is None:
            return {}
        by_letter = self._controller.automaton.moves(self._state, self._stack[-1])
        exchanges = map(self._controller.exchange, by_letter)
        return {
            heard: (said, moves[0])
            for (heard, said), moves in zip(exchanges, by_letter.values(), strict=True)
        }

    def _run(self, heard: str | None) -> tuple[str, ...]:
        outputs: list[str] = []
        for _ in range(1 + _PATIENCE + len(self._stack) * len(self._controller.automaton.states)):
            reaction = self._reactions().get(heard)
            if reaction is None:
                return tuple(outputs)
            (said, move), heard = reaction, None
            self._state, self._stack[-1:] = move.target, move.write
            if said is not None:
                outputs.append(said)
        raise InputError(f"the controller made over {_PATIENCE:,} steps in a row without asking for an input")
