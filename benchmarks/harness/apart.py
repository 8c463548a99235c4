"""Jobs that run as programs of their own, so that we and our rivals are measured alike.

Every side starts as a new process and reads the same files. Those are written before any clock starts, by
this copy, so a rival need not know our catalogue.
"""

import hashlib
import json
import os
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from hdpda.automata.errors import InputError, InternalError
from hdpda.benchmarks.harness import driver
from hdpda.benchmarks.harness.calls import READ, Derived, automata_of, with_content
from hdpda.benchmarks.harness.expectations import VERDICTS
from hdpda.benchmarks.harness.jobs import Apart, Job
from hdpda.benchmarks.harness.measuring import Measurement, here
from hdpda.benchmarks.harness.rivals import OUR_FOLDER, Copy, Program
from hdpda.benchmarks.inputs import Source
from hdpda.formats.automata.files import written
from hdpda.formats.automata.reading import CHOICES
from hdpda.formats.text import write_atomically
from hdpda.runtime.limits import Limits, run_limited
from hdpda.runtime.programs import Watched, watch
from hdpda.runtime.progress import report

Workspace = Path  # holds the unpacked copies and the written inputs of one run

_OURS = Copy("", "ours", OUR_FOLDER)


@contextmanager
def workspace_for(jobs: Iterable[Job]) -> Iterator[Workspace]:
    """Ours is copied too, so that an edit during the run changes no side."""
    sides = {job.apart.rival or _OURS for job in jobs if job.apart}
    if not sides:
        yield Path()
        return
    with tempfile.TemporaryDirectory(prefix="hdpda-bench-") as folder:
        for identity, copy in {side.identity: side for side in sides if isinstance(side, Copy)}.items():
            copy.unpack(Path(folder, identity))
        yield Path(folder)


class _Staged(NamedTuple):
    location: dict[str, Any]  # the arguments of `load`, or of `catalogue`
    size: int
    names: list[str]


def measure_apart(job: Job, workspace: Workspace) -> Measurement:
    assert job.apart is not None
    known = here()
    report(known)
    stage = partial(_staged, job, job.apart, workspace)
    subject: Any = job.subject
    if isinstance(job.subject, Source):
        subject, size, names = stage(job.subject)
        if len(names) > 1 and job.name is None and (job.call.function != READ or job.apart.convert):
            return replace(known, several=tuple(dict.fromkeys(names)))
        known = replace(known, size=size)
        report(known)
    arguments = {
        key: stage(value).location if isinstance(value, Source) else _plain(value)
        for key, value in job.call.arguments.items()
    }
    rival = job.apart.rival
    if isinstance(rival, Program):
        run = watch(_command(rival, subject, arguments.values(), job.limits), job.limits, "", os.environ)
        known = replace(known, versions=rival.name)
    else:
        request = {"function": job.call.function, "subject_key": job.call.subject, "subject": subject}
        environment = os.environ | {"PYTHONPATH": str(workspace / (rival or _OURS).identity)}
        given = json.dumps(request | {"arguments": arguments})
        run = watch([sys.executable, "-P", driver.__file__], job.limits, given, environment)
    known = replace(known, seconds=run.seconds, peak_memory=run.peak_memory, limit_reached=run.limit_reached)
    if run.limit_reached:
        return known
    if isinstance(rival, Program):
        return replace(known, verdict=_verdict(rival, run), method=rival.name)
    known = _told(known, rival, run)
    return replace(known, seconds=run.seconds) if job.apart.with_start_up else known


def _plain(value: object) -> object:
    return value._asdict() if isinstance(value, Derived) else value


def _staged(job: Job, apart: Apart, workspace: Workspace, source: Source) -> _Staged:
    """Once for all sides, and in a child, which gives the memory back."""
    by_name = not apart.with_start_up and job.call.function != READ
    place = workspace / hashlib.sha256(ascii((source, apart.convert, by_name)).encode()).hexdigest()[:16]
    if not place.exists():
        run_limited(partial(_stage, source, job.seed, apart.convert, by_name, place), Limits())
    return _Staged(*json.loads(place.read_bytes()))


def _stage(source: Source, seed: int, convert: str | None, by_name: bool, place: Path) -> None:
    automata = automata_of(with_content(source), seed)
    location: dict[str, Any]
    if os.path.isabs(source.argument) and not convert:
        options = {key: getattr(source.reading, key) for key in CHOICES}
        location = {key: value for key, value in options.items() if value != CHOICES[key][0]}
        location |= {"path": source.argument} | ({} if source.name is None else {"name": source.name})
    elif automata[0].hint and by_name and not convert:  # a file would lose the hint
        location = {"name": source.argument}
    else:
        location = {"path": f"{place}.{convert or 'pda'}"}
        text = written(automata[0], convert or "pda")[0]
        # Simple outside programs trip over the blank line after the headers.
        write_atomically(location["path"], text if convert else text.replace("\n\n", "\n"))
    staged = _Staged(location, sum(each.size for each in automata), [each.name or "" for each in automata])
    write_atomically(place, json.dumps(staged))


def _command(program: Program, subject: Any, arguments: Iterable[Any], limits: Limits) -> list[str]:
    if isinstance(subject, dict) and "name" in subject:
        raise InputError(f"{program.name} cannot pick one automaton of a file; add --convert pda")
    values = {"input": subject["path"] if isinstance(subject, dict) else subject}
    if files := [each["path"] for each in arguments if isinstance(each, dict) and "path" in each]:
        values["other"] = files[0]
    return program.command(values | {"timeout": f"{limits.timeout or 10**9:.10g}"})


def _verdict(program: Program, run: Watched) -> str:
    """The first word of its last line. Its exit status may be a verdict too, so that is not judged."""
    word = next(iter(run.output.rpartition("\n")[2].split()), "")
    if word not in VERDICTS:
        raise InputError(f"{program.name} printed no verdict: {_last_words(run)}")
    return word


def _told(known: Measurement, rival: Copy | None, run: Watched) -> Measurement:
    """A rival's failure is a refusal, and ours a bug."""
    if run.status == 0:
        told = json.loads(run.output.rpartition("\n")[2])
        version = f"hdpda {told.pop('version')}" + (f" at {rival.identity[:12]}" if rival else "")
        return replace(known, **told, versions=f"{version};{known.versions.partition(';')[2]}")
    if run.status == -9 or _last_words(run) == "MemoryError":  # the system ran out
        return replace(known, limit_reached="memory")
    kind, _, message = _last_words(run).partition(": ")
    if kind.endswith(".InputError"):
        raise InputError(f"{rival.name}: {message}" if rival else message)
    raise InputError(f"{rival.name} failed: {_last_words(run)}") if rival else InternalError(_last_words(run))


def _last_words(run: Watched) -> str:
    return (run.errors or run.output).rpartition("\n")[2] or f"exit status {run.status}"
