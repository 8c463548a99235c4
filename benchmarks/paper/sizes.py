"""The succinctness tables: lower bounds beside the automata that are built and found."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import product
from math import ceil
from typing import NamedTuple

from hdpda.benchmarks.catalogue import catalogue
from hdpda.benchmarks.paper import bounds
from hdpda.benchmarks.paper.instances import dfa_for
from hdpda.benchmarks.paper.results import CHECKED, LOWER, UPPER, Finding, SizeColumn, Statement
from hdpda.benchmarks.paper.steps import build, demand, equal, expect, minimize, prove_rotation

_ALL = (*range(1, 9), 12, 16, 24, 32, 40)
_SMALL = range(1, 9)
_PROVABLE = 200  # the states of the largest DFA whose automata are proved right here
# A lower bound for a class holds for those before it.
_INCLUSIONS = (("dpda", "hd", "pda"), ("dvpa", "hd-vpa", "vpa"))


class Column(NamedTuple):
    automaton_class: str
    bound: str
    source: str
    meaning: str
    size: Callable[[int], int]
    values: Sequence[int]


def _of_the_catalogue(family: str, n: int) -> int:
    return catalogue(f"{family}_{n}").size


def _dfa_in_modes(family: str, n: int) -> int:
    """Asked for this shape, `minimize` builds the DPDA without a search, and proves it right."""
    dfa = dfa_for(f"{family}_{n}")
    groups = len(dfa.final), len(dfa.states) - len(dfa.final)
    shapes = ((sum(ceil(group / (g + 1)) for group in groups), g) for g in range(len(dfa.states)))
    states, symbols = min(shapes, key=sum)
    if len(dfa.states) <= _PROVABLE:
        answer = minimize(dfa, automaton_class="dpda", states=states, symbols=symbols, rotation_cut=False)
        expect(answer, "found", f"a DPDA of shape ({states},{symbols}) for {family}_{n}")
    return states + symbols


def _dfa_as_vpa(family: str, n: int) -> int:
    """The product with the VPA for all words gives the DFA its stack moves."""
    vpa, dfa = catalogue(f"{family}_{n}"), dfa_for(f"{family}_{n}")
    nothing = build("difference", catalogue(f"{family}_1"), catalogue(f"{family}_1"))
    built = build("intersect", dfa, build("complement", nothing))
    if len(dfa.states) <= _PROVABLE:
        expect(equal(built, vpa), "yes", f"whether the DVPA for {vpa.name} has its language")
    return built.size


def _least(family: str, automaton_class: str, n: int) -> int:
    answer = minimize(catalogue(f"{family}_{n}"), automaton_class=automaton_class)
    size = expect(answer, "optimal", f"the least {automaton_class} for {family}_{n}").upper
    assert size is not None
    return size


def _by_rotation(family: str, n: int, epsilon_moves: bool) -> int:
    answer = prove_rotation(dfa_for(f"{family}_{n}"), epsilon="any" if epsilon_moves else 0)
    size = expect(answer, "proved", f"a rotation bound for {family}_{n}").size
    assert size is not None
    return size


def _built(family: str, automaton_class: str, lemma: str) -> Column:
    meaning = f"the size of `hdpda gen {family}_n`; Lemma {lemma} says for which n it is proved right"
    return Column(automaton_class, UPPER, "built", meaning, partial(_of_the_catalogue, family), _ALL)


def _found(family: str, automaton_class: str, last: int) -> Column:
    among = "of its class" if automaton_class.endswith("vpa") else "of its class without ε-moves"
    meaning = f"found by `hdpda minimize`, and proved to be the least {among}"
    size = partial(_least, family, automaton_class)
    return Column(automaton_class, UPPER, "least", meaning, size, range(1, last + 1))


def _rotation(family: str, automaton_class: str, values: Sequence[int]) -> Column:
    epsilon_moves = automaton_class == "hd"
    meaning = f"proved by `hdpda prove rotation --epsilon {'any' if epsilon_moves else 0}`"
    size = partial(_by_rotation, family, epsilon_moves=epsilon_moves)
    return Column(automaton_class, LOWER, "rotation", meaning, size, values)


_GRAMMARS = "the least q + g with (3q + 1)^2 (g + 1) ≥ 2^(n-1), from the proof of Lemma 5.3"
_PROVED = f"proved right if the DFA has up to {_PROVABLE} states"
_IN_MODES = f"the minimal DFA, with a mode for each of its states; {_PROVED}"
_AS_VPA = f"the minimal DFA without its sink, and one symbol that it ignores; {_PROVED}"
_PRUNING = "the least q + g with q (1 + g + g^2) ≥ the minimal DFA's live states, as in Lemma 6.5"

_COLUMNS = {
    "C": (
        Column("dpda", LOWER, "paper", _GRAMMARS, bounds.by_grammars, _ALL),
        _found("C", "dpda", 1),
        Column("dpda", UPPER, "built", _IN_MODES, partial(_dfa_in_modes, "C"), (*_SMALL, 12)),
        _found("C", "hd", 1),
        _built("C", "hd", "5.2"),
    ),
    "L": (
        _found("L", "dpda", 3),
        Column("dpda", UPPER, "built", _IN_MODES, partial(_dfa_in_modes, "L"), (*_SMALL, 12)),
        Column("hd", LOWER, "paper", "2^(n/2) / √n of Lemma 5.6, rounded up", bounds.by_rotation, _ALL),
        _rotation("L", "hd", _SMALL),
        _found("L", "hd", 3),
        _found("L", "pda", 4),
        _built("L", "pda", "5.5"),
    ),
    "Cv": (
        Column("dvpa", LOWER, "paper", _GRAMMARS, bounds.by_grammars, _ALL),
        Column("dvpa", UPPER, "built", _AS_VPA, partial(_dfa_as_vpa, "Cv"), _SMALL),
        _built("Cv", "hd-vpa", "6.2"),
    ),
    "Lv": (
        _found("Lv", "dvpa", 2),
        Column("dvpa", UPPER, "built", _AS_VPA, partial(_dfa_as_vpa, "Lv"), (*_SMALL, 12, 16)),
        Column("hd-vpa", LOWER, "paper", "2^⌈n/6⌉ of Lemma 6.5", bounds.by_pruning, _ALL),
        Column("hd-vpa", LOWER, "pruning", _PRUNING, bounds.by_pruning_the_dfa, (*_SMALL, 12, 16)),
        _rotation("Lv", "hd-vpa", (*_SMALL, 12)),
        _found("Lv", "hd-vpa", 2),
        _found("Lv", "vpa", 2),
        _built("Lv", "vpa", "6.3"),
    ),
}


def tabulate(columns: Iterable[Column]) -> Finding:
    sizes = tuple(
        SizeColumn(
            automaton_class=column.automaton_class,
            bound=column.bound,
            source=column.source,
            meaning=column.meaning,
            points=tuple((n, column.size(n)) for n in column.values),
        )
        for column in columns
    )
    compared = 0
    for lower, upper in product(sizes, sizes):
        if (lower.bound, upper.bound) == (LOWER, UPPER) and _within(upper, lower):
            least = dict(lower.points)
            for n, size in (point for point in upper.points if point[0] in least):
                below = f"{upper.automaton_class} ({upper.source}) is below {least[n]} ({lower.source})"
                demand(size >= least[n], f"for n = {n}, the size {size} of {below}")
                compared += 1
    return Finding(CHECKED, f"on {compared} pairs of a bound and an automaton", sizes)


def _within(smaller: SizeColumn, bigger: SizeColumn) -> bool:
    chain = next(chain for chain in _INCLUSIONS if bigger.automaton_class in chain)
    return smaller.automaton_class in chain[: chain.index(bigger.automaton_class) + 1]


STATEMENTS = tuple(
    Statement(
        f"Sizes {family}_n",
        f"no automaton for {family}_n is below a lower bound",
        "build, minimize, formulas",
        partial(tabulate, columns),
    )
    for family, columns in _COLUMNS.items()
)
