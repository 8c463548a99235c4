"""`hdpda draw`."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Option

from hdpda.automata.errors import InputError
from hdpda.benchmarks.inputs import Source
from hdpda.commands.common import options, status
from hdpda.commands.common.writing import check_outputs
from hdpda.formats.text import write_atomically
from hdpda.report import console, pictures
from hdpda.report.pictures.sketch import MAX_STATES
from hdpda.runtime.limits import LimitReached, Limits, run_limited
from hdpda.runtime.progress import report


def draw(
    automaton: options.AutomatonArgument,
    output: options.Output = None,
    to: Annotated[
        str | None, Option("--to", metavar="FORMAT", help="dot, svg, png or tikz, where no suffix says so.")
    ] = None,
    check: Annotated[bool, Option("--check", help="Run `check`, and mark the choice that fails.")] = False,
    end_marker: options.EndMarker = False,
    around: Annotated[str | None, Option(metavar="STATE", help="Draw the part near this state.")] = None,
    max_states: Annotated[
        int, Option(metavar="N", help="Draw at most this many states; 0 for all.")
    ] = MAX_STATES,
    name: options.Name = None,
    reading: options.Reading = options.PLAIN,
    timeout: options.Timeout = options.TIMEOUT,
    max_memory: options.MaxMemory = None,
) -> int:
    """Draw an automaton as DOT, SVG, PNG or TikZ, with its choices marked.

    Example: hdpda draw B_2 -o B_2.svg
    """
    file = None if output == "-" else output
    format = pictures.picture_format(to or Path(file or "").suffix[1:] or "dot", file)
    if format == "png" and file is None:
        raise InputError("a PNG is not text; name a file with -o")
    if end_marker and not check:
        raise InputError("--end-marker changes only what --check marks; add --check")
    check_outputs(file)
    source, limits = Source.of(automaton, name, reading), Limits(timeout, max_memory)
    patience = timeout / 2 if check else None  # the other half is for reading and layout
    job = partial(_picture, source, format, patience, end_marker, around, max_states)
    try:
        content = run_limited(job, limits, lambda message: console.warn([message] * isinstance(message, str)))
    except LimitReached as reached:
        console.complain(f"stopped at the {reached.resource} limit, so nothing was written")
        return status.UNKNOWN
    except InputError as error:
        return status.failure(error, source.label)
    if file is None:
        console.emit(str(content))
    else:
        write_atomically(file, content)
    return status.YES


def _picture(
    source: Source, format: str, patience: float | None, end_marker: bool, around: str | None, max_states: int
) -> str | bytes:
    """`patience` is the time for `check`, or None to do without it."""
    automaton, answer = source.load(), None
    for warning in automaton.warnings:
        report(warning)
    if patience is not None:
        from hdpda.questions.check import check

        answer = check(automaton, end_marker=end_marker, timeout=patience)
        if answer.choice is None:
            report(f"the verdict is {answer.verdict}, with no failing choice to mark")
    picture = pictures.draw(automaton, answer=answer, around=around, max_states=max_states)
    return pictures.rendered(picture, format)
