"""Find the suite that an argument stands for: a built-in one, a folder, or a TOML file."""

import os
import pkgutil
import re
import tomllib
from importlib import import_module
from pathlib import Path
from typing import Any

from hdpda.automata.errors import InputError
from hdpda.benchmarks.harness.groups import Group, engines_of
from hdpda.formats.automata.files import format_of
from hdpda.formats.text import decode, read_bytes
from hdpda.formats.tokens import shorten

_BUILT_IN = "hdpda.benchmarks.suites"
SUITES = tuple(
    each.name.replace("_", "-") for each in pkgutil.iter_modules(import_module(_BUILT_IN).__path__)
)

_TEXTS = ("name", "command", "expect", "convert")
_AMOUNTS = ("target", "timeout", "max_memory")
_KEYS = ("inputs", "n", "engines", *_TEXTS, *_AMOUNTS)


def load_suite(suite: str) -> list[Group]:
    """A built-in name wins over a folder of that name, which is then written `./exact`."""
    path = Path(suite)
    if suite in SUITES:
        return list(import_module(f"{_BUILT_IN}.{suite.replace('-', '_')}").groups())
    if suite and os.path.isdir(path):
        return [Group(name=path.resolve().name, inputs=(".",), folder=path)]
    if not os.path.isfile(path):
        advice = f"give a folder of automata, a TOML file, or one of {', '.join(SUITES)}"
        raise InputError(f"no such suite; {advice}", suite)
    if format_of(path):
        return [Group(name=path.stem, inputs=(path.name,), folder=path.parent)]
    return _read_toml(path)


def _read_toml(path: Path) -> list[Group]:
    """The keys at the top are defaults for each `[[group]]`, or the one group if there is none."""
    file = str(path)
    try:
        defaults = tomllib.loads(decode(read_bytes(path), file)[0])
    except (ValueError, RecursionError) as error:
        if isinstance(error, InputError):
            raise
        line = re.search(r"at line (\d+)", str(error))
        raise InputError(f"this is not TOML: {error}", file, int(line[1]) if line else None) from None
    tables = defaults.pop("group", [{"name": defaults.get("name", path.stem)}])
    if not (isinstance(tables, list) and tables and all(isinstance(table, dict) for table in tables)):
        raise InputError("start each group with the line [[group]]", file)
    groups = []
    for number, table in enumerate(tables, 1):
        settings = {"name": f"group {number}"} | defaults | table
        try:
            groups.append(_group(settings, path.parent))
        except InputError as error:
            raise InputError(f"in `{shorten(str(settings['name']))}`: {error}", file) from None
    return groups


def _group(settings: dict[str, Any], folder: Path) -> Group:
    for key, value in settings.items():
        if key not in _KEYS:
            raise InputError(f"unknown key `{shorten(key)}`; the keys are {', '.join(_KEYS)}")
        if key in _TEXTS and not isinstance(value, str):
            raise InputError(f"`{key}` must be a string")
        if key in _AMOUNTS and not (type(value) in (int, float) and value >= 0):
            raise InputError(f"`{key}` must be a positive number, or 0 for none")
    inputs, sizes, engines = settings.pop("inputs", []), settings.pop("n", []), settings.pop("engines", [])
    if not inputs or not _all(inputs, str):
        raise InputError('`inputs` must list some strings, as in inputs = ["B_2", "models/*.pda"]')
    if not _all(sizes, int) or bool(sizes) != any("{n}" in entry for entry in inputs):
        raise InputError('`n` must list the numbers for an input with {n}, as in inputs = ["L_{n}"], n = [2]')
    if not _all(list(engines.values()) if isinstance(engines, dict) else engines, str):
        raise InputError('`engines` must be as in ["sat", "smt"], or as in { deep = "--depth 20" }')
    if settings.get("expect", "").lower().endswith(".csv"):
        settings["expect_file"] = folder / settings.pop("expect")
    spelt_out = dict.fromkeys(entry.replace("{n}", str(n)) for entry in inputs for n in sizes or [0])
    return Group(inputs=tuple(spelt_out), engines=engines_of(engines), folder=folder, **settings)


def _all(values: object, kind: type) -> bool:
    return isinstance(values, list) and all(type(value) is kind for value in values)
