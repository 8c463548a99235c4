"""The JSON files that hdpda writes: certificates, resolvers, controllers and checkpoints."""

import json
import os
from typing import Any

from hdpda.automata.errors import InputError
from hdpda.formats.text import FilePath, decode, read_bytes, write_atomically

MAX_BYTES = 2**31


def save_document(document: dict[str, Any], path: FilePath) -> None:
    write_atomically(path, json.dumps(document, separators=(",", ":")) + "\n")


def load_document(path: FilePath) -> dict[str, Any]:
    file = os.fspath(path)
    text, _ = decode(read_bytes(path, MAX_BYTES), file)
    advice = "give a file that hdpda wrote"
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"this is not JSON ({error.msg}); {advice}", file, error.lineno) from error
    except (RecursionError, ValueError) as error:
        raise InputError(f"this JSON is too deep or has a number too long; {advice}", file) from error
    if not isinstance(document, dict):
        raise InputError(f"this JSON is not an object; {advice}", file)
    return document


def check_header(document: dict[str, Any], format: str, version: int, file: str | None = None) -> None:
    """Refuse another format, and a version later than this release knows."""
    if document.get("format") != format:
        raise InputError(f"this is not an {format} file; give one that hdpda wrote", file)
    found = document.get("version")
    if type(found) is not int or not 1 <= found <= version:
        raise InputError(
            f"this release reads {format} up to version {version}, not {found}; upgrade hdpda", file
        )
