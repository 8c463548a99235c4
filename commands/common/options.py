"""Arguments and options that several commands share."""

from typing import Annotated

from typer import Argument, Option

_AUTOMATON = "A .pda, .ats or .jff file, - for standard input, or a name from `gen --list`."

AutomatonArgument = Annotated[str, Argument(metavar="A", help=_AUTOMATON, show_default=False)]
SecondAutomatonArgument = Annotated[str, Argument(metavar="B", help="Likewise.", show_default=False)]
AutomataArgument = Annotated[list[str], Argument(metavar="A...", help=_AUTOMATON, show_default=False)]

Name = Annotated[
    str | None, Option("--name", metavar="N", help="Pick one automaton from a file that holds several.")
]
Accept = Annotated[
    str, Option("--accept", metavar="MODE", help="How a JFLAP automaton accepts: final-state or empty-stack.")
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

FINAL_STATE = "final-state"
TIMEOUT = 60.0
