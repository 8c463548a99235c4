"""Partition refinement by signatures.

Only a node that depends on one that has moved is signed again, and the largest part of a block stays where it
is. So a node moves at most log n times, also on long chains, where rounds over all nodes would be quadratic.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Sequence


class Partition:
    """`block[node]` is the number of its block, and `dependents[node]` are those whose signature has that."""

    def __init__(self, colours: Sequence[Hashable], dependents: Sequence[Iterable[int]]) -> None:
        numbers: dict[Hashable, int] = {}
        self.block = [numbers.setdefault(colour, len(numbers)) for colour in colours]
        self.members: list[set[int]] = [set() for _ in numbers]
        for node, block in enumerate(self.block):
            self.members[block].add(node)
        self._dependents = dependents
        self._stale = {block: set(members) for block, members in enumerate(self.members)}
        self._queue = deque(self._stale)

    def refine(self, signature: Callable[[int], Hashable]) -> None:
        """Until the members of each block have one signature."""
        while self._queue:
            block = self._queue.popleft()
            stale, members = self._stale.pop(block), self.members[block]
            stale &= members
            parts: dict[Hashable, list[int]] = defaultdict(list)
            for node in stale:
                parts[signature(node)].append(node)
            if len(stale) < len(members):
                with_the_rest = parts.pop(signature(_outside(members, stale)), [])
                staying = len(members) - len(stale) + len(with_the_rest)
                if staying >= max(map(len, parts.values()), default=0):
                    self._move(block, list(parts.values()))
                    continue
                parts[None] = [*with_the_rest, *(members - stale)]
            self.split(block, list(parts.values()))

    def split(self, block: int, parts: list[list[int]]) -> None:
        self._move(block, sorted(parts, key=len)[:-1])

    def _move(self, block: int, parts: list[list[int]]) -> None:
        for part in parts:
            self.members[block].difference_update(part)
            for node in part:
                self.block[node] = len(self.members)
            self.members.append(set(part))
        for node in (dependent for part in parts for moved in part for dependent in self._dependents[moved]):
            if len(self.members[own := self.block[node]]) > 1:
                if own not in self._stale:
                    self._stale[own] = set()
                    self._queue.append(own)
                self._stale[own].add(node)


def _outside(members: set[int], stale: set[int]) -> int:
    """Iterating would start at the front of the set's table each time, however empty that has become."""
    passed = [members.pop()]
    while passed[-1] in stale:
        passed.append(members.pop())
    members.update(passed)
    return passed[-1]
