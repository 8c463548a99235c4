"""The paper's lower bounds, as the least size that each allows, in exact arithmetic."""

from bisect import bisect_left
from collections.abc import Callable
from itertools import count

from hdpda.benchmarks.catalogue import catalogue
from hdpda.certificates.languages.regular import regular_language
from hdpda.engines.games.solve import solve


def _least_size(suffices: Callable[[int, int], bool]) -> int:
    """The least states + symbols that suffice. More of either must do no harm."""

    def fits(size: int) -> bool:
        return any(suffices(size - symbols, symbols) for symbols in range(size))

    enough = next(2**power for power in count() if fits(2**power))
    return bisect_left(range(enough), True, key=fits)


def for_one_word(n: int) -> int:
    """Claim 5.4: a PDA for the one word has a size above 2^((n-1)/3)."""
    return next(size for size in count(1) if size**3 > 2 ** (n - 1))


def by_grammars(n: int) -> int:
    """Lemma 5.3: complementing triples the states, and the grammar then needs 2^(n-1) variables."""
    return _least_size(lambda states, symbols: (3 * states + 1) ** 2 * (symbols + 1) >= 2 ** (n - 1))


def by_rotation(n: int) -> int:
    """Lemma 5.6: 2^(n/2) / √n."""
    return next(size for size in count(1) if n * size**2 >= 2**n)


def by_pruning(n: int) -> int:
    """Lemma 6.5: 2^⌈n/6⌉."""
    return 1 << (n + 5) // 6


def dfa_states(n: int) -> int:
    """Of the minimal DFA for Lv_n, without its sink."""
    return len(regular_language(catalogue(f"Lv_{n}"), solve).dfa.distance)


def by_pruning_the_dfa(n: int) -> int:
    """An accepting run on Lv_n keeps at most two symbols, and pruning its configurations leaves a DFA."""
    needed = dfa_states(n)
    return _least_size(lambda states, symbols: states * (1 + symbols + symbols**2) >= needed)
