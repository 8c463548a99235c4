"""`hdpda gen`."""

from functools import partial
from typing import Annotated

from typer import Argument, Option

from hdpda.automata.errors import InputError
from hdpda.benchmarks.catalogue import catalogue
from hdpda.benchmarks.catalogue.entries import ENTRIES
from hdpda.commands.common import options, status
from hdpda.commands.common.writing import construct
from hdpda.commands.make.convert import To
from hdpda.report import console
from hdpda.report.experiments.catalogue import entry_lines, entry_object
from hdpda.runtime.limits import Limits


def gen(
    name: Annotated[
        str | None, Argument(metavar="NAME", help="Such as B_2, Cv_3 or random_5.", show_default=False)
    ] = None,
    listing: Annotated[bool, Option("--list", help="Explain the names.")] = False,
    seed: Annotated[
        int | None, Option("--seed", metavar="N", help="For the random families; 0 unless given.")
    ] = None,
    output: options.Output = None,
    to: To = None,
    json: Annotated[bool, Option("--json", help="With --list: print one JSON object a line.")] = False,
    timeout: options.Timeout = options.TIMEOUT,
    max_memory: options.MaxMemory = None,
) -> int:
    """Write an automaton of the paper, or a random one.

    Example: hdpda gen Cv_3 | hdpda check -
    """
    if listing:
        if any(given is not None for given in (name, seed, output, to)):
            raise InputError("--list prints the names, and takes no NAME, --seed, -o or --to; leave them out")
        if json:
            for entry in ENTRIES.values():
                console.say_json(entry_object(entry))
        else:
            console.say(*entry_lines())
        return status.YES
    if name is None:
        raise InputError("name an automaton, such as B_2 or random_5; `hdpda gen --list` shows the names")
    if json:
        raise InputError("--json goes with --list; an automaton is written as .pda, .ats, .jff or .mata")
    return construct(partial(catalogue, name, seed=seed), [], output, Limits(timeout, max_memory), to)
