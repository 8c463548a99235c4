"""VPAs whose good move, or whose flaw, lies far away: each defeats one plain algorithm."""

from hdpda.automata.model import Automaton
from hdpda.benchmarks.catalogue.figures import from_lines

_LETTERS = ("calls c d", "returns r s", "internals a b")


def buried(n: int) -> Automaton:
    """Guess the stack height modulo n, then pop to check it. HD, since the height is in the history."""
    lines = [*_LETTERS, "initial up", "final yes", "up c -> up push X", "m0 r [_] -> yes"]
    for i in range(n):
        lines += [f"up a -> m{i}", f"m{i} r [X] -> m{(i - 1) % n} pop"]
    return from_lines(lines)


def late(n: int) -> Automaton:
    """Guess the last letter on the first. In between lies the one word that walks a full tree of depth n."""
    lines = [*_LETTERS, "initial start", "final yes", "in0 a -> out0"]
    for guess, letter in ("Ar", "Bs"):
        lines += [f"start c [_] -> in{n} push {guess}", f"out{n} {letter} [{guess}] -> yes pop"]
    for i in range(1, n + 1):
        lines += [
            f"in{i} c -> in{i - 1} push L{i}",
            f"out{i - 1} r [L{i}] -> mid{i} pop",
            f"mid{i} c -> in{i - 1} push R{i}",
            f"out{i - 1} r [R{i}] -> out{i} pop",
        ]
    return from_lines(lines)
