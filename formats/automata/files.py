"""Load and save automata in any format."""

import os
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hdpda.automata.errors import InputError, located
from hdpda.automata.model import Automaton
from hdpda.formats.automata.reading import (
    FINAL_STATE,
    LITERAL,
    PLAIN,
    TOP_DOWN,
    USUAL,
    Reading,
    with_acceptance,
)
from hdpda.formats.automata.registry import FORMATS
from hdpda.formats.text import FilePath, check_size, decode, read_bytes, write_atomically
from hdpda.formats.tokens import shorten, token_of

PATTERN = "re:"  # before a regular expression, in place of a path

_MOST_NAMES = 50  # in a message
# hdpda 0.1 read these under any other suffix, and `-o` writes `.pda` under one that has no writer.
_FIRST_FORMATS = ("pda", "ats", "jff")


def format_of(path: FilePath) -> str | None:
    """The format that the suffix names."""
    return _by_suffix(Path(path).suffix)


def output_format_of(path: FilePath) -> str | None:
    """Likewise, among the formats that are written."""
    suffix = Path(path).suffix[1:].lower()
    return suffix if suffix in FORMATS and FORMATS[suffix].writer else None


def read_automata(
    data: bytes | str, file: str | None, format: str | None = None, reading: Reading = PLAIN
) -> list[Automaton]:
    """Every automaton in the data. Without a `format`, the content tells."""
    check_size(len(data), file)
    content = data if isinstance(data, bytes) else data.encode("utf-8", "replace")
    format = _known(format) if format else None
    try:
        text, warnings = decode(content, file)
        automata = _read(text, format, replace(reading, file=file))
    except InputError as error:
        from hdpda.formats.automata.other_kinds import other_kind

        if problem := other_kind(content):
            raise InputError(problem, file, 1) from error
        raise InputError(error.message, error.file or file, error.line) from None
    return [replace(automaton, warnings=(*warnings, *automaton.warnings)) for automaton in automata]


def _read(text: str, format: str | None, reading: Reading) -> list[Automaton]:
    format = format or _marked_format(text) or "pda"
    try:
        return _accepting(format, text, reading)
    except InputError as error:
        actual = _marked_format(text)
        if format not in _FIRST_FORMATS:
            with suppress(InputError):
                return _accepting(actual if actual in _FIRST_FORMATS else "pda", text, reading)
        if actual in (None, format, "pda"):
            raise
        raise InputError(f"this looks like .{actual}, not .{format}; rename the file", line=1) from error


def _accepting(name: str, text: str, reading: Reading) -> list[Automaton]:
    """The automata of the text, accepting as `reading` says."""
    format = FORMATS[name]
    if format.stack == "own" or reading.acceptance() == FINAL_STATE:
        return format.read(text, reading)
    automata = format.read(text, reading.by_final_state())
    if format.stack == "none":
        reading.without_stack(f"a .{name} file")
        return automata
    return [with_acceptance(automaton, reading.accept, reading.file) for automaton in automata]


def _marked_format(text: str) -> str | None:
    return next((name for name, format in FORMATS.items() if format.recognises(text)), None)


def _by_suffix(suffix: str) -> str | None:
    suffix = suffix.lower().removeprefix(".")
    return next((name for name, format in FORMATS.items() if suffix in (name, *format.other_suffixes)), None)


def _known(format: str) -> str:
    name = _by_suffix(format)
    if name is None:
        raise InputError(f"unknown format `{format}`; choose one of {', '.join(FORMATS)}")
    return name


def is_pattern(argument: str) -> bool:
    return argument.startswith(PATTERN) and not os.path.isfile(argument)


def pattern_automaton(argument: str, reading: Reading) -> Automaton:
    from hdpda.formats.automata.pattern import read_pattern

    place = shorten(argument, 60)
    try:
        reading.without_stack("a pattern")
        return read_pattern(argument.removeprefix(PATTERN), place)
    except InputError as error:
        raise InputError(error.message, place) from None


def named(automata: list[Automaton], name: str | None, file: str | None) -> list[Automaton]:
    """Those with this name. Without one, a script's own; what it includes counts only if it has none."""
    own = [automaton for automaton in automata if automaton.included_from is None]
    if name is None and 0 < len(own) < len(automata):
        note = located(f"--name picks an included automaton; {_names(automata[len(own) :])}", file, None)
        return [replace(own[0], warnings=(*own[0].warnings, note)), *own[1:]]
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


def parse(
    text: str,
    *,
    format: str | None = None,
    accept: str = USUAL,
    parser: str = TOP_DOWN,
    labels: str = LITERAL,
) -> Automaton:
    """The automaton in a string, in any format, named by its suffix. The options are those of `load`.

    >>> import hdpda
    >>> hdpda.parse('''
    ...     initial p
    ...     final p
    ...     p open -> p push X
    ...     p close [X] -> p pop
    ... ''')
    <Automaton: 1 states, 1 stack symbols, 2 rules>
    """
    reading = Reading(None, accept, parser, labels)
    if format is None and text.startswith(PATTERN) and "\n" not in text:
        return pattern_automaton(text, reading)
    return only(read_automata(text, None, format, reading), None)


def load_all(
    path: FilePath, *, accept: str = USUAL, parser: str = TOP_DOWN, labels: str = LITERAL
) -> list[Automaton]:
    """Every automaton in a file; a `.ats` script may define several.

    >>> import hdpda
    >>> len(hdpda.load_all("examples/palindromes.pda"))
    1
    """
    return named(_in_file(path, Reading(None, accept, parser, labels)), None, os.fspath(path))


def _in_file(path: FilePath, reading: Reading) -> list[Automaton]:
    if isinstance(path, str) and is_pattern(path):
        return [pattern_automaton(path, reading)]
    return read_automata(read_bytes(path), os.fspath(path), format_of(path), reading)


def load(
    path: FilePath,
    *,
    name: str | None = None,
    accept: str = USUAL,
    parser: str = TOP_DOWN,
    labels: str = LITERAL,
) -> Automaton:
    """The automaton in a file, or the one with this name; or that of `re:PATTERN`. See its `warnings`.

    `accept` says how a PDA accepts: as is `usual` in its format, by `final-state`, by `empty-stack`, or by
    `both` at once. `parser` picks the PDA for a grammar: `top-down` or `bottom-up`. The `labels` of JFLAP
    and DOT are `literal` or `intended`.

    >>> import hdpda
    >>> hdpda.load("examples/palindromes.pda").states
    ('fill', 'done', 'drain')
    """
    file = os.fspath(path)
    return only(named(_in_file(path, Reading(None, accept, parser, labels)), name, file), file)


def written(automaton: Automaton, format: str) -> tuple[str, list[str]]:
    """The text, and warnings about what the format cannot keep. A change of language is refused."""
    name = _known(format)
    if FORMATS[name].writer is None:
        writable = ", ".join(sorted(name for name in FORMATS if FORMATS[name].writer))
        raise InputError(f"`{name}` is only read; choose one of {writable}")
    return FORMATS[name].write(automaton)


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
    write_atomically(path, dumps(automaton, format=output_format_of(path) or "pda"))
