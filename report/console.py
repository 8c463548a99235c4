"""The terminal: the only place that prints."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from hdpda.formats.tokens import token_of

_WORD_LIMIT = 200  # letters shown as text; JSON has them all


def inert(text: str) -> str:
    """Escape what a terminal would obey rather than show."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else c.encode("unicode_escape").decode() for c in text)


def say(*lines: str) -> None:
    print(*map(inert, lines), sep="\n", flush=True)


def say_json(value: dict[str, Any]) -> None:
    print(json.dumps(value), flush=True)


def emit(document: str) -> None:
    """A file's content on standard output: UTF-8 whatever the locale, since it is piped on."""
    sys.stdout.flush()
    sys.stdout.buffer.write(document.encode("utf-8", "backslashreplace"))
    sys.stdout.buffer.flush()


def complain(message: str) -> None:
    print(inert(message), file=sys.stderr, flush=True)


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
