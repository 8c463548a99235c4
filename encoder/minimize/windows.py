"""Without ε-moves, the state and the top k cells decide which words of k letters are accepted.

    ("sees", q, w, u)   in state q with the cells w on top, the automaton accepts u

After a prefix p, the resolver's configuration accepts u exactly if pu is in the language. The other clauses
imply as much, but only once the runs have gone on for k more steps, and for each pair of positions anew.
"""

from collections.abc import Iterable, Iterator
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
                    sees = formula.var("sees", state, cells, word)
                    formula.add(-position.mode[state, cells[0]], *below, sees if accepted else -sees)

    def _contents_of(self, depth: int) -> list[Word]:
        """Top first. They end at the bottom, or else fill the window."""
        symbols = self._space.symbols
        low = [(*cells, BOTTOM) for height in range(depth) for cells in product(symbols, repeat=height)]
        return [*low, *product(symbols, repeat=depth)]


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
