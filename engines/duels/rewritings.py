"""Guess rules that shorten a stack, prove each in a game of its own, and then play on tiles with them.

The guesses are the places in which the two stacks differ in a brief look at the game, shortest first.
"""

from collections.abc import Iterator, Sequence

from hdpda.automata.duels.duel import Challenge, Control, DuelGame
from hdpda.automata.duels.tiles import Piece, Rewriting, replaced
from hdpda.automata.errors import TooLargeError
from hdpda.certificates.duels.tiles import Tiling
from hdpda.engines.duels.finder import Finder
from hdpda.engines.duels.narrowed import Allowance, Style, common_start, differences, tiling

_MOST_CANDIDATES = 400
_SHARES = 3  # into which the effort for candidates is cut
_LOOK = 6_000  # effort
_FOR_A_RULE = Style(1, answers=4, copies=False)
_STYLES = (Style(2, answers=2, glances=True), Style(3))


class _Bare(DuelGame):
    """A game without rounds, in which only the rewritings can be challenged."""

    def solo_round(self, control: Control, top: int, second_top: int) -> Sequence[Challenge]:
        return []

    def solo_text(self, control: Control) -> str:
        return "at the start"


class RewritingFinder(Finder):
    def __init__(self, game: DuelGame) -> None:
        super().__init__(game)
        self._bare = _Bare(game.options)
        self._candidates = [] if game.has_memory else _candidates(game)
        self._proved: list[Rewriting] = []
        self._styles: list[Style] = []  # those that the whole game has not been lost in with these rules

    def work(self, effort: float) -> Tiling | None:
        if self._prove(effort):
            self._styles = list(_STYLES)
        while self._styles:
            if found := tiling(self.game, self._styles[0], self._proved, Allowance(effort)):
                return found
            del self._styles[0]
        if self._candidates:
            raise TooLargeError
        return None

    def _prove(self, effort: float) -> bool:
        """Whether a rule was added. A candidate that takes too long waits behind one more of the others."""
        share, known, waiting = effort / _SHARES, len(self._proved), []
        while self._candidates and effort > 0:
            rule, allowance = self._candidates.pop(0), Allowance(share)
            try:
                if not self._is_known(rule) and tiling(self._bare, _FOR_A_RULE, [rule], allowance):
                    self._proved.append(rule)
            except TooLargeError:
                waiting.append(rule)
            effort -= share - max(0, allowance.left)
        self._candidates[1:1] = waiting
        return len(self._proved) > known

    def _is_known(self, rule: Rewriting) -> bool:
        """Whether the rules so far turn its longer side into the shorter."""
        weakens = len(rule.better) > len(rule.worse)
        usable = [r for r in self._proved if set(rule.states) <= set(r.states)]
        steps = [
            (r[:2] if weakens else r[1::-1]) for r in usable if (len(r.better) > len(r.worse)) == weakens
        ]
        start, goal = rule[:2] if weakens else rule[1::-1]
        queue = [start]
        for piece in queue:
            queue += {after for old, new in steps for after in replaced(piece, old, new)}.difference(queue)
        return goal in queue


def _candidates(game: DuelGame) -> list[Rewriting]:
    """Each is for the states that runs reach from where it was seen, or from where its symbols are read."""
    options, automaton = game.options, game.automaton
    found: set[Rewriting] = set()
    for state, hers, his in differences(game, Allowance(_LOOK)):
        states = options.sighted_from(state)
        found.update(Rewriting(better, worse, states) for better, worse in _holes(hers, his))
    for rule in automaton.rules:
        if rule.pop and not rule.push and rule.top >= 0:
            found.add(Rewriting((rule.top,), (), options.sighted_from(rule.source)))
    useful = (rule for rule in found if rule.states and len(rule.better) != len(rule.worse))
    return sorted(useful, key=lambda r: (len(r.better + r.worse), -len(r.states), r))[:_MOST_CANDIDATES]


def _holes(hers: Piece, his: Piece) -> Iterator[tuple[Piece, Piece]]:
    """Where the pieces differ: bare, with a symbol of context, and symbol by symbol if one side is empty."""
    start = common_start(hers, his)
    end = common_start(hers[start:][::-1], his[start:][::-1])
    for below, above in ((0, 0), (1, 0), (0, 1)):
        if below <= start and above <= end:
            better, worse = (piece[start - below : len(piece) - end + above] for piece in (hers, his))
            if min(better + worse, default=-1) >= 0:
                yield better, worse
                if not better or not worse:
                    yield from (((x,), ()) if better else ((), (x,)) for x in better + worse)
