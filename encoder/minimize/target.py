"""The language to be matched: as two automata that read along with a candidate, or else by membership."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from hdpda.automata.blocks.language import BlockLanguage
from hdpda.automata.constructions.determinize import determinize
from hdpda.automata.constructions.trim import trim
from hdpda.automata.errors import TooLargeError
from hdpda.automata.languages.dfa import Dfa, explore_dfa
from hdpda.automata.languages.inclusion import without_dead_ends
from hdpda.automata.model import BOTTOM, EPSILON, Automaton, Kind, Word
from hdpda.automata.runs.membership import accepting_run
from hdpda.automata.runs.summaries import GOAL, Summaries, word_summaries

# A state and a stack, or only the top of one. A finite automaton has no stack, not even the bottom.
Config = tuple[int, tuple[int, ...]]


class Tracker:
    """Steps of a finite automaton without ε-moves or, if it has kinds, of a VPA."""

    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self._visibly = automaton.kinds is not None
        self.starts: list[Config] = [(state, (BOTTOM,) * self._visibly) for state in automaton.initial]
        self._exits: dict[Config, list[int]] = {}

    def after(self, config: Config, letter: int) -> list[Config]:
        if letter == EPSILON:
            return [config]
        state, stack = config
        moves = self.automaton.moves(state, stack[-1] if stack else BOTTOM).get(letter, ())
        return [(move.target, stack[:-1] + move.write if self._visibly else ()) for move in moves]

    def accepts(self, config: Config) -> bool:
        return config[0] in self.automaton.final

    def can_accept(self, config: Config) -> bool:
        return self._summaries.shortest([config[0]], config[1] or (BOTTOM,)) is not None

    def exits(self, config: Config) -> list[int]:
        """The states in which a candidate, after some letters, may have popped what stands beside this."""
        if config not in self._exits:
            self._exits[config] = sorted(self._popping(config) if self._visibly else self._reached(config))
        return self._exits[config]

    def _popping(self, config: Config) -> set[int]:
        states = {config[0]}
        for top in reversed(config[1]):
            states = {end for state in states for end in self._summaries.of(state, top) if end is not GOAL}
        return states

    def _reached(self, config: Config) -> set[int]:
        queue, seen = [config], set[Config]()
        for source in queue:
            for letter in range(len(self.automaton.letters)):
                fresh = set(self.after(source, letter)) - seen
                seen |= fresh
                queue += fresh
        return {state for state, _ in seen}

    @cached_property
    def _summaries(self) -> Summaries:
        return word_summaries(self.automaton)


@dataclass(frozen=True)
class Target:
    """`source` is a minimal DFA, or a VPA. `kinds` are those that candidates must obey, if any."""

    source: Dfa | Automaton
    kinds: tuple[Kind, ...] | None

    def __getstate__(self) -> dict[str, object]:
        """Leave the trackers behind when crossing to another process."""
        return {"source": self.source, "kinds": self.kinds}

    @property
    def letters(self) -> tuple[str, ...]:
        return self.source.letters

    @cached_property
    def inside(self) -> Tracker:
        """Deterministic, and accepts the language."""
        if isinstance(self.source, Dfa):
            return Tracker(self.source.to_automaton())
        return Tracker(trim(determinize(self.source)))

    @cached_property
    def outside(self) -> Tracker:
        """Deterministic, and accepts the complement."""
        if isinstance(self.source, Dfa):
            return Tracker(self.source.complement().to_automaton())
        complete = determinize(self.source, complete=True)
        rejecting = frozenset(range(len(complete.states))) - complete.final
        return Tracker(without_dead_ends(replace(complete, final=rejecting)))

    @cached_property
    def small_outside(self) -> Tracker:
        """Accepts the complement. For "the n-th last letter is 1" it has n + 1 states in place of 2^n."""
        guessing = backward_nfa(self.source.complement()) if isinstance(self.source, Dfa) else None
        if guessing is None or len(guessing.states) >= len(self.outside.automaton.states):
            return self.outside
        return Tracker(guessing)

    def after(self, word: Iterable[int]) -> Config | None:
        """Where `inside` is after this word, if some accepted word starts with it."""
        configs = self.inside.starts
        for letter in word:
            configs = [after for config in configs for after in self.inside.after(config, letter)]
        return next(filter(self.inside.can_accept, configs), None)

    def accepts(self, word: Word) -> bool:
        config = self.after(word)
        return config is not None and self.inside.accepts(config)


@dataclass(frozen=True)
class GeneralTarget:
    """Any PDA, or a block language."""

    source: Automaton | BlockLanguage
    kinds: tuple[Kind, ...] | None = None
    _known: dict[Word, bool] = field(default_factory=dict, compare=False, repr=False)

    @property
    def letters(self) -> tuple[str, ...]:
        return self.source.letters

    def accepts(self, word: Word) -> bool:
        if word not in self._known:
            if isinstance(self.source, Automaton):
                self._known[word] = accepting_run(self.source, word) is not None
            else:
                self._known[word] = self.source.accepts([self.letters[letter] for letter in word])
        return self._known[word]


def backward_nfa(dfa: Dfa) -> Automaton | None:
    """The DFA of the reversed language, run backwards, unless it has many more states than this one."""
    states, explored = range(len(dfa.step)), 0

    def before(subset: frozenset[int], letter: int) -> frozenset[int]:
        nonlocal explored
        explored += 1
        if explored > (len(states) + 1) * len(dfa.letters):
            raise TooLargeError
        return frozenset(state for state in states if dfa.step[state][letter] in subset)

    try:
        backward = explore_dfa(dfa.letters, dfa.final, before, lambda subset: 0 in subset).to_automaton()
    except TooLargeError:
        return None
    return replace(
        backward,
        initial=tuple(sorted(backward.final)),
        final=frozenset(backward.initial),
        rules=tuple(rule._replace(source=rule.target, target=rule.source) for rule in backward.rules),
    )
