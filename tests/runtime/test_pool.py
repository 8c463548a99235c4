import time
from functools import partial

import pytest

from hdpda import InputError, InternalError, parse
from hdpda.runtime.limits import LimitReached, Limits
from hdpda.runtime.pools import open_pool
from hdpda.runtime.progress import report


def drain(pool):
    outcomes = {}
    while pool.pending:
        outcomes |= {outcome.ticket: outcome for outcome in pool.collect()}
        assert len(pool.running) <= pool.slots
    return outcomes


def test_each_job_has_its_own_outcome():
    with open_pool(2) as pool:
        value = pool.submit(partial(pow, 2, 10), Limits())
        slow = pool.submit(partial(time.sleep, 60), Limits(0.1))
        crash = pool.submit(partial(int, "x"), Limits())
        refused = pool.submit(partial(parse, "p a"), Limits())
        reporting = pool.submit(partial(report, "half way"), Limits())
        outcomes = drain(pool)
    assert outcomes[value].result() == 1024
    assert outcomes[slow].seconds >= 0.1
    assert outcomes[reporting].last_report == "half way"
    for ticket, error in ((slow, LimitReached), (crash, InternalError), (refused, InputError)):
        with pytest.raises(error):
            outcomes[ticket].result()


def test_a_cancelled_job_has_no_outcome_and_frees_its_slot():
    with open_pool(1) as pool:
        running, queued = (pool.submit(partial(time.sleep, 600), Limits()) for _ in range(2))
        last = pool.submit(partial(abs, -1), Limits())
        assert pool.collect() == [] and pool.running == {running}
        pool.cancel(queued)
        pool.cancel(running)
        assert list(drain(pool)) == [last]


def test_no_jobs_is_refused():
    with pytest.raises(InputError, match="--jobs"):
        open_pool(0)
