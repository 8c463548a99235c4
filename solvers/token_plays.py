"""The plays of the challenger's strategy in the one-token game, as words that may be astronomically long."""

from typing import NamedTuple

from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import Move
from hdpda.automata.ropes import EMPTY, Rope, join, leaf
from hdpda.certificates.strategies import Attack, Lemma, Reply
from hdpda.solvers.token_game import START, Pair, TokenGame

_MAX_PLAYS = 5_000  # of one lemma
_MAX_JOINS = 500_000
_MAX_CHOICES = 100_000

Play = tuple[Rope, Pair | None]  # the letters, and the exit; None if he has won by then
Pending = tuple[tuple[int, ...], "Pending"] | None  # for each open call, the lemmas for after its return


class LastChoice(NamedTuple):
    """A choice after which the resolver has no other: each move loses to one fixed continuation."""

    prefix: Rope
    lemma: Lemma
    letter: int | None  # None at the start
    options: list[tuple[Move, Rope]]


class Plays:
    def __init__(self, game: TokenGame, attack: Attack) -> None:
        self._game = game
        self._lemmas = attack.lemmas
        self._leaves = [leaf(letter) for letter in range(len(game.hers.vpa.letters))]
        self._joined: dict[tuple[int, int], Rope] = {}

    def words(self) -> list[Rope]:
        """One for each way the resolver can play. Raises `TooLargeError` if they are too many."""
        plays: list[list[Play]] = []
        for lemma in self._lemmas:
            found = [play for reply in lemma.replies for play in self._after(reply, plays)]
            first = self._spelt(lemma)
            distinct = {(id(rest), end): (self._join(first, rest), end) for rest, end in found}
            plays.append(list(distinct.values()) or [(EMPTY, None)])
            if len(distinct) > _MAX_PLAYS:
                raise TooLargeError
        return [word for word, _ in plays[-1]]

    def _after(self, reply: Reply, plays: list[list[Play]]) -> list[Play]:
        if reply.then is None:
            return [(EMPTY, reply.step[0])]
        if len(reply.step[1]) == 1:
            return plays[reply.then]
        resumed = {self._lemmas[index].control: plays[index] for index in reply.resumptions}
        return [
            (self._join(inside, rest), last)
            for inside, end in plays[reply.then]
            for rest, last in ([(EMPTY, None)] if end is None else resumed[end])
        ]

    def _join(self, left: Rope, right: Rope) -> Rope:
        """Equal parts give the same object, so that equal words are mostly recognised."""
        if len(self._joined) > _MAX_JOINS:
            raise TooLargeError
        return self._joined.setdefault((id(left), id(right)), join(left, right))

    def _letter(self, lemma: Lemma) -> int | None:
        if lemma.control == START or not lemma.replies:
            return None
        return self._game.letters(lemma.control, lemma.top)[lemma.challenge]

    def _spelt(self, lemma: Lemma) -> Rope:
        letter = self._letter(lemma)
        return EMPTY if letter is None else self._leaves[letter]

    def last_choice(self) -> LastChoice:
        forced = self._forced_plays()
        prefix, at, pending = self._until_a_choice(forced, len(self._lemmas) - 1, None)
        for _ in range(_MAX_CHOICES):
            assert at is not None, "without a choice the resolver's token could copy the challenger's"
            lemma = self._lemmas[at]
            ahead = [self._until_a_choice(forced, *self._take(reply, pending)) for reply in lemma.replies]
            later = next((stop for stop in ahead if stop[1] is not None), None)
            if later is None:
                letter = self._letter(lemma)
                moves = (
                    [Move(state, (), -1) for state in self._game.hers.initial]
                    if letter is None
                    else self._game.her_moves(lemma.control, lemma.top, letter)
                )
                return LastChoice(
                    prefix, lemma, letter, [(m, stop[0]) for m, stop in zip(moves, ahead, strict=True)]
                )
            prefix, at, pending = join(join(prefix, self._spelt(lemma)), later[0]), later[1], later[2]
        raise TooLargeError

    def _forced_plays(self) -> dict[int, Play]:
        """The one play of each lemma in which the resolver has no choice."""
        forced: dict[int, Play] = {}
        for index, lemma in enumerate(self._lemmas):
            if not lemma.replies:
                forced[index] = (EMPTY, None)
            elif len(lemma.replies) == 1:
                (reply,) = lemma.replies
                play = (EMPTY, reply.step[0]) if reply.then is None else forced.get(reply.then)
                if play is not None and play[1] is not None and len(reply.step[1]) == 2:
                    rest = forced.get(self._resumption(reply.resumptions, play[1]))
                    play = rest and (join(play[0], rest[0]), rest[1])
                if play is not None:
                    forced[index] = (join(self._spelt(lemma), play[0]), play[1])
        return forced

    def _until_a_choice(
        self, forced: dict[int, Play], at: int, pending: Pending
    ) -> tuple[Rope, int | None, Pending]:
        """The letters up to the resolver's next choice and its lemma, or up to the end and None."""
        letters = EMPTY
        while at in forced or len(self._lemmas[at].replies) == 1:
            if at in forced:
                word, end = forced[at]
                letters = join(letters, word)
                if end is None:
                    return letters, None, None
                at, pending = self._return(end, pending)
            else:
                letters = join(letters, self._spelt(self._lemmas[at]))
                at, pending = self._take(self._lemmas[at].replies[0], pending)
        return letters, at, pending

    def _take(self, reply: Reply, pending: Pending) -> tuple[int, Pending]:
        if reply.then is None:
            return self._return(reply.step[0], pending)
        return reply.then, (reply.resumptions, pending) if len(reply.step[1]) == 2 else pending

    def _return(self, end: Pair, pending: Pending) -> tuple[int, Pending]:
        assert pending is not None
        return self._resumption(pending[0], end), pending[1]

    def _resumption(self, resumptions: tuple[int, ...], end: Pair) -> int:
        return next(index for index in resumptions if self._lemmas[index].control == end)
