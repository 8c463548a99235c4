"""A benchmark run as text: its progress, and its summary."""

from collections import Counter
from collections.abc import Iterator, Sequence

from hdpda.benchmarks.harness.comparison import SLOW, Ratio, engines_in, ratios
from hdpda.benchmarks.harness.expectations import figures_in
from hdpda.benchmarks.harness.rows import STATUSES, Row
from hdpda.report.console import table
from hdpda.report.escaping import one_line

_BAR = 30  # characters


def progress_line(done: int, left: int, last: Row | None) -> str:
    filled = _BAR * done // max(done + left, 1)
    latest = f"  {last.subject[-40:]}, {last.engine}: {result_text(last)}" if last else ""
    return f"{'━' * filled}{'┄' * (_BAR - filled)} {done}/{done + left}{latest}"


def result_text(row: Row) -> str:
    outcome = row.verdict if row.finished else row.status
    return f"{outcome} {row.figures}".strip() + f" ({row.seconds:.2f} s)"


def summary(rows: Sequence[Row]) -> Iterator[str]:
    yield from _counts(rows)
    for part in (_sizes(rows), _ratios(rows), _least_sizes(rows), _targets(rows)):
        if lines := list(part):
            yield from ("", *lines)


def _counts(rows: Sequence[Row]) -> list[str]:
    seen = {row.status for row in rows}
    statuses = [status for status in STATUSES if status in seen or status == STATUSES[0]]
    lines = [["group", "engine", "jobs", *statuses, "time", "memory"]]
    groups = _by_group(rows)
    for group, members in [*groups.items(), *([("(all)", rows)] if len(groups) > 1 else [])]:
        for engine in engines_in(members):
            own = [row for row in members if row.engine == engine]
            counts = Counter(row.status for row in own)
            seconds, memory = sum(row.seconds for row in own), max(row.peak_memory_mb for row in own)
            numbers = [len(own), *(counts[status] for status in statuses)]
            lines.append(
                [*map(one_line, (group, engine)), *map(str, numbers), f"{seconds:.2f} s", f"{memory:.0f} MB"]
            )
    return table(lines)


def _sizes(rows: Sequence[Row]) -> list[str]:
    """What `build` made of the automata of each group, in total."""
    parts = ("states", "symbols", "rules")
    lines = [["group", "engine", "built", *parts, "slowest"]]
    built = [row for row in rows if row.verdict == "built" and "states" in figures_in(row.figures)]
    for group, members in _by_group(built).items():
        for engine in engines_in(members):
            own = [row for row in members if row.engine == engine]
            totals = sum((Counter(figures_in(row.figures)) for row in own), Counter[str]())
            changes = (f"{totals[f'{part}_before']:,} to {totals[part]:,}" for part in parts)
            slowest = f"{max(row.seconds for row in own):.2f} s"
            lines.append([one_line(group), one_line(engine), str(len(own)), *changes, slowest])
    return table(lines) if built else []


def _ratios(rows: Sequence[Row]) -> Iterator[str]:
    """Of each two engines over all groups, and within a group, of each engine to the first."""
    groups = _by_group(rows)
    found = [("(all)" if len(groups) > 1 else rows[0].group, ratio) for ratio in ratios(rows)]
    if len(groups) > 1:
        found[:0] = (
            (group, ratio)
            for group, members in groups.items()
            for ratio in ratios(members)
            if ratio.engine == engines_in(members)[0]
        )
    if found:
        yield "Ratios, with time-outs counted at the limit. Means are geometric, and the worst is the least:"
        times = ["total time", "mean time", f"if over {SLOW:g} s", "worst time"]
        header = ["group", "ratio", "jobs", *times, "mean memory", "worst memory"]
        yield from table([header, *([one_line(group), *_ratio_cells(ratio)] for group, ratio in found)])


def _ratio_cells(ratio: Ratio) -> list[str]:
    return [
        one_line(f"{ratio.baseline} / {ratio.engine}"),
        str(ratio.questions),
        f"{ratio.total:.2f}",
        f"{ratio.mean:.2f}",
        "" if ratio.slow_mean is None else f"{ratio.slow_mean:.2f} (of {ratio.slow_questions})",
        one_line(f"{ratio.worst:.2f} ({ratio.worst_subject[-24:]})"),
        *("" if memory is None else f"{memory:.2f}" for memory in (ratio.memory, ratio.worst_memory)),
    ]


def _least_sizes(rows: Sequence[Row]) -> Iterator[str]:
    """The targets of `sizes`, counted by their outcome."""
    alike: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        if row.command.split()[:1] == ["sizes"]:
            alike.setdefault((row.group, row.figures or row.status), []).append(row)
    lines = [[*key, str(len(members)), members[0].subject] for key, members in sorted(alike.items())]
    if lines:
        yield from table(
            [["group", "least sizes", "targets", "the first"], *(list(map(one_line, line)) for line in lines)]
        )


def _by_group(rows: Sequence[Row]) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(row.group, []).append(row)
    return groups


def _targets(rows: Sequence[Row]) -> Iterator[str]:
    aimed = [row for row in rows if row.target is not None]
    missed = [row for row in aimed if row.misses_target]
    if aimed:
        yield f"Targets met: {len(aimed) - len(missed)} of {len(aimed)}"
    for row in missed:
        wanted = f"{row.expected or 'an end'} in {row.target:g} s"
        yield one_line(
            f"  {row.group}, {row.subject}, {row.engine}: {result_text(row)}; the target is {wanted}"
        )
