"""`hdpda minimize`."""

import os
from functools import partial
from typing import Annotated

from typer import Argument, Option

from hdpda.automata.errors import InputError
from hdpda.benchmarks.inputs import Source, names_a_language
from hdpda.commands.common import options
from hdpda.commands.common.asking import Asking, Subject
from hdpda.commands.common.writing import CertificateStore, check_outputs, write_automaton
from hdpda.encoder.minimize.space import CLASSES
from hdpda.questions.minimize import MinimizeAnswer, asking
from hdpda.report import console
from hdpda.report.answers.minimize import describe
from hdpda.runtime.limits import Limits
from hdpda.solvers.sat import SOLVERS

_SUBJECT = "A file, - for standard input, a catalogue name, or blocks as in 'a^n b^n #'."
_EPSILON = "ε-moves that a run may need before each letter: a number, or any."
_ENCODING = "tuned, or plain: a slow baseline without symmetry breaking, first words or cubes."


def minimize(
    automaton: Annotated[str, Argument(metavar="A|LANGUAGE", help=_SUBJECT, show_default=False)],
    automaton_class: Annotated[str, Option("--class", metavar="C", help=f"{', '.join(CLASSES)}.")] = "hd",
    epsilon: Annotated[str, Option("--epsilon", metavar="E", help=_EPSILON)] = "0",
    states: Annotated[int | None, Option("--states", metavar="Q", help="Search one shape only.")] = None,
    symbols: Annotated[int | None, Option("--symbols", metavar="G", help="Its stack symbols.")] = None,
    output: options.Output = None,
    certificate: options.Certificate = None,
    checkpoint: Annotated[
        str | None, Option("--checkpoint", metavar="FILE", help="Save the search here, and resume from it.")
    ] = None,
    jobs: Annotated[int, Option("--jobs", metavar="N", help="Attempts to run at once.")] = 1,
    scheduler: Annotated[
        str | None, Option("--scheduler", metavar="ADDRESS", help="Run the attempts on this Dask cluster.")
    ] = None,
    solver: Annotated[str, Option("--solver", metavar="NAME", help=f"{', '.join(SOLVERS)}.")] = SOLVERS[0],
    encoding: Annotated[str, Option("--encoding", metavar="NAME", help=_ENCODING)] = asking.ENCODINGS[0],
    symmetry_breaking: Annotated[bool, Option(help="Name states and symbols by first use.")] = True,
    rotation_cut: Annotated[bool, Option(help="Skip the shapes that the rotation bound rules out.")] = True,
    construction: Annotated[bool, Option(help="Start from a constructed upper bound.")] = True,
    name: options.Name = None,
    reading: options.Reading = options.PLAIN,
    as_json: options.Json = False,
    timeout: options.Timeout = asking.TIMEOUT,
    max_memory: options.MaxMemory = None,
) -> int:
    """Find a smallest automaton for a language, and prove that none is smaller.

    Size is states plus stack symbols. At a limit, the bounds proved so far are printed and the best
    automaton is written.

    Example: hdpda minimize L_3
    """
    if output == "-":
        raise InputError("the automaton is printed with the answer already; give -o the name of a file")
    check_outputs(output, certificate)
    files = [os.path.realpath(path) for path in (output, certificate, checkpoint) if path is not None]
    if len(set(files)) < len(files):
        raise InputError("two of -o, --certificate and --checkpoint name the same file; give each its own")
    question = partial(
        asking.minimize,
        automaton_class=automaton_class,
        epsilon=int(epsilon) if epsilon.isdecimal() else epsilon,  # type: ignore[arg-type]
        states=states,
        symbols=symbols,
        solver=solver,
        encoding=encoding,
        symmetry_breaking=symmetry_breaking,
        rotation_cut=rotation_cut,
        construction=construction,
        jobs=jobs,
        scheduler=scheduler,
        checkpoint=checkpoint,
    )
    is_language = names_a_language(automaton)
    ask = Asking(
        kind=MinimizeAnswer,
        question=partial(question, automaton) if is_language else question,
        describe=describe,
        limits=Limits(timeout, max_memory),
        as_json=as_json,
        store=partial(_store, output, certificate),
        needs_certificate=certificate is not None,
    )
    return ask.once() if is_language else ask.about(Source.of(automaton, name, reading))


def _store(output: str | None, certificate: str | None, answer: MinimizeAnswer, subject: Subject) -> None:
    if certificate is not None:  # first, since it holds the automaton too, and a format may refuse that
        CertificateStore(certificate)(answer, subject)
    if output is not None and answer.automaton is not None:
        write_automaton(answer.automaton, output)
    elif output is not None:
        console.warn([f"no automaton was found, so {output} was not written"])
