"""Which challenges, or which words, does a refutation of `BoundedResolver` need?

    ("asked", node, r, letter)  the challenger may play this letter here; letter -1 ends the word
    ("word", i)                 word i is in the set

Each clause of the refuted formula is guarded by its challenge, so an unsatisfiable core names challenges.
"""

from collections.abc import Iterable, Iterator

from hdpda.automata.model import Word
from hdpda.encoder.bounded_resolver import STOP, BoundedResolver, Challenge
from hdpda.encoder.cnf import Cnf


class Blame:
    def __init__(self, refuted: BoundedResolver, depth: int) -> None:
        self.formula = Cnf()
        self.asked: dict[int, Challenge] = {}
        self._tree = refuted.tree
        self._depth = depth
        root = refuted.serves(depth)
        self.formula.add(self.formula.var(root))
        pending, seen = [root], {root}
        for variable in pending:
            for challenge, answers in refuted.demands.get(variable, ()):
                guard = () if challenge is None else (-self._asked(challenge),)
                self.formula.add(*guard, -self.formula.var(variable), *map(self.formula.var, answers))
                pending += [answer for answer in answers if answer not in seen]
                seen.update(answers)

    def _asked(self, challenge: Challenge) -> int:
        variable = self.formula.var("asked", *challenge)
        self.asked[variable] = challenge
        return variable

    def word_asks_its_letters(self, index: int, word: Word) -> int:
        variable, node = self.formula.var("word", index), 0
        for position, letter in enumerate((*word, STOP)):
            self.formula.add(-variable, self._asked(Challenge(node, self._depth - position, letter)))
            node = self._tree.children(node).get(letter, node)
        return variable

    def words_of(self, core: Iterable[int]) -> Iterator[Word]:
        """The paths along these challenges, each continued to a word."""
        letters: dict[tuple[int, int], list[int]] = {}
        for node, remaining, letter in sorted(self.asked[variable] for variable in core):
            letters.setdefault((node, remaining), []).append(letter)
        pending: list[tuple[Word, int]] = [((), 0)]
        while pending:
            prefix, node = pending.pop()
            for letter in letters.get((node, self._depth - len(prefix)), [STOP]):
                if letter == STOP:
                    yield prefix + self._tree.shortest(node)
                else:
                    pending.append(((*prefix, letter), self._tree.child(node, letter)))
