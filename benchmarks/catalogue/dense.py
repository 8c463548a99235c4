"""Dense nested word automata: a call pushes its source, so there are about n² return rules."""

from itertools import product
from random import Random

from hdpda.automata.model import ANY, Automaton, Kind, Rule
from hdpda.benchmarks.catalogue import twins

_CALL, _RETURN, _INTERNALS = 0, 1, (2, 3)


def tabakov_vardi(n: int, density: int, percent: int, seed: int) -> Automaton:
    """Tabakov and Vardi's model: density × n random rules for each letter, and for returns for each top.

    The initial state is final, as are `percent` of all states.
    """
    rng = Random(f"{n} {density} {percent} {seed}")
    rules = []
    for letter, top in [(_CALL, ANY), *product(_INTERNALS, [ANY]), *product([_RETURN], range(n))]:
        for edge in sorted(rng.sample(range(n * n), min(density, n) * n)):
            rules.append(_rule(edge // n, letter, top, edge % n))
    return _automaton(n, rules, {0, *rng.sample(range(1, n), max(0, round(n * percent / 100) - 1))})


def twinned(n: int, seed: int) -> Automaton:
    """A random complete deterministic automaton, with a weaker twin for each state."""
    rng, half = Random(seed), n // 2
    modes = [(_CALL, ANY), *product(_INTERNALS, [ANY]), *product([_RETURN], range(half))]
    rules = [_rule(state, letter, top, rng.randrange(half)) for state in range(half) for letter, top in modes]
    original = _automaton(half, rules, set(rng.sample(range(half), (half + 1) // 2)))
    return twins.shuffled(twins.with_twins(original, rng, nested=True), rng)


def _rule(source: int, letter: int, top: int, target: int) -> Rule:
    return Rule(source, letter, top, target, letter == _RETURN, (source,) * (letter == _CALL))


def _automaton(n: int, rules: list[Rule], final: set[int]) -> Automaton:
    names = tuple(f"q{state}" for state in range(n))
    kinds = Kind.CALL, Kind.RETURN, Kind.INTERNAL, Kind.INTERNAL
    return Automaton(
        states=names,
        letters=tuple("crab"),
        symbols=names,
        initial=(0,),
        final=frozenset(final),
        rules=tuple(rules),
        kinds=kinds,
    )
