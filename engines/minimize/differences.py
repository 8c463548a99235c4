"""Compare two languages on all short words."""

from collections.abc import Iterator
from itertools import count, islice

from hdpda.automata.blocks.language import BlockLanguage, Values, evaluate
from hdpda.automata.languages.word_trees import LanguageTree, Trie, WordTree
from hdpda.automata.model import Word, shortlex
from hdpda.automata.runs.stacks import Stacks
from hdpda.encoder.minimize.target import GeneralTarget, Target

LONGEST = 24  # letters of the words that are compared

_PAIRS = 4_000  # of nodes, after which no longer words are begun
_WORK = 400_000  # likewise, in the steps of the second tree
_VALUATIONS = 40_000


def tree_of(target: Target | GeneralTarget) -> tuple[WordTree, int]:
    """Accepted words, among which are all up to this length."""
    source = target.inside.automaton if isinstance(target, Target) else target.source
    if isinstance(source, BlockLanguage):
        words, horizon = short_words(source, LONGEST)
        return Trie(words), horizon
    return LanguageTree(Stacks(source)), LONGEST


def first_difference(first: WordTree, second: WordTree, horizon: int) -> tuple[Word | None, int]:
    """A short word of one tree alone, with at most `horizon` letters; or else up to where there is none."""
    level: dict[tuple[int, int], Word] = {(0, 0): ()}
    trees, seen, found = (first, second), set(level), []
    for length in range(horizon + 1):
        deeper = {}
        for nodes, word in level.items():
            if (first.distance(nodes[0]) == 0) != (second.distance(nodes[1]) == 0):
                return word, length - 1
            left, right = (
                dict(tree.branches(node, horizon - length)) for tree, node in zip(trees, nodes, strict=True)
            )
            for letter in sorted(left | right):
                if letter not in right:
                    found.append((*word, letter, *first.shortest(left[letter])))
                elif letter not in left:
                    found.append((*word, letter, *second.shortest(right[letter])))
                elif (pair := (left[letter], right[letter])) not in seen:
                    seen.add(pair)
                    deeper[pair] = (*word, letter)
        exhausted = len(seen) > _PAIRS or second.work > _WORK
        shortest = min(found, key=shortlex, default=None)
        if exhausted or (shortest is not None and len(shortest) <= length + 1):
            return shortest, length
        level = deeper
    return min(found, key=shortlex, default=None), horizon


def short_words(language: BlockLanguage, longest: int) -> tuple[list[Word], int]:
    """All its words up to some length, which is `longest` unless that takes too many valuations."""
    letters = [language.letters.index(block.letter) for block in language.blocks]
    while longest >= 0:
        tried = list(islice(_valuations(language, {}, longest), _VALUATIONS))
        if len(tried) < _VALUATIONS:
            rows = (_lengths(language, values) for values in tried if evaluate(language.condition, values))
            runs = (zip(letters, row, strict=True) for row in rows if min(row, default=0) >= 0)
            return sorted({sum(((letter,) * times for letter, times in run), ()) for run in runs}), longest
        longest = longest * 2 // 3 - 1
    return [], -1


def _valuations(language: BlockLanguage, values: Values, room: int) -> Iterator[Values]:
    """Those with which the blocks fit, if they do with 0 for the rest. A variable makes some block longer."""
    if sum(max(length, 0) for length in _lengths(language, values)) > room:
        return
    if len(values) == len(language.variables):
        yield values
        return
    for value in count():
        extensions = _valuations(language, {**values, language.variables[len(values)]: value}, room)
        if (first := next(extensions, None)) is None:
            return
        yield first
        yield from extensions


def _lengths(language: BlockLanguage, values: Values) -> list[int]:
    return [
        block.constant + sum(factor * values.get(name, 0) for name, factor in block.factors)
        for block in language.blocks
    ]
