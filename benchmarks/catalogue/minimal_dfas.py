"""Minimal DFAs of the regular entries, without their rejecting sink. They serve as hints."""

from hdpda.automata.languages.dfa import explore_dfa
from hdpda.automata.model import Automaton
from hdpda.benchmarks.catalogue.bad_counters import counter
from hdpda.benchmarks.catalogue.last_bits import PAIRS

_SINK = -1


def a_star_b() -> Automaton:
    return explore_dfa("ab", 0, lambda seen, a: a if seen == 0 else _SINK, lambda s: s == 1).to_automaton()


def has_infix(n: int) -> Automaton:
    """A state is the number of a's in a row, kept once it is n; n + 1 follows the #."""

    def step(row: int, letter: int) -> int:
        if row == n:
            return (n, n, n + 1)[letter]
        return (row + 1, 0, _SINK)[letter] if 0 <= row < n else _SINK

    return explore_dfa("ab#", 0, step, lambda row: row == n + 1).to_automaton()


def bad_counter(n: int) -> Automaton:
    return _all_but(counter(n) + "#")


def visibly_bad_counter(n: int) -> Automaton:
    return _all_but(counter(n) + "#" * len(counter(n)))


def _all_but(word: str) -> Automaton:
    letters = "01$#"

    def step(read: int, letter: int) -> int:
        return read + 1 if read != _SINK and word[read : read + 1] == letters[letter] else _SINK

    return explore_dfa(letters, 0, step, lambda read: read != len(word)).to_automaton()


def one_from_the_end(n: int) -> Automaton:
    """A state is the last n bits."""
    dfa = explore_dfa("01", 0, lambda bits, bit: (2 * bits + bit) % 2**n, lambda bits: bits >= 2 ** (n - 1))
    return dfa.to_automaton()


def paired_one_from_the_end(n: int) -> Automaton:
    def step(state: tuple[str, int], bit: int) -> tuple[str, int]:
        phase = PAIRS.get((state[0], str(bit)))
        return (phase, (2 * state[1] + bit) % 2**n) if phase else ("sink", 0)

    return explore_dfa("01", ("even", 0), step, lambda s: s[1] >= 2 ** (n - 1)).minimal().to_automaton()
