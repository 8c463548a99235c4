"""Rare turns of events between a job and its parent, forced. None may count as a bug or leave a process."""

import errno
import os
import pickle
import signal
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest

import hdpda
from hdpda.runtime import processes
from hdpda.runtime.limits import LimitReached, Limits, Worker, run_limited
from hdpda.runtime.pool import LocalPool
from hdpda.runtime.progress import report

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="the jobs do not pickle, and only Linux forks"),
    pytest.mark.filterwarnings("ignore::DeprecationWarning"),
]

sleep = partial(time.sleep, 600)


@pytest.fixture(autouse=True)
def forks_and_leaves_no_process(monkeypatch):
    monkeypatch.setattr(processes, "can_fork", lambda: True)
    before = set(psutil.Process().children())
    yield
    monkeypatch.undo()
    left = set(psutil.Process().children()) - before
    for process in left:
        process.kill()
    assert not left


@pytest.fixture
def handling():
    previous = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGCHLD)}
    yield signal.signal
    for number, handler in previous.items():
        signal.signal(number, handler)


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


def end_by(number):
    import resource

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    os.kill(os.getpid(), number)


@pytest.mark.parametrize("look", ["children", "memory_info"])
@pytest.mark.parametrize("error", [FileNotFoundError(), IndexError(), ValueError(), psutil.AccessDenied()])
def test_a_failed_look_at_the_processes_neither_crashes_nor_saves_the_job(monkeypatch, look, error):
    monkeypatch.setattr(psutil.Process, look, raising(error))
    with pytest.raises(LimitReached, match="time"):
        run_limited(sleep, Limits(0.05, 100))


def test_memory_counts_where_descendants_cannot_be_listed(monkeypatch):
    monkeypatch.setattr(psutil.Process, "children", raising(psutil.AccessDenied()))
    with pytest.raises(LimitReached, match="memory"):
        run_limited(sleep, Limits(None, 1e-6))


def test_a_job_that_ended_between_two_looks_has_its_result():
    with Worker(partial(abs, -7), Limits(1e-9, 1e-9)) as worker:
        os.waitid(os.P_PID, worker._child.pid, os.WEXITED | os.WNOWAIT)
        assert worker.result() == 7


def test_a_child_that_somebody_else_reaps(handling):
    handling(signal.SIGCHLD, signal.SIG_IGN)
    assert run_limited(partial(subprocess.call, "exit 5", shell=True), Limits()) == 5
    with pytest.raises(LimitReached, match="time"):
        run_limited(sleep, Limits(0.01))


@pytest.mark.parametrize("part", [3, processes.HEADER, processes.HEADER + 3])
def test_half_a_message_is_dropped(monkeypatch, part):
    def serve(job, descriptor, parent):
        data = pickle.dumps((processes.REPORT, "known"))
        message = len(data).to_bytes(processes.HEADER) + data
        os.write(descriptor, message + message[:part])
        end_by(signal.SIGKILL)

    monkeypatch.setattr(processes, "_serve", serve)
    heard = []
    with pytest.raises(LimitReached, match="memory"):
        run_limited(sleep, Limits(), heard.append)
    assert heard == ["known"]


def test_a_grandchild_does_not_hold_the_channel_of_a_killed_child():
    def inner():
        report(None)
        sleep()

    with pytest.raises(LimitReached, match="memory"):
        run_limited(lambda: run_limited(inner, Limits(), lambda _: end_by(signal.SIGKILL)), Limits())


@pytest.mark.parametrize("side", ["parent", "child"])
def test_ctrl_c_during_fork_is_for_the_parent_alone(monkeypatch, handling, side):
    handling(signal.SIGINT, signal.default_int_handler)
    fork, parent = os.fork, os.getpid()

    def interrupted_fork():
        pid = fork()
        if bool(pid) == (side == "parent"):
            signal.raise_signal(signal.SIGINT)
        return pid

    monkeypatch.setattr(os, "fork", interrupted_fork)
    try:
        outcome = run_limited(partial(abs, -7), Limits())
    except KeyboardInterrupt:
        if os.getpid() != parent:
            os._exit(1)
        outcome = "interrupted"
    assert outcome == ("interrupted" if side == "parent" else 7)
    assert signal.SIGINT not in signal.pthread_sigmask(signal.SIG_BLOCK, ())


@pytest.mark.parametrize(("code", "kind"), [(errno.ENOMEM, LimitReached), (errno.EAGAIN, hdpda.InputError)])
def test_a_refused_fork_is_the_outcome_of_its_job(monkeypatch, code, kind):
    monkeypatch.setattr(os, "fork", raising(OSError(code, os.strerror(code))))
    with LocalPool(1) as pool:
        pool.submit(sleep, Limits())
        (outcome,) = pool.collect()
    assert isinstance(outcome.error, kind)


def z3_runs_out():
    import z3

    from hdpda.solvers.smt import Session

    z3.Z3_eval_smtlib2_string = raising(z3.Z3Exception(b"out of memory"))
    Session()


def no_memory_for_a_last_message():
    pickle.dumps = raising(MemoryError())
    raise MemoryError


@pytest.mark.parametrize(
    ("job", "resource"),
    [
        (z3_runs_out, "memory"),
        (no_memory_for_a_last_message, "memory"),
        (raising(OSError(errno.ENOMEM, "")), "memory"),
        (raising(ImportError("pysolvers.so: failed to map segment from shared object")), "memory"),
        (lambda: end_by(signal.SIGXCPU), "time"),
    ],
)
def test_a_limit_of_the_system_is_a_limit(job, resource):
    with pytest.raises(LimitReached, match=resource):
        run_limited(job, Limits())


def test_an_abort_is_a_limit_only_where_allocations_can_fail(monkeypatch):
    import faulthandler
    import resource

    def abort():
        faulthandler.disable()
        end_by(signal.SIGABRT)

    for bound, kind in ((resource.RLIM_INFINITY, hdpda.InternalError), (2**30, LimitReached)):
        monkeypatch.setattr(resource, "getrlimit", lambda _, bound=bound: (bound, bound))
        with pytest.raises(kind):
            run_limited(abort, Limits())


def test_a_bug_that_quotes_such_words_is_still_a_bug():
    with pytest.raises(hdpda.InternalError, match="KeyError"):
        run_limited(raising(KeyError("out of memory")), Limits())


def test_the_channel_may_get_the_number_of_a_closed_stream():
    def without_streams():
        os.close(0)
        os.close(1)
        return run_limited(partial(abs, -7), Limits())

    assert run_limited(without_streams, Limits()) == 7
