"""Write what a command made: automata and certificates."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.benchmarks.inputs import Source
from hdpda.commands.common import status
from hdpda.commands.common.asking import Subject
from hdpda.formats.automata.files import output_format_of, written
from hdpda.formats.documents import save_document
from hdpda.formats.text import check_writable, write_atomically
from hdpda.report import console
from hdpda.runtime.answer import Answer
from hdpda.runtime.limits import LimitReached, Limits, run_limited
from hdpda.runtime.progress import report


def check_outputs(*paths: str | None) -> None:
    """Fail before a long search, not after it."""
    for path in paths:
        if path not in (None, "-"):
            check_writable(str(path))
            console.outlast_output()


def write_text(text: str, output: str | None) -> None:
    if output in (None, "-"):
        console.emit(text)
    else:
        write_atomically(str(output), text)


def write_automaton(automaton: Automaton, output: str | None) -> None:
    """To the file in the format of its suffix, or to standard output as `.pda`."""
    text, losses = written(automaton, output_format_of(output or "") or "pda")
    console.warn([*_about_the_suffix(output), *losses])
    write_text(text, output)


def _about_the_suffix(output: str | None) -> list[str]:
    if output is None or not Path(output).suffix or output_format_of(output):
        return []
    written_as = "its suffix is not .pda, .ats, .jff or .mata, so it holds .pda text"
    return [f"{output}: {written_as}; `draw` makes pictures"]


def construct(
    construction: Callable[..., Automaton | str],
    sources: list[Source],
    output: str | None,
    limits: Limits,
    format: str | None = None,
) -> int:
    """Apply a construction under limits, and write the text or the automaton, whose `warnings` are shown."""
    check_outputs(output)
    job = partial(_construct, construction, sources, output, format)
    try:
        text = run_limited(job, limits, _show)
    except LimitReached as reached:
        console.complain(f"stopped at the {reached.resource} limit, so nothing was written")
        return status.UNKNOWN
    except InputError as error:
        return status.failure(error, sources[0].label if len(sources) == 1 else None)
    write_text(text, output)
    return status.YES


class Remark(NamedTuple):
    """A construction may report this, for a line on standard error that is no warning."""

    text: str


def _show(message: object) -> None:
    if isinstance(message, Remark):
        console.complain(message.text)
    elif isinstance(message, str):
        console.warn([message])


def _construct(
    construction: Callable[..., Automaton | str],
    sources: list[Source],
    output: str | None,
    format: str | None,
) -> str:
    automata = [source.load() for source in sources]
    earlier = [warning for automaton in automata for warning in automaton.warnings]
    for warning in earlier:
        report(warning)
    result = construction(*automata)
    if isinstance(result, str):
        return result
    text, losses = written(result, format or output_format_of(output or "") or "pda")
    for warning in (*result.warnings, *([] if format else _about_the_suffix(output)), *losses):
        if warning not in earlier:
            report(warning)
    return text


class CertificateStore:
    """For `Asking.store`. With several automata the path names a folder, and each gets a file in it."""

    def __init__(self, path: str) -> None:
        if path == "-":
            raise InputError("--certificate needs a file, since the answer goes to standard output; name one")
        console.outlast_output()
        self._path = Path(path)
        self._taken: set[str] = set()

    def __call__(self, answer: Answer, subject: Subject) -> None:
        if answer.certificate is None:
            console.warn([f"{subject.title() or 'hdpda'}: nothing was proved, so no certificate was written"])
        elif subject.one_of_several or self._path.is_dir():
            try:
                self._path.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise InputError(
                    f"with several automata, name a folder: {error.strerror}", str(self._path)
                ) from error
            save_document(answer.certificate, self._path / self._file_name(subject))
        else:
            save_document(answer.certificate, self._path)

    def _file_name(self, subject: Subject) -> str:
        name = subject.name if subject.name != subject.file else None
        parts = [part for part in (Path(subject.file or "").stem, name) if part]
        stem = ".".join(re.sub(r"[^\w.+-]", "_", part, flags=re.ASCII)[:100] for part in parts).lstrip(".")
        name, copies = stem, 1
        while name.lower() in self._taken:  # some file systems ignore case
            copies += 1
            name = f"{stem}-{copies}"
        self._taken.add(name.lower())
        return f"{name}.json"


def certificate_store(path: str | None, automata: int = 1) -> CertificateStore | None:
    """For `--certificate`. A file that cannot be written fails before the search."""
    if path is None:
        return None
    if automata == 1 and not Path(path).is_dir():
        check_outputs(path)
    return CertificateStore(path)
