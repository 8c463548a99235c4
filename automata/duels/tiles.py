"""A duel on one stack, so that the solver for pushdown games can take it.

A *tile* is a piece of her stack beside a piece of his, pushed at about the same time. The two stacks are the
tiles' two sides, and then a short *overhang* in the control. That suits runs whose stacks differ in a few
places, or hold the same in other codes. When the overhang grows too long, she lets one stack be forgotten,
and from then on he says what it holds. So her win here is a win in the duel.

*Rewritings* keep the overhang short. She may weaken her stack by them after any step. She may strengthen his
only once he has read a letter, since that replaces his run by another. Each is proved first, as a *lemma*:
he puts its two sides on any stack, and none applies until a letter has been read. So it is used only for
shorter words than it is proved for. It then holds further down too, since a run that pops what lies above is
still in one of its states, or blind.

Endless play is hers, so no step of hers outside a round of the duel may repeat for ever. Each shortens the
overhang or a stack.
"""

from collections.abc import Iterator, Sequence

from hdpda.automata.duels import duel as duels
from hdpda.automata.duels.duel import NO_LETTER, DuelGame, duel, is_between_letters, is_solo
from hdpda.automata.duels.rewritings import Piece, Rewriting, replaced
from hdpda.automata.games.rules import Challenge, Game, Step
from hdpda.automata.model import BOTTOM

FORGOTTEN = -2  # as a stack symbol: any stack. Like BOTTOM, it hides what the tiles below hold on its side

# A control is (phase, the duel's control, her overhang, his overhang). Certificates store these numbers.
PLAY, FIRST = 0, 1  # rounds of the duel; FIRST in a lemma, until a letter has been read
REWRITE = 2  # she may apply rewritings
BELOW = 3  # in a lemma, he builds the stack below the rewriting

Tile = tuple[Piece, Piece, int]  # hers, his, and whether the two stacks are equal below it
Control = tuple[int, duels.Control, Piece, Piece]

GROUND: Tile = ((BOTTOM,), (BOTTOM,), 1)


def solo_position(control: duels.Control, top: int) -> tuple[Control, Tile]:
    """In solo rounds each symbol has a tile of its own."""
    return (PLAY, control, (), ()), ((top,), (top,), 1)


class TileGame(Game):
    bottom = GROUND

    def __init__(
        self, game: DuelGame, overhang: int, rewritings: Sequence[Rewriting] = (), *, lemma: bool = False
    ) -> None:
        """A lemma is about the last rewriting, and has no solo rounds."""
        if overhang < 2 or game.has_memory:
            raise ValueError("tiles need an overhang of at least 2, and a game without memory")
        self.game = game.modulo(rewritings)
        self.start = (BELOW, (), (), ()) if lemma else solo_position(game.start, BOTTOM)[0]
        self.overhang = overhang
        self.rewritings = rewritings

    def challenges(self, control: Control, top: Tile) -> Sequence[Challenge]:
        phase, inner, her_overhang, his_overhang = control
        hers, his = top[0] + her_overhang, top[1] + his_overhang
        if self.catches_up(control, top):
            return []
        if phase == REWRITE:
            rewritten = [
                (self._placed(phase, inner, top, *pair),) for pair in self._rewritten(inner, hers, his)
            ]
            return [[*rewritten, (((PLAY, *control[1:]), (top,)),)]]
        if her_overhang and his_overhang:
            return [[(_laid(control, top),)]]
        if len(her_overhang + his_overhang) > self.overhang:
            return self.overflow(control, top)
        if phase == BELOW:
            return [[list(self._building(top, hers, his))]]
        if FORGOTTEN in (hers[-1], his[-1]):
            symbols = range(BOTTOM, len(self.game.automaton.symbols))
            shown = (((*hers, x), his) if hers[-1] == FORGOTTEN else (hers, (*his, x)) for x in symbols)
            return [[[self._placed(phase, inner, top, *pair) for pair in shown]]]
        return [
            [(self._after(phase, step, top, hers[:-1], his[:-1]),) for step in challenge]
            for challenge in self.round(inner, hers[-1], his[-1])
        ]

    def catches_up(self, control: Control, top: Tile) -> bool:
        """Whether she is in his configuration, or a few ε-moves take her there. She has then won."""
        phase, inner, hers, his = control
        if not top[2] or phase == BELOW or is_solo(inner) or inner[2] != inner[4]:
            return False
        hers, his = top[0] + hers, top[1] + his
        return FORGOTTEN not in hers and (inner[3], his) in self.game.options.within(inner[1], hers)

    def round(self, inner: duels.Control, her_top: int, his_top: int) -> Sequence[duels.Challenge]:
        return self.game.challenges(inner, her_top, his_top)

    def overflow(self, control: Control, top: Tile) -> Sequence[Challenge]:
        """She picks the stack of which only the top is remembered."""
        phase, inner, her_overhang, his_overhang = control
        her_top, his_top = (top[0] + her_overhang)[-1], (top[1] + his_overhang)[-1]
        choices = [
            (her_overhang, _visible((FORGOTTEN, his_top))),
            (_visible((FORGOTTEN, her_top)), his_overhang),
        ]
        return [[(((phase, inner, *overhangs), (top,)),) for overhangs in choices]]

    def _after(self, phase: int, step: duels.Step, top: Tile, hers: Piece, his: Piece) -> Step:
        hers, his = hers + step.hers, his + step.his
        she_is_blind, he_is_blind = self.game.blind(step.control)
        if she_is_blind:
            hers = _emptied(top[0], len(his) > len(top[1]) and not he_is_blind)
        if he_is_blind:
            his = _emptied(top[1], len(hers) > len(top[0]) and not she_is_blind)
        if self.rewritings and not is_solo(step.control):
            phase = REWRITE if phase == PLAY or is_between_letters(step.control) else FIRST
        return self._placed(phase, step.control, top, hers, his)

    def _placed(self, phase: int, inner: duels.Control, top: Tile, hers: Piece, his: Piece) -> Step:
        """The step that puts these pieces in the place of the top tile and the overhangs."""
        if not hers or not his:
            return (phase, inner, _visible(hers), _visible(his)), ()
        left, right = len(top[0]), len(top[1])
        one_sided = not (hers[left:] and his[right:])
        if (
            one_sided
            and hers[-1] == his[-1]
            and min(hers + his) >= 0
            and len(hers + his) <= self.overhang + 2
        ):
            left, right = len(hers), len(his)  # so that the tiles above are in line
        kept = hers[:left], his[:right], top[2]
        return (phase, inner, _visible(hers[left:]), _visible(his[right:])), (kept,)

    def _rewritten(self, inner: duels.Control, hers: Piece, his: Piece) -> Iterator[tuple[Piece, Piece]]:
        for better, worse, states in self.rewritings:
            if len(worse) < len(better) and inner[1] in states:
                yield from ((piece, his) for piece in replaced(hers, better, worse))
            if len(better) < len(worse) and inner[3] in states and is_between_letters(inner):
                yield from ((hers, piece) for piece in replaced(his, worse, better))

    def _building(self, top: Tile, hers: Piece, his: Piece) -> Iterator[Step]:
        better, worse, states = self.rewritings[-1]
        for state in states:
            yield self._placed(
                FIRST, duel(state, False, state, False, NO_LETTER), top, hers + better, his + worse
            )
        for symbol in range(len(self.game.automaton.symbols)):
            yield self._placed(BELOW, (), top, (*hers, symbol), (*his, symbol))


def _laid(control: Control, top: Tile) -> Step:
    """Make a tile of the two overhangs, or of their first symbols."""
    phase, inner, hers, his = control
    tile, rests = (hers[:1], his[:1]), (hers[1:], his[1:])
    if hers[0] < 0 <= his[0] and his[1:]:  # what hides the tiles below can be repeated
        rests = hers, his[1:]
    elif his[0] < 0 <= hers[0] and hers[1:]:
        rests = hers[1:], his
    elif hers[0] != his[0] and min(hers[0], his[0]) >= 0:
        tile, rests = (hers, his), ((), ())
    equal = top[2] and top[0] == top[1] and FORGOTTEN not in top[0]
    return (phase, inner, *rests), (top, (*tile, int(equal)))


def _visible(piece: Piece) -> Piece:
    for index in range(len(piece) - 1, 0, -1):
        if piece[index] < 0:
            return piece[index:]
    return piece


def _emptied(side: Piece, needs_a_tile: bool) -> Piece:
    """An empty stack on one side. It overhangs if the other side does, so that the two make a tile."""
    return side if side[-1] == BOTTOM and not needs_a_tile else (*side, BOTTOM)
