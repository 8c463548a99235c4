"""`hdpda prove`."""

from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from hdpda.automata.blocks.pumping import ROUTES
from hdpda.automata.errors import InputError
from hdpda.benchmarks.inputs import Source
from hdpda.commands.common import options
from hdpda.commands.common.asking import Asking
from hdpda.commands.common.writing import CertificateStore, check_outputs
from hdpda.formats.tokens import shorten
from hdpda.questions.prove import ProofAnswer
from hdpda.questions.prove import prove as prove_by_pumping
from hdpda.questions.rotation import RotationAnswer, prove_rotation
from hdpda.report.answers.proofs import proof_lines, rotation_lines
from hdpda.runtime.limits import Limits

_ROTATION = "rotation"


def prove(
    claim: Annotated[
        str, Argument(metavar="CLAIM", help="not-cfl, not-dcfl, not-hd-cfl or rotation.", show_default=False)
    ],
    subject: Annotated[
        str,
        Argument(
            metavar="LANGUAGE|A",
            help="Blocks and a condition, as in 'a^i b^j : i < j'. For rotation, a finite automaton.",
            show_default=False,
        ),
    ],
    witness: Annotated[
        str | None, Option("--witness", metavar="WORD", help="Pump this word, such as 'a^m b^(m+1) c^(m+2)'.")
    ] = None,
    epsilon: Annotated[
        str | None,
        Option(
            "--epsilon",
            metavar="0|any",
            help="For rotation: 0 bounds only PDAs without ε-moves. [default: any]",
        ),
    ] = None,
    dump: options.Dump = None,
    certificate: options.Certificate = None,
    name: options.Name = None,
    reading: options.Reading = options.PLAIN,
    as_json: options.Json = False,
    timeout: options.Timeout = options.TIMEOUT,
    max_memory: options.MaxMemory = None,
) -> int:
    """Prove a language outside a class by pumping, or bound its HD automata from below.

    not-cfl, not-dcfl and not-hd-cfl hold for every pumping length. Without a proof the verdict is unknown,
    never the opposite. rotation bounds the modes and the size of every HD automaton for a regular language.

    Example: hdpda prove not-cfl 'a^n b^n c^n'
    """
    _check_usage(claim, witness, epsilon, name)
    check_outputs(certificate)
    if dump and certificate and Path(dump).resolve() == Path(certificate).resolve():
        raise InputError("the dump would overwrite the certificate; name two files", dump)
    limits = Limits(timeout, max_memory)
    store = None if certificate is None else CertificateStore(certificate)
    if claim != _ROTATION:
        return Asking(
            kind=ProofAnswer,
            question=partial(prove_by_pumping, claim, subject, witness=witness, dump=dump),
            describe=proof_lines,
            limits=limits,
            as_json=as_json,
            store=store,
        ).once()
    return Asking(
        kind=RotationAnswer,
        question=partial(prove_rotation, epsilon=0 if epsilon == "0" else "any", dump=dump),
        describe=rotation_lines,
        limits=limits,
        as_json=as_json,
        store=store,
        needs_certificate=store is not None,
    ).about(Source.of(subject, name, reading))


def _check_usage(claim: str, witness: str | None, epsilon: str | None, name: str | None) -> None:
    if claim not in (*ROUTES, _ROTATION):
        raise InputError(f"unknown claim `{shorten(claim)}`; choose one of {', '.join(ROUTES)}, {_ROTATION}")
    foreign = {"--witness": witness} if claim == _ROTATION else {"--epsilon": epsilon, "--name": name}
    for option, value in foreign.items():
        if value is not None:
            raise InputError(f"{option} does not apply to `prove {claim}`; leave it out")
    if epsilon not in (None, "0", "any"):
        raise InputError(f"--epsilon is `{shorten(str(epsilon))}`; give 0 or any")
