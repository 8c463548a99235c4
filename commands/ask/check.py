"""`hdpda check`."""

import os
from dataclasses import replace
from functools import partial
from typing import Annotated

from typer import Option

from hdpda.automata.errors import InputError
from hdpda.benchmarks.inputs import Source
from hdpda.commands.common import options
from hdpda.commands.common.asking import Asking, Subject
from hdpda.commands.common.writing import CertificateStore, check_outputs, write_text
from hdpda.provers.answer import CheckAnswer
from hdpda.questions import check as question
from hdpda.report.answers.check import check_lines
from hdpda.runtime.limits import Limits


def check(
    automata: options.AutomataArgument,
    engine: Annotated[str, Option(metavar="E", help="auto, exact, textbook, sat or smt.")] = "auto",
    depth: Annotated[
        int | None, Option(metavar="K", help="Search words of at most K letters, not until the time is up.")
    ] = None,
    end_marker: options.EndMarker = False,
    language: options.Language = None,
    certificate: options.Certificate = None,
    dump: options.Dump = None,
    report: Annotated[str | None, Option(metavar="FILE", help="Write the answer as an HTML page.")] = None,
    name: options.Name = None,
    reading: options.Reading = options.PLAIN,
    timeout: options.Timeout = options.TIMEOUT,
    max_memory: options.MaxMemory = None,
    as_json: options.Json = False,
) -> int:
    """Is the automaton history-deterministic?

    Visibly pushdown automata are decided exactly. For others, proofs take turns with a search for the
    shortest counterexample. With several automata, --certificate names a folder.

    Example: hdpda check B_2 --certificate proof.json
    """
    question.check_options(engine, depth, language is not None)
    check_outputs(dump, report)
    certificates = None if certificate is None else CertificateStore(certificate)
    if len(automata) == 1 and not os.path.isdir(certificate or ""):
        check_outputs(certificate)
    sources = [Source.of(argument, name, reading) for argument in automata]
    if len(sources) > 1 and (dump or report):
        raise InputError("--dump and --report are for one automaton; give only one")

    def store(answer: CheckAnswer, subject: Subject) -> None:
        if certificates is not None:
            certificates(answer, subject)
        if report is not None:
            write_text(_page(sources[0], answer, end_marker), report)

    asking = Asking(
        kind=CheckAnswer,
        question=partial(question.check, engine=engine, depth=depth, end_marker=end_marker, dump=dump),
        describe=check_lines,
        limits=Limits(timeout, max_memory),
        as_json=as_json,
        others={
            "language": None if language is None else Source.of(language, None, reading.by_final_state())
        },
        store=store,
        needs_certificate=certificate is not None,
    )
    return asking.about(sources[0]) if dump or report else asking.about_each(sources)


def _page(source: Source, answer: CheckAnswer, end_marker: bool) -> str:
    from hdpda.report.pages.page import html_report

    automaton = source.load()
    titled = replace(automaton, name=automaton.name or os.path.basename(source.label))
    return html_report(titled, answer, end_marker=end_marker)
