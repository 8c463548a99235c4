"""Check the evidence about languages: invariants for inclusions, accepting runs, and rejected words."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from hdpda.automata.classes import uses_stack
from hdpda.automata.constructions.reachable import OUTERMOST, Place, first_step, members
from hdpda.automata.languages.bit_nfa import BitProduct, MaskIndex, key_of
from hdpda.automata.languages.inclusion import (
    Context,
    Invariant,
    Position,
    Product,
    Subset,
    SubsetIndex,
    subsets_of,
)
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton, Kind, Rule, Word
from hdpda.automata.runs.long_runs import RunStep, fold, follow, starting_in, word_of
from hdpda.automata.runs.ropes import Rope, items
from hdpda.certificates.documents import require

_PRIME, _BASE = 2**127 - 1, 3**79

_Call = tuple[Context, tuple[int, ...], Subset, int]  # the caller, what stays below, its runs, the letter


def check_invariant(product: Product, invariant: Invariant) -> None:
    """No listed position escapes, and each step leads to a listed one, or to one with more runs."""
    listed = SubsetIndex()
    for context, positions in invariant.items():
        for state, symbols, subset in positions:
            listed.add((context, state, symbols), subset)

    def require_listed(context: Context, position: Position, condition: str) -> None:
        require(listed.covers((context, *position[:2]), position[2]), f"{condition}: it leaves the invariant")

    calls: dict[Context, set[_Call]] = {}
    pops: dict[Context, set[tuple[int, Subset, int]]] = {}
    for start in product.starts:
        require_listed(None, start, "start")
    for context, positions in invariant.items():
        for position in positions:
            require(not product.escapes(position), "escape: the invariant holds a missing word")
            subset = position[2]
            for letter, (target, write, _) in product.moves(position):
                if len(write) == 1:
                    require_listed(context, (target, write, product.stay(subset, letter)), "step")
                elif write:
                    entry = (target, write[-1:], product.call(subset, letter))
                    require_listed(entry, entry, "push")
                    calls.setdefault(entry, set()).add((context, write[:-1], subset, letter))
                else:
                    pops.setdefault(context, set()).add((target, subset, letter))
    for callee, callers in calls.items():
        for caller, below, before, call in callers:
            for target, subset, letter in pops.get(callee, ()):
                require_listed(caller, (target, below, product.resume(before, call, subset, letter)), "pop")


def check_antichains(product: BitProduct, pairs: Sequence[tuple[int, int]]) -> None:
    """The same for two finite automata, where a position is a state and a mask."""
    exact, listed = {(state, key_of(subset)) for state, subset in pairs}, MaskIndex()
    for pair in pairs:
        listed.add(*pair)
    for state in product.smaller.initial:
        require(listed.covers(state, product.start), "start: it leaves the invariant")
    for state, subset in pairs:
        require(not product.escapes(state, subset), "escape: the invariant holds a missing word")
        after = product.after(subset)
        for letter, targets in product.smaller.edges[state].items():
            following = after.get(letter, 0)
            for target in targets:
                if (target, key_of(following)) not in exact:
                    require(listed.covers(target, following), "step: it leaves the invariant")


def check_empty(
    automaton: Automaton, contexts: Sequence[tuple[Place, int]], masks: Mapping[Place, int]
) -> None:
    """The masks of contexts, as in `Reachable`, are closed under all rules and hold no final state."""
    require(contexts[0][1] == BOTTOM, "start: the first context is not the empty stack")
    number = {context: index for index, context in enumerate(contexts)}
    with_top: dict[int, int] = defaultdict(int, {ANY: -1})
    for index, (_, symbol) in enumerate(contexts):
        with_top[symbol] |= 1 << index

    def require_listed(place: Place, mask: int, condition: str) -> None:
        require(not mask & ~masks.get(place, 0), f"{condition}: it leaves the invariant")

    for state in automaton.initial:
        require_listed(state, OUTERMOST, "start")
    require(not any(map(masks.get, automaton.final)), "escape: the invariant holds a final state")
    steps: list[tuple[Place, Rule]] = [(rule.source, rule) for rule in automaton.rules]
    steps += ((at, Rule(at[0], EPSILON, ANY, at[0], False, at[1])) for at in masks if isinstance(at, tuple))
    calling: dict[int, int] = defaultdict(int)
    popped: dict[Place, int] = defaultdict(int)
    for source, rule in steps:
        here, after = masks.get(source, 0) & with_top[rule.top], first_step(rule)
        if rule.pop:
            popped[after] |= here & ~OUTERMOST
        elif not rule.push:
            require_listed(after, here, "step")
        elif here:
            require((after, rule.push[0]) in number, "push: its context is not listed")
            callee = number[after, rule.push[0]]
            require_listed(after, 1 << callee, "push")
            calling[callee] |= here
    for place, callees in popped.items():
        for callee in members(callees):
            require_listed(place, calling[callee], "pop")


def check_accepting_run(automaton: Automaton, run: Rope) -> None:
    def take(state: int | None, top: int, step: RunStep) -> tuple[int, tuple[int, ...]]:
        letter, move = step
        if state is None:
            require(move.target in automaton.initial, "start: the state is not initial")
            require(step == starting_in(move.target), "start: the run does not name its first state")
        else:
            offered = automaton.moves(state, top).get(letter, ())
            require(any(move[:2] == other[:2] for other in offered), "move: no rule makes it")
        return move.target, move.write

    require(follow(run, None, take) in automaton.final, "end: the state is not final")


def check_two_runs(automaton: Automaton, word: Word, runs: Sequence[Rope]) -> None:
    require(len(runs) == 2, "runs: there are not two")
    for run in runs:
        check_accepting_run(automaton, run)
        require(tuple(items(word_of(run))) == word, "word: a run reads another")
    require(_fingerprint(runs[0]) != _fingerprint(runs[1]), "runs: they do not differ")


def _fingerprint(run: Rope) -> tuple[int, int]:
    """A polynomial hash of the moves, with its shift. It differs only for runs that differ."""
    from hashlib import blake2b

    def of_step(step: RunStep) -> tuple[int, int]:
        letter, (target, write, _) = step
        return int.from_bytes(blake2b(repr((letter, target, write)).encode()).digest()) % _PRIME, _BASE

    return fold(run, of_step, lambda a, b: ((a[0] * b[1] + b[0]) % _PRIME, a[1] * b[1] % _PRIME))


def check_rejected(automaton: Automaton, word: Rope) -> None:
    """For a finite automaton or a VPA: follow all its runs at once."""
    subsets = subsets_of(automaton)
    kinds = automaton.kinds if uses_stack(automaton) else (Kind.INTERNAL,) * len(automaton.letters)
    assert kinds is not None

    def read(subset: Subset, top: object, letter: int) -> tuple[Subset, tuple[object, ...]]:
        if kinds[letter] is Kind.CALL:
            return subsets.call(subset, letter), (top, (subset, letter))
        if kinds[letter] is Kind.RETURN and top != BOTTOM:
            assert isinstance(top, tuple)
            return subsets.resume(top[0], top[1], subset, letter), ()
        return subsets.stay(subset, letter), (top,)

    require(not subsets.accepts(follow(word, subsets.start, read)), "word: it is accepted")
