"""Run a program under limits, and take its time and peak memory from outside."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from functools import partial
from typing import IO, NamedTuple

from hdpda.automata.errors import InputError
from hdpda.runtime.limits import Limits, Worker
from hdpda.runtime.processes import die_with, kill, memory_of

_TICK = 0.02  # seconds between two looks at the limits
_TAIL = 1 << 20  # bytes of output that are kept


class Watched(NamedTuple):
    seconds: float
    peak_memory: int  # resident bytes
    limit_reached: str | None
    status: int
    output: str
    errors: str


def watch(command: Sequence[str], limits: Limits, given: str, environment: Mapping[str, str]) -> Watched:
    """A program's peak memory starts from its parent's size, so its parent is a small new interpreter."""
    with Worker(partial(_watch, command, limits, given, dict(environment)), Limits(), fresh=True) as worker:
        return worker.result()


def _watch(command: Sequence[str], limits: Limits, given: str, environment: Mapping[str, str]) -> Watched:
    import psutil

    with tempfile.TemporaryFile() as stdin, tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        stdin.write(given.encode())
        stdin.seek(0)
        tie = partial(die_with, os.getpid()) if sys.platform == "linux" else None
        inherited = psutil.Process().memory_info().rss
        started = time.perf_counter()
        try:
            child = subprocess.Popen(
                command, stdin=stdin, stdout=out, stderr=err, env=environment, preexec_fn=tie
            )
        except OSError as error:
            raise InputError(f"cannot start `{command[0]}`: {error.strerror}") from None
        end = _End(child)
        peak, reached = 0, None
        while end.is_alive():
            peak = max(peak, memory_of(child.pid))
            if limits.max_memory and peak > limits.max_memory * 2**30:
                reached = "memory"
            elif limits.timeout and time.perf_counter() - started >= limits.timeout:
                reached = "time"
            if reached:
                kill(child.pid)
            end.join(_TICK)
        # The system's peak misses no moment, but says nothing of a program smaller than this one.
        peak = max(peak, end.peak if end.peak > 1.1 * inherited else 0)
        return Watched(end.time - started, peak, reached, child.returncode, _tail(out), _tail(err))


class _End(threading.Thread):
    """Waits for the child, so that its time is not rounded up to a tick."""

    def __init__(self, child: "subprocess.Popen[bytes]") -> None:
        super().__init__(daemon=True)
        self._child, self.time, self.peak = child, 0.0, 0
        self.start()

    def run(self) -> None:
        if sys.platform == "linux":
            _, status, usage = os.wait4(self._child.pid, 0)
            self._child.returncode, self.peak = os.waitstatus_to_exitcode(status), usage.ru_maxrss * 1024
        else:
            self._child.wait()
        self.time = time.perf_counter()


def _tail(stream: IO[bytes]) -> str:
    stream.seek(max(stream.seek(0, os.SEEK_END) - _TAIL, 0))
    return stream.read().decode(errors="replace").strip()
