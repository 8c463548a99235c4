"""What every question returns, and how one is asked under limits."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any, NoReturn, Self, TypeVar

from hdpda.automata.display import Displayable
from hdpda.runtime.limits import LimitReached, Limits, run_limited
from hdpda.runtime.progress import reports_to

UNKNOWN = "unknown"
DEFAULT_TIMEOUT = 60.0

_YES = frozenset({"accepted", "found", "hd", "optimal", "proved", "valid", "win", "yes"})


@dataclass(frozen=True, kw_only=True)
class Answer(Displayable):
    """A verdict with its evidence. The fields that `repr` shows are the keys of `--json`.

    >>> import hdpda
    >>> answer = hdpda.check(hdpda.load("examples/palindromes.pda"))
    >>> answer.verdict, answer.holds
    ('not-hd', False)
    """

    verdict: str = UNKNOWN
    method: str = "none"
    seconds: float = 0.0
    notes: tuple[str, ...] = ()
    certificate: dict[str, Any] | None = field(default=None, repr=False, compare=False)

    @property
    def holds(self) -> bool | None:
        """True for a yes, False for a no, None for `unknown`."""
        return None if self.verdict == UNKNOWN else self.verdict in _YES

    def __bool__(self) -> NoReturn:
        raise TypeError("an answer may be `unknown`, so test its `holds` or its `verdict`")

    def noting(self, *notes: str) -> Self:
        """The same answer with further notes."""
        return replace(self, notes=(*self.notes, *notes))

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return _fields_of(self)


def _fields_of(value: Any) -> dict[str, Any]:
    return {entry.name: _plain(getattr(value, entry.name)) for entry in fields(value) if entry.repr}


def _plain(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return [part if isinstance(part, str) else _plain(part) for part in value]
    return _fields_of(value) if hasattr(value, "__dataclass_fields__") else value


A = TypeVar("A", bound=Answer)


def cut_short(known: A, reached: LimitReached) -> A:
    option = "--timeout" if reached.resource == "time" else "--max-memory"
    return known.noting(f"stopped at the {reached.resource} limit ({option})")


def timed(answer: A, started: float) -> A:
    return replace(answer, seconds=round(time.monotonic() - started, 3))


def answer_within(kind: type[A], job: Callable[[], A], timeout: float | None, max_memory: float | None) -> A:
    """The job's answer or, at a limit, the last answer of this kind that it passed to `progress.report`.

    Without limits the job runs in this process, and its reports go to whoever runs the caller.
    """
    started, limits = time.monotonic(), Limits(timeout, max_memory)
    if not limits:
        return timed(job(), started)
    known = kind()

    def remember(message: object) -> None:
        nonlocal known
        if isinstance(message, kind):
            known = message

    try:
        return timed(run_limited(job, limits, remember), started)
    except LimitReached as reached:
        return timed(cut_short(known, reached), started)


def aside(job: Callable[[], A]) -> A:
    """The answer to a helping question, whose reports must not pass for those of the main one."""
    with reports_to(None):
        return job()
