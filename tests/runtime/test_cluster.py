"""A real Dask scheduler and real workers, on loopback."""

import json
import shutil
import socket
import subprocess
import sys
import threading
import time
from functools import partial

import psutil
import pytest
from support import EXAMPLES

import hdpda
from hdpda.runtime.limits import Limits
from hdpda.runtime.pools import open_pool

pytest.importorskip("distributed")


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def address_in(file):
    try:
        return json.loads(file.read_text())["address"]
    except (OSError, ValueError):
        return None


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address and process, and two workers."""
    processes = []

    def start(*arguments):
        loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *arguments, *loopback]
        processes.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))
        return processes[-1]

    try:
        scheduler = start("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        address = wait_until(partial(address_in, tmp_path / "scheduler.json"))
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", str(tmp_path)]
        yield address, scheduler, [start("worker", address, *options) for _ in range(2)]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def jobs_of(worker):
    return psutil.Process(worker.pid).children()


def test_a_cluster_cancels_and_survives_a_killed_worker(cluster, tmp_path):
    from distributed import Client

    address, scheduler, workers = cluster
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)

    with open_pool(scheduler=address) as pool:
        ticket = pool.submit(partial(time.sleep, 600), Limits())
        pool.collect()
        wait_until(lambda: any(map(jobs_of, workers)))
        pool.cancel(ticket)
        wait_until(lambda: not any(map(jobs_of, workers)))

    shutil.copytree(EXAMPLES, tmp_path / "inputs")
    suite = tmp_path / "suite.toml"
    suite.write_text(
        'inputs = ["inputs/height-parity.pda", "planted_{n}"]\nn = [8, 10, 12]\nengines = ["exact"]'
    )
    killed = []

    def kill_a_busy_worker():
        killed.append(wait_until(lambda: next((worker for worker in workers if jobs_of(worker)), None)))
        killed[0].kill()

    killer = threading.Thread(target=kill_a_busy_worker)
    killer.start()
    remote = hdpda.bench(suite, output=tmp_path / "remote.csv", scheduler=address).rows
    killer.join()
    assert killed and killed[0].wait() != 0

    def without_measurements(rows):
        return [(row.job, row.input, row.size, row.status, row.verdict, row.figures) for row in rows]

    assert without_measurements(remote) == without_measurements(hdpda.bench(suite).rows)
    assert [row.verdict for row in remote] == ["hd"] * 4 and all(row.peak_memory_mb > 0 for row in remote)
    assert len((tmp_path / "remote.csv").read_text().splitlines()) == 1 + 4

    with open_pool(scheduler=address) as pool, pytest.raises(hdpda.InputError, match="scheduler is gone"):
        pool.submit(partial(time.sleep, 600), Limits())
        pool.collect()
        scheduler.kill()
        wait_until(pool.collect)


def test_an_unreachable_scheduler_is_bad_input(monkeypatch):
    monkeypatch.setattr("hdpda.runtime.cluster._PATIENCE", 0.3)
    with socket.socket() as closed:  # our own port, on which nothing listens
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(hdpda.InputError, match=r"cannot reach.*dask scheduler"):
            open_pool(scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")


@pytest.mark.parametrize(
    "address", ["", "127.0.0.1", "tcp://127.0.0.1:x", "127.0.0.1:99999", "x://127.0.0.1:1"]
)
def test_a_malformed_address_is_bad_input(address):
    with pytest.raises(hdpda.InputError, match="not an address"):
        open_pool(scheduler=address)


def test_a_missing_dask_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(hdpda.InputError, match=r"pip install .*\[cluster\]"):
        open_pool(scheduler="unused")
