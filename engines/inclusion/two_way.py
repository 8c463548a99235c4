"""Antichains for two finite automata, from the initial states and from the final ones in turns.

An inclusion holds just if it holds between the reversed languages, and often one of the two subset
constructions is smaller by orders of magnitude. Either search is breadth first, so its word is a shortest.
"""

from collections.abc import Generator
from functools import partial

from hdpda.automata.languages.bit_nfa import BitProduct, MaskIndex
from hdpda.automata.model import Automaton
from hdpda.automata.runs.ropes import rope_of
from hdpda.certificates.languages.evidence import antichains_to_json
from hdpda.certificates.languages.inclusion import check_antichains
from hdpda.engines.inclusion.findings import ANTICHAINS, Finding, proved, refuted, replay

MOST_STATES = 10_000  # of the bigger automaton; beyond them masks waste more than they save
_BATCH = 2_000  # steps between two changes of direction
_STEPS_A_UNIT = 8  # a unit of work takes about as long as in `AntichainSearch`


def two_way(smaller: Automaton, bigger: Automaton) -> Generator[int, None, Finding]:
    """Yields the work done. The automata have the same letters."""
    searches = [_search(smaller, bigger, backward) for backward in (False, True)]
    spent = [0, len(smaller.rules) + len(bigger.rules)]  # what it costs to turn them round
    while True:
        side = int(spent[1] < spent[0])
        try:
            steps = next(searches[side])
        except StopIteration as end:
            finding: Finding = end.value
            return finding
        spent[side] += steps
        yield steps // _STEPS_A_UNIT


def _search(smaller: Automaton, bigger: Automaton, backward: bool) -> Generator[int, None, Finding]:
    product = BitProduct(smaller, bigger, backward)
    kept, seen = MaskIndex(), set()
    queue = [(state, product.start, -1, -1) for state in product.smaller.initial]  # with parent and letter
    for state, subset, _, _ in queue:
        kept.add(state, subset)
    steps = 0
    for number, (state, subset, _, _) in enumerate(queue):
        if product.escapes(state, subset):
            word = _word_to(queue, number)[:: -1 if backward else 1]
            replay(word, smaller, bigger)
            return refuted(ANTICHAINS, rope_of(word), smaller)
        after = product.after(subset)
        for letter, targets in product.smaller.edges[state].items():
            following = after.get(letter, 0)
            for target in targets:
                if (target, following) not in seen:
                    seen.add((target, following))
                    if not kept.covers(target, following):
                        kept.add(target, following)
                        queue.append((target, following, number, letter))
            steps += len(targets)
        if (work := steps + product.work + kept.work) >= _BATCH:
            steps = product.work = kept.work = 0
            yield work
    pairs = [(state, subset) for state, subset, _, _ in queue]
    check_antichains(product, pairs)
    return proved(ANTICHAINS, "antichains", partial(antichains_to_json, pairs, backward))


def _word_to(queue: list[tuple[int, int, int, int]], number: int) -> tuple[int, ...]:
    word = []
    while queue[number][2] >= 0:
        _, _, number, letter = queue[number]
        word.append(letter)
    return tuple(reversed(word))
