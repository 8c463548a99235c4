"""What a reader is told besides the text. Each option here is also a flag of every command that reads."""

from dataclasses import dataclass, replace

from hdpda.automata.errors import InputError, located
from hdpda.automata.model import ANY, Automaton
from hdpda.formats.text import check_rule_count

USUAL, FINAL_STATE, EMPTY_STACK, BOTH = "usual", "final-state", "empty-stack", "both"
TOP_DOWN, BOTTOM_UP = "top-down", "bottom-up"
LITERAL, INTENDED = "literal", "intended"

# The values of each option, the default first.
CHOICES = {
    "accept": (USUAL, FINAL_STATE, EMPTY_STACK, BOTH),
    "parser": (TOP_DOWN, BOTTOM_UP),
    "labels": (LITERAL, INTENDED),
}


@dataclass(frozen=True)
class Reading:
    file: str | None = None
    accept: str = USUAL
    parser: str = TOP_DOWN
    labels: str = LITERAL
    one_of_two: bool = False  # an option that does not fit may then be meant for the other automaton
    # The files that a script includes, where they cannot be opened: each path, its real path and its content.
    included: tuple[tuple[str, str, bytes], ...] | None = None

    def __post_init__(self) -> None:
        for option, values in CHOICES.items():
            if (value := getattr(self, option)) not in values:
                noun = "acceptance" if option == "accept" else f"--{option}"
                raise InputError(f"unknown {noun} `{value}`; choose {', '.join(values[:-1])} or {values[-1]}")

    def acceptance(self, usual: str = FINAL_STATE) -> str:
        """`usual` is how the format's own tool accepts."""
        return usual if self.accept == USUAL else self.accept

    def by_final_state(self) -> "Reading":
        return replace(self, accept=FINAL_STATE)

    def without_stack(self, what: str, line: int | None = None) -> None:
        """For an input that has no stack, and so keeps its language."""
        if self.accept == EMPTY_STACK and not self.one_of_two:
            raise InputError(f"{what} has no stack to empty; drop --accept empty-stack", self.file, line)


PLAIN = Reading()


def with_acceptance(automaton: Automaton, accept: str, file: str | None) -> Automaton:
    """For a format whose stack is ours, which starts empty."""
    from hdpda.automata.constructions.empty_stack import accepting_on_empty_stack

    if accept == FINAL_STATE or (accept == BOTH and not automaton.symbols):
        return automaton
    tested_tops = (len(automaton.symbols) if rule.pop and rule.top == ANY else 1 for rule in automaton.rules)
    check_rule_count(sum(tested_tops), file)
    if not automaton.symbols:
        note = "its stack is always empty, so with --accept empty-stack every state is final"
        automaton = replace(automaton, warnings=(*automaton.warnings, located(note, file, None)))
    states = automaton.final if accept == BOTH else range(len(automaton.states))
    return accepting_on_empty_stack(automaton, states)
