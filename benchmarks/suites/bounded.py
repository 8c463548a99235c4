"""General PDAs: the search by SAT and SMT, the proofs for all lengths, and pumping."""

import shlex
from functools import partial

from hdpda.benchmarks.claims import PUMPING_CLAIMS, PumpingClaim
from hdpda.benchmarks.harness.groups import Engine, Group, engines_of, family


def _far_guess(depth: int) -> str:
    """Reads any letters, and then guesses the last one. Its refutations have this many letters."""
    counting = (f"q{i} {letter} -> q{i + 1}" for i in range(depth - 2) for letter in "ab")
    guessing = (f"q{depth - 2} a -> for_{letter}\nfor_{letter} {letter} -> done" for letter in "ab")
    return "\n".join(["initial q0", "final done", *counting, *guessing])


def groups() -> list[Group]:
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
            name="refute", inputs=("anbn_anb2n", *family("L", [2, 4, 8])), engines=formulas, expect="not-hd"
        ),
        group(
            name="coursework",
            inputs=family("random_pda", range(3, 11)),
            command="check --end-marker --depth 12",
            target=10,
        ),
        group(name="counters", inputs=family("C", [1, 2, 3]), expect="hd", target=60),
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
