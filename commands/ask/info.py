"""`hdpda info`."""

from hdpda.benchmarks.inputs import Source
from hdpda.commands.common import options
from hdpda.commands.common.asking import Asking
from hdpda.questions import info as question
from hdpda.report.answers.info import info_lines
from hdpda.runtime.limits import Limits


def info(
    automata: options.AutomataArgument,
    name: options.Name = None,
    reading: options.Reading = options.PLAIN,
    timeout: options.Timeout = options.TIMEOUT,
    max_memory: options.MaxMemory = None,
    as_json: options.Json = False,
) -> int:
    """Show class and size, and two rules that make the automaton nondeterministic.

    Example: hdpda info B_2
    """
    asking = Asking(
        kind=question.Info,
        question=question.info,
        describe=info_lines,
        limits=Limits(timeout, max_memory),
        as_json=as_json,
        shows_a_yes=False,
    )
    return asking.about_each([Source.of(argument, name, reading) for argument in automata])
