"""A little of every engine."""

from functools import partial

from hdpda.benchmarks.harness.groups import Group, engines_of, family


def groups() -> list[Group]:
    group = partial(Group, timeout=20, max_memory=2)
    games, formulas = engines_of(["exact", "textbook"]), engines_of(["sat", "smt"])
    return [
        group(name="buried", inputs=family("buried", [4, 8, 16]), engines=games, expect="hd"),
        group(name="late", inputs=family("late", [2, 8]), engines=games, expect="not-hd"),
        group(name="refute", inputs=("anbn_anb2n", "L_2"), engines=formulas, expect="not-hd"),
        group(name="prove", inputs=("example", "B_2"), expect="hd"),
        group(name="minimize", inputs=("L_2",), command="minimize", expect="optimal upper=3"),
        group(name="rotation", inputs=("L_3",), command="prove rotation", expect="proved"),
        group(name="pumping", inputs=("a^n b^n c^n",), command="prove not-cfl", expect="proved"),
    ]
