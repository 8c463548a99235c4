"""Known answers: `not-hd depth=5` in a suite, or a CSV with a verdict for each file."""

import csv
import io
import os
import re
from pathlib import Path
from typing import NamedTuple

from hdpda.automata.errors import InputError
from hdpda.formats.text import decode, read_bytes
from hdpda.formats.tokens import shorten

VERDICTS = (
    *("hd", "not-hd", "wrong-language", "not-hd-for-language", "accepted", "rejected", "found", "none"),
    *("optimal", "proved", "yes", "no", "win", "lose", "read", "built", "unknown"),
)


class Known(NamedTuple):
    """One line of a CSV of known answers."""

    name: str | None
    options: str
    verdict: str
    least_depth: str
    folder: Path  # what paths in the options are relative to


def figures_in(text: str) -> dict[str, int]:
    """The whole numbers. The others are times, and claim nothing."""
    return {key: int(value) for key, value in re.findall(r"(\w+)=(\d{1,100})(?!\S)", text)}


def verdict_in(expectation: str) -> str:
    return expectation.partition(" ")[0]


def check_expectation(text: str, file: str | None = None, line: int | None = None) -> None:
    if text and not (verdict_in(text) in VERDICTS and re.fullmatch(r"\S+( \w+=\d+)*", text)):
        advice = f"give one of {', '.join(VERDICTS)}, then any figures such as depth=5"
        raise InputError(f"cannot expect `{shorten(text)}`; {advice}", file, line)


def read_known(path: Path) -> dict[str, list[Known]]:
    """By the real path of each file, or by its name in the catalogue. Paths are relative to the CSV."""
    file = str(path)
    reader = csv.DictReader(io.StringIO(decode(read_bytes(path), file)[0]), restval="")
    known: dict[str, list[Known]] = {}
    try:
        if not {"file", "verdict"} <= set(reader.fieldnames or ()):
            raise InputError("the first line must name the columns `file` and `verdict`", file, 1)
        for row in reader:
            verdict, depth = row["verdict"].strip(), row.get("depth", "").strip()
            check_expectation(f"{verdict} depth={depth}" if depth else verdict, file, reader.line_num)
            place = path.parent / row["file"]
            entry = Known(row.get("name") or None, row.get("options", ""), verdict, depth, path.parent)
            known.setdefault(os.path.realpath(place) if os.path.exists(place) else row["file"], []).append(
                entry
            )
    except csv.Error as error:
        raise InputError(f"this is not CSV: {error}", file, reader.line_num) from None
    return known
