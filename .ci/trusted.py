"""Count the lines of source that each kind of certificate trusts: its checker, and all that this imports."""

from importlib.util import find_spec
from pathlib import Path

import grimp

from hdpda.certificates.duels.documents import FORMS
from hdpda.certificates.kinds import KINDS
from hdpda.certificates.languages.comparisons import PROOFS, REFUTATIONS

# Modules that name further checks as text, which the import graph does not show.
_TABLES = {
    "hdpda.certificates.languages.comparisons": [*PROOFS.values(), *REFUTATIONS.values()],
    "hdpda.certificates.duels.documents": [f"duels.{form}" for form in FORMS.values()],
}


def main() -> None:
    graph = grimp.build_graph("hdpda", cache_dir=None)
    everything: set[str] = set()
    for name, kind in KINDS.items():
        trusted = _behind(graph, kind.checker)
        for table, checks in _TABLES.items():
            if table in trusted:
                trusted = trusted.union(*(_behind(graph, check) for check in checks))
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
