"""`hdpda prove`."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from hdpda.automata.errors import InputError
from hdpda.automata.pumping import ROUTES
from hdpda.benchmarks.inputs import Source
from hdpda.certificates.documents import Document
from hdpda.commands import options
from hdpda.commands.asking import Asking, Subject
from hdpda.commands.writing import CertificateStore, check_outputs
from hdpda.formats.text import write_atomically
from hdpda.formats.tokens import shorten
from hdpda.questions.answer import Answer
from hdpda.questions.prove import ProofAnswer, pumping_script
from hdpda.questions.prove import prove as prove_by_pumping
from hdpda.questions.rotation import RotationAnswer, prove_rotation, rotation_formula
from hdpda.report import console
from hdpda.report.proofs import proof_lines, rotation_lines
from hdpda.solvers.limits import LimitReached, Limits, run_limited

_ROTATION = "rotation"
_DIMACS, _SMTLIB = ".cnf", ".smt2"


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
    accept: options.Accept = options.FINAL_STATE,
    as_json: options.Json = False,
    timeout: options.Timeout = options.TIMEOUT,
    max_memory: options.MaxMemory = None,
) -> int:
    """Prove a language outside a class by pumping, or bound its HD automata from below.

    not-cfl, not-dcfl and not-hd-cfl hold for every pumping length. Without a proof the verdict is unknown,
    never the opposite. rotation bounds the modes and the size of every HD automaton for a regular language.

    Example: hdpda prove not-cfl 'a^n b^n c^n'
    """
    _check_usage(claim, witness, epsilon, name, dump)
    check_outputs(dump, certificate)
    if dump and certificate and Path(dump).resolve() == Path(certificate).resolve():
        raise InputError("the dump would overwrite the certificate; name two files", dump)
    limits, has_files = Limits(timeout, max_memory), bool(dump or certificate)
    if claim != _ROTATION:
        return Asking(
            kind=ProofAnswer,
            question=partial(prove_by_pumping, claim, subject, witness=witness),
            describe=proof_lines,
            limits=limits,
            as_json=as_json,
            store=partial(_store, certificate, dump, pumping_script, limits),
        ).once()
    source = Source.of(subject, name, accept)
    return Asking(
        kind=RotationAnswer,
        question=partial(prove_rotation, epsilon=0 if epsilon == "0" else "any"),
        describe=rotation_lines,
        limits=limits,
        as_json=as_json,
        store=partial(_store, certificate, dump, partial(_rotation_dump, source, _suffix(dump)), limits),
        needs_certificate=has_files,
    ).about(source)


def _suffix(dump: str | None) -> str:
    return Path(dump or "").suffix.lower()


def _check_usage(
    claim: str, witness: str | None, epsilon: str | None, name: str | None, dump: str | None
) -> None:
    if claim not in (*ROUTES, _ROTATION):
        raise InputError(f"unknown claim `{shorten(claim)}`; choose one of {', '.join(ROUTES)}, {_ROTATION}")
    foreign = {"--witness": witness} if claim == _ROTATION else {"--epsilon": epsilon, "--name": name}
    for option, value in foreign.items():
        if value is not None:
            raise InputError(f"{option} does not apply to `prove {claim}`; leave it out")
    if epsilon not in (None, "0", "any"):
        raise InputError(f"--epsilon is `{shorten(str(epsilon))}`; give 0 or any")
    if dump is not None and claim == _ROTATION and _suffix(dump) not in (_DIMACS, _SMTLIB):
        raise InputError(f"name the dump {_DIMACS} for DIMACS, or {_SMTLIB} for SMT-LIB", dump)
    if dump is not None and claim != _ROTATION and _suffix(dump) != _SMTLIB:
        raise InputError(f"a pumping argument is arithmetic, so its dump is SMT-LIB; name it {_SMTLIB}", dump)


def _rotation_dump(source: Source, suffix: str, document: Document) -> str | None:
    if not document["words"]:
        return None
    formula = rotation_formula(source.load(), document)
    comments = [
        f"hdpda prove rotation --epsilon {document['epsilon']}",
        f"If this is unsatisfiable, the language needs {document['modes']} modes.",
    ]
    return formula.dimacs(comments) if suffix == _DIMACS else formula.smtlib(comments)


def _store(
    certificate: str | None,
    dump: str | None,
    formula: Callable[[Document], str | None],
    limits: Limits,
    answer: Answer,
    subject: Subject,
) -> None:
    if certificate is not None:
        CertificateStore(certificate)(answer, subject)
    if dump is None:
        return
    try:
        text = answer.certificate and run_limited(partial(formula, answer.certificate), limits)
    except LimitReached as reached:
        console.warn([f"{dump}: stopped at the {reached.resource} limit, so it was not written"])
        return
    if text:
        write_atomically(dump, text)
    else:
        console.warn([f"{dump}: no formula was refuted, so none was written"])
