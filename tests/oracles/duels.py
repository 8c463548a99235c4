"""Judge proofs of `hd` by what they imply for short words, and make automata next door to a given one."""

from contextlib import suppress
from dataclasses import replace
from random import Random

from support import ROOT

import hdpda
from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import ANY, BOTTOM, EPSILON
from hdpda.automata.runs.membership import accepting_run
from hdpda.engines.duels.search import InvariantSearch
from hdpda.engines.guides.playing import guide_of

NATURAL = ROOT / "benchmarks" / "suites" / "natural"


def natural(name):
    return hdpda.load(next(NATURAL.glob(f"*/{name}.pda")))


def invariant_by(finder, game, efforts=(20_000,)):
    search = InvariantSearch(game, [finder])
    for effort in efforts:
        with suppress(TooLargeError):
            return search.work(effort)
    return None


def sample_words(automaton, count=60, longest=12):
    """Accepted words, from random runs."""
    rng, words = Random(0), set()
    for _ in range(count if automaton.initial else 0):
        state, stack, word = rng.choice(automaton.initial), [BOTTOM], ()
        for _ in range(3 * longest):
            if state in automaton.final:
                words.add(word)
            moves = [(a, move) for a, moves in automaton.moves(state, stack[-1]).items() for move in moves]
            if not moves or len(word) == longest:
                break
            letter, (state, stack[-1:], _) = rng.choice(moves)
            word += (letter,) * (letter != EPSILON)
    return sorted(words)


def lost_words(automaton, proof, words):
    """The accepted words that the proof's resolver does not serve, by moves that the automaton has."""
    lost = []
    for word in words:
        guide = guide_of(automaton, proof)
        state, stack = guide.state, [BOTTOM]
        for letter in word:
            for read, move in guide.read(letter):
                assert read in (letter, EPSILON) and move in automaton.moves(state, stack[-1])[read]
                state, stack[-1:] = move.target, move.write
        if guide.state not in automaton.final:
            assert accepting_run(automaton, word) is not None
            lost.append(word)
    return lost


def mutant(automaton, rng):
    """One rule changed, added or removed, or one state's finality."""
    rules, states = list(automaton.rules), range(len(automaton.states))
    index, symbols = rng.randrange(len(rules)), range(len(automaton.symbols))
    rule = rules[index]
    changed = rng.choice(
        [
            rule._replace(target=rng.choice(states)),
            rule._replace(source=rng.choice(states)),
            rule._replace(letter=rng.randrange(EPSILON, len(automaton.letters))),
            rule._replace(top=rng.choice([ANY, *symbols])),
            rule._replace(pop=not rule.pop and rule.top != BOTTOM),
            rule._replace(push=tuple(rng.choices(symbols, k=rng.randrange(3)))),
        ]
    )
    rules[index : index + 1] = rng.choice([[changed], [changed], [rule, changed], []])
    final = automaton.final ^ {rng.choice(states)} if rng.random() < 0.1 else automaton.final
    return replace(automaton, rules=tuple(dict.fromkeys(rules)), final=final, lines=())
