"""Strongly connected components, by Tarjan's algorithm without recursion."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def components(roots: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> Iterator[list[Node]]:
    """The components that the roots reach, each after all those that it reaches itself.

    `successors` is called once for each node, when the search first meets it.
    """
    height: dict[Node, int] = {}  # where a node stands in `unassigned`
    assigned: set[Node] = set()
    unassigned: list[Node] = []
    path: list[Node] = []
    # One entry for each node of the path, after one for an imagined node whose successors are the roots.
    remaining, lowest = [iter(roots)], [0]
    while True:
        for successor in remaining[-1]:
            if successor not in height:
                height[successor] = len(unassigned)
                unassigned.append(successor)
                path.append(successor)
                remaining.append(iter(successors(successor)))
                lowest.append(height[successor])
                break
            if successor not in assigned:
                lowest[-1] = min(lowest[-1], height[successor])
        else:
            if not path:
                return
            remaining.pop()
            low = lowest.pop()
            if low < height[path.pop()]:
                lowest[-1] = min(lowest[-1], low)
            else:
                component = unassigned[low:]
                del unassigned[low:]
                assigned.update(component)
                yield component
