"""Antichains for two finite automata, from the initial states and from the final ones in turns.

An inclusion holds just if it holds between the reversed languages, and often one of the two subset
constructions is smaller by orders of magnitude. Either search is breadth first, so its word is a shortest.
A simulation takes turns with them, since it may hold where both constructions are large.
"""

from collections.abc import Generator
from functools import partial

from hdpda.automata.languages.bit_nfa import BitProduct, MaskIndex, key_of
from hdpda.automata.languages.embedding import namesakes
from hdpda.automata.model import Automaton
from hdpda.automata.runs.ropes import rope_of
from hdpda.certificates.languages.evidence import antichains_to_json
from hdpda.certificates.languages.inclusion import check_antichains
from hdpda.engines.inclusion.findings import ANTICHAINS, SIMULATION, Finding, proved, refuted, replay
from hdpda.engines.inclusion.finite_simulation import simulation

MOST_STATES = 10_000  # of the bigger automaton; beyond them masks waste more than they save
_BATCH = 2_000  # steps between two changes of direction
_STEPS_A_UNIT = 8  # a unit of work takes about as long as in `AntichainSearch`

_Search = Generator[int, None, Finding | None]


def two_way(smaller: Automaton, bigger: Automaton) -> Generator[int, None, Finding]:
    """Yields the work done. The automata have the same letters."""
    forward = BitProduct(smaller, bigger, backward=False)
    spent = {
        _search(smaller, bigger, forward): 0,
        _simulate(smaller, bigger, forward): 0,
        _search(smaller, bigger): len(smaller.rules) + len(bigger.rules),  # what it costs to turn them round
    }
    while True:
        search = min(spent, key=spent.__getitem__)
        try:
            steps = next(search)
        except StopIteration as end:
            finding: Finding | None = end.value
            if finding is not None:
                return finding
            del spent[search]
        else:
            spent[search] += steps
            yield steps // _STEPS_A_UNIT


def _simulate(smaller: Automaton, bigger: Automaton, product: BitProduct) -> _Search:
    hers = product.bigger
    if len(hers.initial) <= 1 and all(len(some) == 1 for edges in hers.edges for some in edges.values()):
        return None  # without a choice, it is the forward search
    found = yield from simulation(product.smaller, hers, namesakes(smaller.states, bigger.states))
    if found is None:
        return None
    single = {answer: 1 << answer for _, answer in found}
    pairs = [(state, single[answer]) for state, answer in found]
    check_antichains(product, pairs)
    return proved(SIMULATION, "antichains", partial(antichains_to_json, pairs, False))


def _search(smaller: Automaton, bigger: Automaton, forward: BitProduct | None = None) -> _Search:
    """Backward, unless it is given the forward product."""
    product, backward = forward or BitProduct(smaller, bigger, backward=True), forward is None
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
                if (position := (target, key_of(following))) not in seen:
                    seen.add(position)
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
