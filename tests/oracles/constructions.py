"""Slow, plain judges of what a construction made, and seeded inputs for it."""

from dataclasses import replace
from functools import cache
from itertools import count, islice, product
from random import Random

from support import words_up_to

import hdpda
from hdpda.automata.builder import Builder, with_end_marker
from hdpda.automata.classes import is_deterministic
from hdpda.automata.constructions.trim import trim
from hdpda.automata.games.letter_game import LetterGame
from hdpda.automata.games.token_game import TokenGame
from hdpda.automata.languages.dfa import dfa_of_words
from hdpda.automata.model import BOTTOM, EPSILON
from hdpda.automata.runs.membership import accepts
from hdpda.automata.strategies.resolvers import Decision, Resolver, Situation
from hdpda.benchmarks.random_automata import random_pda, random_vpa
from hdpda.certificates.games.strategies import Defence
from hdpda.engines.games.solve import solve


def built(operation, *operands, **options):
    """The result as the next command in a pipe would read it, which also checks a VPA's discipline."""
    result = hdpda.build(operation, *operands, timeout=0, **options)
    return replace(hdpda.parse(hdpda.dumps(result)), warnings=result.warnings)


def language(automaton, length):
    """The accepted words up to this length, as tuples of names."""
    if automaton.has_epsilon:
        return {word for word in words_up_to(automaton.letters, length) if accepts(automaton, word)}
    level = {((), state, (BOTTOM,)) for state in automaton.initial}
    words = {() for _, state, _ in level if state in automaton.final}
    for _ in range(length):
        level = {
            ((*word, automaton.letters[letter]), move.target, stack[:-1] + move.write)
            for word, state, stack in level
            for letter, moves in automaton.moves(state, stack[-1]).items()
            for move in moves
        }
        words |= {word for word, state, _ in level if state in automaton.final}
    return words


def is_hd(vpa):
    return isinstance(solve(TokenGame(vpa, vpa)), Defence)


def is_hd_up_to(automaton, length, end_marker=False):
    """Whether one resolver serves all accepted words up to this length."""
    words = language(automaton, length)
    if end_marker:
        automaton = with_end_marker(automaton)
        words = {(*word, automaton.letters[-1]) for word in words}
    game = LetterGame(automaton, dfa_of_words(sorted(words), automaton.letters).minimal())
    return isinstance(solve(game), Defence)


@cache
def nondeterministic_hd_vpas():
    candidates = (trim(random_vpa(seed, rules=11)) for seed in count())
    return list(islice((vpa for vpa in candidates if not is_deterministic(vpa) and is_hd(vpa)), 5))


def random_nfa(seed, letters):
    return random_pda(seed, states=3, symbols=0, rules=3 * len(letters), epsilon=0.15, letters=letters)


def random_dpda(seed):
    """About a third of its modes have an ε-move, so trailing and endless ones are common."""
    rng, builder = Random(seed), Builder("ab")
    states, symbols = [builder.state(f"q{n}") for n in range(4)], [builder.symbol(name) for name in "XY"]
    builder.initial, builder.final = [0], set(rng.sample(states, rng.randint(1, 2)))
    for state, top in product(states, (BOTTOM, *symbols)):
        for letter in [EPSILON] if rng.random() < 0.35 else rng.sample((0, 1), rng.randint(1, 2)):
            push = tuple(rng.choices(symbols, k=rng.choice((0, 0, 1, 2))))
            pop = top != BOTTOM and rng.random() < 0.5
            builder.rule(state, letter, rng.choice(states), top=top, pop=pop, push=push)
    dpda = builder.build()
    assert is_deterministic(dpda)
    return dpda


def random_resolver(seed, automaton, stack):
    """Any choices at all. Its `stack` is "none", "kept" (in step), or "rewritten" (its top changes too)."""
    rng, decisions = Random(seed), {}
    tops = range(BOTTOM, len(automaton.symbols))
    for seen in product(
        range(2), (BOTTOM, 0, 1), range(len(automaton.states)), tops, range(len(automaton.letters))
    ):
        seen = Situation(*seen)
        by_letter = automaton.moves(seen.state, seen.top)
        options = [(a != EPSILON, move) for a in (seen.letter, EPSILON) for move in by_letter.get(a, ())]
        if options:
            reads, move = rng.choice(options)
            write = [rng.randrange(2) for _ in move.write]
            if write and (stack == "kept" or seen.memory_top == BOTTOM):
                write[0] = seen.memory_top
            own = (seen.memory_top,) if stack == "none" else tuple(write)
            decisions[seen] = Decision(reads, move, rng.randrange(2), own)
    return Resolver(automaton=automaton, initial=automaton.initial[0], decisions=decisions)
