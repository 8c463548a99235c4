"""Start a job in a child process, and end it.

`multiprocessing` does not fit: its portable start imports the user's script again, and the daemon
processes of a Dask worker may not use it. A child sends pickled (tag, value) pairs over a socket.
"""

import errno
import gc
import os
import pickle
import signal
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn

from hdpda.automata.errors import InputError
from hdpda.runtime.progress import reports_to

REPORT, RESULT, BAD_INPUT, CRASH = range(4)
_OUT_OF_MEMORY = 101  # an exit code; Z3 leaves with the same one
HEADER = 8  # bytes that give the length of a message

_BOOTSTRAP = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from hdpda.runtime.processes import serve_standard_input; serve_standard_input()"
)
_PR_SET_PDEATHSIG = 1
# How Z3, C++ and the dynamic loader say that an allocation failed.
_NO_MEMORY = ("out of memory", "bad_alloc", "failed to map segment", "Cannot allocate memory")


def can_fork() -> bool:
    """Forking saves a start-up, but is safe only on Linux and without other threads."""
    return sys.platform == "linux" and hasattr(os, "fork") and threading.active_count() == 1


class Child:
    def __init__(self, job: Callable[[], Any], fresh: bool = False) -> None:
        """If this raises, on Ctrl-C too, it leaves no process and no descriptor."""
        self.pid = 0
        self._popen: Any = None
        self.channel, far_end = socket.socketpair()
        try:
            (self._fork if can_fork() and not fresh else self._spawn)(job, far_end)
        except BaseException:
            far_end.close()
            self.channel.close()
            if self.pid:
                self.kill()
                self.reap()
            raise

    def _fork(self, job: Callable[[], Any], far_end: socket.socket) -> None:
        """Ctrl-C waits meanwhile, or it would send the child back into the caller's code."""
        parent, mask = os.getpid(), signal.pthread_sigmask(signal.SIG_BLOCK, ())
        try:
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            self.pid = os.fork()
            if not self.pid:
                try:
                    _serve(job, far_end.fileno(), parent)
                finally:
                    os._exit(1)
            far_end.close()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def _spawn(self, job: Callable[[], Any], far_end: socket.socket) -> None:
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
            try:
                _, status, usage = os.wait4(self.pid, 0)
            except ChildProcessError:  # the caller ignores SIGCHLD, or has a handler that came first
                return 0, 0
            return os.waitstatus_to_exitcode(status), usage.ru_maxrss * 1024
        code = self._popen.wait()
        with suppress(OSError):
            self._popen.stdin.close()
        return code, 0


def memory_of(pid: int) -> int:
    """Resident bytes of a process and its descendants."""
    import psutil

    total = 0
    for member in (pid, *(process.pid for process in _descendants(pid))):
        with _unless_gone():
            total += psutil.Process(member).memory_info().rss
    return total


def kill(pid: int) -> None:
    """With its descendants. It goes first, so it never sees them die; it goes even if they are hidden."""
    descendants = _descendants(pid)
    with suppress(OSError):
        os.kill(pid, getattr(signal, "SIGKILL", signal.SIGTERM))
    for process in descendants:
        with _unless_gone():
            process.kill()


def _descendants(pid: int) -> list[Any]:
    import psutil

    with _unless_gone():
        return psutil.Process(pid).children(recursive=True)
    return []


def _unless_gone() -> suppress:
    """psutil reads every process of the machine, and passes on what a vanishing or empty entry causes."""
    import psutil

    return suppress(psutil.Error, OSError, IndexError, ValueError)


def lacks_memory(error: BaseException | None) -> bool:
    """Whether a failed allocation is behind this error."""
    while error is not None:
        if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM):
            return True
        foreign = isinstance(error, ImportError | OSError) or type(error).__name__ == "Z3Exception"
        if foreign and any(sign in str(error) for sign in _NO_MEMORY):
            return True
        error = error.__cause__ or error.__context__
    return False


def exhausted(code: int) -> str | None:
    """`time` or `memory`, if a job with this exit code met a limit of the system's."""
    if code in (-9, _OUT_OF_MEMORY):  # the system kills when it runs out
        return "memory"
    if sys.platform != "win32":
        import resource

        if code == -signal.SIGXCPU:
            return "time"
        bounds = {resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)}
        if code == -signal.SIGABRT and bounds != {resource.RLIM_INFINITY}:  # CaDiCaL does not catch bad_alloc
            return "memory"
    return None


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
    _serve(lambda: pickle.loads(job)(), 1, parent)


def _serve(job: Callable[[], Any], descriptor: int, parent: int) -> NoReturn:
    def send(tag: int, value: object) -> None:
        data = pickle.dumps((tag, value))
        out.write(len(data).to_bytes(HEADER) + data)
        out.flush()

    status = 0
    try:
        try:
            while (descriptor := os.dup(descriptor)) <= 2:  # a closed standard stream leaves its number free
                pass
            out = os.fdopen(descriptor, "wb")
            _detach(parent)
            with reports_to(lambda message: send(REPORT, message)):
                result = job()
            send(RESULT, result)
        except InputError as error:
            send(BAD_INPUT, error)
        except BaseException as error:
            if lacks_memory(error):
                raise MemoryError from None
            import traceback

            send(CRASH, traceback.format_exc())
    except MemoryError:
        status = _OUT_OF_MEMORY  # a message would need memory
    finally:
        os._exit(status)


def _detach(parent: int) -> None:
    """Leave Ctrl-C to the parent, since solvers turn it into answers, and never outlive the parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # a job needs the exit codes of its own children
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
