"""Small seeded automata without structure, for property tests."""

from random import Random

from hdpda.automata.builder import Builder
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton, Kind


def _start(rng: Random, states: int, symbols: int, letters: str) -> Builder:
    builder = Builder(letters)
    for state in range(states):
        builder.state(f"q{state}")
    for symbol in range(symbols):
        builder.symbol(f"X{symbol}")
    builder.initial = rng.sample(range(states), 2 if states > 1 and rng.random() < 0.15 else 1)
    builder.final = {state for state in range(states) if rng.random() < 0.5} or {rng.randrange(states)}
    return builder


def random_vpa(seed: int, states: int = 3, symbols: int = 2, rules: int = 10) -> Automaton:
    """A partial VPA with the call c, the return r and the internals a and b. Any rule may test the top."""
    rng = Random(seed)
    builder = _start(rng, states, symbols, "crab")
    call, back = 0, 1
    for _ in range(rules):
        letter = rng.randrange(0 if symbols else 1, 4)
        top = rng.randrange(BOTTOM, symbols) if rng.random() < (0.8 if letter == back else 0.25) else ANY
        push = (rng.randrange(symbols),) if letter == call else ()
        pop = letter == back and top != BOTTOM
        builder.rule(rng.randrange(states), letter, rng.randrange(states), top=top, pop=pop, push=push)
    return builder.build(kinds=(Kind.CALL, Kind.RETURN, Kind.INTERNAL, Kind.INTERNAL))


def random_pda(
    seed: int, states: int = 3, symbols: int = 2, rules: int = 8, epsilon: float = 0.2, letters: str = "ab"
) -> Automaton:
    """A PDA in which about this share of the rules read nothing. A rule pushes up to three symbols."""
    rng = Random(seed)
    builder = _start(rng, states, symbols, letters)
    for _ in range(rules):
        letter = EPSILON if rng.random() < epsilon else rng.randrange(len(letters))
        top = rng.randrange(BOTTOM, symbols) if rng.random() < 0.5 else ANY
        pop = symbols > 0 and top != BOTTOM and rng.random() < 0.45
        pushed = rng.choices(range(4), (10, 7, 2, 1))[0] if symbols else 0
        push = tuple(rng.randrange(symbols) for _ in range(pushed))
        builder.rule(rng.randrange(states), letter, rng.randrange(states), top=top, pop=pop, push=push)
    return builder.build()
