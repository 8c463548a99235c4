"""Is an automaton history-deterministic? This module picks the engine."""

import os
from dataclasses import replace
from functools import partial

from hdpda.automata.classes import as_vpa
from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.certificates.claims import HD
from hdpda.certificates.documents import certificate
from hdpda.formats.text import FilePath, check_writable
from hdpda.provers.answer import CheckAnswer
from hdpda.provers.task import Task
from hdpda.questions.arguments import check_length
from hdpda.runtime.answer import DEFAULT_TIMEOUT, answer_within
from hdpda.runtime.progress import report

ENGINES = ("auto", "exact", "textbook", "sat", "smt")


def check(
    automaton: Automaton,
    *,
    engine: str = "auto",
    depth: int | None = None,
    end_marker: bool = False,
    language: Automaton | None = None,
    dump: FilePath | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_memory: float | None = None,
) -> CheckAnswer:
    """Decide whether the automaton is HD or, with `language`, an HD automaton for exactly that language.

    `exact` and `textbook` decide VPAs. `sat` and `smt` search any PDA for a counterexample of at most
    `depth` letters, and write their formula to `dump`. `auto` picks, and also tries proofs.

    >>> import hdpda
    >>> hdpda.check(hdpda.load("examples/height-parity.pda")).verdict
    'hd'
    >>> hdpda.check(hdpda.load("examples/palindromes.pda"), engine="sat", depth=4).verdict
    'unknown'
    """
    check_options(engine, depth, language is not None)
    if dump is not None:
        check_writable(dump)
    path = None if dump is None else os.fspath(dump)
    if language is not None:
        from hdpda.automata.bits.minterms import sharing_minterms

        automaton, language = sharing_minterms(automaton, language)
    marker = end_marker and automaton.has_epsilon  # without ε-moves it changes nothing
    job = partial(_check, Task(automaton, marker, engine, depth, path), language)
    return answer_within(CheckAnswer, job, timeout, max_memory)


def check_options(engine: str, depth: int | None, has_language: bool) -> None:
    if engine not in ENGINES:
        raise InputError(f"unknown engine `{engine}`; choose one of {', '.join(ENGINES)}")
    check_length("--depth", depth)
    if has_language and engine not in ("auto", "exact"):
        raise InputError(f"--language is decided by an exact game, not by `{engine}`; leave out --engine")


def _check(task: Task, language: Automaton | None) -> CheckAnswer:
    report(CheckAnswer(method=task.engine, deterministic=task.deterministic))
    answer = _decide(task, language)
    if task.dump is not None and answer.method not in ("sat", "smt", "flat"):
        answer = answer.noting("no formula gave this verdict; for one, use --engine sat or smt with --depth")
    return replace(answer, deterministic=task.deterministic)


def _decide(task: Task, language: Automaton | None) -> CheckAnswer:
    engine = task.engine
    if language is not None:
        from hdpda.provers.language import against_language, language_of

        return against_language(task, language_of(task, language))
    if engine == "auto" and task.deterministic and not task.automaton.has_epsilon:
        return task.proved("deterministic", certificate("deterministic", HD))
    vpa = None if engine in ("sat", "smt") else as_vpa(task.original)
    if vpa is not None:
        from hdpda.provers.exact import decide

        return decide(vpa, "textbook" if engine == "textbook" else "exact")
    if engine in ("exact", "textbook"):
        raise InputError(
            f"`{engine}` decides visibly pushdown automata, and this is none; leave out --engine"
        )
    from hdpda.provers.portfolio import settle

    return settle(task)
