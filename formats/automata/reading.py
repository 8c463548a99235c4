"""What a reader is told besides the text."""

from dataclasses import dataclass

from hdpda.automata.errors import InputError

ACCEPTANCE = ("final-state", "empty-stack")


@dataclass(frozen=True)
class Reading:
    file: str | None = None
    accept: str = ACCEPTANCE[0]

    def __post_init__(self) -> None:
        if self.accept not in ACCEPTANCE:
            raise InputError(f"unknown acceptance `{self.accept}`; choose {' or '.join(ACCEPTANCE)}")

    def require_final_state(self, format: str) -> None:
        if self.accept != "final-state":
            message = f"--accept {self.accept} is for JFLAP files; .{format} accepts by final state"
            raise InputError(message, self.file)
