"""`hdpda build`."""

from functools import partial
from typing import Annotated, Any

from typer import Argument, Option

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.benchmarks.inputs import Source
from hdpda.commands.common import options
from hdpda.commands.common.pairs import SecondName, two_sources
from hdpda.commands.common.writing import Remark, construct
from hdpda.formats.automata.files import output_format_of
from hdpda.questions import build as question
from hdpda.runtime.limits import Limits
from hdpda.runtime.progress import report

_REDUCE = "reduce"
_COUNTED = ("states", "symbols", "rules")


def build(
    operation: Annotated[str, Argument(metavar="OPERATION", help="See above.", show_default=False)],
    automaton: options.AutomatonArgument,
    other: Annotated[
        str | None,
        Argument(metavar="B", help="A second automaton, or a resolver's file.", show_default=False),
    ] = None,
    output: options.Output = None,
    assume_hd: Annotated[
        bool, Option("--assume-hd", help="For inclusion-to-hd: take B as it is, without making it HD.")
    ] = False,
    name: options.Name = None,
    second_name: SecondName = None,
    reading: options.Reading = options.PLAIN,
    timeout: options.Timeout = options.TIMEOUT,
    max_memory: options.MaxMemory = None,
) -> int:
    """Make an automaton from others, ready to pipe into any command.

    \b
    determinize A             a deterministic VPA
    complement A              a deterministic VPA for the other words
    union A B                 of two VPAs, a PDA and a finite automaton, or any two PDAs
    intersect A B             of two VPAs, or a PDA and a finite automaton
    difference A B            A minus B: two VPAs, or B finite
    to-hd A                   an HD automaton from a DPDA with trailing ε-moves
    remove-end-marker A       HD exactly if A is HD with --end-marker
    apply-resolver A [FILE]   a deterministic automaton that follows the resolver
    annotate A B              A with the run of the DFA B carried on its stack
    trim A                    only the rules that some accepting run takes
    reduce A                  fewer states, symbols and rules, with the same verdict
    normalize A               at most two symbols written by a rule
    grammar A                 a context-free grammar, as text
    inclusion-to-hd A B       HD exactly if B accepts all that A does
    hd-to-synthesis A         a specification that is won exactly if A is HD

    Example: hdpda build determinize Lv_2
    """
    question.check_usage(operation, other is not None, assume_hd)
    limits = Limits(timeout, max_memory)
    if operation == question.GRAMMAR and output_format_of(output or ""):
        raise InputError("a grammar is not an automaton; give the file another suffix, such as .cfg", output)
    construction = partial(question.build, operation, assume_hd=assume_hd, timeout=0)
    if other is not None and operation != question.APPLY_RESOLVER:
        sources = two_sources(automaton, other, name, second_name, reading)
        return construct(construction, list(sources), output, limits)
    if other is not None:
        construction = partial(_apply_resolver_in, other)
    if operation == _REDUCE:
        construction = partial(_reduce)
    return construct(construction, [Source.of(automaton, name, reading)], output, limits)


def _reduce(automaton: Automaton) -> Any:
    result = question.build(_REDUCE, automaton, timeout=0)
    parts = ((part, len(getattr(automaton, part)), len(getattr(result, part))) for part in _COUNTED)
    report(Remark(", ".join(f"{part} {before:,} -> {after:,}" for part, before, after in parts)))
    return result


def _apply_resolver_in(path: str, automaton: Automaton) -> Any:
    from hdpda.formats.resolvers import load_resolver

    return question.build(question.APPLY_RESOLVER, automaton, load_resolver(path, automaton), timeout=0)
