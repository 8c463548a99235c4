"""The catalogue's table."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from hdpda.automata.model import Automaton
from hdpda.benchmarks.catalogue import (
    bad_counters,
    dense,
    figures,
    general,
    last_bits,
    minimal_dfas,
    seeded,
    stress,
)
from hdpda.benchmarks.random_automata import random_pda, random_vpa


class Setting(NamedTuple):
    """A further number in a family's name, after n."""

    name: str
    values: range
    default: int


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One automaton, or a family if the name ends in `_n`. A family's functions take n, then its settings."""

    name: str
    language: str
    size: str  # states plus stack symbols
    claim: str
    verdict: str | None  # of `check` without the end marker, for every n and seed
    build: Callable[..., Automaton]
    sizes: range = range(0)  # the values of n
    settings: tuple[Setting, ...] = ()
    seeded: bool = False  # `build` takes a seed last
    minimal_dfa: Callable[..., Automaton] | None = None
    largest_dfa: int = 0  # the last n whose DFA is small enough to offer


def _between(least: int, most: int) -> range:
    return range(least, most + 1)


FROM_THE_PAPER = (
    Entry(
        name="example",
        language="a c^n d^n a or b c^n d^2n b, n >= 1",
        size="9",
        claim="HD, and not deterministic",
        verdict="hd",
        build=figures.first_example,
    ),
    Entry(
        name="B_n",
        language="n blocks a^i $, then b^k $, k <= max i",
        size="2n + 3",
        claim="HD; no DPDA for B_2, no pushdown resolver for B_3",
        verdict="hd",
        build=figures.longest_block,
        sizes=_between(1, 10_000),
    ),
    Entry(
        name="B",
        language="a^i b^j c^k, 1 <= i, j, k, k <= max(i, j)",
        size="8",
        claim="HD, and the language is inherently ambiguous",
        verdict="hd",
        build=figures.ambiguous_blocks,
    ),
    Entry(
        name="anbn_anb2n",
        language="a^n b^n or a^n b^2n, n >= 0",
        size="8",
        claim="unambiguous, and no PDA for the language is HD",
        verdict="not-hd",
        build=figures.once_or_twice,
    ),
    Entry(
        name="C_n",
        language="all but the n-bit counter $0..0 ... $1..1 #",
        size="O(n)",
        claim="HD; every DPDA is exponential in n",
        verdict="hd",
        build=bad_counters.bad_counter,
        sizes=_between(1, 10_000),
        minimal_dfa=minimal_dfas.bad_counter,
        largest_dfa=12,
    ),
    Entry(
        name="L_n",
        language="the n-th bit from the end is 1",
        size="O(log n)",
        claim="not HD; every HD-PDA is exponential in n",
        verdict="not-hd",
        build=last_bits.binary_countdown,
        sizes=_between(1, 10**18),
        minimal_dfa=minimal_dfas.one_from_the_end,
        largest_dfa=16,
    ),
    Entry(
        name="Leow_n",
        language="that of L_n",
        size="n + 3",
        claim="HD with the end marker, and only with it",
        verdict="not-hd",
        build=last_bits.look_back,
        sizes=_between(1, 10_000),
        minimal_dfa=minimal_dfas.one_from_the_end,
        largest_dfa=16,
    ),
    Entry(
        name="Cv_n",
        language="as C_n, with one # for each letter before",
        size="O(n)",
        claim="an HD VPA; every DPDA is exponential in n",
        verdict="hd",
        build=bad_counters.visibly_bad_counter,
        sizes=_between(1, 10_000),
        minimal_dfa=minimal_dfas.visibly_bad_counter,
        largest_dfa=11,
    ),
    Entry(
        name="Lv_n",
        language="L_n within (01 + 10)* (ε + 0 + 1)",
        size="O(n)",
        claim="a VPA, not HD; every HD VPA is exponential in n",
        verdict="not-hd",
        build=last_bits.visibly_countdown,
        sizes=_between(1, 10_000),
        minimal_dfa=minimal_dfas.paired_one_from_the_end,
        largest_dfa=24,
    ),
    Entry(
        name="guesser",
        language="a* b",
        size="4",
        claim="not HD, though no finite set of words shows it",
        verdict="not-hd",
        build=figures.bound_guesser,
        minimal_dfa=minimal_dfas.a_star_b,
    ),
    Entry(
        name="P_n",
        language="w #, where w in {a, b}* has the infix a^n",
        size="n + 5",
        claim="HD; no finite-state resolver for P_10",
        verdict="hd",
        build=figures.infix_on_the_stack,
        sizes=_between(1, 10_000),
        minimal_dfa=minimal_dfas.has_infix,
        largest_dfa=10_000,
    ),
)

FOR_BENCHMARKS = (
    Entry(
        name="planted_n",
        language="that of a random deterministic VPA",
        size="about n",
        claim="HD: a weaker twin of each state and symbol is mixed in",
        verdict="hd",
        build=seeded.planted,
        sizes=_between(2, 100_000),
        seeded=True,
    ),
    Entry(
        name="damaged_n",
        language="close to that of a random deterministic VPA",
        size="about n",
        claim="not HD: planted, with one far move split in two",
        verdict="not-hd",
        build=seeded.damaged,
        sizes=_between(4, 100_000),
        seeded=True,
    ),
    Entry(
        name="buried_n",
        language="c^k a r^(k+1), k >= 0",
        size="n + 3",
        claim="HD: the good move is the stack height modulo n",
        verdict="hd",
        build=stress.buried,
        sizes=_between(1, 100_000),
    ),
    Entry(
        name="late_n",
        language="two words that differ in their last letter",
        size="5n + 6",
        claim="not HD, and only words longer than 2^n show it",
        verdict="not-hd",
        build=stress.late,
        sizes=_between(1, 50_000),
    ),
    Entry(
        name="tangled_n",
        language="a planted one, within a buried one",
        size="about n",
        claim="HD: the product of a planted and a buried VPA",
        verdict="hd",
        build=seeded.tangled,
        sizes=_between(8, 100_000),
        seeded=True,
    ),
    Entry(
        name="program_n",
        language="error traces of a random recursive program",
        size="about 1.2n",
        claim="HD: a nested word automaton with n states, and twins",
        verdict="hd",
        build=seeded.program,
        sizes=_between(10, 500_000),
        seeded=True,
    ),
    Entry(
        name="forked_n",
        language="close to that of program_n",
        size="about 1.2n",
        claim="not HD: a program, with one far move split in two",
        verdict="not-hd",
        build=seeded.forked,
        sizes=_between(10, 500_000),
        seeded=True,
    ),
    Entry(
        name="twinned_n",
        language="that of a random deterministic nested word automaton",
        size="2n",
        claim="HD: planted, with a stack symbol for each state",
        verdict="hd",
        build=dense.twinned,
        sizes=_between(2, 1_000),
        seeded=True,
    ),
    Entry(
        name="scattered_n",
        language="random, in the model of Tabakov and Vardi",
        size="2n",
        claim="none: scattered_n_D_F has density D, and F% final states",
        verdict=None,
        build=dense.tabakov_vardi,
        sizes=_between(1, 500),
        settings=(
            Setting("the density", _between(1, 20), 6),
            Setting("the final share", _between(1, 100), 90),
        ),
        seeded=True,
    ),
    Entry(
        name="net_n",
        language="random",
        size="n + 1",
        claim="none: a one-counter net with a few choices",
        verdict=None,
        build=general.net,
        sizes=_between(1, 10_000),
        seeded=True,
    ),
    Entry(
        name="recoded_n",
        language="that of a random DPDA",
        size="about n",
        claim="HD: the DPDA beside weaker copies with other stacks",
        verdict="hd",
        build=general.recoded,
        sizes=_between(4, 10_000),
        seeded=True,
    ),
    Entry(
        name="random_n",
        language="random",
        size="n + 2",
        claim="none: a partial VPA with up to 4n rules",
        verdict=None,
        build=lambda n, seed: random_vpa(seed, states=n, rules=4 * n),
        sizes=_between(1, 100_000),
        seeded=True,
    ),
    Entry(
        name="random_pda_n",
        language="random",
        size="n + 2",
        claim="none: a PDA with ε-moves and up to 3n rules",
        verdict=None,
        build=lambda n, seed: random_pda(seed, states=n, rules=3 * n),
        sizes=_between(1, 100_000),
        seeded=True,
    ),
)

ENTRIES = {entry.name: entry for entry in (*FROM_THE_PAPER, *FOR_BENCHMARKS)}
