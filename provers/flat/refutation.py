"""From a lost game to a finite set of words that no resolver serves, where there is one.

In a lost configuration the challenger names the letter that made it lost. As long as some successor accepts
all words collected so far, add one that it loses or, if it loses none, the words that refute it in turn.
With infinitely many successors this need not end, and there may be no finite set at all. Often they all fail
on the same words, so a *hasty* search leaves a position at the first successor that adds none.
"""

from collections.abc import Iterable
from typing import NamedTuple

from hdpda.automata.model import Word
from hdpda.certificates.flat.outline import Position
from hdpda.certificates.flat.runs import after_move, next_variables, stack_variables, word_variables
from hdpda.certificates.flat.shapes import Block, Shape, instance
from hdpda.encoder.presburger.formulas import (
    ONE,
    Atom,
    Formula,
    Values,
    all_of,
    fixed,
    holds,
    inside,
    none_of,
    outside,
    term_of,
)
from hdpda.provers.flat.game import FlatGame

MAX_VISITS = 200
MAX_SUCCESSORS = 16  # in one position, on one letter
MAX_LENGTH = 2000


class Configuration(NamedTuple):
    position: Position
    counts: tuple[int, ...]

    def values(self) -> Values:
        return dict(zip(stack_variables(self.position.stack), self.counts, strict=True))


class NoWords(Exception):
    """The search gave up, at a configuration and letter where no move is good, if it found one."""

    def __init__(self, dilemma: tuple[Configuration, int] | None = None) -> None:
        super().__init__(dilemma)
        self.dilemma = dilemma


class Refutation:
    """Its words are candidates, which the caller confirms. Only those of a hasty search may fail."""

    def __init__(self, game: FlatGame, hasty: bool = False) -> None:
        self._game, self._runs, self._outline = game, game.runs, game.outline
        self._hasty = hasty
        self._visits = 0

    def words(self) -> list[Word]:
        words: list[Word] = []
        for start in self._game.starts():
            lost = self._lost_at_start(start.state)
            words += self._refuting(Configuration(start, (0,) * len(start.stack))) if lost is None else [lost]
        return sorted(set(words), key=lambda word: (len(word), word))

    def _lost_at_start(self, state: int) -> Word | None:
        """A short word that only other initial states accept."""
        start = Position(state, ())
        return self._shortest(
            (
                word,
                all_of(
                    inside(self._runs.accepts(Position(other, ()), word)),
                    outside(self._runs.accepts(start, word)),
                ),
            )
            for other in self._game.automaton.initial
            if other != state
            for word in self._outline.words
        )

    def _refuting(self, here: Configuration) -> list[Word]:
        """Words that the configuration accepts, and that no resolver serves from there."""
        self._visits += 1
        losses = self._game.losses.get(here.position, ())
        loss = next((loss for loss in losses if holds(inside(loss.region), here.values())), None)
        if loss is None or self._visits > MAX_VISITS:
            raise NoWords
        if loss.letter is None:
            return [()]
        words: list[Word] = []
        for target in self._outline.successors(here.position.state, loss.letter):
            self._rule_out(here, loss.letter, target, words)
        if not words:  # the loss was only a guess, and here the letter leads nowhere
            raise NoWords
        return [(loss.letter, *word) for word in words]

    def _rule_out(self, here: Configuration, letter: int, target: Position, words: list[Word]) -> None:
        """Add continuations until no successor in this position serves them all."""
        names = next_variables(target.stack)
        conditions: list[Formula] = [
            *fixed(here.values()),
            inside(self._runs.moves(here.position, letter, target)),
        ]
        if not self._game.arithmetic.possible(*conditions):
            return
        for _ in range(MAX_SUCCESSORS):
            keeping = (
                inside(after_move(self._runs.accepts(target, _exactly(word)), target)) for word in words
            )
            model = self._small_model(all_of(*conditions, *keeping), names)
            if model is None:
                return
            there = Configuration(target, tuple(model[name] for name in names))
            lost = self._lost_by(here, letter, there)
            refuting = self._refuting(there) if lost is None else [lost]
            fresh = [word for word in refuting if word not in words]
            if self._hasty and not fresh:
                return
            words += fresh
            conditions.append(none_of(all_of(*fixed({name: model[name] for name in names}))))
        raise NoWords((here, letter) if self._has_no_good_move(here, letter) else None)

    def _has_no_good_move(self, here: Configuration, letter: int) -> bool:
        return not any(
            self._game.arithmetic.possible(
                *fixed(here.values()), self._game.good_moves(here.position, letter, to)
            )
            for to in self._outline.successors(here.position.state, letter)
        )

    def _lost_by(self, here: Configuration, letter: int, there: Configuration) -> Word | None:
        """A short continuation after the letter that this successor does not accept."""
        if self._outline.is_forced(here.position.state, letter):
            return None
        source, target = here.position, there.position
        counts = fixed(
            {**here.values(), **dict(zip(next_variables(target.stack), there.counts, strict=True))}
        )
        return self._shortest(
            (word, all_of(*counts, self._game.obligations.loses_word(source, letter, target, word)))
            for word in self._outline.continuations(source.state, letter)
        )

    def _shortest(self, choices: Iterable[tuple[Shape, Formula]]) -> Word | None:
        """A short instance of one of the shapes, whose counts meet the condition that comes with it."""
        words = [
            instance(shape, (model[name] for name in word_variables(shape)))
            for shape, condition in choices
            if (model := self._small_model(condition, word_variables(shape))) is not None
        ]
        return min(words, key=len, default=None)

    def _small_model(self, condition: Formula, names: list[str]) -> Values | None:
        """A model in which the sum of these counts is least, by bisection."""
        best, least = self._game.arithmetic.model(condition), 0
        while best is not None and least < (total := sum(best[name] for name in names)):
            if least > MAX_LENGTH:
                raise NoWords
            middle = (least + total) // 2
            at_most = Atom(term_of({**dict.fromkeys(names, -1), ONE: middle}))
            if (smaller := self._game.arithmetic.model(condition, at_most)) is None:
                least = middle + 1
            else:
                best = smaller
        return best


def _exactly(word: Word) -> Shape:
    return (Block(word, False),) if word else ()
