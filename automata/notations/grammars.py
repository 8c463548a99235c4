"""Context-free grammars as people write them."""

from dataclasses import dataclass
from typing import NamedTuple


class Symbol(NamedTuple):
    name: str
    is_variable: bool


class Production(NamedTuple):
    head: str
    body: tuple[Symbol, ...]
    text: str  # as it is shown to its author
    line: int


@dataclass(frozen=True)
class Grammar:
    start: str
    productions: tuple[Production, ...]
    declared_letters: tuple[str, ...] = ()

    def letters(self) -> list[str]:
        used = (name for production in self.productions for name, variable in production.body if not variable)
        return list(dict.fromkeys((*self.declared_letters, *used)))

    def productive(self) -> set[str]:
        """The variables that derive a word."""
        needs = [{name for name, variable in production.body if variable} for production in self.productions]
        waiting: dict[str, list[int]] = {}
        for index, names in enumerate(needs):
            for name in names:
                waiting.setdefault(name, []).append(index)
        found, ready = set(), [index for index, names in enumerate(needs) if not names]
        for index in ready:
            found.add(head := self.productions[index].head)
            for user in waiting.pop(head, ()):
                needs[user].remove(head)
                if not needs[user]:
                    ready.append(user)
        return found

    def useful(self) -> list[Production]:
        """The productions in the derivation of some word, each once."""
        productive = self.productive()
        by_head: dict[str, dict[tuple[Symbol, ...], Production]] = {}
        for production in self.productions:
            if all(name in productive for name, variable in production.body if variable):
                by_head.setdefault(production.head, {}).setdefault(production.body, production)
        found = list(by_head.pop(self.start, {}).values())
        for production in found:
            for name, variable in production.body:
                if variable:
                    found += by_head.pop(name, {}).values()
        kept = set(found)
        return [production for production in dict.fromkeys(self.productions) if production in kept]
