"""What rows say together: contradictions, and how much faster one engine is than another."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from statistics import geometric_mean
from typing import NamedTuple

from hdpda.benchmarks.harness.expectations import figures_in, verdict_in
from hdpda.benchmarks.harness.rows import BAD_INPUT, CRASH, SOLVED, Row
from hdpda.runtime.answer import UNKNOWN

SLOW = 1.0  # seconds; the second mean of a ratio is over the jobs on which its baseline needs more
_RESOLUTION = 0.001  # seconds; shorter times count as this


class Ratio(NamedTuple):
    """The baseline's time divided by the engine's, on the questions that both were asked."""

    engine: str
    baseline: str
    questions: int
    mean: float  # geometric
    total: float  # of the sums
    slow_questions: int
    slow_mean: float | None
    worst: float
    worst_subject: str
    memory: float | None  # the geometric mean of the ratios of peaks
    worst_memory: float | None


def side_by_side(rows: Iterable[Row]) -> list[dict[str, Row]]:
    """For each question of each group, its rows by engine."""
    questions: dict[tuple[str, ...], dict[str, Row]] = {}
    for row in rows:
        questions.setdefault((row.group, *row.question), {})[row.engine] = row
    return list(questions.values())


def engines_in(rows: Iterable[Row]) -> list[str]:
    return list(dict.fromkeys(row.engine for row in rows))


def contradictions(rows: Iterable[Row]) -> list[str]:
    """One line for each answer that cannot be true together with another, or with the expected one."""
    questions: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        questions.setdefault(row.question, []).append(row)
    return [
        f"{same[0].subject} ({same[0].command}): {clash}"
        for same in questions.values()
        for clash in _clashes(same)
    ]


def _clashes(rows: list[Row]) -> Iterator[str]:
    for row in rows:
        said, expected = _said(row), row.expected
        figures_differ = row.verdict == verdict_in(expected) != UNKNOWN and not row.as_expected
        if expected and (figures_differ or _incompatible(said, expected)):
            yield f"{row.engine} says {said}, but {expected} is expected"
    for first, second in combinations(rows, 2):
        if _incompatible(_said(first), _said(second)):
            yield f"{first.engine} says {_said(first)}, but {second.engine} says {_said(second)}"


def _said(row: Row) -> str:
    return f"{row.verdict} {row.figures}".strip()


def _incompatible(first: str, second: str) -> bool:
    verdicts = {verdict_in(first), verdict_in(second)} - {UNKNOWN}
    return len(verdicts) > 1 or _bound_is_broken(first, second) or _bound_is_broken(second, first)


def _bound_is_broken(bounding: str, witness: str) -> bool:
    """An `unknown` makes claims too: a least size, or a depth up to which no refutation exists."""
    bound, found = figures_in(bounding), figures_in(witness)
    if "lower" in bound and "upper" in found:
        return found["upper"] < bound["lower"]
    if (verdict_in(bounding), verdict_in(witness)) == (UNKNOWN, "not-hd") and "depth" in found:
        return found["depth"] <= bound.get("depth", -1)
    return False


def charged(row: Row, rival: Row) -> float:
    """A job counts at its time limit if it hit a limit, or gave up on what the other engine solved."""
    lost = not row.finished or (row.status != SOLVED and rival.status == SOLVED)
    seconds = row.timeout if row.timeout and lost else row.seconds
    return max(seconds, _RESOLUTION)


def ratios(rows: Sequence[Row]) -> list[Ratio]:
    """Each engine against each later one. Left out: errors, and questions that neither engine finished."""
    questions = side_by_side(row for row in rows if row.status not in (BAD_INPUT, CRASH))
    found = []
    for engine, baseline in combinations(engines_in(rows), 2):
        pairs = [(each[engine], each[baseline]) for each in questions if engine in each and baseline in each]
        if counted := [(ours, theirs) for ours, theirs in pairs if ours.finished or theirs.finished]:
            found.append(_ratio(counted))
    return found


def _ratio(pairs: list[tuple[Row, Row]]) -> Ratio:
    times = [(charged(a, b), charged(b, a)) for a, b in pairs]
    each = [theirs / ours for ours, theirs in times]
    slow = [theirs / ours for ours, theirs in times if theirs > SLOW]
    peaks = [b.peak_memory_mb / a.peak_memory_mb for a, b in pairs if a.peak_memory_mb and b.peak_memory_mb]
    ours, theirs = pairs[each.index(min(each))]
    return Ratio(
        engine=ours.engine,
        baseline=theirs.engine,
        questions=len(pairs),
        mean=geometric_mean(each),
        total=sum(theirs for _, theirs in times) / sum(ours for ours, _ in times),
        slow_questions=len(slow),
        slow_mean=geometric_mean(slow) if slow else None,
        worst=min(each),
        worst_subject=ours.subject,
        memory=geometric_mean(peaks) if peaks else None,
        worst_memory=min(peaks, default=None),
    )
