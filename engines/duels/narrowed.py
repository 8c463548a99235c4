"""The game on tiles with fewer answers for her.

Most of the cost is in showing that her bad options lose, whatever she tries. So she gets only the answers
that keep her close to him. A win with fewer answers is a win in the whole game.
"""

from collections.abc import Sequence
from contextlib import suppress
from operator import eq
from typing import NamedTuple

from hdpda.automata.duels import duel as duels
from hdpda.automata.duels.duel import DuelGame, is_between_letters, is_level, is_solo
from hdpda.automata.duels.rewritings import Piece, Rewriting
from hdpda.automata.duels.tiles import BELOW, REWRITE, Control, Tile, TileGame
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.rules import ATTACKER_WINS, Challenge, Step
from hdpda.certificates.duels.tiles import Tiling
from hdpda.certificates.games.strategies import Attack, Defence, Strategy
from hdpda.engines.duels.glance import Glance
from hdpda.engines.games.solve import solve

_BREADTH = 0.2  # her first answers are mostly right
_PER_GAME, _PER_POSITION, _PER_ANSWER = 200, 3, 1  # effort


class Style(NamedTuple):
    overhang: int  # beyond the longest push
    answers: int | None = 3  # how many she may try, of those that keep her closest to him
    copies: bool = True  # where she can make his very move, she does
    glances: bool = False  # she drops the answers that fail at a glance, unless all do
    forgets: bool = False  # or else she loses when the overhang grows too long
    mirrors: bool = False  # while the stacks differ only below the top tile, she copies his ε-moves too


class Allowance:
    """Effort that several games draw on."""

    def __init__(self, effort: float) -> None:
        self.left = effort

    def spend(self, effort: float) -> None:
        self.left -= effort
        if self.left < 0:
            raise TooLargeError


class _Narrowed(TileGame):
    def __init__(
        self,
        game: DuelGame,
        style: Style,
        allowance: Allowance,
        rewritings: Sequence[Rewriting] = (),
        lemma: bool = False,
    ) -> None:
        longest_push = max([1, *(len(rule.push) for rule in game.automaton.rules)])
        super().__init__(game, style.overhang + longest_push, rewritings, lemma=lemma)
        self._style, self._allowance = style, allowance
        self._glance = Glance(game.options, allowance.spend) if style.glances else None

    def strategy(self) -> Strategy:
        self._allowance.spend(_PER_GAME)
        return solve(self, budget=self._allowance.left, breadth=_BREADTH)

    def challenges(self, control: Control, top: Tile) -> Sequence[Challenge]:
        challenges = super().challenges(control, top)
        self._allowance.spend(_PER_POSITION + _PER_ANSWER * sum(map(len, challenges)))
        if control[0] >= BELOW or is_solo(control[1]):
            return challenges
        return [
            self._likeliest(answers, control, top) if len(answers) > 1 else answers for answers in challenges
        ]

    def _likeliest(self, answers: Challenge, control: Control, top: Tile) -> Challenge:
        """Doing nothing is always among them."""
        hers, inner = top[0] + control[2], control[1]
        for answer in answers:
            ((after, write),) = answer
            if write and self.catches_up(after, write[-1]):
                return [answer]
        if self._style.mirrors and is_level(inner) and hers == top[1] + control[3]:
            answers = [a for a in answers if is_level(a[0][0][1]) and eq(*_pieces(a[0]))][:1] or answers
        if self._glance is not None:
            answers = [a for a in answers if self._glance.favours(a[0][0][1], *_pieces(a[0]))] or answers
        ranked = sorted((_distance(step), number) for number, (step,) in enumerate(answers))
        if self._style.answers and control[0] == REWRITE:  # the last answer rewrites nothing
            ranked = [entry for entry in ranked if entry[0] <= _distance(answers[-1][0])]
        kept = [answers[number] for _, number in ranked[: self._style.answers]]
        idle = (a for a in answers if (a[0][0][1][1], _pieces(a[0])[0]) == (inner[1], hers))
        return kept + [answer for answer in idle if answer not in kept]

    def round(self, inner: duels.Control, her_top: int, his_top: int) -> Sequence[duels.Challenge]:
        challenges = super().round(inner, her_top, his_top)
        if not self._style.copies or not is_level(inner) or her_top != his_top:
            return challenges
        return [c[:1] if c and _copies_a_letter(c[0]) else c for c in challenges]

    def overflow(self, control: Control, top: Tile) -> Sequence[Challenge]:
        return super().overflow(control, top) if self._style.forgets else ATTACKER_WINS


class _Generous(_Narrowed):
    """She wins when the overhang grows too long. Nothing is forgotten, so a win of his is real."""

    def __init__(self, game: DuelGame, overhang: int, allowance: Allowance) -> None:
        super().__init__(game, Style(overhang, answers=None, copies=False), allowance)

    def overflow(self, control: Control, top: Tile) -> Sequence[Challenge]:
        return []


def _copies_a_letter(step: duels.Step) -> bool:
    return is_level(step.control) and is_between_letters(step.control) and step.hers == step.his


def common_start(first: Piece, second: Piece) -> int:
    return next(
        (n for n, (x, y) in enumerate(zip(first, second, strict=False)) if x != y),
        min(len(first), len(second)),
    )


def _pieces(step: Step) -> tuple[Piece, Piece]:
    """The two stacks after the step, from the top tile up."""
    (_, _, hers, his), write = step
    return (write[-1][0] + hers, write[-1][1] + his) if write else (hers, his)


def _distance(step: Step) -> int:
    """How far apart the two runs are after the step, as far as the top tile shows. At 0 they are one."""
    ((_, inner, _, _), write), (hers, his) = step, _pieces(step)
    start = common_start(hers, his)
    end = common_start(hers[start:][::-1], his[start:][::-1])
    apart = len(hers) + len(his) - 2 * (start + end)
    distance: int = (
        2 * apart + (hers[-1:] != his[-1:]) + 3 * (not is_level(inner)) + (not write or not write[-1][2])
    )
    return distance


def tiling(
    game: DuelGame, style: Style, rewritings: Sequence[Rewriting], allowance: Allowance, lemma: bool = False
) -> Tiling | None:
    tiled = _Narrowed(game, style, allowance, rewritings, lemma)
    strategy = tiled.strategy()
    return Tiling(tiled.overhang, tuple(rewritings), strategy) if isinstance(strategy, Defence) else None


def is_lost(game: DuelGame, overhang: int, allowance: Allowance) -> bool:
    """Whether he is seen to win the whole game."""
    with suppress(TooLargeError):
        return isinstance(_Generous(game, overhang, allowance).strategy(), Attack)
    return False


def differences(game: DuelGame, allowance: Allowance) -> set[tuple[int, Piece, Piece]]:
    """Breadth first, the tops of the two stacks where both runs are in one state between two letters."""
    tiled = _Narrowed(game, Style(3, answers=2), allowance)
    queue: list[tuple[Control, tuple[Tile, ...]]] = [(tiled.start, (tiled.bottom,))]
    seen = set(queue)
    found: set[tuple[int, Piece, Piece]] = set()
    with suppress(TooLargeError):
        for control, stack in queue:
            _, inner, hers, his = control
            if is_level(inner) and is_between_letters(inner):
                below = [tuple(x for tile in stack[-2:] for x in tile[:2][side]) for side in (0, 1)]
                found.add((inner[1], below[0] + hers, below[1] + his))
            for answers in tiled.challenges(control, stack[-1]):
                for after, write in (step for answer in answers for step in answer):
                    if (key := (after, (higher := stack[:-1] + write)[-3:])) not in seen:
                        seen.add(key)
                        queue.append((after, higher))
    return found
