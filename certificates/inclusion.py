"""Check the evidence about languages: invariants for inclusions, accepting runs, and rejected words."""

from collections.abc import Sequence
from hashlib import blake2b

from hdpda.automata.classes import uses_stack
from hdpda.automata.inclusion import Context, Invariant, Position, Product, Subset, SubsetIndex, subsets_of
from hdpda.automata.long_runs import RunStep, fold, follow, starting_in, word_of
from hdpda.automata.model import BOTTOM, Automaton, Kind, Word
from hdpda.automata.ropes import Rope, items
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
