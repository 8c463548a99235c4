"""Finite arenas: the environment and the system move a token, and its path spells a word."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from hdpda.automata.builder import distinct_names
from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton

END = "end"


class Edge(NamedTuple):
    letter: str | None  # None on an `end` edge
    target: int


@dataclass(frozen=True, kw_only=True, repr=False)
class Arena:
    """The positions without edges are terminal: exactly the `end` edges lead there."""

    positions: tuple[str, ...]
    initial: int
    system: frozenset[int]  # where the system moves; elsewhere the environment does
    edges: tuple[tuple[Edge, ...], ...]  # by source

    text: str = field(compare=False)  # as it was read; certificates hold this
    file: str | None = field(compare=False)
    letter_lines: dict[str, int] = field(compare=False)  # where each letter is first used
    warnings: tuple[str, ...] = field(default=(), compare=False)

    def check_letters(self, automaton: Automaton) -> None:
        for letter, line in self.letter_lines.items():
            if letter not in automaton.letter_index:
                raise InputError(
                    f"the automaton has no letter `{letter}`; mend the edge, or declare the letter there",
                    self.file,
                    line,
                )

    def move_names(self, position: int) -> tuple[str, ...]:
        """What players call the edges: by their label, or as `label/target` where several share it."""
        edges = self.edges[position]
        labels = [END if edge.letter is None else edge.letter for edge in edges]
        uses = Counter(labels)
        return distinct_names(
            label if uses[label] == 1 else f"{label}/{self.positions[edge.target]}"
            for label, edge in zip(labels, edges, strict=True)
        )

    @cached_property
    def ending(self) -> frozenset[int]:
        """The positions from which the system can force the play to end."""
        sources: list[list[int]] = [[] for _ in self.positions]
        for source, edges in enumerate(self.edges):
            for edge in edges:
                sources[edge.target].append(source)
        missing = [1 if source in self.system else len(edges) for source, edges in enumerate(self.edges)]
        found = [position for position, edges in enumerate(self.edges) if not edges]
        for position in found:
            for source in sources[position]:
                missing[source] -= 1
                if missing[source] == 0:
                    found.append(source)
        return frozenset(found)

    def __repr__(self) -> str:
        return f"<Arena: {len(self.positions)} positions, {sum(map(len, self.edges))} edges>"
