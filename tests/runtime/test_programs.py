import os
import sys

import pytest

from hdpda.runtime import programs
from hdpda.runtime.limits import Limits

MB = 2**20


def watched(code):
    return programs.watch([sys.executable, "-c", code], Limits(), "", os.environ)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere memory is only sampled")
def test_a_peak_counts_however_brief_and_whatever_the_caller_holds():
    held = b"x" * (200 * MB)
    brief = watched("import os; b'x' * (int('60') * 2**20); os._exit(0)")
    assert 60 * MB < brief.peak_memory < len(held) / 2
    assert watched("pass").peak_memory < 40 * MB


def test_the_streams_and_the_status_come_back():
    run = watched("import sys; print('out'); print('err', file=sys.stderr); sys.exit(5)")
    assert (run.output, run.errors, run.status, run.limit_reached) == ("out", "err", 5, None)
