"""The plays of the challenger's strategy in the one-token game, as words that may be astronomically long."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.token_game import START, STUCK, Pair, TokenGame
from hdpda.automata.model import BOTTOM, Move
from hdpda.automata.runs.ropes import EMPTY, Rope, join, leaf, length
from hdpda.certificates.games.strategies import Attack, Lemma, Reply

_MAX_PLAYS = 5_000  # of one lemma
_MAX_JOINS = 500_000

Play = tuple[Rope, Pair | None]  # the letters, and the exit; None if he has won by then
Endings = dict[Pair | None, Rope]  # a shortest play for each exit


class LastChoice(NamedTuple):
    """The choice that settles the play: each of the resolver's moves loses one fixed continuation."""

    prefix: Rope
    lemma: Lemma
    letter: int | None  # None at the start
    options: list[tuple[Move, Rope]]


class _Context(NamedTuple):
    """How a play comes to a lemma, and how it can go on."""

    prefix: Rope
    stack: tuple[int, ...]  # hers
    rests: Endings  # for each exit, the letters from there to his win


class Plays:
    def __init__(self, game: TokenGame, attack: Attack) -> None:
        self._game = game
        self._lemmas = attack.lemmas
        self._leaves = [leaf(letter) for letter in range(len(game.hers.vpa.letters))]
        self._joined: dict[tuple[int, int], Rope] = {}

    def words(self, most: int = _MAX_PLAYS) -> list[Rope]:
        """One for each way the resolver can play. Raises `TooLargeError` if they are too many."""
        plays: list[list[Play]] = []
        for lemma in self._lemmas:
            found = [play for reply in lemma.replies for play in self._after(reply, plays)]
            first = self._spelt(lemma)
            distinct = {(id(rest), end): (self._join(first, rest), end) for rest, end in found}
            plays.append(list(distinct.values()) or [(EMPTY, None)])
            if len(distinct) > most:
                raise TooLargeError
        return [word for word, _ in plays[-1]]

    def _after(self, reply: Reply, plays: Sequence[Iterable[Play]]) -> Iterable[Play]:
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

    def last_choice(self) -> LastChoice | None:
        """Tries each lemma in one context, against shortest plays. Raises `TooLargeError` if that takes long.

        A choice at which she has lost nothing yet explains more than a later one, and so is preferred.
        """
        from hdpda.automata.languages.visibly_membership import Continuations

        runs, late = Continuations(self._game.hers.vpa), None
        for choice, stack in sorted(self._choices(), key=lambda found: _has_one_continuation(found[0])):
            if any(runs.accepts(move.target, stack[:-1] + move.write, rest) for move, rest in choice.options):
                continue
            state, letter = choice.lemma.control[0], self._spelt(choice.lemma)
            if choice.letter is None or all(
                runs.accepts(state, stack, join(letter, rest)) for _, rest in choice.options
            ):
                return choice
            late = late or choice
        return late

    def _choices(self) -> Iterator[tuple[LastChoice, tuple[int, ...]]]:
        """Breadth first, each lemma that leaves her several moves, with her stack there."""
        plays: list[list[Play]] = []
        for lemma in self._lemmas:
            found = _shortest(play for reply in lemma.replies for play in self._after(reply, plays))
            first = self._spelt(lemma)
            plays.append([(self._join(first, rest), end) for end, rest in found.items()] or [(EMPTY, None)])
        queue = [len(self._lemmas) - 1]
        contexts = {queue[0]: _Context(EMPTY, (BOTTOM,), {None: EMPTY})}
        for index in queue:
            lemma, (prefix, stack, rests) = self._lemmas[index], contexts[index]
            if len(lemma.replies) > 1:
                continuations = [self._finished(self._after(reply, plays), rests) for reply in lemma.replies]
                options = list(zip(self._her_moves(lemma), continuations, strict=True))
                yield LastChoice(prefix, lemma, self._letter(lemma), options), stack
            onward = _Context(join(prefix, self._spelt(lemma)), stack, rests)
            for reply in lemma.replies:
                for cited, context in self._cited(reply, onward, plays):
                    if cited not in contexts and self._lemmas[cited].control[0] != STUCK:
                        contexts[cited] = context
                        queue.append(cited)

    def _cited(self, reply: Reply, at: _Context, plays: list[list[Play]]) -> Iterator[tuple[int, _Context]]:
        if reply.then is None:
            return
        write = reply.step[1]
        if len(write) == 1:
            yield reply.then, at
            return
        resumed = {self._lemmas[index].control: index for index in reply.resumptions}
        rests: Endings = {end: self._finished(plays[index], at.rests) for end, index in resumed.items()}
        yield reply.then, _Context(at.prefix, (*at.stack, write[1][0]), rests | {None: EMPTY})
        for inside, end in plays[reply.then]:
            if end is not None:
                yield resumed[end], at._replace(prefix=join(at.prefix, inside))

    def _finished(self, plays: Iterable[Play], rests: Endings) -> Rope:
        return min((self._join(word, rests[end]) for word, end in plays), key=length)

    def _her_moves(self, lemma: Lemma) -> Sequence[Move]:
        letter = self._letter(lemma)
        if letter is None:
            return [Move(state, (BOTTOM,), -1) for state in self._game.hers.initial]
        return self._game.her_moves(lemma.control, lemma.top, letter)


def _shortest(plays: Iterable[Play]) -> Endings:
    endings: Endings = {}
    for word, end in plays:
        if end not in endings or length(word) < length(endings[end]):
            endings[end] = word
    return endings


def _has_one_continuation(choice: LastChoice) -> bool:
    """Then some move keeps it, or she has lost it before."""
    return len({id(rest) for _, rest in choice.options}) == 1
