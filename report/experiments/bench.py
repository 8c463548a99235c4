"""A benchmark run as text: its progress, and its summary."""

from collections import Counter
from collections.abc import Iterator, Sequence

from hdpda.benchmarks.harness.comparison import SLOW, engines_in, ratios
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
    for part in (_ratios(rows), _targets(rows)):
        if lines := list(part):
            yield from ("", *lines)


def _counts(rows: Sequence[Row]) -> list[str]:
    seen = {row.status for row in rows}
    statuses = [status for status in STATUSES if status in seen or status == STATUSES[0]]
    lines = [["group", "engine", "jobs", *statuses, "time", "memory"]]
    groups = {
        group: [row for row in rows if row.group == group] for group in dict.fromkeys(r.group for r in rows)
    }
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


def _ratios(rows: Sequence[Row]) -> Iterator[str]:
    found = ratios(rows)
    if found:
        yield "Ratios of times, with time-outs counted at the limit:"
        lines = [["ratio", "jobs", "of totals", "geometric mean", f"where the first needs over {SLOW:g} s"]]
        for ratio in found:
            slow = "" if ratio.slow_mean is None else f"{ratio.slow_mean:.2f} (of {ratio.slow_questions})"
            title = one_line(f"{ratio.baseline} / {ratio.engine}")
            lines.append([title, str(ratio.questions), f"{ratio.total:.2f}", f"{ratio.mean:.2f}", slow])
        yield from table(lines)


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
