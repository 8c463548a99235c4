"""The arguments of a command that takes two automata."""

from dataclasses import replace
from typing import Annotated

from typer import Option

from hdpda.benchmarks.inputs import Source
from hdpda.formats.automata.reading import Reading

SecondName = Annotated[str | None, Option("--other-name", metavar="N", help="Like --name, for B.")]


def two_sources(
    first: str, second: str, name: str | None, second_name: str | None, reading: Reading
) -> tuple[Source, Source]:
    """Standard input is read once, even if it stands for both."""
    source = Source.of(first, name, replace(reading, one_of_two=True))
    if second == first:
        return source, replace(source, name=second_name)
    return source, Source.of(second, second_name, source.reading)
