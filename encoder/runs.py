"""Runs as formulas: some word of this length has one run, or two, of A, and no run of B.

A position is the number of letters that are left, so the formulas for all lengths share their variables.

    letter k a                 the k-th letter from the end is a
    one run  A part i j        this part of A has a run on the letters between positions i and j
    two runs A part i j        it has two
    word n                     the last n letters are a word as wanted

A part is a state, stack symbols, and the state in which they have been popped (see `ReadingGrammar`). Runs
of A must be justified, so that a model has them; runs of B are forced, so that a model hides none.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence

from hdpda.automata.builder import symbol_name
from hdpda.automata.classes import is_deterministic
from hdpda.automata.model import EPSILON, Automaton, Word
from hdpda.automata.runs.reading_grammar import ReadingGrammar, Span
from hdpda.automata.runs.summaries import GOAL
from hdpda.encoder.cnf import Cnf

LEGEND = """\
A position is the number of letters left. A part [state, symbols, end] runs from the state until the symbols
(top last, null for the bottom) are popped in `end`, or with null as the end until it stops in a final state.
["letter", k, a]: the k-th letter from the end is a. ["word", n]: the last n letters are a word as wanted.
["one run" or "two runs", automaton, part, i, j]: the part has that many on the letters from i to j."""


class Letters:
    """The unknown word, over the `possible` letters."""

    def __init__(self, formula: Cnf, names: Sequence[str], possible: Sequence[int]) -> None:
        self._formula, self._names, self._possible = formula, names, possible

    def is_at(self, position: int, letter: int) -> int:
        return self._formula.var("letter", position, self._names[letter])

    def at_most_one_at(self, position: int) -> None:
        """A run of A demands one wherever it reads."""
        self._formula.at_most_one([self.is_at(position, letter) for letter in self._possible])

    def read(self, model: set[int], length: int) -> Word:
        return tuple(
            next(letter for letter in self._possible if self.is_at(position, letter) in model)
            for position in range(length, 0, -1)
        )


class _Runs(ABC):
    """Variables for the runs of one automaton. Each gets its clauses once some clause mentions it."""

    def __init__(self, formula: Cnf, letters: Letters, label: str, grammar: ReadingGrammar) -> None:
        self.formula, self.letters, self.label, self.grammar = formula, letters, label, grammar
        self._names = [_part_name(grammar.automaton, key) for key in grammar.keys]
        self._variables: dict[tuple[Span, int], int] = {}
        self._conjunctions: dict[tuple[int, ...], int] = {}
        self._undefined: list[tuple[Span, int]] = []

    def accepts(self, length: int, runs: int = 1) -> int:
        """The variable for: the last `length` letters have this many accepting runs."""
        variable = self.has((self.grammar.start, length, 0), runs)
        while self._undefined:
            self.define(*self._undefined.pop())
        return variable

    def has(self, span: Span, runs: int = 1) -> int:
        variable = self._variables.get((span, runs))
        if variable is None:
            part, before, after = span
            if part in self.grammar.letters and runs == 1:
                variable = self.letters.is_at(before, self.grammar.letters[part])
            else:
                count = "one run" if runs == 1 else "two runs"
                variable = self.formula.var(count, self.label, self._names[part], before, after)
                self._undefined.append((span, runs))
            self._variables[span, runs] = variable
        return variable

    @abstractmethod
    def define(self, span: Span, runs: int) -> None: ...


class JustifiedRuns(_Runs):
    """A true variable means that the runs exist."""

    def define(self, span: Span, runs: int) -> None:
        if span[1] == 0:
            self.empty_word_has_its_runs(span, runs)
        elif runs == 1:
            self.a_run_takes_some_way(span)
        elif span[0] in self.grammar.looping:
            self.a_loop_makes_two_runs_of_one(span)
        else:
            self.two_runs_differ_somewhere(span)

    def empty_word_has_its_runs(self, span: Span, runs: int) -> None:
        if self.grammar.runs_on_empty_word < runs:
            self.formula.add(-self.has(span, runs))

    def a_run_takes_some_way(self, span: Span) -> None:
        self.formula.add(-self.has(span), *(self._taken(way) for way, _ in self.grammar.ways(span)))

    def a_loop_makes_two_runs_of_one(self, span: Span) -> None:
        self.formula.add(-self.has(span, 2), self.has(span))

    def two_runs_differ_somewhere(self, span: Span) -> None:
        """They take different ways; or the same, and differ in its ε-moves or inside one of its parts."""
        ways = self.grammar.ways(span)
        reasons = self._two_of([self._taken(way) for way, _ in ways])
        for way, several in ways:
            if several:
                reasons.append(self._taken(way))
            else:
                inner = (part for part in way if part[0] not in self.grammar.letters)
                reasons += (self._taken(way, twice=part) for part in inner)
        self.formula.add(-self.has(span, 2), *reasons)

    def _taken(self, way: Sequence[Span], twice: Span | None = None) -> int:
        return self._all_of(*(self.has(part, 2 if part == twice else 1) for part in way))

    def _two_of(self, literals: Sequence[int]) -> list[int]:
        """For each literal but the first, one that implies it and some earlier literal."""
        pairs, earlier = [], list(literals[:1])
        for literal in literals[1:]:
            some_earlier = self.formula.fresh()
            self.formula.add(-some_earlier, *earlier)
            pairs.append(self._all_of(some_earlier, literal))
            earlier = [some_earlier, literal]
        return pairs

    def _all_of(self, *literals: int) -> int:
        if len(literals) == 1:
            return literals[0]
        conjunction = self._conjunctions.get(literals)
        if conjunction is None:
            conjunction = self._conjunctions[literals] = self.formula.fresh()
            self.formula.clauses += [(-conjunction, literal) for literal in literals]
        return conjunction


class ForcedRuns(_Runs):
    """A false variable means that no run exists."""

    def define(self, span: Span, runs: int) -> None:
        if span[1] == 0:
            self.empty_word_is_accepted_if_it_has_a_run(span)
        else:
            self.every_way_gives_a_run(span)

    def empty_word_is_accepted_if_it_has_a_run(self, span: Span) -> None:
        if self.grammar.runs_on_empty_word:
            self.formula.add(self.has(span))

    def every_way_gives_a_run(self, span: Span) -> None:
        for way, _ in self.grammar.ways(span):
            self.formula.add(*(-self.has(part) for part in way), self.has(span))


class WantedWord:
    """A word of at most `longest` letters with `runs` accepting runs, which `not_in` rejects.

    The two automata have the same letters, in the same order.
    """

    def __init__(
        self, automaton: Automaton, longest: int, *, runs: int = 1, not_in: Automaton | None = None
    ) -> None:
        self.formula = formula = Cnf()
        grammar = ReadingGrammar(automaton, longest)
        self.letters = letters = Letters(formula, automaton.letters, sorted(grammar.letters.values()))
        self.longest, self._runs = longest, runs
        self._inside = JustifiedRuns(formula, letters, "A", grammar)
        self._outside = (
            None if not_in is None else ForcedRuns(formula, letters, "B", ReadingGrammar(not_in, longest))
        )
        self._plainly_unambiguous = runs == 2 and _has_one_run_at_most(automaton)
        self._goals: list[int] = []

    def claim(self) -> str:
        runs = "an accepting run" if self._runs == 1 else "two accepting runs"
        outside = "" if self._outside is None else ", and none of B"
        return f"hdpda find: is there a word of at most {self.longest} letters with {runs} of A{outside}?"

    def of_length(self, length: int) -> int:
        """The variable to assume. The formula grows to hold it."""
        while len(self._goals) <= length:
            self._goals.append(self._word_is_as_wanted(len(self._goals)))
        return self._goals[length]

    def up_to(self, length: int) -> int:
        """Likewise, for any length up to this one."""
        some = self.formula.fresh()
        self.formula.add(-some, *map(self.of_length, range(length + 1)))
        return some

    def _word_is_as_wanted(self, length: int) -> int:
        goal, grammar = self.formula.var("word", length), self._inside.grammar
        if length:
            self.letters.at_most_one_at(length)
        if self._plainly_unambiguous:  # implied, but slow for a solver to learn
            self.formula.add(-goal)
            return goal
        self.formula.add(-goal, self._inside.accepts(length, self._runs))
        if self._outside is not None and (not length or grammar.has_length(grammar.start, length)):
            self.formula.add(-goal, -self._outside.accepts(length))
        return goal


def _has_one_run_at_most(automaton: Automaton) -> bool:
    """It is deterministic, and cannot go on from a final state without reading."""
    goes_on = any(rule.letter == EPSILON and rule.source in automaton.final for rule in automaton.rules)
    return not goes_on and is_deterministic(automaton)


def _part_name(automaton: Automaton, key: object) -> Hashable:
    if not isinstance(key, tuple):
        return "start" if key is None else key
    state, symbols, end = key
    names = tuple(symbol_name(automaton, symbol) for symbol in symbols)
    return automaton.states[state], names, None if end is GOAL else automaton.states[end]
