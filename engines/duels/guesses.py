"""Guess rewritings, from the places in which two stacks of a duel differ, and weed out the wrong ones."""

from collections.abc import Iterator
from itertools import islice, permutations, product

from hdpda.automata.duels.duel import DuelGame
from hdpda.automata.duels.options import Options
from hdpda.automata.duels.rewritings import Piece, Rewriting
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Rule
from hdpda.automata.runs.membership import accepting_run
from hdpda.automata.runs.ropes import EMPTY, items, leaf, length
from hdpda.automata.runs.summaries import reachable_modes, summaries_towards
from hdpda.engines.duels.narrowed import Allowance, common_start, differences

_MOST_CANDIDATES = 400
_LOOK, _PER_LETTER = 6_000, 2  # effort
_LONGEST_WITNESS, _FIRST_OPTIONS, _LONGEST_REDUCTION = 40, 6, 6


class Witnesses:
    """Most guesses are wrong, and a short word shows that far sooner than a game."""

    def __init__(self, automaton: Automaton) -> None:
        self._automaton = automaton
        self._words = summaries_towards(automaton, lambda a, *_: EMPTY if a == EPSILON else leaf(a))

    def refute(self, rule: Rewriting, allowance: Allowance) -> bool:
        """For each first letter, it tries a shortest word, with at most one more symbol below."""
        automaton, (better, worse, states) = self._automaton, rule
        for below, state in product([(), *zip(range(len(automaton.symbols)))], states):
            for letter in (None, *range(len(automaton.letters))):
                allowance.spend(1)
                word = self._words.shortest([(state, letter)], (BOTTOM, *below, *worse))
                if word is not None and length(word) <= _LONGEST_WITNESS:
                    allowance.spend(_PER_LETTER * (1 + length(word)))
                    stack = (BOTTOM, *below, *better)
                    if accepting_run(automaton, tuple(items(word)), [state], stack) is None:
                        return True
        return False


def candidates(game: DuelGame) -> list[Rewriting]:
    """Shortest first. Each is for the states that runs reach from where it was seen."""
    options, automaton = game.options, game.automaton
    found: set[Rewriting] = set()
    seen = *differences(game, Allowance(_LOOK)), *_turns_of_loops(options), *_reductions(automaton)
    for state, hers, his in seen:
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


def _reductions(automaton: Automaton) -> Iterator[tuple[int, Piece, Piece]]:
    """Where ε-moves that pop come back to a mode, a stack with one more turn beside one without."""
    silent: dict[int, list[Rule]] = {}
    for rule in automaton.rules:
        if rule.letter == EPSILON and rule.top >= 0:
            silent.setdefault(rule.source, []).append(rule)
    for state in silent:
        paths: list[tuple[int, Piece]] = [(state, ())]
        turns: dict[int, list[Piece]] = {}  # by the top, what a turn takes from below it
        for source, popped in islice(paths, _MOST_CANDIDATES):
            for rule in silent.get(source, ()) if len(popped) < _LONGEST_REDUCTION else ():
                write = (rule.top,) * (not rule.pop) + rule.push
                if not write:
                    paths.append((rule.target, (rule.top, *popped)))
                elif (rule.target, write) == (state, popped[-1:]):
                    turns.setdefault(popped[-1], []).append((rule.top, *popped[:-1]))
        for top, pieces in turns.items():
            for piece, above in product(pieces, {top, *(piece[0] for piece in pieces)}):
                yield from ((state, (*piece, above), (above,)), (state, (above,), (*piece, above)))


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
