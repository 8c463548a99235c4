"""`hdpda bench`."""

import os
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from typing import Annotated

from typer import Argument, Option

from hdpda.automata.errors import InputError
from hdpda.benchmarks import runner
from hdpda.benchmarks.harness.rows import BAD_INPUT, CRASH, Row
from hdpda.benchmarks.harness.suites import SUITES
from hdpda.commands.common import options, status
from hdpda.commands.common.writing import check_outputs
from hdpda.formats.text import write_atomically
from hdpda.report import console
from hdpda.report.experiments.bench import progress_line, summary
from hdpda.report.experiments.bench_plots import cactus_plot, plot_format, scaling_plot
from hdpda.report.experiments.bench_tables import table_writer
from hdpda.report.experiments.grid_plot import grid_plot

_SUITE = f"One of {', '.join(SUITES)}; a folder of automata; or a TOML file."

Writer = Callable[[Sequence[Row]], str | bytes]


def bench(
    suite: Annotated[str, Argument(metavar="SUITE", help=_SUITE, show_default=False)],
    output: Annotated[
        str | None,
        Option("-o", "--output", metavar="FILE", help="Append rows to this CSV, and resume from it."),
    ] = None,
    command: Annotated[
        str | None, Option(metavar="TEXT", help="What to ask, as in 'check --end-marker --depth 12'.")
    ] = None,
    engine: Annotated[list[str] | None, Option(metavar="E", help="An engine to compare; repeat it.")] = None,
    expect: Annotated[
        str | None, Option(metavar="FILE", help="A CSV with the columns file and verdict.")
    ] = None,
    group: Annotated[list[str] | None, Option(metavar="NAME", help="Run only this group; repeat it.")] = None,
    against: Annotated[
        list[str] | None,
        Option(metavar="COPY", help="Also run another hdpda: a git revision or a folder; repeat it."),
    ] = None,
    program: Annotated[
        list[str] | None,
        Option(metavar="COMMAND", help="Also run a program, as in 'mine=solver {input}'; repeat it."),
    ] = None,
    convert: Annotated[
        str | None, Option(metavar="FORMAT", help="Write the inputs in this format before the clock starts.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="The seed of the catalogue's random families.")] = 0,
    jobs: Annotated[int, Option(metavar="N", help="Run this many jobs at once on this machine.")] = 1,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run the jobs on a Dask cluster.")
    ] = None,
    table: Annotated[
        list[str] | None, Option(metavar="FILE", help="Write the table, as .md or .tex; - prints it.")
    ] = None,
    cactus: Annotated[
        str | None, Option(metavar="FILE", help="Write a cactus plot: .pdf, .png, .svg.")
    ] = None,
    scaling: Annotated[str | None, Option(metavar="FILE", help="Plot time against size, likewise.")] = None,
    grid: Annotated[
        str | None, Option(metavar="FILE", help="Map time over density and final share, likewise.")
    ] = None,
    timeout: Annotated[
        float | None, Option(metavar="S", help="Seconds for each job, in place of the suite's; 0 for none.")
    ] = None,
    max_memory: options.MaxMemory = None,
    as_json: options.Json = False,
) -> int:
    """Run a suite of benchmarks, each job in its own process under limits.

    Time-outs and bad automata stay as rows. The status is 1 if an answer contradicts another engine's or
    the expected one, and 70 if a job crashed.

    Example: hdpda bench smoke -o results.csv --cactus cactus.pdf
    """
    writers = _writers(output, table or [], (cactus, scaling, grid), as_json)
    rows: list[Row] = []

    def note(row: Row, left: int) -> None:
        rows.append(row)
        if as_json:
            console.say_json(asdict(row))
        show(lambda: [progress_line(len(rows), left, row)])

    try:
        with console.live_status() as show:
            show(lambda: ["waiting for the first job"])
            results = runner.bench(
                suite,
                output=output,
                command=command,
                engines=engine or (),
                expect=expect,
                groups=group or (),
                against=against or (),
                programs=program or (),
                convert=convert,
                seed=seed,
                jobs=jobs,
                scheduler=scheduler,
                progress=note,
                timeout=timeout,
                max_memory=max_memory,
            )
    except KeyboardInterrupt:
        _conclude(runner.BenchResults(tuple(rows)), quiet=as_json or not rows)
        console.complain("interrupted; the same command resumes the run" if output else "interrupted")
        return status.INTERRUPTED
    verdict = _conclude(results, quiet=as_json or "-" in writers)
    for path, writer in writers.items():
        content = writer(results.rows)
        if path == "-":
            console.emit(str(content))
        else:
            write_atomically(path, content)
    return verdict


def _writers(
    output: str | None, tables: list[str], plots: Sequence[str | None], as_json: bool
) -> dict[str, Writer]:
    if output == "-":
        raise InputError("-o needs a file to resume from; for rows on standard output, use --json")
    if as_json and "-" in tables:
        raise InputError("--json and `--table -` both want standard output; write the table to a file")
    paths = [path for path in (output, *tables, *plots) if path is not None]
    check_outputs(*paths)
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise InputError("two outputs have the same name; give each a file of its own")
    writers: dict[str, Writer] = {path: table_writer(path) for path in tables}
    for path, plot in zip(plots, (cactus_plot, scaling_plot, grid_plot), strict=True):
        if path is not None:
            writers[path] = partial(plot, format=plot_format(path))
    return writers


def _conclude(results: runner.BenchResults, quiet: bool) -> int:
    if not quiet:
        console.say(*summary(results.rows))
    refused = (f"{row.subject}: {row.message}" for row in results.rows if row.status == BAD_INPUT)
    console.warn(dict.fromkeys(refused))
    crashed = [row for row in results.rows if row.status == CRASH]
    for row in crashed:
        console.complain(f"CRASH: {row.subject} ({row.command}), {row.engine}: {row.message}")
    for contradiction in results.contradictions:
        console.complain(f"CONTRADICTION: {contradiction}")
    if crashed:
        return status.BUG
    if results.rows and all(row.status == BAD_INPUT for row in results.rows):
        return status.BAD_INPUT
    return status.NO if results.contradictions else status.YES
