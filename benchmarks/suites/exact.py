"""The exact engine beside its baseline, and the questions that rest on exact games."""

from functools import partial

from hdpda.benchmarks.harness.groups import Engine, Group, family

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


def groups() -> list[Group]:
    group = partial(Group, max_memory=2)
    engines = (Engine("exact", target=10), Engine("textbook"))
    programs = (*family("program", [200, 2_000]), *family("forked", [200, 2_000]))
    return [
        *(
            group(name=name, inputs=family(name, sizes), engines=engines, expect=verdict)
            for name, (verdict, sizes) in _VPA_FAMILIES.items()
        ),
        group(name="small", inputs=family("random", range(3, 9)), target=0.3),
        group(name="universal", inputs=family("C", [2, 3]), command="universal", expect="no", target=30),
        group(name="subset", inputs=programs, command="subset @trim", expect="yes", target=10),
        group(name="equal", inputs=programs, command="equal @trim", expect="yes", target=10),
        group(
            name="tenfold",
            inputs=(*family("planted", [400, 4_000]), *family("program", [20_000, 200_000])),
            expect="hd",
            target=15,
            timeout=300,
            max_memory=8,
        ),
        group(name="long-word", inputs=("buried_10",), command=f"run {_nested(100_000)}", expect="accepted"),
    ]


def _nested(length: int) -> str:
    return "c" * (length // 2 - 1) + "a" + "r" * (length // 2)
