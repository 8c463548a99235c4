"""`hdpda empty`, `universal`, `subset` and `equal`."""

from functools import partial
from typing import Annotated

from typer import Option

from hdpda.benchmarks.inputs import Source
from hdpda.commands.common import options
from hdpda.commands.common.asking import Asking
from hdpda.commands.common.pairs import SecondName, two_sources
from hdpda.commands.common.writing import certificate_store
from hdpda.questions import languages
from hdpda.report.answers.languages import describe_comparison, describe_empty, describe_universal
from hdpda.runtime.limits import Limits

AssumeHd = Annotated[
    bool, Option("--assume-hd", help="Trust a lost letter game, and search on until its word is found.")
]
Length = Annotated[
    int | None,
    Option("--length", metavar="K", help="Where no method is exact, search words of up to K letters."),
]


def empty(
    automata: options.AutomataArgument,
    certificate: options.Certificate = None,
    name: options.Name = None,
    reading: options.Reading = options.PLAIN,
    as_json: options.Json = False,
    timeout: options.Timeout = options.TIMEOUT,
    max_memory: options.MaxMemory = None,
) -> int:
    """Decide whether A accepts no word.

    Exact for every PDA. A `no` comes with a shortest accepted word.

    Example: hdpda empty B_2
    """
    return Asking(
        kind=languages.LanguageAnswer,
        question=partial(languages.empty, certify=certificate is not None),
        describe=describe_empty,
        limits=Limits(timeout, max_memory),
        as_json=as_json,
        store=certificate_store(certificate, len(automata)),
        needs_certificate=True,
    ).about_each([Source.of(automaton, name, reading) for automaton in automata])


def universal(
    automata: options.AutomataArgument,
    assume_hd: AssumeHd = False,
    length: Length = None,
    certificate: options.Certificate = None,
    name: options.Name = None,
    reading: options.Reading = options.PLAIN,
    as_json: options.Json = False,
    timeout: options.Timeout = options.TIMEOUT,
    max_memory: options.MaxMemory = None,
) -> int:
    """Decide whether A accepts every word over its letters.

    Exact for VPAs and for deterministic and HD PDAs. A `no` comes with a rejected word.

    Example: hdpda universal C_2
    """
    return Asking(
        kind=languages.LanguageAnswer,
        question=partial(
            languages.universal, assume_hd=assume_hd, length=length, certify=certificate is not None
        ),
        describe=describe_universal,
        limits=Limits(timeout, max_memory),
        as_json=as_json,
        store=certificate_store(certificate, len(automata)),
        needs_certificate=True,
    ).about_each([Source.of(automaton, name, reading) for automaton in automata])


def subset(
    first: options.AutomatonArgument,
    second: options.SecondAutomatonArgument,
    assume_hd: AssumeHd = False,
    length: Length = None,
    certificate: options.Certificate = None,
    name: options.Name = None,
    second_name: SecondName = None,
    reading: options.Reading = options.PLAIN,
    as_json: options.Json = False,
    timeout: options.Timeout = options.TIMEOUT,
    max_memory: options.MaxMemory = None,
) -> int:
    """Decide whether B accepts every word of A.

    Exact for two VPAs, for a PDA inside a finite automaton, and for a finite automaton inside an HD-PDA.
    A `no` comes with a word of A that B rejects.

    Example: hdpda subset Lv_2 Lv_3
    """
    smaller, bigger = two_sources(first, second, name, second_name, reading)
    return Asking(
        kind=languages.LanguageAnswer,
        question=partial(
            languages.subset, assume_hd=assume_hd, length=length, certify=certificate is not None
        ),
        describe=describe_comparison,
        limits=Limits(timeout, max_memory),
        as_json=as_json,
        others={"bigger": bigger},
        store=certificate_store(certificate),
        needs_certificate=True,
    ).about(smaller)


def equal(
    first: options.AutomatonArgument,
    second: options.SecondAutomatonArgument,
    assume_hd: AssumeHd = False,
    length: Length = None,
    certificate: options.Certificate = None,
    name: options.Name = None,
    second_name: SecondName = None,
    reading: options.Reading = options.PLAIN,
    as_json: options.Json = False,
    timeout: options.Timeout = options.TIMEOUT,
    max_memory: options.MaxMemory = None,
) -> int:
    """Decide whether A and B accept the same words.

    Exact for two VPAs, and for a finite automaton and an HD-PDA. A `no` comes with a word that only one
    of them accepts.

    Example: hdpda equal C_1 C_2
    """
    one, other = two_sources(first, second, name, second_name, reading)
    return Asking(
        kind=languages.LanguageAnswer,
        question=partial(
            languages.equal, assume_hd=assume_hd, length=length, certify=certificate is not None
        ),
        describe=describe_comparison,
        limits=Limits(timeout, max_memory),
        as_json=as_json,
        others={"second": other},
        store=certificate_store(certificate),
        needs_certificate=True,
    ).about(one)
