"""Count the lines of source that each kind of certificate trusts: its checker, and all that this imports."""

from importlib.util import find_spec
from pathlib import Path

import grimp

from hdpda.certificates.kinds import KINDS
from hdpda.certificates.languages.comparisons import PROOFS, REFUTATIONS

# Some checkers name others as text. For those, count the whole folders that they draw on.
_NAMED_IN_TABLES = {
    "dominance": ("duels",),
    **dict.fromkeys(("inclusion", "minimize", "minimize-language"), ("duels", "languages")),
}


def main() -> None:
    graph = grimp.build_graph("hdpda", cache_dir=None)
    everything: set[str] = set()
    for name, kind in KINDS.items():
        trusted = _behind(graph, kind.checker)
        if "hdpda.certificates.languages.comparisons" in trusted:  # it names its checks as text
            trusted = trusted.union(
                *(_behind(graph, check) for check in [*PROOFS.values(), *REFUTATIONS.values()])
            )
        everything |= trusted
        _show(name, trusted)
    _show("all", everything)


def _behind(graph: grimp.ImportGraph, check: str) -> set[str]:
    module = f"hdpda.certificates.{check.partition(':')[0]}"
    return {module, *graph.find_upstream_modules(module)}


def _show(name: str, modules: set[str]) -> None:
    paths = [Path(spec.origin) for spec in map(find_spec, modules) if spec and spec.origin]
    lines = sum(len(path.read_text(encoding="utf-8").splitlines()) for path in paths)
    print(f"{name:<16}{lines:>6} lines in {len(modules)} modules")


if __name__ == "__main__":
    main()
