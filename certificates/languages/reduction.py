"""Check that an automaton may stand for another: a chain of them, in which neighbours simulate each other.

A simulation relates states, and stack symbols. Two configurations are related if their states are and their
stacks are cell by cell. If each move of A is answered by a move of B on the same letter, or on ε, that keeps
them related, then B follows any run of A as it happens. So B accepts what A does. With a simulation each way
the languages are equal, and following the run of a resolver is a resolver: either both are HD, or neither.

Only moves that an accepting run may take need an answer. Each automaton comes with sets that bound those.
Sets of tops are bit masks, in which the bottom is bit 0 and the symbol X is bit X + 1.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from hdpda.automata.classes import is_deterministic, kinds_allowing
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton, Rule
from hdpda.certificates.documents import InvalidCertificate, require

Pairs = Collection[tuple[int, int]]


class Stage(NamedTuple):
    automaton: Automaton
    tops: Sequence[int]  # by state: at least the tops with which a run gets there
    beneath: Sequence[int]  # by symbol: at least those that it lies on in a run
    live: Sequence[int]  # by state: at least the tops with which an accepting run gets there


class Simulation(NamedTuple):
    """In each pair the second answers the first."""

    states: Pairs
    symbols: Pairs


class Step(NamedTuple):
    stage: Stage
    forward: Simulation  # this stage's automaton answers the one before
    backward: Simulation


def check_reduction(original: Automaton, first: Stage, steps: Sequence[Step]) -> Automaton:
    """The last automaton. It has the original's language and verdict, and is deterministic if that is."""
    require(first.automaton == original, "start: the chain begins with another automaton")
    before = _Checked(first)
    for stage, forward, backward in steps:
        same_letters = (stage.automaton.letters, stage.automaton.kinds) == (original.letters, original.kinds)
        require(same_letters, "letters: a step changes them")
        after = _Checked(stage)
        _check_simulation(before, after, forward)
        _check_simulation(after, before, backward)
        before = after
    result = before.automaton
    if kinds := result.kinds:
        visible = all(r.letter != EPSILON and kinds[r.letter] in kinds_allowing(r) for r in result.rules)
        require(visible, "letters: a rule does not fit its letter's kind")
    require(is_deterministic(result) or not is_deterministic(original), "determinism: it is lost")
    return result


def _members(mask: int) -> Iterator[int]:
    while mask:
        position = mask.bit_length() - 1
        mask ^= 1 << position
        yield position - 1


class _Checked:
    """A stage whose sets hold at the start and at the end of a run, and are kept by every rule."""

    def __init__(self, stage: Stage) -> None:
        self.automaton, self.tops, self._beneath, self.live = stage
        require(all(self.tops[state] & 1 for state in self.automaton.initial), "tops: a start is left out")
        accepting = all(not self.tops[state] & ~self.live[state] for state in self.automaton.final)
        require(accepting, "live: a final state is left out")
        self.useful: dict[int, list[tuple[Rule, int]]] = defaultdict(list)  # with the tops on which they are
        self.blind: dict[tuple[int, int, bool], list[Rule]] = defaultdict(list)
        for rule in self.automaton.rules:
            if rule.top == ANY:
                self.blind[rule.source, rule.letter, rule.pop].append(rule)
            firing = self.tops[rule.source] & (-1 if rule.top == ANY else 1 << rule.top + 1) & ~int(rule.pop)
            if firing:
                self._check_reached(rule, firing)
                if useful := self._leading_to_live(rule, firing):
                    require(not useful & ~self.live[rule.source], "live: not closed under a rule")
                    self.useful[rule.source].append((rule, useful))

    def _check_reached(self, rule: Rule, firing: int) -> None:
        top = 0 if rule.pop else firing
        for symbol in _members(firing) if rule.pop else ():
            top |= self._beneath[symbol]
        for symbol in rule.push:
            require(not top & ~self._beneath[symbol], "beneath: not closed under a rule")
            top = 1 << symbol + 1
        require(not top & ~self.tops[rule.target], "tops: not closed under a rule")

    def _leading_to_live(self, rule: Rule, firing: int) -> int:
        live = self.live[rule.target]
        if rule.push:
            return firing if live >> rule.push[-1] + 1 & 1 else 0
        if rule.pop:
            return sum(1 << symbol + 1 for symbol in _members(firing) if self._beneath[symbol] & live)
        return firing & live


def _check_simulation(leader: _Checked, follower: _Checked, simulation: Simulation) -> None:
    require(all(min(pair) >= 0 for pair in simulation.symbols), "simulation: a symbol answers the bottom")
    states, symbols = set(simulation.states), {(BOTTOM, BOTTOM), *simulation.symbols}
    partners: dict[int, int] = defaultdict(int)
    for symbol, partner in symbols:
        partners[symbol] |= 1 << partner + 1

    def related(target: int, word: tuple[int, ...], answer: int, its_word: tuple[int, ...]) -> bool:
        alike = len(word) == len(its_word) and symbols.issuperset(zip(word, its_word, strict=True))
        return alike and (target, answer) in states

    def is_answered(rule: Rule, useful: int, state: int) -> bool:
        for answer in follower.blind.get((state, rule.letter, rule.pop), ()) if rule.top == ANY else ():
            if related(rule.target, rule.push, answer.target, answer.push):
                return True
        for top in _members(useful):
            write = rule.push if rule.pop else (top, *rule.push)
            for its_top in _members(partners[top] & follower.tops[state]):
                moves = follower.automaton.moves(state, its_top).get(rule.letter, ())
                if not any(related(rule.target, write, move.target, move.write) for move in moves):
                    return False
        return True

    starts = set(follower.automaton.initial)
    started = {state for state, answer in states if answer in starts}
    for start in leader.automaton.initial:
        require(start in started or not leader.live[start] & 1, "simulation: a start has no answer")
    for state, answer in states:
        if follower.tops[answer] and leader.tops[state]:  # else no two runs are ever there
            if state in leader.automaton.final and answer not in follower.automaton.final:
                raise InvalidCertificate("simulation: a final state is answered by one that is not")
            for rule, useful in leader.useful.get(state, ()):
                require(is_answered(rule, useful, answer), "simulation: a move has no answer")
