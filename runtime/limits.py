"""Hard limits on time and memory. Solvers cannot be interrupted, so a job runs in a process of its own."""

import math
import pickle
import selectors
import time
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any, Generic, Self, TypeVar

from hdpda.automata.errors import InputError, InternalError
from hdpda.runtime import processes
from hdpda.runtime.progress import Listener

T = TypeVar("T")

_TICK = 0.02  # seconds between two looks at the limits


@dataclass(frozen=True)
class Limits:
    """Seconds of wall time and gigabytes of resident memory. None and 0 mean no limit."""

    timeout: float | None = None
    max_memory: float | None = None

    def __post_init__(self) -> None:
        for option, value in (("--timeout", self.timeout), ("--max-memory", self.max_memory)):
            if value is not None and (math.isnan(value) or value < 0):
                raise InputError(f"{option} is {value}; give a positive number, or 0 for no limit")

    def __bool__(self) -> bool:
        return bool(self.timeout or self.max_memory)

    def after(self, seconds: float) -> "Limits":
        """What is left once this much time is spent."""
        return Limits(self.timeout and max(self.timeout - seconds, 1e-9), self.max_memory)


class LimitReached(Exception):
    """A job was stopped before its end. `resource` is `time` or `memory`."""

    def __init__(self, resource: str) -> None:
        super().__init__(resource)
        self.resource = resource


class Worker(Generic[T]):
    """One running job, which must pickle, as must its result. Use it in a `with`, or call `stop`."""

    def __init__(
        self, job: Callable[[], T], limits: Limits, listener: Listener | None = None, *, fresh: bool = False
    ) -> None:
        """A `fresh` job gets a new interpreter, and so inherits no memory."""
        self.done = False
        self.seconds = 0.0
        self.peak_memory = 0  # bytes
        self._limits = limits
        self._listener = listener
        self._received = bytearray()
        self._outcome: Any = InternalError("the job was stopped, so it has no result")
        self._succeeded = False
        self._started = self._measured = time.monotonic()
        try:
            self._child = processes.Child(job, fresh)
        except OSError as error:
            self.done = True
            refused = InputError(f"cannot start a solver process: {error.strerror}; check `ulimit -a`")
            self._outcome = LimitReached("memory") if processes.lacks_memory(error) else refused

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def result(self) -> T:
        """Wait for the job. Raises `LimitReached`, its `InputError`, or `InternalError` for a crash."""
        while not self.done:
            wait_any([self])
        if not self._succeeded:
            raise self._outcome
        value: T = self._outcome
        return value

    def stop(self) -> None:
        if not self.done:
            self._child.kill()
            self._reap()

    def _reap(self) -> int:
        self.done = True
        self.seconds = time.monotonic() - self._started
        code, peak = self._child.reap()
        self.peak_memory = max(self.peak_memory, peak)
        return code

    def _receive(self) -> None:
        try:
            chunk = self._child.channel.recv(1 << 20)
        except ConnectionError:
            chunk = b""
        if not chunk:
            code = self._reap()
            died = InternalError(f"a solver process died with code {code}")
            resource = processes.exhausted(code)
            self._outcome = died if resource is None else LimitReached(resource)
            return
        received = self._received
        received += chunk
        while len(received) >= (end := processes.HEADER + int.from_bytes(received[: processes.HEADER])):
            message = pickle.loads(received[processes.HEADER : end])
            del received[:end]
            self._handle(*message)

    def _handle(self, tag: int, value: Any) -> None:
        if tag == processes.REPORT:
            if self._listener is not None:
                self._listener(value)
            return
        self._reap()
        self._succeeded = tag == processes.RESULT
        self._outcome = InternalError(value) if tag == processes.CRASH else value

    def _enforce_limits(self) -> None:
        timeout, max_memory = self._limits.timeout, self._limits.max_memory
        now = time.monotonic()
        if max_memory and now - self._measured >= _TICK:
            self._measured = now
            self.peak_memory = max(self.peak_memory, self._child.memory())
        if max_memory and self.peak_memory > max_memory * 2**30:
            self._outcome = LimitReached("memory")
        elif timeout and now - self._started >= timeout:
            self._outcome = LimitReached("time")
        else:
            return
        self.stop()


def wait_any(workers: Collection[Worker[T]]) -> list[Worker[T]]:
    """Serve the workers for a moment, and return those that are done. Call it in a loop."""
    with selectors.DefaultSelector() as selector:
        for worker in workers:
            if not worker.done:
                selector.register(worker._child.channel, selectors.EVENT_READ, worker)
        for key, _ in selector.select(_TICK) if selector.get_map() else ():
            key.data._receive()
    for worker in workers:
        if not worker.done:
            worker._enforce_limits()
    return [worker for worker in workers if worker.done]


def run_limited(job: Callable[[], T], limits: Limits, listener: Listener | None = None) -> T:
    """The job's result, computed in a child process that is gone when this returns or raises."""
    with Worker(job, limits, listener) as worker:
        return worker.result()
