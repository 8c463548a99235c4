"""Letters that act alike, perhaps up to a renaming of states, stack symbols and other letters.

A renaming that keeps the rules maps runs to runs. If it takes one letter to another, and moves nothing that
some configurations mention, then from those the two letters lead to the same situation under other names.
Renamings are guessed by colour refinement, with one letter singled out, and then checked.
"""

from collections.abc import Iterable, Sequence

from hdpda.automata.model import EPSILON, Automaton, Rule
from hdpda.automata.runs.stacks import Configuration, Stacks

_ROUNDS = 12  # of refinement; what lies further from a letter is taken not to belong to it

Colours = list[int]  # of the states, the symbols and the letters, and then of ANY, and of BOTTOM or EPSILON


class Symmetry:
    """States, symbols and letters are numbered in one row. A set of states and symbols is a bit mask."""

    def __init__(self, stacks: Stacks) -> None:
        automaton = stacks.automaton
        self.work = 0
        self._stacks = stacks
        symbols = self._first_symbol = len(automaton.states)
        letters = self._first_letter = symbols + len(automaton.symbols)

        def row(first: int, numbers: Iterable[int]) -> Iterable[int]:
            return (number + first if number >= 0 else number for number in numbers)

        self._rules = {
            (pop, (source, target, *row(letters, [letter]), *row(symbols, (top, *push))))
            for source, letter, top, target, pop, push in automaton.rules
        }
        initial = set(automaton.initial)
        self._sorts = [(state in initial) + 2 * (state in automaton.final) for state in range(symbols)]
        self._sorts += [4] * len(automaton.symbols) + [5] * len(automaton.letters) + [6, 7]
        self._colours = self._refined(self._sorts)
        self._singled_out: dict[int, Colours] = {}
        self._moved: dict[tuple[int, int], int | None] = {}
        self._mentioned: dict[int, int] = {}

    def classes(self) -> list[list[int]]:
        """Of two or more letters that look alike. Only `moved` tells whether they are."""
        by_colour: dict[int, list[int]] = {}
        for letter, colour in enumerate(self._colours[self._first_letter : -2]):
            by_colour.setdefault(colour, []).append(letter)
        return [letters for letters in by_colour.values() if len(letters) > 1]

    def moved(self, letter: int, other: int) -> int | None:
        """The states and symbols that are moved by a renaming of the one to the other, if any is found."""
        if (letter, other) not in self._moved:
            self._moved[letter, other] = self._renaming(
                self._first_letter + letter, self._first_letter + other
            )
        return self._moved[letter, other]

    def distinct(self, letters: Iterable[int], configurations: Sequence[Configuration]) -> list[int]:
        """Without the letters that, from these configurations, act as an earlier one does."""
        mentioned = 0
        for state, node in configurations:
            mentioned |= 1 << state | self._symbols_of(node)
        kept: list[int] = []
        by_colour: dict[int, list[int]] = {}
        for letter in letters:
            alike = by_colour.setdefault(self._colours[self._first_letter + letter], [])
            renamings = (self.moved(earlier, letter) for earlier in reversed(alike))
            if all(moved is None or moved & mentioned for moved in renamings):
                alike.append(letter)
                kept.append(letter)
        return kept

    def _symbols_of(self, root: int) -> int:
        if root not in self._mentioned:
            mask, queue, seen = 0, [root], {root}
            for node in queue:
                if node in self._mentioned:
                    mask |= self._mentioned[node]
                    continue
                for top, below in self._stacks.edges[node]:
                    mask |= (top >= 0) << self._first_symbol + max(top, 0)
                    if below not in seen:
                        seen.add(below)
                        queue.append(below)
            self._mentioned[root] = mask
        return self._mentioned[root]

    def _renaming(self, letter: int, other: int) -> int | None:
        before, after = self._with_singled_out(letter), self._with_singled_out(other)
        changed = [item for item in range(len(before) - 2) if before[item] != after[item]]
        image = [*range(len(before) - 2), -2, -1]
        pairs = zip(
            sorted(changed, key=before.__getitem__), sorted(changed, key=after.__getitem__), strict=True
        )
        for item, its_image in pairs:
            image[item] = its_image
        if image[letter] != other or any(self._sorts[item] != self._sorts[image[item]] for item in changed):
            return None
        self.work += len(self._rules) // 4
        if any((pop, tuple(map(image.__getitem__, items))) not in self._rules for pop, items in self._rules):
            return None
        return sum(1 << item for item in changed if image[item] != item and item < self._first_letter)

    def _with_singled_out(self, letter: int) -> Colours:
        if letter not in self._singled_out:
            colours = self._colours.copy()
            colours[letter] += 1
            self._singled_out[letter] = self._refined(colours)
        return self._singled_out[letter]

    def _refined(self, colours: Colours) -> Colours:
        """A colour becomes a hash of the rules round it. Those of integers never vary."""
        for _ in range(_ROUNDS):
            finer = colours.copy()
            for pop, items in self._rules:
                rule = hash((pop, *map(colours.__getitem__, items)))
                for position, item in enumerate(items):
                    finer[item] += hash((rule, position)) ** 2  # a sum of plain hashes is nearly linear
            self.work += len(self._rules) // 2
            if len(set(finer)) <= len(set(colours)):
                break
            colours = finer
        return colours


def twins(automaton: Automaton) -> set[int]:
    """The letters that have the very rules of an earlier one."""
    rules: list[set[Rule]] = [set() for _ in automaton.letters]
    for rule in automaton.rules:
        if rule.letter != EPSILON:
            rules[rule.letter].add(rule._replace(letter=0))
    first: dict[frozenset[Rule], int] = {}
    return {letter for letter, own in enumerate(rules) if first.setdefault(frozenset(own), letter) != letter}
