"""Files as text: the one place that decodes what users saved, and the one that writes."""

import codecs
import os
import re
import stat
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from hdpda.automata.errors import InputError, located

MAX_BYTES = 64 * 2**20
MAX_RULES = 2_000_000

FilePath = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100} encoding=["']([\w-]{1,40})""")
_BINARY = re.compile("[\x00-\x08]")


def read_stream(stream: BinaryIO, file: str, limit: int = MAX_BYTES) -> bytes:
    data = stream.read(limit + 1)
    check_size(len(data), file, limit)
    return data


def check_size(size: int, file: str | None, limit: int = MAX_BYTES) -> None:
    if size > limit:
        raise InputError(f"the input is over the limit of {limit // 2**20} MiB; split or trim it", file)


def read_bytes(path: FilePath, limit: int = MAX_BYTES) -> bytes:
    try:
        with open(path, "rb") as stream:
            return read_stream(stream, os.fspath(path), limit)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}; check the path", os.fspath(path)) from error


def decode(data: bytes, file: str | None) -> tuple[str, list[str]]:
    """The text, with every line ending as `\\n`, and a warning if its encoding had to be guessed."""
    warnings = []
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = len(error.object[: error.start + 1].splitlines())
        if encoding:
            name = encoding.upper().removesuffix("-SIG")
            raise InputError(f"this starts as {name}, but is not; save it as UTF-8", file, line) from None
        text, declared = _legacy_text(data)
        if not declared and not _BINARY.search(text):
            if any(not part.isascii() and _is_utf8(part) for part in data.splitlines()):
                raise InputError("this line is not UTF-8, but others are; retype it", file, line) from None
            warnings.append(located("not UTF-8, so read as Latin-1; save it as UTF-8 to be sure", file, line))
    text = (text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text).removesuffix("\x1a")
    if any(chr(code) in text for code in range(9)) and (binary := _BINARY.search(text)):  # `in` is faster
        line = text.count("\n", 0, binary.start()) + 1
        raise InputError("this is a binary file; give a text file, such as a .pda", file, line)
    return text, warnings


def _legacy_text(data: bytes) -> tuple[str, bool]:
    """In the encoding that an XML header declares, if it does; else in Latin-1, as Windows extends it."""
    if header := _XML_ENCODING.match(data):
        with suppress(LookupError, ValueError):
            return data.decode(header[1].decode()), True
    try:
        return data.decode("cp1252"), False
    except UnicodeDecodeError:
        return data.decode("latin-1"), False


def _is_utf8(data: bytes) -> bool:
    return data.decode("utf-8", "ignore").encode() == data


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: in mostly ASCII text, every other byte is zero.
    even, odd = data[0:512:2], data[1:512:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) > 1 and 10 * others.count(0) < len(others):
            return encoding
    return None


def check_rule_count(count: int, file: str | None) -> None:
    if count > MAX_RULES:
        raise InputError(f"more than the limit of {MAX_RULES:,} rules; split or trim the automaton", file)


def write_atomically(path: FilePath, content: str | bytes) -> None:
    """Readers see the old file or the new one, and a failure leaves the old one as it was."""
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or device cannot be replaced
            Path(path).write_bytes(data)
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        raise InputError(
            f"cannot write it: {error.strerror}; choose another path", os.fspath(path)
        ) from error


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def check_writable(path: FilePath) -> None:
    """Fail before a long search, not after it."""
    target = Path(path)
    if target.is_dir():
        raise InputError("this is a folder; name a file", os.fspath(path))
    if not target.parent.is_dir():
        raise InputError("its folder does not exist; create it or choose another path", os.fspath(path))
