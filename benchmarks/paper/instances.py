"""What statements about all automata are tried on: seeded samples, and finite automata for the families."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, islice
from random import Random

from hdpda.automata.classes import is_deterministic
from hdpda.automata.games.arenas import Arena
from hdpda.automata.model import Automaton
from hdpda.benchmarks.catalogue import catalogue
from hdpda.benchmarks.catalogue.figures import from_lines
from hdpda.benchmarks.paper.steps import build, check
from hdpda.benchmarks.random_automata import random_vpa
from hdpda.formats.arenas import parse_arena


def written(rules: str) -> Automaton:
    """`.pda` text, with semicolons between the lines."""
    return from_lines(rules.split(";"))


def dfa_for(name: str) -> Automaton:
    """The minimal DFA of a regular family, made from the definition of its language."""
    hint = catalogue(name).hint
    assert hint is not None
    return hint()


def _with_a_choice() -> Iterator[Automaton]:
    for seed in count():
        vpa = build("trim", random_vpa(seed, rules=12))
        if not is_deterministic(vpa):
            yield replace(vpa, name=f"the random VPA of seed {seed}")


def vpas(verdict: str, number: int) -> list[Automaton]:
    """Random VPAs of up to three states, each with a choice between rules that accepting runs take.

    They are picked by the one-token game's verdict, since few of them are HD.
    """
    fitting = (vpa for vpa in _with_a_choice() if check(vpa, engine="exact").verdict == verdict)
    return list(islice(fitting, number))


def random_arena(seed: int, letters: tuple[str, ...], positions: int = 4) -> Arena:
    """The system's edges may close cycles. The environment's lead forward, or it would just stall."""
    rng = Random(seed)
    lines = ["initial v0"]
    for source in range(positions):
        systems = source == positions - 1 or rng.random() < 0.5
        lines.append(f"{'system' if systems else 'environment'} v{source}")
        for letter in rng.sample(letters, 2):
            lines.append(f"v{source} {letter} -> v{rng.randrange(0 if systems else source + 1, positions)}")
        if source == positions - 1 or rng.random() < 0.3:
            lines.append(f"v{source} end -> over")
    return parse_arena("\n".join(lines))
