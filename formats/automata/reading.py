"""What a reader is told besides the text. Each option here is also a flag of every command that reads."""

from dataclasses import dataclass, replace

from hdpda.automata.errors import InputError

FINAL_STATE, EMPTY_STACK, BOTH = "final-state", "empty-stack", "both"
TOP_DOWN, BOTTOM_UP = "top-down", "bottom-up"
LITERAL, INTENDED = "literal", "intended"

# The values of each option, the default first.
CHOICES = {
    "accept": (FINAL_STATE, EMPTY_STACK, BOTH),
    "parser": (TOP_DOWN, BOTTOM_UP),
    "labels": (LITERAL, INTENDED),
}


@dataclass(frozen=True)
class Reading:
    file: str | None = None
    accept: str = FINAL_STATE
    parser: str = TOP_DOWN
    labels: str = LITERAL
    one_of_two: bool = False  # an option that does not fit may then be meant for the other automaton

    def __post_init__(self) -> None:
        for option, values in CHOICES.items():
            if (value := getattr(self, option)) not in values:
                noun = "acceptance" if option == "accept" else f"--{option}"
                raise InputError(f"unknown {noun} `{value}`; choose {', '.join(values[:-1])} or {values[-1]}")

    def by_final_state(self) -> "Reading":
        return replace(self, accept=FINAL_STATE)

    def require_final_state(self, format: str) -> None:
        if self.accept != FINAL_STATE:
            message = f"--accept {self.accept} is for JFLAP files; .{format} accepts by final state"
            raise InputError(message, self.file)


PLAIN = Reading()
