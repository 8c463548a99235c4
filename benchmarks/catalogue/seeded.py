"""Seeded families of VPAs with about n states, each with a verdict that is known by construction."""

from itertools import product
from math import isqrt
from random import Random

from hdpda.automata.builder import Builder
from hdpda.automata.model import BOTTOM, Automaton, Kind
from hdpda.benchmarks.catalogue import twins

_LETTERS = "cdrsab"
_KINDS = (Kind.CALL,) * 2 + (Kind.RETURN,) * 2 + (Kind.INTERNAL,) * 2
_CALLS, _RETURNS, _INTERNALS = (0, 1), (2, 3), (4, 5)

_LOCATIONS = 25  # in a procedure
_STATEMENTS = 100


def planted(n: int, seed: int) -> Automaton:
    rng = Random(seed)
    return twins.shuffled(twins.with_twins(_complete_dvpa(n // 2, rng), rng), rng)


def damaged(n: int, seed: int) -> Automaton:
    rng = Random(seed)
    original = _complete_dvpa(n // 2 - 1, rng)
    return twins.shuffled(twins.damaged(original, twins.with_twins(original, rng)), rng)


def _complete_dvpa(states: int, rng: Random) -> Automaton:
    builder = Builder(_LETTERS)
    symbols = [builder.symbol(name) for name in "XY"]
    for state in [builder.state(number) for number in range(states)]:
        for letter in _CALLS:
            builder.rule(state, letter, rng.randrange(states), push=(rng.choice(symbols),))
        for letter, top in product(_RETURNS, (BOTTOM, *symbols)):
            builder.rule(state, letter, rng.randrange(states), top=top, pop=top != BOTTOM)
        for letter in _INTERNALS:
            builder.rule(state, letter, rng.randrange(states))
    builder.initial = [0]
    builder.final = set(rng.sample(range(states), (states + 1) // 2))
    return builder.build(kinds=_KINDS)


def tangled(n: int, seed: int) -> Automaton:
    """A planted VPA that also guesses its stack height modulo m on an `a`, and checks that by popping.

    It is the product of two HD automata, and so HD: a resolver plays both of their resolvers.
    """
    width = max(2, isqrt(n) // 2 * 2)
    inner, modulus = planted(width, seed), max(2, n // width - 2)
    guess, idle = _INTERNALS
    heights = [f"m{height}" for height in range(modulus)]
    builder = Builder(_LETTERS)
    for name in inner.symbols:
        builder.symbol(name)
    builder.initial = [builder.state((state, "up")) for state in inner.initial]
    builder.final = {builder.state((state, "yes")) for state in sorted(inner.final)}
    for source, letter, top, target, pop, push in inner.rules:
        if letter == idle:
            steps = [(phase, phase) for phase in ("up", *heights, "yes")]
        elif letter == guess:
            steps = [("up", height) for height in heights]
        elif pop:
            steps = [(height, heights[i - 1]) for i, height in enumerate(heights)]
        else:
            steps = [("up", "up")] if push else [(heights[0], "yes")]
        for before, after in steps:
            here, there = builder.state((source, before)), builder.state((target, after))
            builder.rule(here, letter, there, top=top, pop=pop, push=push)
    return builder.build(kinds=_KINDS, state_name=lambda key: f"{inner.states[key[0]]}.{key[1]}")


def program(n: int, seed: int) -> Automaton:
    rng = Random(seed)
    return twins.with_twins(_control_flow(n // 2, rng), rng, nested=True)


def forked(n: int, seed: int) -> Automaton:
    rng = Random(seed)
    original = _control_flow(n // 2 - 1, rng)
    return twins.damaged(original, twins.with_twins(original, rng, nested=True))


def _control_flow(locations: int, rng: Random) -> Automaton:
    """A deterministic nested word automaton: recursive procedures with branches, loops and error exits.

    Each procedure is a chain of statements, so it can return, and an earlier one calls it, so it is reached.
    """
    count = max(1, locations // _LOCATIONS)
    entries = [procedure * locations // count for procedure in range(count + 1)]
    builder = Builder([*(f"s{number}" for number in range(_STATEMENTS)), "call", "return"])
    call, back = builder.letter("call"), builder.letter("return")
    for procedure in range(count):
        for offset in range(entries[procedure + 1] - entries[procedure]):
            builder.state(f"f{procedure}.{offset}")
    for procedure in range(count):
        first, last = entries[procedure], entries[procedure + 1] - 1
        callees = [child for child in range(3 * procedure + 1, 3 * procedure + 4) if child < count]
        callees.append(rng.randrange(count))
        sites = dict(zip(rng.sample(range(first + 2, last), len(callees)), callees, strict=True))
        for here in range(first, last):
            statement, otherwise = rng.sample(range(_STATEMENTS), 2)
            builder.rule(here, statement, here + 1)
            if here in sites:
                caller = builder.symbol(builder.state.keys[here])
                builder.rule(here, call, entries[sites[here]], push=(caller,))
                builder.rule(entries[sites[here] + 1] - 1, back, here + 1, top=caller, pop=True)
            elif here == first + 1 or rng.random() < 0.3:
                builder.rule(here, otherwise, rng.randint(first, last))
        builder.final.add(rng.randint(first + 1, last))
    builder.initial = [0]
    return builder.build(kinds=[*[Kind.INTERNAL] * _STATEMENTS, Kind.CALL, Kind.RETURN])
