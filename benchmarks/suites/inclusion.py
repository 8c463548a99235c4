"""`subset` on pairs of finite automata from model checking, whose names say whether the inclusion holds."""

import shlex

from hdpda.benchmarks.harness.groups import Group, reference_folder


def groups() -> list[Group]:
    folder = reference_folder() / "corpus" / "mata"
    return [
        Group(
            name="bakery" if "IBakery" in left.name else "others",
            folder=folder,
            inputs=(left.name,),
            command=f"subset {shlex.quote(left.name.removesuffix('lhs.mata') + 'rhs.mata')}",
            expect="yes" if left.name.startswith("true") else "no",
            target=1,
            timeout=20,
        )
        for left in sorted(folder.glob("*-lhs.mata"))
    ]
