"""A certificate of relations, read strictly, with the automaton's moves sorted by its groups of states.

A relation is a bit matrix for each group. The rows, of whole bytes and from the lowest bit up, are her
states and then the stuck one; the columns are his states.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

from hdpda.automata.model import Automaton, Rule
from hdpda.certificates.documents import Document, InvalidCertificate, reference, require, typed

Rows = tuple[int, ...]


class Relation(NamedTuple):
    rows: dict[int, Rows]  # by group; a group that is absent has no pairs
    links: list[tuple[int, int, int]]  # her push, the number of his set of pushes, the relation above


class Relations:
    """The states that no group lists are all the one state of a last group, which no relation may hold."""

    def __init__(self, vpa: Automaton, document: Document) -> None:
        self.vpa = vpa
        number = {name: state for state, name in enumerate(vpa.states)}
        self.dead = {number[name] for name in typed(document["dead"], list)}
        require(self.dead.isdisjoint(vpa.final), "dead: a final state is listed")
        self._read_groups(
            [[number[name] for name in typed(g, list)] for g in typed(document["groups"], list)]
        )
        self._sort_rules()
        self._symbol = {name: symbol for symbol, name in enumerate(vpa.symbols)}
        self.tops = [[self._symbol[x] for x in typed(names, list)] for names in typed(document["tops"], list)]
        self._matrices = [int(typed(digits, str), 16) for digits in typed(document["matrices"], list)]
        self._rows: dict[tuple[int, int], Rows] = {}
        listed = typed(document["relations"], list)
        require(listed, "start: there is no relation for the empty stack")
        self.all = [self._relation(row, len(listed)) for row in listed]

    def holds(self, relation: int, hers: int, his: int) -> bool:
        rows = self.all[relation].rows.get(self.group[his])
        if rows is None or self.group[hers] != self.group[his]:
            return False
        return bool(rows[self.place[hers]] >> self.place[his] & 1)

    def _read_groups(self, groups: list[list[int]]) -> None:
        unlisted, final = len(groups), self.vpa.final
        self.group, self.place = [unlisted] * len(self.vpa.states), [0] * len(self.vpa.states)
        self.sizes = [*map(len, groups), 1]
        self.final = [0] * unlisted
        for group, states in enumerate(groups):
            for place, state in enumerate(states):
                require(self.group[state] == unlisted, "groups: a state is listed twice")
                self.group[state], self.place[state] = group, place
                self.final[group] |= (state in final) << place

    def _sort_rules(self) -> None:
        """The live pops by their top, and the other live rules by their group."""
        self.pops: dict[int, list[Rule]] = {}
        self.others: list[list[Rule]] = [[] for _ in self.sizes]
        for rule in self.vpa.rules:
            if rule.target in self.dead:
                continue
            if rule.source in self.dead:
                name = self.vpa.states[rule.source]
                raise InvalidCertificate(f"dead: {name} has a rule out of the dead states")
            if rule.pop:
                self.pops.setdefault(rule.top, []).append(rule)
            elif rule.top < 0:
                self.others[self.group[rule.source]].append(rule)
            else:
                raise InvalidCertificate("class: a call or an internal tests for a stack symbol")

    def _relation(self, row: Document, count: int) -> Relation:
        groups = _references(row["groups"], len(self.final), "group")
        matrices = _references(row["matrices"], len(self._matrices), "matrix")
        keys = zip(matrices, map(self.sizes.__getitem__, groups), strict=True)
        rows = dict(zip(groups, [self._rows.get(key) or self._cut(*key) for key in keys], strict=True))
        links = [
            (self._symbol[hers], reference(his, len(self.tops), "tops"), reference(above, count, "relation"))
            for hers, his, above in (typed(link, list) for link in typed(row["links"], list))
        ]
        require(all(link[2] for link in links), "link: one leads to the relation for the empty stack")
        return Relation(rows, links)

    def _cut(self, matrix: int, size: int) -> Rows:
        width, value = (size + 7) // 8, self._matrices[matrix]
        require(size and 0 <= value < 1 << 8 * width * (size + 1), f"shape: matrix {matrix} does not fit")
        data = value.to_bytes(width * (size + 1), "little")
        rows = tuple(int.from_bytes(data[at : at + width], "little") for at in range(0, len(data), width))
        require(not max(rows) >> size, f"shape: matrix {matrix} does not fit")
        self._rows[matrix, size] = rows
        return rows


def _references(values: Any, limit: int, what: str) -> list[int]:
    numbers: list[int] = typed(values, list)
    if numbers and not ({*map(type, numbers)} == {int} and min(numbers) >= 0 and max(numbers) < limit):
        for number in numbers:
            reference(number, limit, what)
    return numbers


class Escapes(dict[int, int]):
    """For a row of safe targets, the sources that have one of these edges to some other target."""

    def __init__(self, edges: Iterable[tuple[int, int]]) -> None:
        self._sources: dict[int, int] = {}
        for source, target in edges:
            self._sources[target] = self._sources.get(target, 0) | 1 << source
        self._last: tuple[Rows, list[int]] = (), []

    def of_rows(self, rows: Rows) -> list[int]:
        """All links of a relation ask about the same rows."""
        if rows is not self._last[0]:
            self._last = rows, [self[row] for row in rows]
        return self._last[1]

    def __missing__(self, safe: int) -> int:
        found = 0
        for target, sources in self._sources.items():
            if not safe >> target & 1:
                found |= sources
        self[safe] = found
        return found
