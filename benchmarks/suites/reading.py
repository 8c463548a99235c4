"""Reading alone, of large generated automata in both text formats, and of the largest public scripts."""

from functools import partial

from hdpda.benchmarks.harness.groups import Group, reference_folder

_LARGE = 100_000  # bytes


def groups() -> list[Group]:
    group = partial(Group, command="read", expect="read")
    generated = ("planted_4000", "program_20000", "program_200000")
    folder = reference_folder() / "corpus" / "ats"
    large = (path for path in sorted(folder.rglob("*.ats")) if path.stat().st_size > _LARGE)
    return [
        group(name="pda", inputs=generated, convert="pda"),
        group(name="ats", inputs=generated[1:], convert="ats"),
        group(
            name="public", inputs=tuple(path.relative_to(folder).as_posix() for path in large), folder=folder
        ),
    ]
