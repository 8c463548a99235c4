"""Choose between the local pool and a cluster."""

from typing import Any

from hdpda.automata.errors import InputError
from hdpda.runtime.pool import LocalPool, Pool


def open_pool(jobs: int = 1, scheduler: str | None = None) -> Pool[Any]:
    """`jobs` local processes or, given the address of a Dask scheduler, all the threads of its workers."""
    if jobs < 1:
        raise InputError(f"--jobs is {jobs}; give a positive number")
    if scheduler is None:
        return LocalPool(jobs)
    from hdpda.runtime.cluster import ClusterPool

    return ClusterPool(scheduler)
