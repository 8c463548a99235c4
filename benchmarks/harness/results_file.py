"""The results file: plain CSV, one line a row, only ever appended to.

No cell holds a line break, so a run that is killed can tear nothing but the last line.
"""

import csv
import io
import os
import re
from collections.abc import Iterable
from dataclasses import astuple, fields
from pathlib import Path
from typing import Any

from hdpda.automata.errors import InputError
from hdpda.benchmarks.harness.rows import STATUSES, Row
from hdpda.formats.documents import check_header
from hdpda.formats.text import FilePath, check_writable, decode, read_bytes

FORMAT, VERSION = "hdpda-bench", 1

_COLUMNS = (*(entry.name for entry in fields(Row)), "format", "version")
_LARGEST = 2**31
_NEEDS_APOSTROPHE = re.compile(r"\s*[=+\-@]|'")  # a spreadsheet would run the former as a formula


def printable(text: str) -> str:
    return "".join(char if char.isprintable() else char.encode("unicode_escape").decode() for char in text)


def _cell(value: object) -> object:
    if not isinstance(value, str):
        return value
    text = printable(value)
    return f"'{text}" if _NEEDS_APOSTROPHE.match(text) else text


def _line(cells: Iterable[object]) -> bytes:
    stream = io.StringIO()
    # Text is always quoted, so that a spreadsheet that splits at semicolons finds no formula inside it.
    csv.writer(stream, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC).writerow(map(_cell, cells))
    return stream.getvalue().encode()


def _row(cells: list[str]) -> Row:
    values: dict[str, Any] = {}
    for entry, cell in zip(fields(Row), cells, strict=True):
        if entry.type is str:
            values[entry.name] = cell.removeprefix("'")
        elif cell or entry.default is not None:
            values[entry.name] = int(cell) if entry.type in (int, int | None) else float(cell)
    row = Row(**values)
    if row.status not in STATUSES:
        raise ValueError(row.status)
    return row


_HEADER = (",".join(_COLUMNS) + "\n").encode()


class ResultsFile:
    """Opening it changes nothing. `rows` has those of earlier runs, by their line."""

    def __init__(self, path: FilePath) -> None:
        check_writable(path)
        self.file = os.fspath(path)
        self.rows: dict[int, Row] = {}
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError("rows are read back to resume a run, so name a regular file", self.file)
        data = read_bytes(path, _LARGEST) if os.path.exists(path) else b""
        self._size = len(data)
        self._intact = data.rfind(b"\n") + 1
        if not _HEADER.startswith(data):
            self._read(data[: self._intact])

    def _read(self, data: bytes) -> None:
        header, *lines = decode(data, self.file)[0].split("\n")
        if not header.replace('"', "").endswith(",format,version"):
            raise InputError("this file exists, and holds no results of `bench`; name another", self.file)
        for number, line in enumerate(lines, 2):
            try:
                if line:
                    *cells, format, version = next(csv.reader([line]))
                    check_header({"format": format, "version": int(version)}, FORMAT, VERSION, self.file)
                    self.rows[number] = _row(cells)
            except InputError:
                raise
            except (ValueError, csv.Error):
                raise InputError(
                    "this row is damaged; delete it to run it again", self.file, number
                ) from None

    def append(self, row: Row) -> None:
        """The row is on the disk when this returns."""
        line = _line((*astuple(row), FORMAT, VERSION))
        try:
            with Path(self.file).open("ab") as stream:
                if stream.tell() != self._size:
                    raise InputError("something else changed this file during the run; run again", self.file)
                stream.truncate(self._intact)
                written = stream.write(line if self._intact else _HEADER + line)
                stream.flush()
                os.fsync(stream.fileno())
        except OSError as error:
            raise InputError(f"cannot write it: {error.strerror}; choose another path", self.file) from error
        self._size = self._intact = self._intact + written
