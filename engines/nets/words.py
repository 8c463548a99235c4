"""From his win in the one-token game on a net, a few words that no resolver serves together.

His strategy has a play against each resolver, and there may be exponentially many. So he only plays against
one that serves the words so far. That gives a new word, until no such resolver is left.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from math import inf

from hdpda.automata.model import Word
from hdpda.engines.nets.frontiers import STUCK, Frontiers, Net

Configuration = tuple[int, int]  # a state and a count


class _Tree:
    """Words from one prefix on, and for each state the least count with which she serves them."""

    def __init__(self, net: Net) -> None:
        self.children: dict[int, _Tree] = {}
        self.least = [0.0] * len(net.automaton.states)

    def add(self, net: Net, word: Word) -> None:
        path = [self]
        for letter in word:
            path.append(path[-1].children.setdefault(letter, _Tree(net)))
        path[-1].least = [n if q in net.automaton.final else inf for q, n in enumerate(path[-1].least)]
        for node, letter in reversed(list(zip(path, word, strict=False))):
            after = node.children[letter].least
            for state, least in enumerate(node.least):
                steps = net.steps.get((state, letter), ())
                needed = min((max(s.needs, after[s.target] - s.effect) for s in steps), default=inf)
                node.least[state] = max(least, needed)

    def serving(self, options: Sequence[Configuration]) -> list[Configuration]:
        return [(state, count) for state, count in options if count >= self.least[state]]


class _Attack:
    def __init__(self, net: Net, history: Sequence[Frontiers]) -> None:
        self._net, self._history = net, history

    def play(self, tree: _Tree, starts: list[Configuration]) -> Word:
        """She takes the option that holds out longest, among those that serve the tree."""
        net, word = self._net, []
        node: _Tree | None = tree
        hers, his = self._round(starts, [(state, 0) for state in net.automaton.initial])
        while left := self._rounds_left(hers, his):
            letter = next(a for a in range(len(net.automaton.letters)) if self._wins(hers, his, a, left))
            node = node and node.children.get(letter)
            options = net.options(*hers, letter)
            hers, his = self._round(node.serving(options) if node else options, net.options(*his, letter))
            word.append(letter)
        return tuple(word)

    def _wins(self, hers: Configuration, his: Configuration, letter: int, left: int) -> bool:
        moves = self._net.options(*his, letter)
        return bool(moves) and self._rounds_left(*self._round(self._net.options(*hers, letter), moves)) < left

    def _round(
        self, hers: list[Configuration], his: list[Configuration]
    ) -> tuple[Configuration, Configuration]:
        replies = (
            min(((option, move) for move in his), key=lambda pair: self._rounds_left(*pair))
            for option in hers or [(STUCK, 0)]
        )
        return max(replies, key=lambda pair: self._rounds_left(*pair))

    def _rounds_left(self, hers: Configuration, his: Configuration) -> int:
        """Until he has won. More than the history has, if it does not show a win."""
        place = hers[0], his[0], min(his[1], self._history[0].shape[2] - 1)
        return bisect_right(self._history, float(hers[1]), key=lambda frontiers: float(frontiers[place]))


def refuting_words(net: Net, history: Sequence[Frontiers]) -> Iterator[Word]:
    """The history has the frontiers after each round, and in the last she has no start."""
    tree, attack = _Tree(net), _Attack(net, history)
    while starts := tree.serving([(state, 0) for state in net.automaton.initial]):
        word = attack.play(tree, starts)
        tree.add(net, word)
        yield word
