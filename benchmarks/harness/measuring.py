"""Run one job, and turn its outcome into a row."""

import os
import platform
import time
import zlib
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib import metadata
from pathlib import Path

from hdpda.automata.errors import InputError, located
from hdpda.benchmarks.harness import rows
from hdpda.benchmarks.harness.calls import api, automata_of
from hdpda.benchmarks.harness.driver import told_by
from hdpda.benchmarks.harness.jobs import Job
from hdpda.benchmarks.harness.results_file import printable
from hdpda.benchmarks.harness.rows import Row
from hdpda.formats.automata.files import only
from hdpda.runtime.answer import UNKNOWN, Answer
from hdpda.runtime.limits import LimitReached
from hdpda.runtime.pool import Outcome
from hdpda.runtime.progress import report, reports_to
from hdpda.version import __version__

_COMMAND_WIDTH = 200  # a command may hold a word of any length


@dataclass(frozen=True, kw_only=True)
class Measurement:
    """What a job has established. It is reported as it grows, so that a time-out keeps it."""

    machine: str = ""
    versions: str = ""
    several: tuple[str, ...] = ()  # the automata of a file that holds several; then nothing was asked
    size: int | None = None
    reading_seconds: float | None = None
    verdict: str = UNKNOWN
    method: str = ""
    figures: str = ""
    message: str = ""
    seconds: float = 0.0
    peak_memory: int | None = None  # bytes; these two are set where the job watched a program of its own
    limit_reached: str | None = None

    def told(self, answer: Answer) -> "Measurement":
        return replace(self, **told_by(answer))


def measure(job: Job) -> Measurement:
    """Runs in the job's own process. The clock covers reading and answering, but not the start of Python."""
    known = here()
    report(known)
    api(job.call.function)
    started = time.perf_counter()
    if isinstance(job.subject, str):
        ask = job.call.prepared(job.subject, job.seed)
    else:
        automata = automata_of(job.subject, job.seed)
        if len(automata) > 1 and job.name is None:
            return replace(known, several=tuple(dict.fromkeys(each.name or "" for each in automata)))
        automaton = only(automata, None)
        known = replace(known, size=automaton.size)
        report(known)
        ask = job.call.prepared(automaton, job.seed)
    known = replace(known, reading_seconds=round(time.perf_counter() - started, 4))
    report(known)
    with reports_to(lambda message: report(known.told(message)) if isinstance(message, Answer) else None):
        answer = ask()
    return replace(known.told(answer), seconds=time.perf_counter() - started)


def here() -> Measurement:
    """This machine, and the versions on it."""
    import psutil

    processor = platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    memory = f"{psutil.virtual_memory().total / 2**30:.0f} GB"
    solvers = (f"{package} {metadata.version(package)}" for package in ("python-sat", "z3-solver"))
    return Measurement(
        machine="; ".join([platform.node(), processor, f"{os.cpu_count()} cores", memory, platform.system()]),
        versions="; ".join([f"hdpda {__version__}", f"Python {platform.python_version()}", *solvers]),
    )


def row_of(job: Job, outcome: Outcome[Measurement]) -> Row:
    known = outcome.value or outcome.last_report or Measurement(machine=outcome.host)
    error = LimitReached(known.limit_reached) if known.limit_reached else outcome.error
    message = known.message
    if error is None:
        status = rows.GAVE_UP if known.verdict == UNKNOWN else rows.SOLVED
    elif isinstance(error, LimitReached):
        status = rows.TIMEOUT if error.resource == "time" else rows.MEMOUT
    else:
        known = replace(known, verdict=UNKNOWN, figures="")
        if isinstance(error, InputError):
            status, message = rows.BAD_INPUT, located(error.message, None, error.line)
        else:
            status, message = rows.CRASH, str(error).strip().rpartition("\n")[2]
    command = job.command
    if len(command) > _COMMAND_WIDTH:
        command = (
            f"{command[:40]}… ({len(command)} characters, CRC {zlib.crc32(ascii(command).encode()):08x})"
        )
    return Row(
        group=printable(job.group),
        input=printable(job.input),
        name=printable(job.name or ""),
        size=known.size,
        command=printable(command),
        engine=printable(job.engine),
        verdict=known.verdict,
        seconds=round(known.seconds if outcome.error is None else outcome.seconds, 4),
        peak_memory_mb=round((known.peak_memory or outcome.peak_memory) / 2**20, 1),
        status=status,
        expected=job.expected,
        figures=known.figures,
        method=known.method,
        message=message[:1000],
        reading_seconds=known.reading_seconds,
        target=job.target,
        timeout=job.limits.timeout,
        max_memory=job.limits.max_memory,
        seed=job.seed,
        machine=known.machine,
        versions=known.versions,
        job=job.key,
    )
