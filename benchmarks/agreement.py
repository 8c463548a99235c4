"""The exact engine against `textbook`, on small seeded automata of every random generator.

    python -m hdpda.benchmarks.agreement [COUNT [FIRST_SEED]]

`exact` would settle most of these in its first look, so each other search also runs alone. All
evidence is replayed. `textbook` is exponential, so a draw that is too large for it is replaced.
"""

import math
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count, cycle, islice
from random import Random

from hdpda.automata.constructions.determinize import determinize
from hdpda.automata.errors import InternalError, TooLargeError
from hdpda.automata.games.token_game import TokenGame
from hdpda.automata.model import ANY, Automaton
from hdpda.benchmarks.catalogue import dense, seeded
from hdpda.benchmarks.random_automata import random_vpa
from hdpda.certificates.claims import HD, NOT_HD
from hdpda.certificates.games.strategies import Attack, Defence, Strategy
from hdpda.certificates.kinds import confirm
from hdpda.engines.games.textbook import solve_plainly
from hdpda.engines.tokens.determinised import against_subsets
from hdpda.engines.tokens.evidence import token_certificate
from hdpda.engines.tokens.matrices.attack import read_attack
from hdpda.engines.tokens.matrices.blind import BlindFrames
from hdpda.engines.tokens.matrices.defence import relations_certificate
from hdpda.engines.tokens.matrices.frames import Frames
from hdpda.engines.tokens.matrices.groups import Groups
from hdpda.engines.tokens.matrices.lifting import lifted, lowered_attack
from hdpda.engines.tokens.matrices.memo import Meter
from hdpda.engines.tokens.matrices.regions import regions_of
from hdpda.engines.tokens.solve import solve_tokens

_MOST_MODES = 100  # of the determinised automaton
_MOST_SETS = 30

Generator = Callable[[Random, int], Automaton]


def _any_vpa(rng: Random, seed: int) -> Automaton:
    return random_vpa(seed, states=rng.randint(2, 4), symbols=rng.randint(0, 2), rules=rng.randint(6, 14))


def _testing_on_returns(rng: Random, seed: int) -> Automaton:
    vpa = _any_vpa(rng, seed)
    rules = (rule._replace(top=ANY) if rule.top >= 0 and not rule.pop else rule for rule in vpa.rules)
    return replace(vpa, rules=tuple(dict.fromkeys(rules)), lines=())


def _scattered(rng: Random, seed: int) -> Automaton:
    return dense.tabakov_vardi(rng.choice([2, 2, 3]), rng.randint(1, 2), rng.randint(30, 100), seed)


def _sized(build: Callable[[int, int], Automaton], least: int, most: int) -> Generator:
    return lambda rng, seed: build(rng.randint(least, most), seed)


# Each with its share of a hundred automata. Those that cost `textbook` most have the least.
GENERATORS: dict[str, tuple[int, Generator]] = {
    "random": (36, _any_vpa),
    "random, tests on returns": (46, _testing_on_returns),
    "scattered": (7, _scattered),
    "twinned": (3, _sized(dense.twinned, 2, 5)),
    "planted": (1, _sized(seeded.planted, 2, 4)),
    "damaged": (1, _sized(seeded.damaged, 4, 6)),
    "tangled": (1, _sized(seeded.tangled, 8, 10)),
    "program": (3, _sized(seeded.program, 10, 30)),
    "forked": (2, _sized(seeded.forked, 12, 30)),
}


def matrix_outcomes(game: TokenGame) -> Iterator[Strategy | Frames]:
    """What each search on matrices finds alone. A loss in a coarse one says nothing, and is left out."""
    if not game.hers.initial:
        return
    played = lifted(game)
    groups, meter = Groups(played.hers), Meter()
    regions = regions_of(groups, meter)
    coarse = BlindFrames(groups, regions, meter), Frames(groups, regions, meter, any_top=True)
    yield from (frames for frames in coarse if frames.winner(math.inf))
    exact = Frames(groups, regions, meter, any_top=False)
    yield (
        exact
        if exact.winner(math.inf)
        else lowered_attack(game.hers, played.hers, read_attack(played, exact))
    )


def checked_verdict(game: TokenGame, outcome: Strategy | Frames) -> str:
    if isinstance(outcome, Attack | Defence):
        evidence = token_certificate(game, outcome)
    else:
        evidence = relations_certificate(game.hers, outcome)
    confirm(game.hers.vpa, evidence)
    return str(evidence["claim"])


def compare(automata: int, first_seed: int = 0) -> Counter[tuple[str, str]]:
    """How often each generator gave each verdict. Raises `InternalError` if two methods differ."""
    names = [name for name, (share, _) in GENERATORS.items() for _ in range(share)]
    tally: Counter[tuple[str, str]] = Counter()
    seeds = count(first_seed)
    for name in islice(cycle(names), automata):
        for seed in seeds:
            vpa = GENERATORS[name][1](Random(seed), seed)
            with suppress(TooLargeError):
                plain = solve_plainly(TokenGame(vpa, determinize(vpa, most_modes=_MOST_MODES)), _MOST_SETS)
                break
        verdict = HD if isinstance(plain, Defence) else NOT_HD
        game = TokenGame(vpa, vpa)
        verdicts = {checked_verdict(game, found) for found in (solve_tokens(game), *matrix_outcomes(game))}
        with suppress(TooLargeError):
            verdicts.add(checked_verdict(*against_subsets(vpa)))
        if verdicts != {verdict}:
            raise InternalError(f"`exact` and `textbook` differ on the generator `{name}` with seed {seed}")
        tally[name, verdict] += 1
    return tally


if __name__ == "__main__":
    found = compare(*map(int, sys.argv[1:3] or ["100000"]))
    for generator in GENERATORS:
        print(f"{generator:26}{found[generator, HD]:8,} hd{found[generator, NOT_HD]:8,} not-hd")
    print(f"all {found.total():,} agree")
