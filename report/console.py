"""The terminal: the only place that prints."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from hdpda.automata.errors import InputError
from hdpda.formats.tokens import token_of

_WORD_LIMIT = 200  # letters shown as text; JSON has them all


def inert(text: str) -> str:
    """Escape what a terminal would obey rather than show."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else c.encode("unicode_escape").decode() for c in text)


@dataclass
class _Output:
    has_files: bool = False  # the command has files to write, which a lost standard output must not cost
    failure: OSError | None = None


_output = _Output()


def open_streams() -> None:
    """Fill the descriptors that were closed at the start, or the next file opened would take their place."""
    for descriptor, name in enumerate(("stdin", "stdout", "stderr")):
        if getattr(sys, name) is None:
            _discard(descriptor)
            setattr(sys, name, os.fdopen(descriptor, "w" if descriptor else "r", closefd=False))
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")


def outlast_output(wanted: bool = True) -> None:
    """From now on, a failure of standard output does not stop the command. `check_output` raises it."""
    _output.has_files = wanted
    if not wanted:
        check_output()


def check_output() -> None:
    failure, _output.failure = _output.failure, None
    if isinstance(failure, BrokenPipeError):
        raise failure
    if failure is not None:
        raise InputError(f"standard output cannot be written: {failure.strerror}")


def _discard(descriptor: int) -> None:
    null = os.open(os.devnull, os.O_RDWR)
    if null != descriptor:
        os.dup2(null, descriptor)
        os.close(null)
    os.set_inheritable(descriptor, True)


@contextmanager
def _writing() -> Iterator[None]:
    try:
        yield
    except OSError as failure:
        _discard(sys.stdout.fileno())
        _output.failure = failure
        if not _output.has_files:
            check_output()


def say(*lines: str) -> None:
    with _writing():
        print(*map(inert, lines), sep="\n", flush=True)


def say_json(value: dict[str, Any]) -> None:
    with _writing():
        print(json.dumps(value), flush=True)


def emit(document: str) -> None:
    """A file's content on standard output: UTF-8 whatever the locale, since it is piped on."""
    with _writing():
        sys.stdout.flush()
        sys.stdout.buffer.write(document.encode("utf-8", "backslashreplace"))
        sys.stdout.buffer.flush()


def complain(message: str) -> None:
    try:
        print(inert(message), file=sys.stderr, flush=True)
    except OSError:  # nobody listens, which is no reason to stop
        _discard(sys.stderr.fileno())


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        complain(f"warning: {warning}")


def word_text(word: Sequence[str]) -> str:
    """A word as `run` takes it, with the middle left out of a long one."""
    if len(word) > _WORD_LIMIT:
        half = _WORD_LIMIT // 2
        return f"{word_text(word[:half])} … {word_text(word[-half:])} ({len(word):,} letters)"
    return " ".join(map(token_of, word)) or "ε"


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    """Left-aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


@contextmanager
def live_status() -> Iterator[Callable[[Callable[[], Iterable[str]]], None]]:
    """Yields a function that shows lines on standard error until the next call, on a terminal only."""
    live: Any = None

    def show(lines: Callable[[], Iterable[str]]) -> None:
        nonlocal live
        if not sys.stderr.isatty():
            return
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        if live is None:  # no refresh thread, so that workers can still be forked
            live = Live(
                console=Console(stderr=True), auto_refresh=False, transient=True, redirect_stdout=False
            )
            live.start()
        live.update(Text(inert("\n".join(lines()))), refresh=True)

    try:
        yield show
    finally:
        if live is not None:
            live.stop()
