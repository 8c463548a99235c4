"""The grammar whose derivations are an automaton's accepting runs, one for one.

The nonterminal (state, symbols, end) derives the runs from `state` that pop exactly `symbols` and arrive in
`end`. With GOAL as the end, they stop in a final state before all of `symbols` are popped.
"""

from collections.abc import Iterator
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count, product
from typing import Any, NamedTuple

from hdpda.automata.builder import Table
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Move, Word
from hdpda.automata.runs.long_runs import NO_RULE, RunStep, fold, starting_in
from hdpda.automata.runs.ropes import EMPTY, Rope, join, leaf
from hdpda.automata.runs.summaries import GOAL, word_summaries

START = 0  # the number of the start symbol, whose key is None

Stretch = tuple[int, tuple[int, ...], Any]  # the key of any other nonterminal; that of a letter is the letter


class Production(NamedTuple):
    step: RunStep | None  # the move that it makes first
    parts: tuple[int, ...]  # at most two letters or nonterminals, by number


class RunGrammar:
    """Only what occurs in an accepting run on some word of at most `longest` letters."""

    def __init__(self, automaton: Automaton, longest: int) -> None:
        self._automaton = automaton
        self._summaries = word_summaries(automaton)
        self._known_ends: dict[tuple[int, tuple[int, ...]], dict[Any, int]] = {}
        self.number = Table([None])
        self.productions: dict[int, list[Production]] = {}
        agenda = [(0, START)]  # with the fewest letters that a word has around the nonterminal
        while agenda:
            around, head = heappop(agenda)
            if head not in self.productions:
                self.productions[head] = []
                for step, keys in self._bodies(self.number.keys[head]):
                    lengths = [self._shortest(key) for key in keys]
                    if (total := around + sum(lengths)) <= longest:
                        parts = tuple(map(self.number, keys))
                        self.productions[head].append(Production(step, parts))
                        for part, length in zip(parts, lengths, strict=True):
                            heappush(agenda, (total - length, part))

    def letters(self) -> dict[int, int]:
        """The letter for each number that stands for one."""
        return {number: key for number, key in enumerate(self.number.keys) if isinstance(key, int)}

    def _bodies(
        self, key: Stretch | int | None
    ) -> Iterator[tuple[RunStep | None, tuple[Stretch | int, ...]]]:
        if key is None:
            for state in self._automaton.initial:
                if GOAL in self._ends(state, (BOTTOM,)):
                    yield starting_in(state), ((state, (BOTTOM,), GOAL),)
        elif not isinstance(key, int):
            yield from self._first_moves(*key) if len(key[1]) == 1 else self._splits(*key)

    def _first_moves(
        self, state: int, symbols: tuple[int, ...], end: Any
    ) -> Iterator[tuple[RunStep | None, tuple[Stretch | int, ...]]]:
        if end is GOAL and state in self._automaton.final:
            yield None, ()
        for letter, moves in self._automaton.moves(state, symbols[0]).items():
            read = () if letter == EPSILON else (letter,)
            for move in moves:
                if end in self._ends(move.target, move.write):
                    yield (letter, move), (*read, (move.target, move.write, end)) if move.write else read

    def _splits(
        self, state: int, symbols: tuple[int, ...], end: Any
    ) -> Iterator[tuple[None, tuple[Stretch, ...]]]:
        """At the moment when the top is popped, if it ever is."""
        below, top = symbols[:-1], symbols[-1:]
        for middle in self._ends(state, top):
            if middle is GOAL:
                if end is GOAL:
                    yield None, ((state, top, GOAL),)
            elif end in self._ends(middle, below):
                yield None, ((state, top, middle), (middle, below, end))

    def _shortest(self, key: Stretch | int) -> int:
        return 1 if isinstance(key, int) else self._ends(key[0], key[1])[key[2]]

    def _ends(self, state: int, symbols: tuple[int, ...]) -> dict[Any, int]:
        """The ends for which (state, symbols, end) derives a word, with the length of a shortest."""
        ends = self._known_ends.get((state, symbols))
        if ends is None:
            ends = {state: 0}
            for top in reversed(symbols):
                below = {GOAL: ends.pop(GOAL)} if GOAL in ends else {}
                for middle, before in ends.items():
                    for end, path in self._summaries.of(middle, top).items():
                        below[end] = min(before + path[0], below.get(end, before + path[0]))
                ends = below
            self._known_ends[state, symbols] = ends
        return ends


def two_derivations(grammar: RunGrammar, *, reading: bool) -> dict[int, list[Rope]]:
    """For each nonterminal its two shortest runs, or as many as it has; unless `reading`, only ε-runs."""
    runs: dict[int, list[Rope]] = {head: [] for head in grammar.productions}
    uses: dict[int, list[tuple[int, Production]]] = {head: [] for head in grammar.productions}
    agenda: list[tuple[int, int, int, Rope]] = []
    ticket = count()

    def derive(head: int, step: RunStep | None, rests: tuple[Rope, ...]) -> None:
        run = EMPTY if step is None else leaf(step)
        for rest in rests:
            run = join(run, rest)
        heappush(agenda, (run[0], next(ticket), head, run))

    for letter in grammar.letters() if reading else ():
        derive(letter, None, ())
    for head, productions in grammar.productions.items():
        for production in productions:
            if not production.parts:
                derive(head, production.step, ())
            for part in set(production.parts):
                uses[part].append((head, production))
    while agenda:
        _, _, settled, run = heappop(agenda)
        if len(runs[settled]) < 2:
            newest = (settled, len(runs[settled]))
            runs[settled].append(run)
            for head, (step, parts) in uses[settled]:
                for picks in product(*(range(len(runs[part])) for part in parts)):
                    chosen = list(zip(parts, picks, strict=True))
                    if newest in chosen:
                        derive(head, step, tuple(runs[part][pick] for part, pick in chosen))
    return runs


def two_runs(automaton: Automaton, word: Word) -> list[Rope]:
    """The two shortest accepting runs on the word, or as many as there are, as in `long_runs`."""
    width = len(automaton.states)  # a state of the product with the word is position * width + state
    by_letter: dict[int, list[int]] = {}
    for index, rule in enumerate(automaton.rules):
        by_letter.setdefault(rule.letter, []).append(index)
    rules, origins = [], []
    for position in range(len(word) + 1):
        for letter in (EPSILON, *word[position : position + 1]):
            before, after = position * width, (position + (letter != EPSILON)) * width
            for index in by_letter.get(letter, ()):
                rule = automaton.rules[index]
                rules.append(rule._replace(source=before + rule.source, target=after + rule.target))
                origins.append(index)
    final = frozenset(len(word) * width + state for state in automaton.final)
    along = replace(automaton, states=automaton.states * (len(word) + 1), final=final, rules=tuple(rules))

    def original(step: RunStep) -> Rope:
        letter, (target, write, rule) = step
        return leaf((letter, Move(target % width, write, rule if rule == NO_RULE else origins[rule])))

    runs = two_derivations(RunGrammar(along, len(word)), reading=True)[START]
    return [fold(run, original, join) for run in runs]
