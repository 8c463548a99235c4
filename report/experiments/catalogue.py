"""The catalogue's table, as text and as JSON."""

from collections.abc import Iterator
from typing import Any

from hdpda.benchmarks.catalogue.entries import FROM_THE_PAPER
from hdpda.benchmarks.catalogue.entry import Entry
from hdpda.benchmarks.catalogue.families import FOR_BENCHMARKS


def entry_lines() -> Iterator[str]:
    """Two lines an entry, since four columns would not fit a terminal."""
    for title, entries in (("From the paper", FROM_THE_PAPER), ("For benchmarks", FOR_BENCHMARKS)):
        yield title
        for entry in entries:
            yield f"  {entry.name:<13} {entry.language}{' (takes --seed)' * entry.seeded}"
            yield f"  {'':<13} size {entry.size}; {entry.claim}"
        yield ""
    yield "Put a number for n, as in B_2, B_3 or P_10. Size is states plus stack symbols."


def entry_object(entry: Entry) -> dict[str, Any]:
    return {key: getattr(entry, key) for key in ("name", "language", "size", "claim", "verdict", "seeded")}
