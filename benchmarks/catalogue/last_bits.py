"""L_n, Leow_n and Lv_n: the n-th letter from the end is 1."""

from hdpda.automata.model import Automaton
from hdpda.benchmarks.catalogue.figures import from_lines

# (01 + 10)* (ε + 0 + 1), where each state is named by the letter that still lacks its partner.
PAIRS = {("even", "0"): "odd0", ("even", "1"): "odd1", ("odd0", "1"): "even", ("odd1", "0"): "even"}


def binary_countdown(n: int) -> Automaton:
    """L_n: guess the 1, push n - 2 in binary with its lowest bit on top, and count down once a letter.

    Each decrement comes before its letter, so that no word needs trailing ε-moves.
    """
    lines = ["alphabet 0 1", "initial wait", "final f", "wait 0 -> wait", "wait 1 -> wait"]
    if n == 1:
        return from_lines([*lines, "wait 1 -> f"])
    bits = f"{n - 2:b}" if n > 2 else ""
    loading = [*(f"load{i}" for i in range(len(bits))), "borrow0"]
    lines.append(f"wait 1 -> {loading[0]}")
    for i, bit in enumerate(bits):
        lines += [
            f"{loading[i]} eps -> {loading[i + 1]} push {bit}",
            f"borrow{i} eps [0] -> borrow{i + 1} pop",
            f"borrow{i} eps [1] -> refill{i} pop push 0",
        ]
        lines += (
            [f"refill{i} eps -> refill{i - 1} push 1"] if i else [f"refill0 {a} -> borrow0" for a in "01"]
        )
    return from_lines([*lines, *(f"borrow{len(bits)} {a} [_] -> f" for a in "01")])


def look_back(n: int) -> Automaton:
    """Leow_n: store the word, guess that it has ended, pop n - 1 letters and find a 1."""
    lines = ["alphabet 0 1", "initial back0", "final f", "back0 0 -> back0 push 0", "back0 1 -> back0 push 1"]
    lines += [f"back{i} eps -> back{i + 1} pop" for i in range(n - 1)]
    return from_lines([*lines, f"back{n - 1} eps [1] -> f"])


def visibly_countdown(n: int) -> Automaton:
    """Lv_n: follow the pairs, guess the 1, and count the letters that are left in the state."""
    lines = ["calls 0", "returns 1", "initial even"]

    def step(source: str, letter: str, target: str) -> list[str]:
        if letter == "0":
            return [f"{source} 0 -> {target} push X"]
        return [f"{source} 1 [X] -> {target} pop", f"{source} 1 [_] -> {target}"]

    for (phase, letter), after in PAIRS.items():
        lines += step(phase, letter, after)
        if letter == "1":
            lines += step(phase, letter, f"{after}.{n - 1}")
    phases = {"even", "odd1"}  # those that can hold with this many letters left
    for left in range(n - 1, 0, -1):
        steps = [(phase, letter, after) for (phase, letter), after in PAIRS.items() if phase in phases]
        for phase, letter, after in steps:
            lines += step(f"{phase}.{left}", letter, f"{after}.{left - 1}")
        phases = {after for _, _, after in steps}
    return from_lines([*lines, *(f"final {phase}.0" for phase in sorted(phases))])
