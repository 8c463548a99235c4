"""`hdpda resolver`."""

from functools import partial
from typing import Annotated

from typer import Option

from hdpda.benchmarks.inputs import Source
from hdpda.commands.common import options
from hdpda.commands.common.asking import Asking, Subject
from hdpda.commands.common.writing import check_outputs, write_text
from hdpda.formats.resolvers import resolver_text
from hdpda.questions.resolver import ResolverAnswer, find_resolver
from hdpda.report.answers.run import resolver_lines
from hdpda.runtime.limits import Limits


def resolver(
    automaton: options.AutomatonArgument,
    states: Annotated[int | None, Option(metavar="M", help="Memory states; no stack of its own.")] = None,
    depth: Annotated[int | None, Option(metavar="K", help="Search with words of at most K letters.")] = None,
    output: options.Output = None,
    end_marker: options.EndMarker = False,
    engine: Annotated[str, Option(metavar="E", help="sat or smt.")] = "sat",
    dump: options.Dump = None,
    name: options.Name = None,
    reading: options.Reading = options.PLAIN,
    timeout: options.Timeout = options.TIMEOUT,
    max_memory: options.MaxMemory = None,
    as_json: options.Json = False,
) -> int:
    """Find a resolver, and write it for `run --resolver`, `verify` and `build apply-resolver`.

    One that is good only up to a depth gives `unknown`, and is still written.

    Example: hdpda resolver example --states 1 -o resolver.json
    """
    check_outputs(output, dump)

    def store(answer: ResolverAnswer, _: Subject) -> None:
        if output is not None and answer.resolver is not None:
            write_text(resolver_text(answer.resolver), output)

    asking = Asking(
        kind=ResolverAnswer,
        question=partial(
            find_resolver, states=states, depth=depth, end_marker=end_marker, engine=engine, dump=dump
        ),
        describe=resolver_lines,
        limits=Limits(timeout, max_memory),
        as_json=as_json,
        store=store,
    )
    return asking.about(Source.of(automaton, name, reading))
