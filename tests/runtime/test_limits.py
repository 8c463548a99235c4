"""Hard limits, with and without `fork`, and Ctrl-C."""

import os
import signal
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest
from support import COMMAND, ROOT, cli_json

import hdpda
from hdpda.runtime import processes
from hdpda.runtime.limits import LimitReached, Limits, run_limited

ENDLESS = ROOT / "tests" / "cases" / "guess-the-bound.pda"
posix_only = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


@pytest.fixture(params=["fork", "spawn"])
def start_method(request, monkeypatch):
    if request.param == "fork" and sys.platform != "linux":
        pytest.skip("only Linux forks")
    monkeypatch.setattr(processes, "can_fork", lambda: request.param == "fork")


@pytest.mark.usefixtures("start_method")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
class TestJobs:
    def test_results_and_errors_come_back(self):
        assert run_limited(partial(bytes, 5_000_000), Limits(60)) == bytes(5_000_000)
        with pytest.raises(hdpda.InputError, match="line 2"):
            run_limited(partial(hdpda.parse, "initial p\np a q"), Limits(60))
        with pytest.raises(hdpda.InternalError, match="ZeroDivisionError"):
            run_limited(partial(divmod, 1, 0), Limits(60))
        with pytest.raises(hdpda.InternalError, match="died"):
            run_limited(partial(os._exit, 1), Limits(60))

    @pytest.mark.parametrize(
        ("job", "limits", "resource"),
        [
            (partial(time.sleep, 600), Limits(0.2), "time"),
            (partial(list, range(10**8)), Limits(None, 0.3), "memory"),
        ],
    )
    def test_a_limit_ends_the_process(self, job, limits, resource):
        before = psutil.Process().children(recursive=True)
        with pytest.raises(LimitReached, match=resource):
            run_limited(job, limits)
        assert set(psutil.Process().children(recursive=True)) <= set(before)

    def test_a_time_out_is_unknown(self):
        answer = hdpda.check(hdpda.load(ENDLESS), engine="sat", timeout=0.5)
        assert answer.verdict == "unknown" and "time limit" in answer.notes[-1]


def test_the_memory_limit_is_unknown():
    status, answer = cli_json("check", "planted_400", "--max-memory", 0.01)
    assert (status, answer["verdict"]) == (3, "unknown") and "memory limit" in answer["notes"][-1]


def busy_search(tmp_path):
    """A running `check` that has cleared some depth, and its solver processes."""
    dump = tmp_path / "formula.cnf"
    command = [*COMMAND, "check", ENDLESS, "--engine", "smt", "--timeout", "0", "--dump", dump]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", start_new_session=True)
    while not dump.exists() or "length 0" in dump.read_text(encoding="utf-8")[:100]:
        assert process.poll() is None
        time.sleep(0.02)
    return process, psutil.Process(process.pid).children(recursive=True)


def all_end(children):
    for _ in range(1500):
        try:
            if not any(child.is_running() and child.status() != psutil.STATUS_ZOMBIE for child in children):
                return True
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.02)
    return False


@posix_only
def test_ctrl_c_prints_what_is_known_and_leaves_no_process(tmp_path):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a child would inherit an ignored one
    process, children = busy_search(tmp_path)
    os.killpg(process.pid, signal.SIGINT)
    output, _ = process.communicate()
    assert process.returncode == 130 and "No counterexample up to depth" in output
    assert children and all_end(children)


@posix_only
def test_no_process_outlives_a_killed_command(tmp_path):
    process, children = busy_search(tmp_path)
    process.kill()
    process.communicate()
    assert children and all_end(children)
