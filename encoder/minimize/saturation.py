"""Give a candidate every further rule and final state that keeps it inside the language.

They can only help the resolver, so the words that beat such a candidate rule out many more of them.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

_FALSE = 0


class Saturation:
    """Forward chaining on Horn clauses with at most two premises."""

    def __init__(self, clauses: Iterable[Sequence[int]]) -> None:
        self._facts: list[int] = []
        self._uses: dict[int, list[tuple[int, int]]] = defaultdict(list)  # the other premise, and the head
        for clause in clauses:
            premises, head = [-literal for literal in clause if literal < 0], max(_FALSE, *clause)
            if not premises:
                self._facts.append(head)
            for premise, other in zip(premises, reversed(premises), strict=True):
                self._uses[premise].append((other, head))

    def greatest(self, wishes: Iterable[int]) -> set[int]:
        """A model in which each of these variables is true, unless those before it forbid that."""
        true: set[int] = set()
        for variable in (*self._facts, *wishes):
            self._try(variable, true)
        return true

    def _try(self, variable: int, true: set[int]) -> None:
        derived = [variable]
        true.add(variable)
        for premise in derived:
            for other, head in self._uses[premise]:
                if other in true and head not in true:
                    if head == _FALSE:
                        true.difference_update(derived)
                        return
                    true.add(head)
                    derived.append(head)
