"""Without ε-moves, the state and the top k cells decide which words of k letters are accepted.

    ("due", q, w, u)      after some prefix p with pu in the language, the resolver is in q with w on top
    ("barred", q, w, u)   after some prefix p with pu outside it, some run is in q with w on top

The two exclude each other. The other clauses imply as much, but only once the runs have gone on for k more
steps, and for each pair of positions anew.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import product

from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.model import BOTTOM, Word
from hdpda.encoder.minimize.runs import Runs
from hdpda.encoder.minimize.space import Space

_CLAUSES = 3_000  # for one position, at most
_DEEPEST = 6


class Windows:
    """`words` are those to look at, shortest first. As many are kept as are cheap."""

    def __init__(self, space: Space, runs: Runs, words: Iterable[Word]) -> None:
        self._space, self._runs = space, runs
        self._contents = cache(self._contents_of)
        self._both = cache(self._implying_both)
        self.words: list[Word] = []
        clauses = 0
        for word in words:
            clauses += len(space.states) * len(self._contents(len(word)))
            if clauses > _CLAUSES or len(word) > _DEEPEST:
                break
            self.words.append(word)

    def position_accepts(self, index: int, word: Word, accepted: bool) -> None:
        formula, runs = self._space.formula, self._runs
        position = runs.positions[index]
        for cells in self._contents(len(word)):
            if len(cells) - (cells[-1] == BOTTOM) <= position.depth:
                below = [-runs.cell(index, under)[cell] for under, cell in enumerate(cells) if under]
                for state in self._space.states:
                    formula.add(
                        -position.mode[state, cells[0]], *below, self._label(state, cells, word, accepted)
                    )

    def word_goes_on(self, word: Word, letter: int, rest: Word) -> None:
        """For a shorter `rest`, where the language has pu exactly if it has p, the letter, and the rest."""
        space, formula = self._space, self._space.formula
        for state, cells in product(space.states, self._contents(len(word))):
            barred, options = self._label(state, cells, word, False), []
            for rule in space.rules_from(state, cells[0], letter):
                after = (*reversed(rule.write), *cells[1:])[: len(rest)]
                formula.add(-barred, -space.rule[rule], self._label(rule.target, after, rest, False))
                options.append(self._both(space.rule[rule], self._label(rule.target, after, rest, True)))
            formula.add(-self._label(state, cells, word, True), *options)

    def _label(self, state: int, cells: Word, word: Word, due: bool) -> int:
        formula = self._space.formula
        if not word:
            return self._space.final[state] if due else -self._space.final[state]
        if ("due", state, cells, word) not in formula.numbers:
            formula.add(-formula.var("due", state, cells, word), -formula.var("barred", state, cells, word))
        return formula.var("due" if due else "barred", state, cells, word)

    def _implying_both(self, first: int, second: int) -> int:
        both = self._space.formula.fresh()
        self._space.formula.add(-both, first)
        self._space.formula.add(-both, second)
        return both

    def _contents_of(self, depth: int) -> list[Word]:
        """Top first. They end at the bottom, or else fill the window."""
        symbols = self._space.symbols
        low = [(*cells, BOTTOM) for height in range(depth) for cells in product(symbols, repeat=height)]
        return [*low, *product(symbols, repeat=depth)]


def continuations(language: Dfa, words: Sequence[Word]) -> Iterator[tuple[Word, int, Word]]:
    """The arguments of `word_goes_on` among these words."""

    def accepting(word: Word) -> list[bool]:
        return [language.after(word, state) in language.final for state in range(len(language.step))]

    for word, letter, rest in product(words, range(len(language.letters)), [(), *words]):
        if len(rest) < len(word) and accepting(word) == accepting((letter, *rest)):
            yield word, letter, rest


def telling_words(language: Dfa) -> Iterator[Word]:
    """Shortest first, each word that splits the states in a new way, until all states are told apart."""
    states = range(len(language.step))
    seen = {language.final, frozenset[int](), frozenset(states)}
    block = [int(state in language.final) for state in states]
    level: list[tuple[Word, frozenset[int]]] = [((), language.final)]
    while level and len(set(block)) < len(states):
        shorter, level = level, []
        for letter, (word, accepting) in product(range(len(language.letters)), shorter):
            before = frozenset(state for state in states if language.step[state][letter] in accepting)
            if before not in seen:
                seen.add(before)
                level.append(((letter, *word), before))
                block = [2 * block[state] + (state in before) for state in states]
                yield level[-1][0]
