"""`hdpda paper`."""

from collections.abc import Sequence
from dataclasses import asdict
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

from typer import Option

from hdpda.automata.errors import InputError
from hdpda.benchmarks.paper import replay
from hdpda.benchmarks.paper.results import CRASH, FAILED, PaperResult
from hdpda.commands.common import options, status
from hdpda.formats.text import write_atomically
from hdpda.report import console
from hdpda.report.experiments import paper as text
from hdpda.report.experiments.paper_plots import sizes_plot
from hdpda.runtime.answer import UNKNOWN
from hdpda.runtime.extras import missing_extra

_ONLY = "A result (4.2), a section (4) or the tables (sizes); repeat it, or use commas."
# A refuted statement outranks one that ran out of time.
_STATUSES = {CRASH: status.BUG, FAILED: status.NO, UNKNOWN: status.UNKNOWN}


def paper(
    only: Annotated[list[str] | None, Option(metavar="NAME", help=_ONLY)] = None,
    output: Annotated[
        str | None, Option("-o", "--output", metavar="FOLDER", help="Write the tables and plots here.")
    ] = None,
    jobs: Annotated[int, Option(metavar="N", help="Replay this many results at once.")] = 1,
    timeout: Annotated[
        float, Option(metavar="S", help="Seconds for each result; 0 for none.")
    ] = replay.TIMEOUT,
    max_memory: options.MaxMemory = None,
    as_json: options.Json = False,
) -> int:
    """Replay every result of the paper on small instances, and tabulate the sizes of its families.

    Each line has a status, the claim, what the status holds for, and the method. The exit status is 1 if a
    claim fails, and otherwise 3 if one is left unknown.

    Example: hdpda paper --jobs 2 -o results
    """
    replay.chosen(only or ())
    folder = None if output is None else _folder(output)

    def show(result: PaperResult) -> None:
        if as_json:
            console.say_json(asdict(result))
        else:
            console.say(text.result_line(result))
        if result.verdict == CRASH:
            console.complain(
                f"{result.scope}\n{result.title}: this is a bug in hdpda, so there is no verdict"
            )

    results = replay.paper(only=only or (), jobs=jobs, progress=show, timeout=timeout, max_memory=max_memory)
    if not as_json:
        for result in results:
            if result.sizes:
                console.say("", *text.size_lines(result))
        console.say("", text.summary_line(results))
    if folder is not None:
        _write(results, folder)
    verdicts = {result.verdict for result in results}
    return next((code for verdict, code in _STATUSES.items() if verdict in verdicts), status.YES)


def _folder(output: str) -> Path:
    """Fail before the replay, not after it."""
    if output in ("-", ""):
        raise InputError("-o needs the name of a folder; for results on standard output, use --json")
    try:
        Path(output).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"no folder can be made here ({error.strerror}); choose another", output) from error
    console.outlast_output()
    return Path(output)


def _write(results: Sequence[PaperResult], folder: Path) -> None:
    write_atomically(folder / "results.md", text.results_markdown(results))
    tables = [result for result in results if result.sizes]
    can_plot = find_spec("matplotlib") is not None
    for result in tables:
        stem = folder / text.family_of(result)
        write_atomically(stem.with_suffix(".md"), text.sizes_markdown(result))
        write_atomically(stem.with_suffix(".tex"), text.sizes_latex(result))
        for format in ("pdf", "png") if can_plot else ():
            write_atomically(stem.with_suffix(f".{format}"), sizes_plot(result, format))
    if tables and not can_plot:
        console.warn(
            [f"only tables were written: {missing_extra('plotting', 'matplotlib', 'plots').message}"]
        )
