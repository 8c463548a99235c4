"""A pool over a Dask cluster.

A task runs its job in a child process, since a long solver call would starve the worker's heartbeat and
could not be stopped. Dask runs the task of a lost worker again elsewhere, and hands over one result.
"""

import pickle
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from hdpda.automata.errors import InputError, InternalError
from hdpda.runtime.extras import missing_extra
from hdpda.runtime.limits import Limits
from hdpda.runtime.pool import LocalPool, Outcome, Pool
from hdpda.version import __version__

T = TypeVar("T")

_PATIENCE = 4  # seconds to wait for the scheduler, and for its first worker
_TICK = 0.02
_RECOUNT = 2.0  # seconds between two counts of the workers, which come and go


class ClusterPool(Pool[T]):
    def __init__(self, address: str) -> None:
        super().__init__()
        self._address = address
        self._futures: dict[int, Any] = {}
        self._threads, self._counted = 0, -_RECOUNT
        self._client = _connect(address)
        try:
            self._check_workers()
        except BaseException:
            self.close()
            raise

    @property
    def slots(self) -> int:
        if time.monotonic() - self._counted >= _RECOUNT and self._client.status == "running":
            with suppress(OSError):  # `_finished` reports a lost scheduler
                self._threads = sum(self._client.nthreads().values())
            self._counted = time.monotonic()
        return max(self._threads, 1)

    def close(self) -> None:
        super().close()
        self._client.close()

    def _check_workers(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            advice = f"start one with `dask worker {self._address}`"
            raise InputError(f"this scheduler has no worker; {advice}", self._address) from None
        # A lambda travels by value, so it also runs where hdpda is missing.
        versions = self._client.run(lambda: __import__("hdpda").__version__, on_error="return")
        for worker, version in sorted(versions.items()):
            if version != __version__ and not isinstance(version, OSError):  # that worker has just left
                found = f"hdpda {version}" if isinstance(version, str) else "no hdpda"
                raise InputError(f"this worker has {found}; install hdpda {__version__} there", worker)

    def _start(self, ticket: int, job: Callable[[], T], limits: Limits) -> None:
        self._require_scheduler()
        task = partial(_run_on_worker, pickle.dumps(job), limits)
        self._futures[ticket] = self._client.submit(task, key=f"hdpda-{self._client.id}-{ticket}")

    def _finished(self) -> list[Outcome[T]]:
        ended = [ticket for ticket, future in self._futures.items() if future.status in ("finished", "error")]
        if not ended:
            self._require_scheduler()
            time.sleep(_TICK)
        return [outcome for ticket in ended if (outcome := self._fetch(ticket)) is not None]

    def _fetch(self, ticket: int) -> Outcome[T] | None:
        future = self._futures[ticket]
        try:
            outcome: Outcome[T] = pickle.loads(future.result(timeout=_PATIENCE))
        except Exception as error:
            if future.status != "error":  # the result went with its worker, and is being computed again
                self._require_scheduler()
                return None
            outcome = Outcome(ticket=ticket, error=InternalError(f"the cluster failed on it: {error!r}"))
        del self._futures[ticket]
        return replace(outcome, ticket=ticket)

    def _stop(self, ticket: int) -> None:
        self._futures.pop(ticket).release()

    def _require_scheduler(self) -> None:
        if self._client.status != "running" or any(future.cancelled() for future in self._futures.values()):
            raise InputError("the scheduler is gone; start it again, and repeat the command", self._address)


def _connect(address: str) -> Any:
    try:
        import distributed
        from distributed.comm.addressing import get_address_host_port
    except ImportError:
        raise missing_extra("--scheduler", "Dask", "cluster") from None
    connect: Any = distributed.Client
    advice = "start one with `dask scheduler`, and give its address, such as tcp://HOST:8786"
    try:  # Dask hangs on a malformed address, and starts a cluster of its own for an empty one
        host, port = get_address_host_port(address)
    except ValueError:
        host, port = "", 0
    if not (host and 0 < port < 2**16):
        raise InputError(f"--scheduler `{address}` is not an address; {advice}")
    try:
        return connect(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler ({error}); {advice}", address) from None


def _run_on_worker(job: bytes, limits: Limits) -> bytes:
    """Dask cannot stop a running task, so the task watches for its own cancellation."""
    from distributed import get_worker

    worker: Any = get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    with LocalPool[Any](1) as pool:
        pool.submit(partial(_unpickle_and_run, job), limits)
        while task.state != "cancelled":
            for outcome in pool.collect():
                return pickle.dumps(outcome)
    raise InternalError("the job was cancelled")


def _unpickle_and_run(job: bytes) -> Any:
    return pickle.loads(job)()
