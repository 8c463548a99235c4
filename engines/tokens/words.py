"""A few words that no resolver serves together, out of the exponentially many plays of a strategy.

Take a resolver that serves the words so far, and let the challenger's strategy beat it: that play is a new
word. The resolver changes her mind only where the words force her to, so the plays stay close together.
"""

from collections.abc import Iterable, Sequence
from contextlib import closing

from hdpda.automata.builder import Builder
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.token_game import START, Pair, TokenGame
from hdpda.automata.model import BOTTOM, Automaton, Kind, Word, shortlex
from hdpda.certificates.games.strategies import Attack, Defence
from hdpda.certificates.games.winning import check_attack
from hdpda.engines.games.solve import Solver

_MAX_WORDS = 40
_MAX_LETTERS = 20_000


def few_words(game: TokenGame, attack: Attack, budget: float = 100_000) -> list[Word]:
    """The attack must have been checked, so that its plays are accepted.

    Raises `TooLargeError` once all rounds together have had `budget` gates.
    """
    vpa = game.hers.vpa
    words: list[Word] = []
    while len(words) <= _MAX_WORDS:
        on_words = TokenGame(vpa, _trie(vpa, words))
        with closing(Solver(on_words)) as solver:
            strategy = solver.strategy(budget)
            budget -= solver.gates
        if isinstance(strategy, Attack):
            check_attack(on_words, strategy)
            return sorted(words, key=shortlex)
        words.append(_play(game, attack, _Defender(on_words, strategy), _MAX_LETTERS - sum(map(len, words))))
    raise TooLargeError


def _trie(vpa: Automaton, words: Iterable[Word]) -> Automaton:
    """A deterministic VPA for just these words."""
    assert vpa.kinds is not None
    builder = Builder(vpa.letters)
    root, symbol = builder.state(()), builder.symbol(())
    builder.initial.append(root)
    for word in words:
        node = root
        for letter in word:
            child, kind = builder.state((node, letter)), vpa.kinds[letter]
            builder.rule(node, letter, child, pop=kind is Kind.RETURN, push=(symbol,) * (kind is Kind.CALL))
            if kind is Kind.RETURN:
                builder.rule(node, letter, child, top=BOTTOM)
            node = child
        builder.final.add(node)
    return builder.build(kinds=vpa.kinds)


class _Defender:
    """Plays her strategy against a trie. Outside the trie she takes her first move."""

    def __init__(self, game: TokenGame, defence: Defence) -> None:
        self._game = game
        self._frames = defence.frames
        self._pair: Pair | None = START
        self._levels = [(0, game.bottom)]  # a frame and its tops

    def answer(self, letter: int | None) -> int:
        """The index of her move on this letter or, for None, of her initial state."""
        pair, (index, tops) = self._pair, self._levels[-1]
        if pair is None:
            return 0
        letters: Sequence[int | None] = [None] if letter is None else self._game.letters(pair, tops)
        if letter not in letters:
            self._pair = None
            return 0
        frame, challenge = self._frames[index], letters.index(letter)
        answer = frame.positions[pair, tops][challenge]
        self._pair, write = next(iter(self._game.challenges(pair, tops)[challenge][answer]), (None, (tops,)))
        if len(write) == 2:
            self._levels.append((frame.links[write], write[1]))
        elif not write:
            self._levels.pop()
        return answer


def _play(game: TokenGame, attack: Attack, defender: _Defender, longest: int) -> Word:
    lemmas, lemma = attack.lemmas, attack.lemmas[-1]
    word: list[int] = []
    open_calls: list[tuple[int, ...]] = []  # the lemmas for after each one's return
    while lemma.replies:
        if len(word) >= longest:
            raise TooLargeError
        letter = None if lemma.control == START else game.letters(lemma.control, lemma.top)[lemma.challenge]
        word += () if letter is None else (letter,)
        (pair, write), then, resumptions = lemma.replies[defender.answer(letter)]
        if then is None:
            then = next(index for index in open_calls.pop() if lemmas[index].control == pair)
        elif len(write) == 2:
            open_calls.append(resumptions)
        lemma = lemmas[then]
    return tuple(word)
