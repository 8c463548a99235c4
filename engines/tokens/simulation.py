"""Guide a simulation between two VPAs by the one-token game on matrices.

There she moves before him, which costs her nothing if the bigger automaton is history-deterministic. The
frames that she holds tell her poor answers from the good ones. Without the poor ones he wins next to nowhere,
so the general solver needs few frames. Answers are only taken from her: a win here is one in the full game.
"""

from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import replace
from functools import cache

from hdpda.automata.builder import Table
from hdpda.automata.collector import without_cycle_collection
from hdpda.automata.combinations.sums import disjoint_union
from hdpda.automata.constructions.top_in_states import symbols_tested
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.rules import Challenge, Step
from hdpda.automata.games.simulation import Pair, VisiblySimulation
from hdpda.automata.games.token_game import TokenGame
from hdpda.automata.model import Automaton
from hdpda.certificates.games.strategies import Defence, Strategy
from hdpda.engines.games.solve import WIRES_PER_GATE, Solver
from hdpda.engines.tokens.matrices.frames import Frame, Frames
from hdpda.engines.tokens.matrices.groups import Groups
from hdpda.engines.tokens.matrices.lifting import lifted
from hdpda.engines.tokens.matrices.memo import Meter
from hdpda.engines.tokens.matrices.search import winning_frames
from hdpda.engines.tokens.matrices.steps import Bits

_FIRST_LOOK, _GATES_PER_RULE = 4_000, 2  # for the general solver alone
_STEPS_PER_GATE = 4

_View = tuple[Frame, int, int]  # a frame, with the notes of his top and of hers


def simulate(game: VisiblySimulation, smaller: Automaton, bigger: Automaton, budget: float) -> Strategy:
    """The winner's strategy in the game of these two, unchecked. Raises `TooLargeError` beyond the budget."""
    first_look = _GATES_PER_RULE * (len(smaller.rules) + len(bigger.rules)) + _FIRST_LOOK
    with without_cycle_collection(), closing(Solver(game, wires_per_gate=WIRES_PER_GATE)) as solver:
        with suppress(TooLargeError):
            return solver.strategy(min(budget, first_look))
        with suppress(TooLargeError):
            if budget > first_look and (narrow := guided(smaller, bigger, _STEPS_PER_GATE * budget)):
                with closing(Solver(narrow, wires_per_gate=WIRES_PER_GATE)) as led:
                    if isinstance(strategy := led.strategy(budget), Defence):
                        return strategy
        return solver.strategy(budget)


def guided(smaller: Automaton, bigger: Automaton, steps: float) -> VisiblySimulation | None:
    """None unless she wins on matrices. Raises `TooLargeError` rather than take more steps."""

    def give_up(work: float) -> float:
        if work > steps:
            raise TooLargeError
        return steps

    both = replace(disjoint_union(smaller, bigger), kinds=smaller.kinds)
    token = lifted(TokenGame(both, both)).hers
    if not token.initial:
        return None
    first_of_hers = len(smaller.states) * len(token.vpa.states) // len(both.states)
    frames = winning_frames(Groups(token, first_of_hers), Meter(give_up))
    return _Guided(smaller, bigger, frames, symbols_tested(both)) if frames.openings() else None


class _Guided(VisiblySimulation):
    """In the frames, her states and symbols are numbered after his, and all have notes as in `lifting`."""

    def __init__(self, smaller: Automaton, bigger: Automaton, frames: Frames, tested: list[int]) -> None:
        super().__init__(smaller, bigger)
        self._frames = frames
        self._his_states, self._his_symbols = len(smaller.states), len(smaller.symbols)
        self._notes, self._note_of = len(tested) + 1, {symbol: k for k, symbol in enumerate(tested, 1)}
        self._bits = Bits()
        self._merit, self._views = cache(self._share_held), cache(self._views_of)
        # By her push: the frame below, her note there, his pushes, and the frames above.
        self._links: dict[int, list[tuple[Frame, int, list[int], list[Frame]]]] = {}
        reached = Table([frames.root])
        for frame in reached.keys:
            for site, callees in zip(frame.region.sites, frame.links, strict=True):
                columns, hopeless = frames.columns(site), frames.hopeless(site.callee)
                for row, symbol in enumerate(site.symbols):
                    above = callees[row * columns : (row + 1) * columns]
                    link = frame, symbol % self._notes, site.symbols, above
                    self._links.setdefault(symbol // self._notes, []).append(link)
                for callee in callees:
                    if callee is not hopeless:
                        reached(callee)

    def challenges(self, control: Pair, top: Pair) -> Sequence[Challenge]:
        return [self._best(answers, top) for answers in super().challenges(control, top)]

    def _best(self, answers: Challenge, top: Pair) -> Challenge:
        """One answer that is safe whatever lies below the top, or else all that may be safe."""
        if len(answers) < 2:
            return answers
        possible = []
        for answer in answers:
            if (merit := self._merit(answer[0], top)) == 1:
                return [answer]
            if merit:
                possible.append(answer)
        return possible or answers

    def _share_held(self, step: Step, top: Pair) -> float:
        pair, write = step
        views = self._views(write[-1])[1] if write else self._views(top)[0]
        return sum(self._holds(pair, *view) for view in views) / max(1, len(views))

    def _views_of(self, top: Pair) -> tuple[set[_View], set[_View]]:
        """What may lie below these tops, and what they may open."""
        if top == self.bottom:
            return set(), {(self._frames.root, 0, 0)}
        his, hers = top[0], top[1] + self._his_symbols
        below, above = set(), set()
        for frame, her_note, symbols, callees in self._links.get(hers, ()):
            for column, symbol in enumerate(symbols):
                callee = callees[column % len(callees)]
                if symbol // self._notes == his and callee is not self._frames.hopeless(callee.region):
                    below.add((frame, symbol % self._notes, her_note))
                    above.add((callee, self._note_of.get(his, 0), self._note_of.get(hers, 0)))
        return below, above

    def _holds(self, pair: Pair, frame: Frame, his_note: int, her_note: int) -> bool:
        groups, region = self._frames.groups, frame.region
        his, hers = pair[0] * self._notes + his_note, (pair[1] + self._his_states) * self._notes + her_note
        slot = region.slots.get(groups.of[his])
        if slot is None or groups.of[hers] != groups.of[his]:
            return False
        return not self._bits.has(
            frame.won[slot], groups.place[hers] * region.shapes[slot].stride + groups.place[his]
        )
