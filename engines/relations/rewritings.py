"""Guess rules that shorten a stack, prove each in a game of its own, and then play on tiles with them."""

from collections.abc import Iterator, Sequence
from itertools import product

from hdpda.automata.components import components
from hdpda.automata.duels.duel import Challenge, Control, DuelGame
from hdpda.automata.duels.tiles import Rewriting
from hdpda.automata.errors import TooLargeError
from hdpda.certificates.relations.tiles import Tiling
from hdpda.engines.relations.finder import Finder
from hdpda.engines.relations.tiles import Allowance, Style, tiling

_MOST_CANDIDATES = 400
_SHARES = 3  # into which the effort for candidates is cut
_STYLE = Style(1)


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
        self._candidates = (
            []
            if game.has_memory
            else [c for c, _ in zip(_candidates(game), range(_MOST_CANDIDATES), strict=False)]
        )
        self._proved: list[Rewriting] = []
        self._tried = 0  # how many of them the whole game has been lost with

    def work(self, effort: float) -> Tiling | None:
        for length in (1, 2):
            self._prove(
                [rule for rule in self._candidates if len(rule.better + rule.worse) == length], effort / 2
            )
            if len(self._proved) > self._tried:
                if found := tiling(self.game, _STYLE, self._proved, Allowance(effort)):
                    return found
                self._tried = len(self._proved)
        if self._candidates:
            raise TooLargeError
        return None

    def _prove(self, candidates: list[Rewriting], effort: float) -> None:
        """A candidate that takes too long goes to the back of the queue."""
        share = effort / _SHARES
        for rule in candidates:
            allowance = Allowance(share)
            self._candidates.remove(rule)
            try:
                if not self._is_known(rule) and tiling(self._bare, _STYLE, [rule], allowance):
                    self._proved.append(rule)
            except TooLargeError:
                self._candidates.append(rule)
            if (effort := effort - share + allowance.left) <= 0:
                return

    def _is_known(self, rule: Rewriting) -> bool:
        """Whether it follows from rules for single symbols, or from itself for more states."""
        known = {(r.better, r.worse) for r in self._proved if set(rule.states) <= set(r.states)}
        follows = all(((x,), ()) in known for x in rule.better) and all(
            ((), (x,)) in known for x in rule.worse
        )
        return follows or rule[:2] in known


def _candidates(game: DuelGame) -> Iterator[Rewriting]:
    """One or two symbols against none, for each set of states that runs cannot leave. Large sets first."""
    automaton, live = game.automaton, game.options.live
    targets: dict[int, set[int]] = {state: set() for state in live}
    for rule in automaton.rules:
        if rule.source in live and rule.target in live:
            targets[rule.source].add(rule.target)
    reach: dict[int, frozenset[int]] = {}
    for component in components(sorted(live), lambda state: sorted(targets[state])):
        onward = (reach.get(target, ()) for state in component for target in targets[state])
        reach |= dict.fromkeys(component, frozenset(component).union(*onward))
    sighted = {tuple(sorted(q for q in states if not game.options.is_blind(q))) for states in reach.values()}
    for length in (1, 2):
        for states in sorted(sighted - {()}, key=lambda states: (-len(states), states)):
            rules = [rule for rule in automaton.rules if rule.source in states]
            symbols = sorted({x for rule in rules for x in (rule.top, *rule.push) if x >= 0})
            for piece in product(symbols, repeat=length):
                yield Rewriting(piece, (), states)
                yield Rewriting((), piece, states)
