"""`hdpda find`."""

from functools import partial
from typing import Annotated

from typer import Option

from hdpda.benchmarks.inputs import Source
from hdpda.commands.common import options
from hdpda.commands.common.asking import Asking
from hdpda.commands.common.pairs import SecondName, two_sources
from hdpda.questions import find as question
from hdpda.report.answers.find import describe_find
from hdpda.runtime.limits import Limits


def find(
    automaton: options.AutomatonArgument,
    length: Annotated[int, Option("--length", metavar="K", help="The most letters that the word may have.")],
    ambiguous: Annotated[bool, Option("--ambiguous", help="The word must have two accepting runs.")] = False,
    not_in: Annotated[
        str | None, Option("--not-in", metavar="B", help="The automaton B must reject the word.")
    ] = None,
    engine: Annotated[str, Option("--engine", metavar="E", help="sat (PySAT) or smt (Z3).")] = "sat",
    end_marker: Annotated[
        bool, Option("--end-marker", help="Announce the end of the word. Words and runs stay the same.")
    ] = False,
    dump: options.Dump = None,
    name: options.Name = None,
    not_in_name: SecondName = None,
    reading: options.Reading = options.PLAIN,
    as_json: options.Json = False,
    timeout: options.Timeout = options.TIMEOUT,
    max_memory: options.MaxMemory = None,
) -> int:
    """Find a shortest accepted word of at most K letters, by SAT or SMT.

    `none` holds for any number of ε-moves and any height of the stack.

    Example: hdpda find B_2 --length 10 --ambiguous
    """
    if not_in is None:
        source, other = Source.of(automaton, name, reading), None
    else:
        source, other = two_sources(automaton, not_in, name, not_in_name, reading)
    return Asking(
        kind=question.FindAnswer,
        question=partial(
            question.find, length=length, ambiguous=ambiguous, engine=engine, end_marker=end_marker, dump=dump
        ),
        describe=describe_find,
        limits=Limits(timeout, max_memory),
        as_json=as_json,
        others={"not_in": other},
    ).about(source)
