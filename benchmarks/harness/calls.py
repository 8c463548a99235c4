"""A command line without its input, such as `check --end-marker`, as a call of the Python API."""

import inspect
import os
import shlex
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, NamedTuple

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.benchmarks.catalogue import catalogue, in_catalogue, look_up
from hdpda.benchmarks.inputs import Source
from hdpda.formats.automata.ats.includes import included_by
from hdpda.formats.automata.files import is_pattern, only
from hdpda.formats.automata.reading import CHOICES, PLAIN, Reading
from hdpda.formats.text import read_bytes
from hdpda.formats.tokens import shorten
from hdpda.runtime.answer import Answer

READ, BUILD = "load_all", "build"  # these give automata, not answers

_FUNCTIONS = {
    **{name: name for name in ("check", "run", "find", "minimize", "empty", "universal", "subset", "equal")},
    **{name: name for name in ("game", "synthesize")},
    "resolver": "find_resolver",
    "prove rotation": "prove_rotation",
    **{f"prove {claim}": "prove" for claim in ("not-cfl", "not-dcfl", "not-hd-cfl")},
    "sizes": "hdpda.benchmarks.least_sizes:least_sizes",
    "read": READ,
    "build": BUILD,
}
_LIMITS = ("timeout", "max_memory")  # the harness enforces these itself


class Derived(NamedTuple):
    """`@trim` as an argument: the result of this `build` operation on the input."""

    operation: str


@dataclass(frozen=True)
class Call:
    function: str
    subject: str  # the parameter that takes the input
    arguments: Mapping[str, Any]
    reading: Reading = PLAIN

    def self_contained(self) -> "Call":
        """With the content of the files that it names."""
        return replace(self, arguments={key: _packed(value) for key, value in self.arguments.items()})

    def prepared(self, subject: Automaton | str, seed: int) -> Callable[[], Answer]:
        """Load the other automata, and return what is left to do."""
        arguments = {key: _loaded(value, subject, seed) for key, value in self.arguments.items()}
        return lambda: api(self.function)(**{self.subject: subject}, **arguments, timeout=0)


def api(name: str) -> Any:
    return resolve_name(name) if ":" in name else getattr(import_module("hdpda"), name)


def source_in(folder: Path, argument: str) -> Source:
    """A path that is relative to this folder or, when no such file exists, a name from the catalogue."""
    path = folder / argument
    if is_pattern(argument) and not os.path.isfile(path):
        return Source(argument, data=b"")
    if not os.path.isfile(path) and in_catalogue(argument):
        look_up(argument)  # refuses an n that the family does not have
        return Source(argument)
    return Source(os.path.abspath(path))


def with_content(source: Source) -> Source:
    """A source that loads on any machine."""
    if not os.path.isabs(source.argument):
        return source
    data = read_bytes(source.argument)
    reading = replace(source.reading, included=included_by(data, source.argument))
    return replace(source, data=data, reading=reading)


def automata_of(source: Source, seed: int) -> list[Automaton]:
    """Of a source that went through `with_content`, so that only the catalogue's have no data."""
    if source.data is not None:
        return source.load_all()
    entry, _ = look_up(source.argument)
    return [catalogue(source.argument, seed=seed if entry.seeded else None)]


def _packed(value: object) -> object:
    return with_content(value) if isinstance(value, Source) else value


def _loaded(value: object, subject: Automaton | str, seed: int) -> object:
    if isinstance(value, Derived):
        return api("build")(value.operation, subject, timeout=0)
    return only(automata_of(value, seed), value.label) if isinstance(value, Source) else value


def parse_call(command: str, engine: str | None, folder: Path) -> Call:
    """Options are checked against the function's signature, so that a slip fails before any job runs."""
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"cannot read the command `{shorten(command)}`: {str(error).lower()}") from None
    name = " ".join(words[: 2 if words[:1] == ["prove"] else 1])
    if name not in _FUNCTIONS:
        raise InputError(f"`{shorten(name)}` cannot be benchmarked; choose one of {', '.join(_FUNCTIONS)}")
    signature = inspect.signature(api(_FUNCTIONS[name]))
    parameters = {key: value for key, value in signature.parameters.items() if key not in _LIMITS}
    arguments: dict[str, Any] = {}
    if _FUNCTIONS[name] == "prove":
        del parameters["claim"]
        arguments["claim"] = words[1]
    if name == "build":  # its operation comes first, and the input second
        parameters = {"automaton": parameters["automaton"]} | parameters
    subject = next(iter(parameters))
    del parameters[subject]
    words = words[len(name.split()) :]
    if engine is not None:
        words += ["--solver" if "solver" in parameters and "engine" not in parameters else "--engine", engine]
    arguments |= _bound(name, iter(words), parameters, folder)
    for key, parameter in parameters.items():
        if key not in arguments and parameter.default is parameter.empty:
            wanted = _flag(parameter) if parameter.kind is parameter.KEYWORD_ONLY else f"its {key}"
            raise InputError(f"`{name}` needs {wanted}; add it to the command")
    _check_engine(arguments, api(_FUNCTIONS[name]))
    reading = Reading(**{option: arguments.pop(option) for option in CHOICES if option in arguments})
    return Call(_FUNCTIONS[name], subject, arguments, reading)


def _check_engine(arguments: Mapping[str, Any], function: Callable[..., Answer]) -> None:
    """Against the list that the function's module keeps, if it keeps one."""
    for key, table in (("engine", "ENGINES"), ("solver", "SOLVERS")):
        known = getattr(import_module(function.__module__), table, None)
        if key in arguments and known is not None and arguments[key] not in known:
            raise InputError(f"unknown {key} `{shorten(arguments[key])}`; choose one of {', '.join(known)}")


def _flag(parameter: inspect.Parameter) -> str:
    name = "class" if parameter.name == "automaton_class" else parameter.name.replace("_", "-")
    return f"--no-{name}" if parameter.default is True else f"--{name}"


def _bound(
    name: str, words: Iterator[str], parameters: Mapping[str, inspect.Parameter], folder: Path
) -> dict[str, Any]:
    reading = [inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, annotation=str) for key in CHOICES]
    by_flag = {_flag(parameter): parameter for parameter in (*parameters.values(), *reading)}
    positional = (value for value in parameters.values() if value.kind is not value.KEYWORD_ONLY)
    arguments: dict[str, Any] = {}
    for word in words:
        flag, equals, attached = word.partition("=")
        parameter = by_flag.get(flag) if word.startswith("--") else next(positional, None)
        if parameter is None:
            raise InputError(f"`{name}` does not take `{shorten(word)}`; it takes {', '.join(by_flag)}")
        if not word.startswith("--"):
            text: str | None = word
        elif parameter.annotation is bool and not equals:
            arguments[parameter.name] = not parameter.default
            continue
        else:
            text = attached if equals else next(words, None)
        if text is None:
            raise InputError(f"{flag} needs a value")
        arguments[parameter.name] = _value(parameter, text, folder)
    return arguments


def _value(parameter: inspect.Parameter, text: str, folder: Path) -> object:
    types = inspect.formatannotation(parameter.annotation)
    if "Automaton" in types:
        return Derived(text[1:]) if text.startswith("@") else source_in(folder, text)
    if "int" in types and text.isdecimal():
        return int(text)
    if "str" in types or "Literal" in types:
        return text
    wanted = "a whole number" if "int" in types else "no value that a suite can give"
    raise InputError(f"{_flag(parameter)} takes {wanted}, not `{shorten(text)}`")
