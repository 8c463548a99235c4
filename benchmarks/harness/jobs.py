"""Spell a suite out as jobs: one input, one command and one engine each."""

import glob
import hashlib
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from hdpda.automata.errors import InputError
from hdpda.benchmarks.harness.calls import BUILD, READ, Call, parse_call, source_in, with_content
from hdpda.benchmarks.harness.expectations import Known, check_expectation, read_known, verdict_in
from hdpda.benchmarks.harness.groups import Engine, Group
from hdpda.benchmarks.harness.rivals import Copy, Program, Rival
from hdpda.benchmarks.inputs import Source, names_a_language
from hdpda.formats.automata.files import format_of
from hdpda.formats.tokens import shorten
from hdpda.runtime.limits import Limits

DEFAULT_ENGINE = "auto"

_SHORTEST_WORDS = ("sat", "smt")  # the engines whose `depth` is the least possible


class Apart(NamedTuple):
    """How a job runs as a program of its own, so that it starts as its rivals do."""

    rival: Rival | None  # None for this copy of hdpda
    convert: str | None
    with_start_up: bool  # an outside program cannot be timed without it, so then no side is


@dataclass(frozen=True, kw_only=True)
class Job:
    group: str
    input: str
    subject: Source | str  # a string is a language
    command: str
    engine: str
    call: Call
    expected: str
    target: float | None
    limits: Limits
    seed: int
    apart: Apart | None = None
    key: str = ""  # changes with anything that a row depends on, the content of files included
    former_key: str = ""  # as hdpda 0.1 stored it, which did not follow includes

    @property
    def name(self) -> str | None:
        return self.subject.name if isinstance(self.subject, Source) else None

    def self_contained(self) -> "Job":
        subject = with_content(self.subject) if isinstance(self.subject, Source) else self.subject
        return replace(self, subject=subject, call=self.call.self_contained())

    def one_for_each(self, names: Iterable[str]) -> list["Job"]:
        """For a file that turned out to hold several automata."""
        assert isinstance(self.subject, Source)
        return [
            replace(self, subject=replace(self.subject, name=name), key=f"{self.key}.{number}")
            for number, name in enumerate(names, 1)
        ]


def plan(groups: Iterable[Group], seed: int) -> list[Job]:
    jobs: dict[str, Job] = {}
    for group in groups:
        try:
            for job in _jobs_of(group, seed):
                former_key, key = _keys(job)
                jobs.setdefault(key, replace(job, key=key, former_key=former_key))
        except InputError as error:
            if error.file is not None:
                raise
            raise InputError(f"in `{shorten(group.name)}`: {error.message}") from None
    return list(jobs.values())


def _jobs_of(group: Group, seed: int) -> Iterator[Job]:
    check_expectation(group.expect)
    if group.convert and not format_of(f"input.{group.convert}"):
        raise InputError(f"cannot convert to `{shorten(group.convert)}`; give a format's suffix, such as pda")
    takes_language = group.command.split()[:1] == ["prove"] and group.command.split()[1:2] != ["rotation"]
    subjects = [(text, text) for text in group.inputs] if takes_language else list(_sources(group))
    known = read_known(group.expect_file) if group.expect_file else {}
    if group.expect_file and not any(_place(subject) in known for _, subject in subjects):
        advice = "its column `file` must be relative to the CSV's own folder"
        raise InputError(f"this names none of the inputs; {advice}", str(group.expect_file))
    unlisted = [Known(None, "", group.expect, "", group.folder)]
    for label, subject in subjects:
        for case in known.get(_place(subject), unlisted):
            engines = group.engines or (Engine(DEFAULT_ENGINE, ""),)
            yield from _with_rivals(
                group, [_job(group, label, subject, case, each, seed) for each in engines]
            )


def _with_rivals(group: Group, ours: list[Job]) -> Iterator[Job]:
    if not (group.rivals or group.convert or ours[0].call.function in (READ, BUILD)):
        yield from ours
        return
    apart = Apart(None, group.convert, any(isinstance(rival, Program) for rival in group.rivals))
    yield from (replace(job, apart=apart) for job in ours)
    names = {job.engine for job in ours}
    for rival in group.rivals:
        if rival.name in names:
            raise InputError(f"two sides are called `{shorten(rival.name)}`; put another NAME= before one")
        names.add(rival.name)
        first = (
            ours[0] if isinstance(rival, Copy) else replace(ours[0], expected=verdict_in(ours[0].expected))
        )
        yield replace(first, engine=rival.name, target=None, apart=apart._replace(rival=rival))


def _place(subject: Source | str) -> str:
    argument = subject.argument if isinstance(subject, Source) else subject
    return os.path.realpath(argument) if os.path.isabs(argument) else argument


def _job(group: Group, label: str, subject: Source | str, case: Known, engine: Engine, seed: int) -> Job:
    command = f"{group.command} {case.options}".strip()
    folder = case.folder if case.options else group.folder
    call = parse_call(
        f"{command} {engine.options or ''}", engine.name if engine.options is None else None, folder
    )
    call.self_contained()  # a file that an option names must exist
    depth_is_known = case.least_depth and engine.name in _SHORTEST_WORDS
    return Job(
        group=group.name,
        input=label,
        subject=replace(subject, name=case.name, reading=call.reading)
        if isinstance(subject, Source)
        else subject,
        command=command,
        engine=engine.name,
        call=call,
        expected=f"{case.verdict} depth={case.least_depth}" if depth_is_known else case.verdict,
        target=engine.target or group.target or None,
        limits=Limits(group.timeout or None, group.max_memory or None),
        seed=seed,
    )


def _sources(group: Group) -> Iterator[tuple[str, Source | str]]:
    for entry in group.inputs:
        text = group.texts.get(entry)
        if (
            text is None
            and group.command.split()[:1] in (["minimize"], ["sizes"])
            and names_a_language(entry, group.folder)
        ):
            yield entry, entry
            continue
        source = source_in(group.folder, entry) if text is None else Source(entry, data=text.encode())
        if source.argument == entry and not os.path.isabs(entry):
            yield entry, source
        else:
            yield from (
                (label, Source(os.path.abspath(group.folder / label))) for label in _files(entry, group)
            )


def _files(entry: str, group: Group) -> list[str]:
    """Relative to the suite, so that a run resumes from any working directory."""
    if os.path.isfile(group.folder / entry):
        return [entry]
    is_folder = os.path.isdir(group.folder / entry)
    pattern = os.path.join(glob.escape(entry), "**", "*") if is_folder else entry
    matches = glob.glob(pattern, root_dir=group.folder, recursive=True)
    paths = {Path(match): group.folder / match for match in matches}
    # A broken link becomes a row; a folder or a pipe is no input.
    files = [match for match, path in paths.items() if os.path.isfile(path) or not os.path.exists(path)]
    found = sorted(file.as_posix() for file in files if format_of(file) or not is_folder)
    if not found and is_folder:
        raise InputError(
            "this folder holds no .pda file, nor any other that is read", str(group.folder / entry)
        )
    if not found:
        raise InputError(f"`{shorten(entry)}` is no file, folder, or name that `hdpda gen --list` knows")
    return found


def _keys(job: Job) -> tuple[str, str]:
    with suppress(InputError):  # an unreadable file becomes a row
        job = job.self_contained()
    limits = (job.target, job.limits.timeout, job.limits.max_memory)
    parts = [job.group, job.input, job.command, job.engine, job.expected, job.seed, job.subject]
    parts += [*sorted(job.call.arguments.items()), *(float(limit or 0) for limit in limits)]
    if job.apart is not None:
        rival, convert, with_start_up = job.apart
        parts += [rival and rival.identity, convert, with_start_up]
    digest, included = hashlib.sha256(), b""
    for part in parts:
        value = part[1] if isinstance(part, tuple) else part
        if isinstance(value, Source):
            digest.update(value.data or b"")
            included += b"".join(data for _, _, data in value.reading.included or ())
            part = (
                value.name,
                value.reading.acceptance(),
            )  # the command, which is hashed too, has the other options
        digest.update(ascii(part).encode())
    former = digest.hexdigest()[:16]
    digest.update(included)
    return f"j{former}", f"j{digest.hexdigest()[:16]}"  # the letter keeps a spreadsheet from reading a number
