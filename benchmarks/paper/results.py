"""What the paper states, and what became of each statement."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from hdpda.runtime.answer import UNKNOWN

PROVED, INSTANCES, CHECKED, PARTIAL = "proved", "proved-for-instances", "checked", "partial"
NOT_MECHANISED, FAILED, CRASH = "not-mechanised", "failed", "crash"
VERDICTS = (PROVED, INSTANCES, CHECKED, PARTIAL, NOT_MECHANISED, UNKNOWN, FAILED, CRASH)  # best first

LOWER, UPPER = "lower", "upper"


@dataclass(frozen=True, kw_only=True)
class SizeColumn:
    """Bounds on the least states + stack symbols with which a class accepts a family's languages."""

    automaton_class: str  # as `minimize` names it
    bound: str  # lower or upper
    source: str
    meaning: str
    points: tuple[tuple[int, int], ...]  # n, and the bound


class Finding(NamedTuple):
    verdict: str
    scope: str  # what the verdict holds for, or why there is none
    sizes: tuple[SizeColumn, ...] = ()


@dataclass(frozen=True)
class Statement:
    """Its verdict is the weakest of its `replay` and its `parts`, and at best `partial` with a `gap`."""

    title: str
    claim: str
    method: str = "none"
    replay: Callable[[], Finding] | None = None
    parts: tuple[str, ...] = ()  # the keys of other statements
    gap: str | None = None  # what is not mechanised, and why

    @property
    def key(self) -> str:
        """`4.2` for Lemma 4.2, and `figure-3` for Figure 3."""
        last = self.title.split()[-1]
        return last if "." in last else self.title.lower().replace(" ", "-")


@dataclass(frozen=True, kw_only=True)
class PaperResult:
    """One line of `paper`. The fields are the keys of `--json`.

    >>> import hdpda
    >>> (result,) = hdpda.paper(only=["6.4"])
    >>> result.title, result.verdict, result.scope
    ('Remark 6.4', 'proved-for-instances', 'proved for n = 1 to 16')
    """

    key: str
    title: str
    claim: str
    method: str
    verdict: str
    scope: str | None  # what the verdict holds for; with `failed`, `unknown` and `crash`, the cause
    gap: str | None  # what is not mechanised, and why
    parts: tuple[str, ...]  # the keys of the results that it rests on
    seconds: float
    sizes: tuple[SizeColumn, ...]
