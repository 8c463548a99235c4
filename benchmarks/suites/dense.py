"""A grid of random nested word automata in the Tabakov-Vardi model; `--grid` plots it."""

from functools import partial
from itertools import product

from hdpda.benchmarks.harness.groups import Group, engines_of

_STATES = (8, 20, 50, 100)
_DENSITIES = (1, 2, 3, 4, 5, 7)
_FINAL_SHARES = (30, 70, 100)  # per cent


def groups() -> list[Group]:
    """`textbook` gets only the smallest and sparsest, and takes too long even on those."""
    group = partial(Group, engines=engines_of(["exact"]), timeout=4, max_memory=2)
    cells = list(product(_DENSITIES, _FINAL_SHARES))
    names = {n: tuple(f"scattered_{n}_{density}_{share}" for density, share in cells) for n in _STATES}
    sparsest = names[_STATES[0]][: len(_FINAL_SHARES)]
    return [
        *(group(name=f"{n}-states", inputs=inputs) for n, inputs in names.items()),
        group(name="textbook", inputs=sparsest, engines=engines_of(["exact", "textbook"])),
    ]
