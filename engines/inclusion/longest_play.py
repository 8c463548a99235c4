"""The word of one play of the attacker's strategy in `FiniteSimulation`, however long, as a rope.

The defender always gives the answer that holds out longest. So a lemma spells the same word wherever it is
used. The word is only a candidate: another of her answers may have accepted it.
"""

from hdpda.automata.games.letter_game import ROUND
from hdpda.automata.games.rules import Control
from hdpda.automata.games.simulation import FiniteSimulation
from hdpda.automata.languages.long_words import Recursion, evaluate
from hdpda.automata.runs.ropes import EMPTY, Rope, join, leaf
from hdpda.certificates.games.strategies import Attack, Reply
from hdpda.engines.inclusion.missing_word import resumed

Outcome = tuple[Rope, Control | None]  # the word, and the control into which the top is popped, if it is


def longest_play(game: FiniteSimulation, attack: Attack) -> Rope:
    """A word of the finite automaton, without the end marker. The attack must have been checked."""
    lemmas = attack.lemmas
    outcomes: dict[int, Outcome] = {}
    under_way: set[int] = set()

    def spelt(letter: int) -> Rope:
        return EMPTY if letter == game.marker else leaf(letter)

    def resistance(reply: Reply) -> int:
        return len(lemmas) if reply.then is None else lemmas[reply.then].rank

    def play(index: int) -> Recursion[Outcome]:
        if index not in outcomes:
            under_way.add(index)
            outcomes[index] = yield advance(index)
            under_way.remove(index)
        return outcomes[index]

    def advance(index: int) -> Recursion[Outcome]:
        lemma, word = lemmas[index], EMPTY
        referee = game.referee(lemma.control)
        if lemma.control[0] == ROUND:
            letter, referee = game.demands(referee)[lemma.challenge]
            word = spelt(letter)
        replies = [reply for reply in lemma.replies if reply.then not in under_way]  # no ε-loops
        if not replies:
            for letter in game.shortest_ending(referee):
                word = join(word, spelt(letter))
            return word, None
        (control, write), then, resumptions = max(replies, key=resistance)
        if then is None:
            return word, control
        rest, control = yield play(then)
        word = join(word, rest)
        if control is None or len(write) == 1:
            return word, control
        rest, control = yield play(resumed(attack, resumptions, control))
        return join(word, rest), control

    return evaluate(play(len(lemmas) - 1))[0]
