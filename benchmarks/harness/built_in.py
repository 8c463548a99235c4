"""The built-in suites. A `target` is the time that the job is meant to need at most, on two cores."""

import shlex
from collections.abc import Callable, Iterable
from functools import partial

from hdpda.benchmarks.claims import PUMPING_CLAIMS, PumpingClaim
from hdpda.benchmarks.harness.groups import Engine, Group, engines_of


def _family(name: str, sizes: Iterable[int]) -> tuple[str, ...]:
    return tuple(f"{name}_{n}" for n in sizes)


def _smoke() -> list[Group]:
    """A little of every engine."""
    group = partial(Group, timeout=20, max_memory=2)
    games, formulas = engines_of(["exact", "textbook"]), engines_of(["sat", "smt"])
    return [
        group(name="buried", inputs=_family("buried", [4, 8, 16]), engines=games, expect="hd"),
        group(name="late", inputs=_family("late", [2, 8]), engines=games, expect="not-hd"),
        group(name="refute", inputs=("anbn_anb2n", "L_2"), engines=formulas, expect="not-hd"),
        group(name="prove", inputs=("example", "B_2"), expect="hd"),
        group(name="minimize", inputs=("L_2",), command="minimize", expect="optimal upper=3"),
        group(name="rotation", inputs=("L_3",), command="prove rotation", expect="proved"),
        group(name="pumping", inputs=("a^n b^n c^n",), command="prove not-cfl", expect="proved"),
    ]


# Each with its verdict, and sizes up to those of the largest automata that are met in practice.
_VPA_FAMILIES = {
    "planted": ("hd", (24, 100, 400)),
    "damaged": ("not-hd", (24, 100, 400)),
    "buried": ("hd", (10, 40, 200)),
    "late": ("not-hd", (10, 30, 100)),
    "tangled": ("hd", (20, 55, 180)),
    "program": ("hd", (200, 2_000, 20_000)),
    "forked": ("not-hd", (200, 2_000, 20_000)),
    "Cv": ("hd", (2, 4, 8)),
    "Lv": ("not-hd", (4, 8, 16)),
}


def _exact() -> list[Group]:
    """The exact engine beside its baseline, and the questions that rest on exact games."""
    group = partial(Group, max_memory=2)
    engines = (Engine("exact", target=10), Engine("textbook"))
    programs = (*_family("program", [200, 2_000]), *_family("forked", [200, 2_000]))
    return [
        *(
            group(name=name, inputs=_family(name, sizes), engines=engines, expect=verdict)
            for name, (verdict, sizes) in _VPA_FAMILIES.items()
        ),
        group(name="small", inputs=_family("random", range(3, 9)), target=0.3),
        group(name="universal", inputs=_family("C", [2, 3]), command="universal", expect="no", target=30),
        group(name="subset", inputs=programs, command="subset @trim", expect="yes", target=10),
        group(name="equal", inputs=programs, command="equal @trim", expect="yes", target=10),
        group(
            name="tenfold", inputs=("planted_4000", "program_200000"), expect="hd", timeout=300, max_memory=8
        ),
        group(name="long-word", inputs=("buried_10",), command=f"run {_nested(100_000)}", expect="accepted"),
    ]


def _nested(length: int) -> str:
    return "c" * (length // 2 - 1) + "a" + "r" * (length // 2)


def _far_guess(depth: int) -> str:
    """Reads any letters, and then guesses the last one. Its refutations have this many letters."""
    counting = (f"q{i} {letter} -> q{i + 1}" for i in range(depth - 2) for letter in "ab")
    guessing = (f"q{depth - 2} a -> for_{letter}\nfor_{letter} {letter} -> done" for letter in "ab")
    return "\n".join(["initial q0", "final done", *counting, *guessing])


def _bounded() -> list[Group]:
    """General PDAs: the search by SAT and SMT, the proofs for all lengths, and pumping."""
    group = partial(Group, max_memory=2)
    formulas = engines_of(["sat", "smt"])
    word = "a" * 332 + "$" + "a" * 333 + "$" + "b" * 332 + "$"
    return [
        group(
            name="clear",
            inputs=("B_2",),
            command="check --depth 20",
            engines=(Engine("sat", target=60), Engine("smt")),
            expect="unknown depth=20",
        ),
        group(
            name="far-refutation",
            inputs=("guess at letter 29",),
            texts={"guess at letter 29": _far_guess(30)},
            engines=formulas,
            expect="not-hd depth=30",
            target=10,
        ),
        group(
            name="refute", inputs=("anbn_anb2n", *_family("L", [2, 4, 8])), engines=formulas, expect="not-hd"
        ),
        group(
            name="coursework",
            inputs=_family("random_pda", range(3, 11)),
            command="check --end-marker --depth 12",
            target=10,
        ),
        group(name="counters", inputs=_family("C", [1, 2, 3]), expect="hd", target=60),
        group(name="flat", inputs=("B_2",), expect="hd", target=10),
        group(name="flat", inputs=("B_3",), expect="hd", target=60),
        group(name="membership", inputs=("B_2",), command=f"run {word}", expect="accepted", target=2),
        *map(_pumping, PUMPING_CLAIMS),
    ]


def _pumping(claim: PumpingClaim) -> Group:
    """No witness is given, unless the paper's statement is about that witness."""
    witness = f" --witness {shlex.quote(claim.witness)}" if claim.needs_witness else ""
    command = f"prove {claim.claim}{witness}"
    return Group(
        name="pumping", inputs=(claim.language,), command=command, expect="proved", target=5, max_memory=2
    )


def _minimal() -> list[Group]:
    """The sizes of the smallest automata."""
    search = partial(Group, command="minimize", timeout=600, max_memory=4)
    return [
        search(name="small", inputs=("L_3",), expect="optimal upper=5", target=3),
        search(name="small", inputs=("C_1",), expect="optimal upper=5", target=10),
        *(
            search(
                name="no-automaton",
                inputs=("L_4",),
                command=f"minimize --states {states} --symbols {symbols}",
                engines=engines_of({"tuned": "", "plain": "--encoding plain"}),
                expect="none",
            )
            for states, symbols in ((2, 3), (4, 1), (3, 2), (2, 4), (5, 1))
        ),
        search(name="settle", inputs=("L_4",), command="minimize --jobs 2", expect="optimal", target=180),
        search(name="open", inputs=("L_5", "C_2"), command="minimize --jobs 2"),
        Group(
            name="rotation",
            inputs=_family("L", range(2, 11)),
            command="prove rotation",
            expect="proved",
            target=30,
            max_memory=2,
        ),
    ]


SUITES: dict[str, Callable[[], list[Group]]] = {
    "smoke": _smoke,
    "exact": _exact,
    "bounded": _bounded,
    "minimal": _minimal,
}
