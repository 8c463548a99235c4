"""`hdpda run`."""

from functools import partial
from typing import Annotated, Any

from typer import Argument, Option

from hdpda.automata.errors import located
from hdpda.automata.model import Automaton
from hdpda.benchmarks.inputs import Source
from hdpda.commands.common import options
from hdpda.commands.common.asking import Asking, Subject
from hdpda.formats.text import decode, read_bytes
from hdpda.formats.tokens import token_of
from hdpda.questions import run as question
from hdpda.report.answers.run import run_lines
from hdpda.report.console import warn
from hdpda.runtime.limits import Limits


def run(
    automaton: options.AutomatonArgument,
    word: Annotated[str, Argument(metavar="WORD", help='Letters apart ("push pop") or run together (aabb).')],
    resolve: Annotated[
        bool, Option("--resolve", help="Choose each move without seeing later letters.")
    ] = False,
    resolver: Annotated[str | None, Option(metavar="FILE", help="Play this resolver.")] = None,
    from_file: Annotated[bool, Option("--from-file", help="WORD names a file that holds the word.")] = False,
    end_marker: options.EndMarker = False,
    name: options.Name = None,
    reading: options.Reading = options.PLAIN,
    timeout: options.Timeout = options.TIMEOUT,
    max_memory: options.MaxMemory = None,
    as_json: options.Json = False,
) -> int:
    """Is the word accepted? Shows the run, with its stack and its choices.

    Example: hdpda run Lv_2 0011 --resolve
    """
    text = decode(read_bytes(word), word)[0] if from_file else word
    asking = Asking(
        kind=question.RunAnswer,
        question=partial(_run, resolver, word=text, resolve=resolve, end_marker=end_marker),
        describe=run_lines,
        limits=Limits(timeout, max_memory),
        as_json=as_json,
        store=_warn_of_unknown_letters,
    )
    return asking.about(Source.of(automaton, name, reading))


def _run(resolver: str | None, automaton: Automaton, **settings: Any) -> question.RunAnswer:
    if resolver is None:
        return question.run(automaton, **settings)
    from hdpda.formats.resolvers import load_resolver

    return question.run(automaton, resolver=load_resolver(resolver, automaton), **settings)


def _warn_of_unknown_letters(answer: question.RunAnswer, subject: Subject) -> None:
    names = answer.unknown_letters
    warn(located(f"the automaton has no letter {token_of(name)}", subject.file, None) for name in names)
