"""Many jobs at once, each in a process of its own under its own limits, here or on a cluster."""

import platform
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Any, Generic, Self, TypeVar, cast

from hdpda.automata.errors import InputError, InternalError
from hdpda.runtime.limits import LimitReached, Limits, Worker, wait_any

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Outcome(Generic[T]):
    """How a job ended: with a `value`, or with an `error`."""

    ticket: int
    value: T | None = None
    error: LimitReached | InputError | InternalError | None = None
    last_report: Any = None  # the last thing that it passed to `progress.report`
    seconds: float = 0.0  # from its start, not from its submission
    peak_memory: int = 0  # bytes; 0 where the system does not tell and no memory limit was watched
    host: str = ""

    def result(self) -> T:
        """The value, or else raise the error."""
        if self.error is not None:
            raise self.error
        return cast(T, self.value)


class Pool(ABC, Generic[T]):
    """Jobs start in the order of submission. Use it in a `with`, or call `close`."""

    def __init__(self) -> None:
        self._tickets = count()
        self._waiting: dict[int, tuple[Callable[[], T], Limits]] = {}
        self.running: set[int] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def pending(self) -> int:
        """Jobs that were submitted, and neither collected nor cancelled."""
        return len(self._waiting) + len(self.running)

    def submit(self, job: Callable[[], T], limits: Limits) -> int:
        """Queue a job, and return its ticket. The job must pickle, and may run twice on a cluster."""
        ticket = next(self._tickets)
        self._waiting[ticket] = job, limits
        return ticket

    def collect(self) -> list[Outcome[T]]:
        """Start what fits, wait a moment, and return what has ended. Call it while any job is `pending`."""
        while self._waiting and len(self.running) < self.slots:
            ticket = next(iter(self._waiting))
            self._start(ticket, *self._waiting.pop(ticket))
            self.running.add(ticket)
        outcomes = self._finished()
        self.running.difference_update(outcome.ticket for outcome in outcomes)
        return outcomes

    def cancel(self, ticket: int) -> None:
        """Drop or kill a job, which then has no outcome. One that has ended is left alone."""
        self._waiting.pop(ticket, None)
        if ticket in self.running:
            self.running.remove(ticket)
            self._stop(ticket)

    def close(self) -> None:
        for ticket in [*self._waiting, *self.running]:
            self.cancel(ticket)

    @property
    @abstractmethod
    def slots(self) -> int:
        """How many jobs run at once."""

    @abstractmethod
    def _start(self, ticket: int, job: Callable[[], T], limits: Limits) -> None: ...

    @abstractmethod
    def _finished(self) -> list[Outcome[T]]: ...

    @abstractmethod
    def _stop(self, ticket: int) -> None: ...


class LocalPool(Pool[T]):
    def __init__(self, jobs: int) -> None:
        super().__init__()
        self._jobs = jobs
        self._workers: dict[int, Worker[T]] = {}
        self._reports: dict[int, object] = {}

    @property
    def slots(self) -> int:
        return self._jobs

    def _start(self, ticket: int, job: Callable[[], T], limits: Limits) -> None:
        self._workers[ticket] = Worker(job, limits, partial(self._reports.__setitem__, ticket))

    def _finished(self) -> list[Outcome[T]]:
        wait_any(self._workers.values())
        return [self._outcome(ticket) for ticket, worker in list(self._workers.items()) if worker.done]

    def _outcome(self, ticket: int) -> Outcome[T]:
        worker = self._workers.pop(ticket)
        value = error = None
        try:
            value = worker.result()
        except (LimitReached, InputError, InternalError) as raised:
            error = raised
        return Outcome(
            ticket=ticket,
            value=value,
            error=error,
            last_report=self._reports.pop(ticket, None),
            seconds=worker.seconds,
            peak_memory=worker.peak_memory,
            host=platform.node(),
        )

    def _stop(self, ticket: int) -> None:
        self._workers.pop(ticket).stop()
        self._reports.pop(ticket, None)
