"""Start a job in a child process, and end it.

`multiprocessing` does not fit: its portable start imports the user's script again, and the daemon
processes of a Dask worker may not use it. A child sends pickled (tag, value) pairs over a socket.
"""

import gc
import os
import pickle
import signal
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO, NoReturn

from hdpda.automata.errors import InputError
from hdpda.runtime.progress import reports_to

REPORT, RESULT, BAD_INPUT, OUT_OF_MEMORY, CRASH = range(5)
HEADER = 8  # bytes that give the length of a message

_BOOTSTRAP = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from hdpda.runtime.processes import serve_standard_input; serve_standard_input()"
)
_PR_SET_PDEATHSIG = 1


def can_fork() -> bool:
    """Forking saves a start-up, but is safe only on Linux and without other threads."""
    return sys.platform == "linux" and hasattr(os, "fork") and threading.active_count() == 1


class Child:
    def __init__(self, job: Callable[[], Any]) -> None:
        self._popen = None
        self.channel, far_end = socket.socketpair()
        if can_fork():
            parent = os.getpid()
            self.pid = os.fork()
            if not self.pid:
                _serve(job, far_end.makefile("wb"), parent)
            far_end.close()
            return
        import subprocess

        request = pickle.dumps(sys.path) + pickle.dumps((os.getpid(), pickle.dumps(job)))
        self._popen = subprocess.Popen(
            [sys.executable, "-P", "-c", _BOOTSTRAP],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.pid = self._popen.pid
        threading.Thread(target=_forward, args=(self._popen, request, far_end), daemon=True).start()

    def memory(self) -> int:
        return memory_of(self.pid)

    def kill(self) -> None:
        kill(self.pid)

    def reap(self) -> tuple[int, int]:
        """Wait for the end. Returns the exit code, and the peak resident bytes where the system tells."""
        self.channel.close()
        if self._popen is None:
            _, status, usage = os.wait4(self.pid, 0)
            return os.waitstatus_to_exitcode(status), usage.ru_maxrss * 1024
        code = self._popen.wait()
        with suppress(OSError):
            assert self._popen.stdin is not None
            self._popen.stdin.close()
        return code, 0


def memory_of(pid: int) -> int:
    """Resident bytes of a process and its descendants."""
    import psutil

    total = 0
    for process in _family(pid):
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total


def kill(pid: int) -> None:
    """With its descendants."""
    import psutil

    for process in _family(pid):
        with suppress(psutil.Error):
            process.kill()


def _family(pid: int) -> list[Any]:
    import psutil

    try:
        process = psutil.Process(pid)
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return []


def _forward(popen: Any, request: bytes, far_end: socket.socket) -> None:
    """Windows can wait for sockets but not for pipes."""
    with far_end, popen.stdout, suppress(OSError, ValueError):
        popen.stdin.write(request)
        popen.stdin.flush()
        while chunk := popen.stdout.read1():
            far_end.sendall(chunk)


def serve_standard_input() -> NoReturn:
    parent, job = pickle.load(sys.stdin.buffer)

    def exit_when_orphaned() -> None:
        os.read(0, 1)
        os._exit(1)

    threading.Thread(target=exit_when_orphaned, daemon=True).start()
    _serve(lambda: pickle.loads(job)(), os.fdopen(os.dup(1), "wb"), parent)


def _serve(job: Callable[[], Any], out: BinaryIO, parent: int) -> NoReturn:
    def send(tag: int, value: object) -> None:
        data = pickle.dumps((tag, value))
        out.write(len(data).to_bytes(HEADER) + data)
        out.flush()

    try:
        _detach(parent)
        with reports_to(lambda message: send(REPORT, message)):
            send(RESULT, job())
    except InputError as error:
        send(BAD_INPUT, error)
    except MemoryError:
        send(OUT_OF_MEMORY, None)
    except BaseException:
        import traceback

        send(CRASH, traceback.format_exc())
    finally:
        os._exit(0)


def _detach(parent: int) -> None:
    """Leave Ctrl-C to the parent, since solvers turn it into answers, and never outlive the parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "setpgid"):
        with suppress(OSError):  # a session leader has its own group already
            os.setpgid(0, 0)
    die_with(parent)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # some solvers print
    gc.set_threshold(200_000, 20, 100)  # jobs allocate much, and make few cycles


def die_with(parent: int) -> None:
    """Have the system end this process when its parent ends, where it can."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
        if os.getppid() != parent:
            os._exit(1)
