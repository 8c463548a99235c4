"""Load and save automata in any format."""

import os
from dataclasses import replace
from pathlib import Path

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.formats.automata.reading import PLAIN, Reading
from hdpda.formats.automata.registry import FORMATS
from hdpda.formats.text import FilePath, check_size, decode, read_bytes, write_atomically
from hdpda.formats.tokens import token_of

_MOST_NAMES = 50  # in a message


def format_of(path: FilePath) -> str | None:
    suffix = Path(path).suffix[1:].lower()
    return suffix if suffix in FORMATS else None


def read_automata(
    data: bytes | str, file: str | None, format: str | None = None, reading: Reading = PLAIN
) -> list[Automaton]:
    """Every automaton in the data. Without a `format`, the content tells."""
    reading = replace(reading, file=file)
    check_size(len(data), file)
    text, warnings = decode(data if isinstance(data, bytes) else data.encode("utf-8", "replace"), file)
    format = _known(format) if format else _marked_format(text) or "pda"
    try:
        automata = FORMATS[format].read(text, reading)
    except InputError as error:
        actual = _marked_format(text)
        if actual in (None, format):
            raise
        raise InputError(f"this looks like .{actual}, not .{format}; rename the file", file, 1) from error
    return [replace(automaton, warnings=(*warnings, *automaton.warnings)) for automaton in automata]


def _marked_format(text: str) -> str | None:
    """The format, where the content gives it away. Nothing marks `.pda`."""
    return next((name for name, format in FORMATS.items() if format.recognises(text)), None)


def _known(format: str) -> str:
    suffix = format.lower().removeprefix(".")
    if suffix not in FORMATS:
        raise InputError(f"unknown format `{format}`; choose one of {', '.join(FORMATS)}")
    return suffix


def named(automata: list[Automaton], name: str | None, file: str | None) -> list[Automaton]:
    """Those with this name, or all if there is none."""
    chosen = [automaton for automaton in automata if name in (None, automaton.name)]
    if not chosen:
        raise InputError(f"no automaton is called `{name}`; {_names(automata)}", file)
    return chosen


def only(automata: list[Automaton], file: str | None) -> Automaton:
    if len(automata) > 1:
        raise InputError(
            f"the file holds several automata, so pick one with --name; {_names(automata)}", file
        )
    return automata[0]


def _names(automata: list[Automaton]) -> str:
    names = [token_of(automaton.name) for automaton in automata if automaton.name]
    names[_MOST_NAMES:] = ["…"] * (len(names) > _MOST_NAMES)
    return f"it has {', '.join(names)}" if names else "its one automaton has no name"


def parse(text: str, *, format: str | None = None, accept: str = "final-state") -> Automaton:
    """The automaton in a string, in the format `pda`, `ats` or `jff`.

    >>> import hdpda
    >>> hdpda.parse('''
    ...     initial p
    ...     final p
    ...     p open -> p push X
    ...     p close [X] -> p pop
    ... ''')
    <Automaton: 1 states, 1 stack symbols, 2 rules>
    """
    return only(read_automata(text, None, format, Reading(accept=accept)), None)


def load_all(path: FilePath, *, accept: str = "final-state") -> list[Automaton]:
    """Every automaton in a file; a `.ats` script may define several.

    >>> import hdpda
    >>> len(hdpda.load_all("examples/palindromes.pda"))
    1
    """
    return read_automata(read_bytes(path), os.fspath(path), format_of(path), Reading(accept=accept))


def load(path: FilePath, *, name: str | None = None, accept: str = "final-state") -> Automaton:
    """The automaton in a file, or the one with this name. Its `warnings` list likely slips.

    `accept` says how a JFLAP automaton accepts: by `final-state` or by `empty-stack`.

    >>> import hdpda
    >>> hdpda.load("examples/palindromes.pda").states
    ('fill', 'done', 'drain')
    """
    file = os.fspath(path)
    return only(named(load_all(path, accept=accept), name, file), file)


def written(automaton: Automaton, format: str) -> tuple[str, list[str]]:
    """The text, and warnings about what the format cannot keep. A change of language is refused."""
    return FORMATS[_known(format)].write(automaton)


def dumps(automaton: Automaton, *, format: str = "pda") -> str:
    """The automaton as text. Where the format may change the verdict, this raises a `UserWarning`.

    >>> import hdpda
    >>> print(hdpda.dumps(hdpda.parse("initial p\\np a -> p")), end="")
    alphabet a
    initial p
    <BLANKLINE>
    p a -> p
    """
    import warnings

    text, losses = written(automaton, format)
    for loss in losses:
        warnings.warn(loss, stacklevel=2)
    return text


def save(automaton: Automaton, path: FilePath) -> None:
    """Write the automaton atomically, in the format of the suffix (`.pda` if it names none).

    >>> import hdpda, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     hdpda.save(hdpda.catalogue("Lv_2"), pathlib.Path(folder, "copy.pda"))
    """
    write_atomically(path, dumps(automaton, format=format_of(path) or "pda"))
