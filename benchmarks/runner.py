"""Run a suite of benchmarks."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from hdpda.automata.errors import InputError
from hdpda.benchmarks.harness.apart import Workspace, measure_apart, workspace_for
from hdpda.benchmarks.harness.comparison import contradictions
from hdpda.benchmarks.harness.groups import Group
from hdpda.benchmarks.harness.jobs import Job, plan
from hdpda.benchmarks.harness.measuring import Measurement, measure, row_of
from hdpda.benchmarks.harness.results_file import ResultsFile
from hdpda.benchmarks.harness.rivals import copy_of, program_of
from hdpda.benchmarks.harness.rows import Row
from hdpda.benchmarks.harness.suites import load_suite
from hdpda.formats.text import FilePath
from hdpda.formats.tokens import shorten
from hdpda.runtime.limits import Limits
from hdpda.runtime.pool import Outcome, Pool
from hdpda.runtime.pools import open_pool


@dataclass(frozen=True)
class BenchResults:
    """The rows of a run in the order of its suite. Their fields are the columns of the results file.

    >>> import hdpda
    >>> results = hdpda.bench("examples/height-parity.pda")
    >>> results.rows[0].status, results.contradictions
    ('solved', ())
    """

    rows: tuple[Row, ...]

    @property
    def contradictions(self) -> tuple[str, ...]:
        """One line for each answer that disagrees with another engine's, or with the expected one."""
        return tuple(contradictions(self.rows))


def bench(
    suite: FilePath,
    *,
    output: FilePath | None = None,
    command: str | None = None,
    engines: Sequence[str] = (),
    expect: FilePath | None = None,
    groups: Sequence[str] = (),
    against: Sequence[str] = (),
    programs: Sequence[str] = (),
    convert: str | None = None,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[Row, int], None] | None = None,
    timeout: float | None = None,
    max_memory: float | None = None,
) -> BenchResults:
    """Run a built-in suite, a folder of automata or a TOML file. Options that are given override the suite's.

    Rows are appended to `output` as they come, and those already there are not run again. `expect` names a
    CSV of known verdicts. `progress` gets each row, old or new, with the number of jobs that are left.
    `against` adds other copies of hdpda, each a git revision or a folder, and `programs` adds commands such
    as `"mine=solver {input}"`. With `convert`, the inputs are first written in that format.

    >>> import hdpda
    >>> results = hdpda.bench("examples/height-parity.pda", engines=["exact", "textbook"])
    >>> [(row.engine, row.verdict) for row in results.rows]
    [('exact', 'hd'), ('textbook', 'hd')]
    """
    if seed < 0:
        raise InputError(f"--seed is {seed}; give 0 or more")
    Limits(timeout, max_memory)
    overrides: dict[str, Any] = {
        "expect_file": None if expect is None else Path(expect),
        "rivals": (*map(copy_of, _listed(against)), *map(program_of, _listed(programs))),
        "convert": convert,
        "timeout": timeout,
        "max_memory": max_memory,
    }
    given = {key: value for key, value in overrides.items() if value is not None}
    try:
        chosen = _chosen(load_suite(os.fspath(suite)), _listed(groups))
        planned = plan([replace(group.asking(command, _listed(engines)), **given) for group in chosen], seed)
    except InputError as error:
        raise InputError(error.message, error.file or os.fspath(suite), error.line) from None
    if scheduler is not None and any(job.apart for job in planned):
        raise InputError("other copies, programs, --convert, `read` and `build` run here; drop --scheduler")
    file = None if output is None else ResultsFile(output)
    order = {job.key: position for position, job in enumerate(planned)}
    done = {} if file is None else _earlier_rows(file, planned)
    waiting = deque(job for job in planned if job.key not in done)
    with workspace_for(waiting) as workspace, open_pool(jobs, scheduler if waiting else None) as pool:
        for row in done.values():
            if progress is not None:
                progress(row, len(waiting))
        for row in _run(waiting, set(done), pool, workspace):
            if file is not None:
                file.append(row)
            done[row.job] = row
            if progress is not None:
                progress(row, len(waiting) + pool.pending)
    return BenchResults(tuple(sorted(done.values(), key=partial(_position, order))))


def _listed(names: Sequence[str]) -> Sequence[str]:
    return [names] if isinstance(names, str) else names


def _chosen(suite: list[Group], names: Sequence[str]) -> list[Group]:
    known = dict.fromkeys(group.name for group in suite)
    for name in names:
        if name not in known:
            raise InputError(f"no group is called `{shorten(name)}`; choose from {', '.join(known)}")
    return [group for group in suite if not names or group.name in names]


def _position(order: dict[str, int], row: Row) -> tuple[int, int]:
    key, _, number = row.job.partition(".")
    return order[key], int(number or 0)


def _earlier_rows(file: ResultsFile, planned: list[Job]) -> dict[str, Row]:
    """Rows of another experiment are neither mixed with this one's nor overwritten."""
    keys = {stored: job.key for job in planned for stored in (job.former_key, job.key)}
    rows = []
    for line, row in file.rows.items():
        key, dot, number = row.job.partition(".")
        if key not in keys or not (number or "0").isdecimal():
            raise InputError(
                f"this row, for {shorten(row.subject)}, is from a run with other inputs, options or limits; "
                "delete it, or name another file",
                file.file,
                line,
            )
        rows.append(replace(row, job=keys[key] + dot + number))
    return {row.job: row for row in rows}


def _run(waiting: deque[Job], done: set[str], pool: Pool[Measurement], workspace: Workspace) -> Iterator[Row]:
    """Files are read only as their turn comes, so that a large suite needs little memory."""
    running: dict[int, Job] = {}
    while waiting or running:
        while waiting and pool.pending < pool.slots:
            job = waiting.popleft()
            try:
                running[_submit(job, pool, workspace)] = job
            except InputError as error:
                yield row_of(job, Outcome(ticket=-1, error=error))
        for outcome in pool.collect():
            job = running.pop(outcome.ticket)
            if outcome.value is not None and outcome.value.several:
                parts = job.one_for_each(outcome.value.several)
                waiting.extendleft(part for part in reversed(parts) if part.key not in done)
            else:
                yield row_of(job, outcome)


def _submit(job: Job, pool: Pool[Measurement], workspace: Workspace) -> int:
    if job.apart is not None:  # it keeps to the limits itself, once its input is written
        return pool.submit(partial(measure_apart, job, workspace), Limits())
    watched = Limits(job.limits.timeout, job.limits.max_memory or math.inf)  # so that a peak is known
    return pool.submit(partial(measure, job.self_contained()), watched)
