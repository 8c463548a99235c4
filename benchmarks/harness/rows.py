"""What a job leaves behind."""

from dataclasses import dataclass

from hdpda.benchmarks.harness.expectations import figures_in, verdict_in
from hdpda.runtime.answer import UNKNOWN

SOLVED, GAVE_UP, TIMEOUT, MEMOUT = "solved", "unknown", "timeout", "memout"
BAD_INPUT, CRASH = "bad-input", "crash"
STATUSES = (SOLVED, GAVE_UP, TIMEOUT, MEMOUT, BAD_INPUT, CRASH)


@dataclass(frozen=True, kw_only=True)
class Row:
    """The fields are the columns of the results file, in this order."""

    group: str
    input: str
    name: str = ""
    size: int | None = None
    command: str
    engine: str
    verdict: str = UNKNOWN
    seconds: float = 0.0
    peak_memory_mb: float = 0.0
    status: str
    expected: str = ""
    figures: str = ""  # the numbers in the answer: `lower=5 upper=5`
    method: str = ""
    message: str = ""
    reading_seconds: float | None = None  # the part of `seconds` spent on loading or generating the input
    target: float | None = None
    timeout: float | None = None
    max_memory: float | None = None
    seed: int = 0
    machine: str = ""
    versions: str = ""
    job: str

    @property
    def subject(self) -> str:
        return f"{self.input}: {self.name}" if self.name else self.input

    @property
    def question(self) -> tuple[str, str, str]:
        """Rows that agree on this must agree on the answer."""
        return self.input, self.name, self.command

    @property
    def finished(self) -> bool:
        return self.status in (SOLVED, GAVE_UP)

    @property
    def as_expected(self) -> bool:
        same_figures = figures_in(self.expected).items() <= figures_in(self.figures).items()
        return same_figures and verdict_in(self.expected) in ("", self.verdict)

    @property
    def misses_target(self) -> bool:
        if self.target is None:
            return False
        return not (self.finished and self.as_expected and self.seconds <= self.target)
