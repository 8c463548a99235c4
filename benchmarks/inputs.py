"""What an argument stands for: a file, standard input, a pattern, or a name from the catalogue."""

import os
import sys
from dataclasses import dataclass

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.formats.automata.files import format_of, is_pattern, named, only, pattern_automaton, read_automata
from hdpda.formats.automata.reading import PLAIN, Reading
from hdpda.formats.text import FilePath, read_bytes, read_stream

STANDARD_INPUT = "-"


def names_a_language(argument: str, folder: FilePath = ".") -> bool:
    """Where a command takes an automaton or a LANGUAGE: only the latter has exponents, or letters apart."""
    is_a_path = "/" in argument or format_of(argument) or os.path.exists(os.path.join(folder, argument))
    return ("^" in argument or " " in argument) and not is_a_path and not is_pattern(argument)


@dataclass(frozen=True)
class Source:
    """Names automata without loading them, so that loading can happen under limits or on another machine."""

    argument: str
    name: str | None = None
    reading: Reading = PLAIN
    data: bytes | None = None  # the content, where the process that loads cannot read it

    @classmethod
    def of(cls, argument: str, name: str | None = None, reading: Reading = PLAIN) -> "Source":
        data = read_stream(sys.stdin.buffer, "<stdin>") if argument == STANDARD_INPUT else None
        return cls(argument, name, reading, data)

    @property
    def label(self) -> str:
        return "<stdin>" if self.argument == STANDARD_INPUT else self.argument

    def load_all(self) -> list[Automaton]:
        return named(self._automata(), self.name, self.label)

    def load(self) -> Automaton:
        return only(self.load_all(), self.label)

    def _automata(self) -> list[Automaton]:
        if is_pattern(self.argument):
            return [pattern_automaton(self.argument, self.reading)]
        looks_like_a_path = format_of(self.argument) or os.path.dirname(self.argument)
        if self.data is None and not looks_like_a_path and not os.path.isfile(self.argument):
            from hdpda.benchmarks.catalogue import catalogue, in_catalogue

            if in_catalogue(self.argument):
                return [catalogue(self.argument)]
            if not os.path.exists(self.argument):
                raise InputError("no such file, nor a name that `hdpda gen --list` knows", self.argument)
        data = read_bytes(self.argument) if self.data is None else self.data
        return read_automata(data, self.label, format_of(self.argument), self.reading)
