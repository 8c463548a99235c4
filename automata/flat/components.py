"""Strongly connected components, by Tarjan's algorithm without recursion."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def components(root: Node, successors: Callable[[Node], Iterable[Node]]) -> Iterator[list[Node]]:
    """The components that `root` reaches, each after all those that it reaches itself."""
    height = {root: 0}  # where a node stands in `unassigned`
    assigned: set[Node] = set()
    unassigned = [root]
    path, lowest = [(root, iter(successors(root)))], [0]
    while path:
        node, rest = path[-1]
        for successor in rest:
            if successor not in height:
                height[successor] = len(unassigned)
                unassigned.append(successor)
                path.append((successor, iter(successors(successor))))
                lowest.append(height[successor])
                break
            if successor not in assigned:
                lowest[-1] = min(lowest[-1], height[successor])
        else:
            path.pop()
            low = lowest.pop()
            if low < height[node]:
                lowest[-1] = min(lowest[-1], low)
            else:
                component = unassigned[low:]
                del unassigned[low:]
                assigned.update(component)
                yield component
