"""Arguments and options that several commands share."""

from collections.abc import Callable
from functools import wraps
from inspect import Parameter, signature
from typing import Annotated, Any

from typer import Argument, Option

from hdpda.formats.automata.reading import CHOICES
from hdpda.formats.automata.reading import PLAIN as PLAIN
from hdpda.formats.automata.reading import Reading as Reading

_AUTOMATON = (
    "A file (.pda .ats .jff .mata .dot .cfg), - for standard input, re:PATTERN, or a name from `gen --list`."
)

AutomatonArgument = Annotated[str, Argument(metavar="A", help=_AUTOMATON, show_default=False)]
SecondAutomatonArgument = Annotated[str, Argument(metavar="B", help="Likewise.", show_default=False)]
AutomataArgument = Annotated[list[str], Argument(metavar="A...", help=_AUTOMATON, show_default=False)]

Name = Annotated[
    str | None, Option("--name", metavar="N", help="Pick one automaton from a file that holds several.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object a line, and nothing else.")]
Timeout = Annotated[
    float, Option("--timeout", metavar="S", help="Seconds for each automaton, reading included; 0 for none.")
]
MaxMemory = Annotated[float | None, Option("--max-memory", metavar="GB", help="Gigabytes of memory.")]
Output = Annotated[
    str | None, Option("-o", "--output", metavar="FILE", help="Write the result to this file.")
]
Certificate = Annotated[
    str | None, Option("--certificate", metavar="FILE", help="Store the evidence, for `hdpda verify`.")
]
Dump = Annotated[
    str | None,
    Option("--dump", metavar="FILE", help="Write the formula as DIMACS (.cnf) or SMT-LIB (.smt2)."),
]
EndMarker = Annotated[
    bool, Option("--end-marker", help="Announce the end of the word; ε-moves may then finish the run.")
]
Language = Annotated[
    str | None,
    Option("--language", metavar="B", help="A finite automaton for the language that A should have."),
]

TIMEOUT = 60.0

_READING = {
    "accept": Option(
        metavar="MODE",
        help="How a PDA accepts: as usual in its format, by final-state, by empty-stack, or by both at once.",
    ),
    "parser": Option(metavar="P", help="The PDA for a grammar: top-down or bottom-up."),
    "labels": Option(metavar="HOW", help="Labels such as λ and a,b: literal, as in JFLAP, or intended."),
}


def with_reading_flags(command: Callable[..., int]) -> Callable[..., int]:
    """The command with a flag for each option of a `Reading`, in place of its parameter `reading`."""
    declared = signature(command)
    if "reading" not in declared.parameters:
        return command

    @wraps(command)
    def run(**given: Any) -> int:
        reading = Reading(**{option: given.pop(option) for option in CHOICES})
        return command(reading=reading, **given)

    kind = declared.parameters["reading"].kind
    flags = [
        Parameter(option, kind, default=values[0], annotation=Annotated[str, _READING[option]])
        for option, values in CHOICES.items()
    ]
    parameters = [
        new for key, old in declared.parameters.items() for new in (flags if key == "reading" else [old])
    ]
    run.__dict__["__signature__"] = declared.replace(parameters=parameters)
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
