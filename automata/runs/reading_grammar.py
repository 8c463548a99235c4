"""A run grammar with its ε-moves worked out beforehand, exactly, and with runs counted up to two.

Every part of what remains reads at least one letter, and nothing is defined in terms of itself on the same
letters. So a formula over it needs no budget on ε-moves or on the stack.
"""

from collections.abc import Iterator, Mapping

from hdpda.automata.components import components
from hdpda.automata.model import Automaton
from hdpda.automata.runs.run_grammar import START, RunGrammar, two_derivations

Body = tuple[int, ...]  # one or two parts
Span = tuple[int, int, int]  # a part, with the number of letters that are left before it and after it


class ReadingGrammar:
    """Nonterminals that turn into each other by ε-moves derive the same words, and are one *part* here."""

    def __init__(self, automaton: Automaton, longest: int) -> None:
        grammar = RunGrammar(automaton, longest)
        silent = {head: len(runs) for head, runs in two_derivations(grammar, reading=False).items()}
        bodies = {head: list(_reading_bodies(grammar, head, silent)) for head in grammar.productions}
        groups = list(components(bodies, lambda head: (b[0] for b, _ in bodies[head] if len(b) == 1)))
        part_of = {head: part for part, group in enumerate(groups) for head in group}

        self.automaton = automaton
        self.runs_on_empty_word = silent[START]
        self.start = part_of[START]
        self.keys = [grammar.number.keys[min(group)] for group in groups]
        self.letters = {part_of[head]: letter for head, letter in grammar.letters().items()}
        self.looping: set[int] = set()  # parts with an ε-loop, which repeats each of their runs at will
        self._bodies: list[dict[Body, int]] = [{} for _ in groups]  # with how often each occurs
        for head, part in part_of.items():
            for heads, times in bodies[head]:
                body = tuple(part_of[member] for member in heads)
                if body == (part,):
                    self.looping.add(part)
                else:
                    self._bodies[part][body] = self._bodies[part].get(body, 0) + times
        self._lengths: list[set[int]] = [
            {1} if part in self.letters else set() for part in range(len(groups))
        ]
        self._measured = 0

    def has_length(self, part: int, length: int) -> bool:
        """Whether the part derives some word of this length."""
        while self._measured < length:
            self._measured += 1
            for head, lengths in enumerate(self._lengths):  # a body of one part names an earlier part
                if any(self._ways(head, self._measured, 0)):
                    lengths.add(self._measured)
        return length in self._lengths[part]

    def ways(self, span: Span) -> list[tuple[tuple[Span, ...], bool]]:
        """Each way to cut the span into spans of its parts, and whether ε-moves multiply its runs."""
        part, before, after = span
        return list(self._ways(part, before, after)) if self.has_length(part, before - after) else []

    def _ways(self, part: int, before: int, after: int) -> Iterator[tuple[tuple[Span, ...], bool]]:
        lengths = self._lengths
        for body, times in self._bodies[part].items():
            if len(body) == 1:
                if before - after in lengths[body[0]]:
                    yield ((body[0], before, after),), times > 1
                continue
            first, second = body
            for length in lengths[first]:
                if before - length - after in lengths[second]:
                    yield ((first, before, before - length), (second, before - length, after)), times > 1


def _reading_bodies(grammar: RunGrammar, head: int, silent: Mapping[int, int]) -> Iterator[tuple[Body, int]]:
    """Each production with its parts that read something, and the number of ε-runs of the other part."""
    for _, parts in grammar.productions[head]:
        if parts:
            yield parts, 1
        if len(parts) == 2:
            for kept, erased in (parts, parts[::-1]):
                if silent[erased]:
                    yield (kept,), silent[erased]
