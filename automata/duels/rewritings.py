"""Rules that compare two stacks which differ in one place."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

Piece = tuple[int, ...]


class Rewriting(NamedTuple):
    """In these states, `better` accepts all that `worse` does, anywhere in the stack."""

    better: Piece
    worse: Piece
    states: tuple[int, ...]

    @property
    def strengthens(self) -> bool:
        """Whether that is what it does to a stack that it shortens."""
        return len(self.better) < len(self.worse)


def replaced(piece: Piece, old: Piece, new: Piece) -> Iterator[Piece]:
    for index in range(len(piece) - len(old) + 1):
        if piece[index : index + len(old)] == old:
            yield piece[:index] + new + piece[index + len(old) :]


def strengthened(piece: Piece, rewritings: Sequence[Rewriting]) -> Piece:
    """As short as the rules make it, the first that applies each time."""
    shorter = (p for r in rewritings if r.strengthens for p in replaced(piece, r.worse, r.better))
    after = next(shorter, None)
    return piece if after is None else strengthened(after, rewritings)
