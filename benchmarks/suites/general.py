"""Proofs of `hd` beyond VPAs: small natural automata, one-counter nets, and DPDAs beside weaker copies.

The verdicts of the natural automata are model-labelled, with the argument in each first line.
"""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from hdpda.automata.model import Automaton
from hdpda.benchmarks.catalogue.general import net, recoded
from hdpda.benchmarks.harness.groups import Group
from hdpda.formats.automata.pda import write_pda

_NATURAL = Path(__file__).parent / "natural"


def groups() -> list[Group]:
    return [
        Group(name="natural", folder=_NATURAL / "hd", inputs=("*.pda",), expect="hd", target=10, timeout=10),
        Group(
            name="natural",
            folder=_NATURAL / "not-hd",
            inputs=("*.pda",),
            expect="not-hd",
            target=10,
            timeout=10,
        ),
        Group(
            name="natural",
            folder=_NATURAL / "hd-with-marker",
            inputs=("*.pda",),
            command="check --end-marker",
            expect="hd",
            target=10,
            timeout=10,
        ),
        _seeded("net", net, (2 + seed % 3 for seed in range(1_000)), "", 3),
        _seeded("steep_net", partial(net, longest_push=8), (4 + seed % 5 for seed in range(200)), "", 3),
        _seeded("recoded", recoded, (6 + 2 * (seed % 8) for seed in range(104)), "hd", 10),
    ]


def _seeded(
    name: str, build: Callable[[int, int], Automaton], sizes: Iterable[int], expect: str, limit: float
) -> Group:
    texts = {f"{name}_{n} seed {seed}": write_pda(build(n, seed)) for seed, n in enumerate(sizes)}
    return Group(name=name, inputs=tuple(texts), texts=texts, expect=expect, target=limit, timeout=limit)
