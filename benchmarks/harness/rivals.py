"""What runs beside our engines: another copy of hdpda, or an outside program."""

import hashlib
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import tarfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from hdpda.automata.errors import InputError
from hdpda.formats.tokens import shorten

OUR_FOLDER = Path(__file__).resolve().parents[2]

_MARKS = ("__init__.py", "__init__.pyi", "cli.py")  # every copy of hdpda has these
_NAMED = re.compile(r"([\w.+-]+)=(.+)", re.DOTALL)
_PLACEHOLDER = re.compile(r"\{(input|other|timeout)\}")


@dataclass(frozen=True)
class Copy:
    name: str
    identity: str  # the commit, or a hash of the sources, so that rows of two copies are never mixed
    folder: Path  # the package, or the repository that has the commit
    is_commit: bool = False

    def unpack(self, place: Path) -> None:
        """As `place/hdpda`, compiled, so that no job pays for that."""
        package = place / "hdpda"
        if self.is_commit:
            archive = _git(self.folder, "archive", self.identity) or b""
            with tarfile.open(fileobj=io.BytesIO(archive)) as files:
                files.extractall(package, filter="data")
            shutil.rmtree(package / "tests", ignore_errors=True)
        else:
            shutil.copytree(self.folder, package, ignore=_outside_the_package)
        subprocess.run([sys.executable, "-m", "compileall", "-qq", package], check=False)


@dataclass(frozen=True)
class Program:
    name: str
    identity: str  # the command

    def command(self, values: Mapping[str, str]) -> list[str]:
        """No shell sees it, so a file's name stays one argument."""
        for wanted in _PLACEHOLDER.findall(self.identity):
            if wanted not in values:
                raise InputError(f"{self.name} wants {{{wanted}}}, but the question has no second automaton")
        return [_PLACEHOLDER.sub(lambda found: values[found[1]], word) for word in shlex.split(self.identity)]


Rival = Copy | Program


def copy_of(argument: str) -> Copy:
    """`[NAME=]FOLDER` or `[NAME=]REVISION`, of our own repository or else of the working directory's."""
    name, where = _name_and_rest(os.fspath(argument))
    if os.path.isdir(where):
        for folder in (Path(where).resolve(), Path(where, "hdpda").resolve()):
            if all((folder / mark).is_file() for mark in _MARKS):
                return Copy(name or Path(where).resolve().name, _hash_of_sources(folder), folder)
    for repository in (OUR_FOLDER, Path.cwd()):
        found = _git(repository, "rev-parse", "--verify", "--end-of-options", f"{where}^{{commit}}") or b""
        commit = found.decode().strip()
        if commit and all(_git(repository, "show", f"{commit}:./{mark}") for mark in _MARKS):
            return Copy(name or where, commit, repository, is_commit=True)
    raise InputError(f"--against `{shorten(where)}` is neither a folder with hdpda nor a git revision of it")


def program_of(argument: str) -> Program:
    """`[NAME=]COMMAND`."""
    name, command = _name_and_rest(argument)
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"cannot read --program `{shorten(command)}`: {str(error).lower()}") from None
    if "{input}" not in command:
        raise InputError(f"--program `{shorten(command)}` lacks {{input}}; put it where the file belongs")
    if shutil.which(words[0]) is None:
        raise InputError(f"--program: there is no program `{shorten(words[0])}`; check the PATH")
    return Program(name or Path(words[0]).name, command)


def _name_and_rest(argument: str) -> tuple[str | None, str]:
    named = _NAMED.fullmatch(argument)
    return (named[1], named[2]) if named and not os.path.exists(argument) else (None, argument)


def _git(repository: Path, *arguments: str) -> bytes | None:
    try:
        return subprocess.run(["git", "-C", repository, *arguments], capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return None


def _outside_the_package(folder: str, names: list[str]) -> list[str]:
    def belongs(path: Path) -> bool:
        if path.is_dir():
            return path.name == "__pycache__" or (path / "__init__.py").is_file()
        return path.parent.name == "__pycache__" or path.suffix in (".py", ".pyi")

    return [name for name in names if not belongs(Path(folder, name))]


def _sources(package: Path) -> Iterator[Path]:
    yield from sorted(package.glob("*.py"))
    for part in sorted(package.glob("*/__init__.py")):
        yield from _sources(part.parent)


def _hash_of_sources(package: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in _sources(package))).hexdigest()[:40]
