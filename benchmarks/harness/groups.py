"""A suite is a list of groups. A group puts one command to several inputs, with several engines."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from hdpda.automata.errors import InputError
from hdpda.benchmarks.harness.rivals import Rival
from hdpda.runtime.answer import DEFAULT_TIMEOUT


class Engine(NamedTuple):
    """A column of the comparison: the value of `--engine`, or a name for some further options."""

    name: str
    options: str | None = None
    target: float | None = None  # its own, where a baseline in the same group has none


@dataclass(frozen=True, kw_only=True)
class Group:
    name: str
    inputs: tuple[str, ...]  # files, folders, patterns and catalogue names; for `prove`, languages
    texts: Mapping[str, str] = field(default_factory=dict)  # inputs that are given as `.pda` text, by name
    command: str = "check"
    engines: tuple[Engine, ...] = ()  # none: the command's default
    expect: str = ""  # a verdict, then any figures of the answer: `optimal upper=5`
    expect_file: Path | None = None  # a CSV with a verdict for each file
    target: float | None = None  # seconds in which each job should end
    timeout: float | None = DEFAULT_TIMEOUT
    max_memory: float | None = None
    folder: Path = Path()  # what paths are relative to
    convert: str | None = None  # a format in which the inputs are written before the clock starts
    rivals: tuple[Rival, ...] = ()  # each is asked what the first engine is

    def asking(self, command: str | None, engines: Sequence[str]) -> "Group":
        """With another command, which voids the expectations and targets, or with other engines."""
        group = self
        if command not in (None, self.command):
            untimed = tuple(engine._replace(target=None) for engine in self.engines)
            group = replace(
                self, command=str(command), engines=untimed, expect="", expect_file=None, target=None
            )
        own = {engine.name: engine for engine in group.engines}
        chosen = tuple(own.get(engine.name, engine) for engine in engines_of(engines))
        return replace(group, engines=chosen or group.engines)


def engines_of(engines: Iterable[str] | Mapping[str, str]) -> tuple[Engine, ...]:
    if isinstance(engines, Mapping):
        return tuple(Engine(name, options) for name, options in engines.items())
    return tuple(map(Engine, dict.fromkeys(engines)))


def family(name: str, sizes: Iterable[int]) -> tuple[str, ...]:
    return tuple(f"{name}_{n}" for n in sizes)


def reference_folder() -> Path:
    """Where other people's files are, for the suites that need them."""
    folder = Path(os.environ.get("HDPDA_REFERENCE", ""))
    if not (folder / "corpus").is_dir():
        raise InputError("this suite needs public files; set HDPDA_REFERENCE to the folder with `corpus`")
    return folder
