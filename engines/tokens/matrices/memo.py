"""Remembered results, and a count of the work that the others took."""

import math
from collections.abc import Callable
from typing import Generic, TypeVar

K = TypeVar("K")
V = TypeVar("V")

_MEMO_BYTES = 1 << 22


class Meter:
    """Work in steps of roughly a microsecond. Steps, not seconds, so that every run gives the same answer.

    Once the work passes `due`, the meter calls `interrupt`, which lets another method have a turn.
    """

    def __init__(self, interrupt: Callable[[float], float] | None = None) -> None:
        self.work = 0.0
        self._interrupt = interrupt  # takes the work so far, and returns when it is due again
        self._due = math.inf if interrupt is None else 0.0

    def charge(self, steps: float) -> None:
        self.work += steps
        if self.work > self._due and self._interrupt is not None:
            self._due = self._interrupt(self.work)


class Memo(dict[K, V], Generic[K, V]):
    """A function's values. Forgets them all once they take more than a few megabytes."""

    __slots__ = ("_compute", "_meter", "_most", "_steps")

    def __init__(self, compute: Callable[[K], V], meter: Meter, steps: float, entry_bytes: int) -> None:
        self._compute = compute
        self._meter = meter
        self._steps = 1 + steps
        self._most = _MEMO_BYTES // (entry_bytes + 100)

    def __missing__(self, key: K) -> V:
        if len(self) > self._most:
            self.clear()
        self._meter.charge(self._steps)
        value = self[key] = self._compute(key)
        return value
