"""Minimal DFAs over two letters: all of a size, or a seeded sample."""

from collections.abc import Collection, Iterator, Sequence
from itertools import product
from random import Random

from hdpda.automata.languages.dfa import Dfa, explore_dfa

_LETTERS = ("a", "b")


def minimal_dfas(states: int) -> Iterator[Dfa]:
    """Each language whose complete minimal DFA has this many states, up to swapping the two letters."""
    for targets in product(range(states), repeat=2 * states):
        step = tuple(zip(targets[::2], targets[1::2], strict=True))
        if _from_start(step, ()).step == step:
            for chosen in product((False, True), repeat=states):
                dfa = _from_start(step, [state for state in range(states) if chosen[state]])
                swapped = _from_start([row[::-1] for row in step], dfa.final)
                if (step, sorted(dfa.final)) <= (
                    swapped.step,
                    sorted(swapped.final),
                ) and dfa.minimal() == dfa:
                    yield dfa


def sampled_dfas(states: int, count: int) -> list[Dfa]:
    rng, found = Random(states), dict[Dfa, None]()
    while len(found) < count:
        step = [[rng.randrange(states) for _ in _LETTERS] for _ in range(states)]
        dfa = _from_start(step, [state for state in range(states) if rng.random() < 0.5]).minimal()
        if len(dfa.step) == states:
            found[dfa] = None
    return list(found)


def _from_start(step: Sequence[Sequence[int]], final: Collection[int]) -> Dfa:
    return explore_dfa(_LETTERS, 0, lambda state, letter: step[state][letter], final.__contains__)


def named_text(dfa: Dfa) -> tuple[str, str]:
    """In the name `01 20* 22`, state 1 is final, and goes to 2 on a and to 0 on b."""
    name = " ".join(f"{a}{b}{'*' * (state in dfa.final)}" for state, (a, b) in enumerate(dfa.step))
    rules = (
        f"{state} {letter} -> {row[index]}"
        for state, row in enumerate(dfa.step)
        for index, letter in enumerate(_LETTERS)
    )
    return name, "\n".join(["initial 0", " ".join(["final", *map(str, sorted(dfa.final))]), *rules])
