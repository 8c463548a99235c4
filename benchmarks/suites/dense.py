"""A grid of random nested word automata in the Tabakov-Vardi model; `--grid` plots it."""

from itertools import product

from hdpda.benchmarks.harness.groups import Group, engines_of

_STATES = (8, 20, 50, 100)
_DENSITIES = (1, 2, 3, 4, 5, 7)
_FINAL_SHARES = (30, 70, 100)  # per cent


def groups() -> list[Group]:
    """`textbook` runs only where it has a chance: on denser automata, determinising alone takes too long."""
    return [
        Group(
            name=f"{states}-{'sparse' if sparse else 'dense'}",
            inputs=tuple(
                f"scattered_{states}_{density}_{share}"
                for density, share in product(_DENSITIES, _FINAL_SHARES)
                if (density == 1) == sparse
            ),
            engines=engines_of(["exact", "textbook"] if sparse else ["exact"]),
            timeout=4,
            max_memory=2,
        )
        for states, sparse in product(_STATES, (True, False))
    ]
