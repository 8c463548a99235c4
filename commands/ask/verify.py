"""`hdpda verify`."""

from functools import partial
from typing import Annotated

from typer import Argument

from hdpda.benchmarks.inputs import Source
from hdpda.certificates.kinds import is_about_a_language
from hdpda.commands.common import options
from hdpda.commands.common.asking import Asking
from hdpda.commands.common.pairs import SecondName
from hdpda.formats.documents import load_document
from hdpda.questions import verify as question
from hdpda.report.answers.check import verify_lines
from hdpda.runtime.limits import Limits


def verify(
    subject: Annotated[
        str, Argument(metavar="A", help="The automaton, or the LANGUAGE that the claim is about.")
    ],
    file: Annotated[str, Argument(metavar="FILE", help="A certificate or a resolver.")],
    language: options.Language = None,
    name: options.Name = None,
    second_name: SecondName = None,
    reading: options.Reading = options.PLAIN,
    timeout: options.Timeout = options.TIMEOUT,
    max_memory: options.MaxMemory = None,
    as_json: options.Json = False,
) -> int:
    """Check a certificate or a resolver, and name the condition that fails.

    Example: hdpda verify B_2 proof.json
    """
    document = load_document(file)
    question.check_format(document, file)
    about_a_language = is_about_a_language(document)
    of_language = reading if "other" in document else reading.by_final_state()  # as B was read when asked
    ask = partial(question.verify, certificate=document)
    asking = Asking(
        kind=question.VerifyAnswer,
        question=partial(ask, subject) if about_a_language else ask,
        describe=verify_lines,
        limits=Limits(timeout, max_memory),
        as_json=as_json,
        others={"language": None if language is None else Source.of(language, second_name, of_language)},
    )
    return asking.once() if about_a_language else asking.about(Source.of(subject, name, reading))
