"""From the attacker's strategy in `FiniteSimulation` to a word that the bigger automaton rejects.

A play ends with the defender stuck on some word. If the automaton accepts that word all the same, one of her
moves lost it, and no resolver makes that move. So we take it back, and try her next. If the automaton is
history-deterministic, the resolver's own play is among those tried, and its word is rejected.
"""

from bisect import bisect_left
from collections.abc import Iterator
from enum import Enum
from typing import Any, NamedTuple

from hdpda.automata.games.letter_game import POPPING, ROUND
from hdpda.automata.games.rules import Control
from hdpda.automata.games.simulation import FIRST, FiniteSimulation
from hdpda.automata.model import Word
from hdpda.automata.runs.membership import accepting_run
from hdpda.certificates.games.strategies import Attack

_LONGEST_PLAY = 500_000  # steps
_MOST_PLAYS = 2_000


class NoWord(Enum):
    NOT_HD = "every play's word is accepted, so there is no resolver"
    TOO_LONG = "a play is too long to follow step by step"
    GAVE_UP = "more effort would try more plays"


class _Below(NamedTuple):
    """A symbol under the top, with the lemmas that take over when it is the top again."""

    symbol: int
    resumptions: tuple[int, ...]
    rest: Any


class _Place(NamedTuple):
    lemma: int
    below: _Below | None
    waited: tuple[int, ...]  # the lemmas passed since the last letter or pop


class _Round(NamedTuple):
    """A configuration of the present play between two letters, and what he demands there."""

    depth: int
    place: _Place
    letter: int
    referee: int  # after the letter


def missing_word(game: FiniteSimulation, attack: Attack, effort: int = 1) -> Word | NoWord:
    """The attack must have been checked. The word has no end marker.

    `effort` bounds the number of plays, and the laps of an ε-loop that pushes.
    """
    return _Plays(game, attack, effort).search()


def resumed(attack: Attack, resumptions: tuple[int, ...], control: Control) -> int:
    """The lemma that takes over after a pop into this control."""
    return next(lemma for lemma in resumptions if attack.lemmas[lemma].control == control)


class _Plays:
    def __init__(self, game: FiniteSimulation, attack: Attack, effort: int) -> None:
        self._game, self._attack, self._effort = game, attack, effort
        self._lemmas = attack.lemmas
        self._complete = True

    def search(self) -> Word | NoWord:
        """Depth first. `untried` holds, for each step of the present play, her other answers."""
        untried: list[Iterator[_Place]] = [iter([_Place(len(self._lemmas) - 1, None, ())])]
        rounds: list[_Round] = []
        plays = 0
        while untried:
            if len(untried) > _LONGEST_PLAY:
                return NoWord.TOO_LONG
            while rounds and rounds[-1].depth >= len(untried):
                rounds.pop()
            place = next(untried[-1], None)
            if place is None:
                untried.pop()
                continue
            lemma = self._lemmas[place.lemma]
            if lemma.control[0] == ROUND:
                demand = self._game.demands(lemma.control[2])[lemma.challenge]
                rounds.append(_Round(len(untried), place, *demand))
            if answers := self._answers(place):
                untried.append(iter(answers))
                continue
            ending = self._game.shortest_ending(rounds[-1].referee if rounds else FIRST)
            word = (*(played.letter for played in rounds), *ending)
            if accepting_run(self._game.automaton, word) is None:
                return word[:-1]
            if (plays := plays + 1) > _MOST_PLAYS * self._effort:
                return NoWord.GAVE_UP
            if (lost := self._first_to_lose(word, rounds)) < len(rounds):
                del untried[rounds[lost].depth :]
        return NoWord.NOT_HD if self._complete else NoWord.GAVE_UP

    def _answers(self, place: _Place) -> list[_Place]:
        """Where each of her answers leads, those that hold out longest first."""
        lemma, below = self._lemmas[place.lemma], place.below
        waited = (*place.waited, place.lemma) if self._game.is_silent(lemma.control) else ()
        places = []
        for (control, write), then, resumptions in lemma.replies:
            if then is None:
                assert below is not None
                places.append(_Place(resumed(self._attack, below.resumptions, control), below.rest, ()))
                continue
            may_grow = len(write) == 2 or lemma.control[0] != POPPING  # else a loop changes nothing
            if waited.count(then) < (self._effort if may_grow else 1):
                beneath = _Below(write[0], resumptions, below) if len(write) == 2 else below
                places.append(_Place(then, beneath, waited))
            elif may_grow:
                self._complete = False
        return sorted(places, key=self._resistance, reverse=True)

    def _resistance(self, place: _Place) -> int:
        return self._lemmas[place.lemma].rank

    def _first_to_lose(self, word: Word, rounds: list[_Round]) -> int:
        """How many configurations of the play still accept the rest of the word."""

        def loses(position: int) -> bool:
            place = rounds[position].place
            lemma, below = self._lemmas[place.lemma], place.below
            stack = [lemma.top]
            while below is not None:
                stack.append(below.symbol)
                below = below.rest
            return (
                accepting_run(self._game.automaton, word[position:], [lemma.control[1]], stack[::-1]) is None
            )

        return bisect_left(range(len(rounds)), True, key=loses)
