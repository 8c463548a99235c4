"""Prove guessed rewritings, each in a game of its own, and then play on tiles with them."""

from dataclasses import replace

from hdpda.automata.duels.duel import DuelGame
from hdpda.automata.duels.rewritings import Rewriting, replaced
from hdpda.automata.errors import TooLargeError
from hdpda.certificates.duels.tiles import Tiling
from hdpda.engines.duels.finder import Finder
from hdpda.engines.duels.guesses import Witnesses, candidates
from hdpda.engines.duels.narrowed import Allowance, Style, tiling

_SHARES = 3  # into which the effort for candidates is cut
_STYLES = (Style(3, answers=2, glances=True, mirrors=True), Style(3))


class RewritingFinder(Finder):
    def __init__(self, game: DuelGame) -> None:
        super().__init__(game)
        self._candidates = [] if game.has_memory else candidates(game)
        self._words = Witnesses(game.automaton)
        self._lemmas: list[Tiling] = []
        self._rules: list[Rewriting] = []  # those proved, but for some that follow from the others
        self._failed: list[Rewriting] = []  # since the last rule was added
        self._styles: list[Style] = []  # those that the whole game has not been lost in with these rules

    def work(self, effort: float) -> Tiling | None:
        if self._prove(effort):
            self._styles = list(_STYLES)
        while self._styles:
            if found := tiling(self.game, self._styles[0], self._rules, Allowance(effort / 2)):
                return replace(found, lemmas=self._needed_for(found))
            del self._styles[0]
        if self._candidates:
            raise TooLargeError
        return None

    def _prove(self, effort: float) -> bool:
        """Whether a rule was added, which is free. A slow candidate waits behind one more of the others."""
        share, known, waiting = effort / _SHARES, len(self._lemmas), []
        while self._candidates and effort > 0:
            rule, allowance = self._candidates.pop(0), Allowance(share)
            try:
                is_plausible = not (_follows(rule, self._rules) or self._words.refute(rule, allowance))
                if is_plausible and self._is_proved(rule, allowance):
                    continue
            except TooLargeError:
                waiting.append(rule)
            effort -= share - max(0, allowance.left)
        self._candidates[1:1] = waiting
        return len(self._lemmas) > known

    def _is_proved(self, rule: Rewriting, allowance: Allowance) -> bool:
        style = Style(abs(len(rule.better) - len(rule.worse)), answers=4, copies=False, mirrors=True)
        lemma = tiling(self.game, style, [*self._rules, rule], allowance, lemma=True)
        if lemma is None:
            self._failed.append(rule)
            return False
        self._lemmas.append(lemma)
        self._rules = [*(old for old in self._rules if not _follows(old, [rule])), rule]
        self._candidates += self._failed
        self._failed = []
        return True

    def _needed_for(self, found: Tiling) -> tuple[Tiling, ...]:
        used, needed = set(found.rewritings), []
        for lemma in reversed(self._lemmas):
            if lemma.rewritings[-1] in used:
                used.update(lemma.rewritings)
                needed.append(lemma)
        return tuple(reversed(needed))


def _follows(rule: Rewriting, others: list[Rewriting]) -> bool:
    """Whether the others turn its longer side into the shorter."""
    usable = (r for r in others if set(rule.states) <= set(r.states) and r.strengthens == rule.strengthens)
    *steps, (start, goal) = (sorted(r[:2], key=len, reverse=True) for r in (*usable, rule))
    queue = [start]
    for piece in queue:
        queue += {after for old, new in steps for after in replaced(piece, old, new)}.difference(queue)
    return goal in queue
