"""What a running job has established so far. If it is stopped, its last report is the answer."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

Listener = Callable[[Any], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def report(message: object) -> None:
    """Tell whoever runs this job. The message must pickle, and be true if the job ends right now."""
    listener = _listener.get()
    if listener is not None:
        listener(message)


@contextmanager
def reports_to(listener: Listener | None) -> Iterator[None]:
    """Catch the reports of a step, or drop them. What the listener itself reports goes further out."""
    outer = _listener.get()

    def relay(message: object) -> None:
        if listener is not None:
            token = _listener.set(outer)
            try:
                listener(message)
            finally:
                _listener.reset(token)

    token = _listener.set(relay)
    try:
        yield
    finally:
        _listener.reset(token)
