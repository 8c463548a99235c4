"""The arguments of a command that takes two automata."""

from dataclasses import replace
from typing import Annotated

from typer import Option

from hdpda.benchmarks.inputs import Source

SecondName = Annotated[str | None, Option("--other-name", metavar="N", help="Like --name, for B.")]


def two_sources(
    first: str, second: str, name: str | None, second_name: str | None, accept: str
) -> tuple[Source, Source]:
    """Standard input is read once, even if it stands for both."""
    source = Source.of(first, name, accept)
    return source, replace(source, name=second_name) if second == first else Source.of(
        second, second_name, accept
    )
