"""Guess rules that shorten a stack, prove each in a game of its own, and then play on tiles with them.

The guesses are the places in which the two stacks differ in a brief look at the game, shortest first.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations, product

from hdpda.automata.duels.duel import DuelGame
from hdpda.automata.duels.options import Options
from hdpda.automata.duels.rewritings import Piece, Rewriting, replaced
from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import BOTTOM, EPSILON, Automaton
from hdpda.automata.runs.membership import accepting_run
from hdpda.automata.runs.ropes import EMPTY, items, leaf, length
from hdpda.automata.runs.summaries import reachable_modes, summaries_towards
from hdpda.certificates.duels.tiles import Tiling
from hdpda.engines.duels.finder import Finder
from hdpda.engines.duels.narrowed import Allowance, Style, common_start, differences, tiling

_MOST_CANDIDATES = 400
_SHARES = 3  # into which the effort for candidates is cut
_LOOK, _PER_LETTER = 6_000, 2  # effort
_LONGEST_WITNESS, _FIRST_OPTIONS = 40, 6
_FOR_A_RULE = Style(1, answers=4, copies=False)
_STYLES = (Style(2, answers=2, glances=True), Style(3))


class RewritingFinder(Finder):
    def __init__(self, game: DuelGame) -> None:
        super().__init__(game)
        self._candidates = [] if game.has_memory else _candidates(game)
        self._words = _Witnesses(game.automaton)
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
        """Alone, since she then has fewer answers, and else with the rules so far."""
        for given in ([], self._rules)[: 1 + bool(self._rules)]:
            if lemma := tiling(self.game, _FOR_A_RULE, [*given, rule], allowance, lemma=True):
                self._lemmas.append(lemma)
                self._rules = [*(old for old in self._rules if not _follows(old, [rule])), rule]
                self._candidates += self._failed
                self._failed = []
                return True
        self._failed.append(rule)
        return False

    def _needed_for(self, found: Tiling) -> tuple[Tiling, ...]:
        used, needed = set(found.rewritings), []
        for lemma in reversed(self._lemmas):
            if lemma.rewritings[-1] in used:
                used.update(lemma.rewritings)
                needed.append(lemma)
        return tuple(reversed(needed))


class _Witnesses:
    """Most guesses are wrong, and a short word shows that far sooner than a game."""

    def __init__(self, automaton: Automaton) -> None:
        self._automaton = automaton
        self._words = summaries_towards(automaton, lambda a, *_: EMPTY if a == EPSILON else leaf(a))

    def refute(self, rule: Rewriting, allowance: Allowance) -> bool:
        """For each first letter, it tries a shortest word, with at most one more symbol on the stack."""
        automaton, (better, worse, states) = self._automaton, rule
        single = [(symbol,) for symbol in range(len(automaton.symbols))]
        contexts = [((), ()), *((x, ()) for x in single), *(((), x) for x in single)]
        for (below, above), state in product(contexts, states):
            for letter in (None, *range(len(automaton.letters))):
                allowance.spend(1)
                word = self._words.shortest([(state, letter)], (BOTTOM, *below, *worse, *above))
                if word is not None and length(word) <= _LONGEST_WITNESS:
                    allowance.spend(_PER_LETTER * (1 + length(word)))
                    stack = (BOTTOM, *below, *better, *above)
                    if accepting_run(automaton, tuple(items(word)), [state], stack) is None:
                        return True
        return False


def _follows(rule: Rewriting, others: list[Rewriting]) -> bool:
    """Whether the others turn its longer side into the shorter."""
    usable = (r for r in others if set(rule.states) <= set(r.states) and r.strengthens == rule.strengthens)
    *steps, (start, goal) = (sorted(r[:2], key=len, reverse=True) for r in (*usable, rule))
    queue = [start]
    for piece in queue:
        queue += {after for old, new in steps for after in replaced(piece, old, new)}.difference(queue)
    return goal in queue


def _candidates(game: DuelGame) -> list[Rewriting]:
    """Each is for the states that runs reach from where it was seen, or from where its symbols are read."""
    options, automaton = game.options, game.automaton
    found: set[Rewriting] = set()
    for state, hers, his in (*differences(game, Allowance(_LOOK)), *_turns_of_loops(options)):
        states = options.sighted_from(state)
        found.update(Rewriting(better, worse, states) for better, worse in _holes(hers, his))
    for rule in automaton.rules:
        if rule.pop and not rule.push and rule.top >= 0:
            found.add(Rewriting((rule.top,), (), options.sighted_from(rule.source)))
    useful = (rule for rule in found if rule.states and len(rule.better) != len(rule.worse))
    return sorted(useful, key=lambda r: (len(r.better + r.worse), -len(r.states), r))[:_MOST_CANDIDATES]


def _turns_of_loops(options: Options) -> Iterator[tuple[int, Piece, Piece]]:
    """Where ε-moves can push without end, what the first few options write."""
    for state, top in reachable_modes(options.automaton) if options.automaton.has_epsilon else ():
        for menu in (options.menu(state, top, letter) for letter in options.letters(state, top)):
            for hers, his in () if menu.complete else permutations(menu.options[:_FIRST_OPTIONS], 2):
                if hers.reads and hers[:2] == his[:2]:
                    yield hers.target, hers.write, his.write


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
