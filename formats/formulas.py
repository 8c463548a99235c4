"""Write a formula for other solvers."""

from collections.abc import Iterable
from pathlib import Path
from typing import Protocol

from hdpda.formats.text import FilePath, write_atomically


class Formula(Protocol):
    def dimacs(self, comments: Iterable[str], units: Iterable[int]) -> str: ...

    def smtlib(self, comments: Iterable[str], units: Iterable[int]) -> str: ...


def dump_formula(
    path: FilePath, formula: Formula, comments: Iterable[str], units: Iterable[int], engine: str
) -> None:
    """The suffix picks the language. Without a known one, `smt` writes SMT-LIB and `sat` DIMACS."""
    suffix = Path(path).suffix.lower()
    as_smtlib = suffix in (".smt", ".smt2") or (engine == "smt" and suffix not in (".cnf", ".dimacs"))
    write_atomically(path, (formula.smtlib if as_smtlib else formula.dimacs)(comments, units))
