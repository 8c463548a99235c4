"""`hdpda convert`."""

from typing import Annotated

from typer import Option

from hdpda.automata.model import Automaton
from hdpda.benchmarks.inputs import Source
from hdpda.commands.common import options
from hdpda.commands.common.writing import construct
from hdpda.runtime.limits import Limits

To = Annotated[
    str | None, Option("--to", metavar="FORMAT", help="pda, ats, jff or mata, where no suffix says so.")
]


def convert(
    automaton: options.AutomatonArgument,
    output: options.Output = None,
    to: To = None,
    name: options.Name = None,
    reading: options.Reading = options.PLAIN,
    timeout: options.Timeout = options.TIMEOUT,
    max_memory: options.MaxMemory = None,
) -> int:
    """Write an automaton in another format.

    A conversion that would change the language is refused, and one that may change the verdict warns.

    Example: hdpda convert B_2 -o blocks.jff
    """
    return construct(
        _unchanged, [Source.of(automaton, name, reading)], output, Limits(timeout, max_memory), to
    )


def _unchanged(automaton: Automaton) -> Automaton:
    return automaton
