"""C_n and Cv_n: every word but the one that counts correctly from 0 to 2^n - 1.

Both store a word `$d_0 $d_1 ... $d_m` of n-bit values, from 0^n up to the first 1^n, and accept all
that follows a word of any other shape. Then they pop it, and may guess a bit that was incremented wrongly.
The resolver sees the whole stack, so it knows such a bit if there is one.
"""

from collections.abc import Iterator

from hdpda.automata.model import Automaton
from hdpda.benchmarks.catalogue.figures import from_lines

_STORED = "01$"
_FIRST = "$0"  # Cv_n marks its first $, to know on popping it that the stack is empty


def bad_counter(n: int) -> Automaton:
    """C_n. The stack is checked by ε-moves, before the letter that follows 1^n."""
    store = _store_phase(n)
    lines = ["alphabet 0 1 $ #", "initial zero0", f"final {' '.join(store)} skip bad"]
    for state, row in store.items():
        lines += [f"{state} {a} -> {row[a]} push {a}" if a in row else f"{state} {a} -> bad" for a in "01$#"]
    lines += ["skip eps -> skip pop", "skip # [_] -> counted"]
    lines += [f"skip {a} [_] -> bad" for a in _STORED]
    for state, top, target in _check_phase(n):
        lines.append(f"{state} eps [{top}] -> {target} pop")
    lines += [f"{state} {a} -> bad" for state in ("counted", "bad") for a in "01$#"]
    return from_lines(lines)


def visibly_bad_counter(n: int) -> Automaton:
    """Cv_n. The stack is checked while reading #'s, and only emptying it exactly can reject."""
    store, check = _store_phase(n), list(_check_phase(n))
    checking = list(dict.fromkeys(state for state, _, _ in check))
    lines = ["calls 0 1 $", "returns #", "initial zero0", f"final {' '.join([*store, *checking])} bad"]
    for state in (*store, *checking, "counted", "bad"):
        row = store.get(state, {})
        for a in _STORED:
            symbol = _FIRST if (state, a) == ("zero0", "$") else a
            lines.append(f"{state} {a} -> {row.get(a, 'bad')} push {symbol}")
    lines += [f"{state} # -> bad pop" for state in (*store, "bad") if state != "zero0"]
    lines += [f"{state} # [_] -> bad" for state in ("zero0", "counted", "bad")]
    lines += [f"skip # [{top}] -> skip pop" for top in _STORED]
    lines += [f"skip # [{_FIRST}] -> counted pop"]
    lines += [f"{state} # [{top}] -> {target} pop" for state, top, target in check]
    return from_lines(lines)


def _store_phase(n: int) -> dict[str, dict[str, str]]:
    """For each state, the letters that keep the word in shape, and where they lead."""
    rows = {f"zero{i}": {"0" if i else "$": f"zero{i + 1}" if i < n else "between"} for i in range(n + 1)}
    rows["between"] = {"$": "ones0"}
    for i in range(n):
        ones, mixed = (f"ones{i + 1}", f"mixed{i + 1}") if i + 1 < n else ("skip", "between")
        rows[f"ones{i}"] = {"0": mixed, "1": ones}
        if i:
            rows[f"mixed{i}"] = {"0": mixed, "1": mixed}
    return rows


def _check_phase(n: int) -> Iterator[tuple[str, str, str]]:
    """The pops (state, top, target) that compare a bit with the one n + 1 below it.

    On the way lie the `own` value's higher bits, a $, and the lower bits of the value before. The bit
    must `flip` if those are all 1, and `stay` otherwise. A state also counts the symbols popped.
    """
    for bit, other in ("01", "10"):
        yield "skip", bit, f"own{bit}.1"
        for popped in range(1, n + 1):
            own, flip, stay = (f"{phase}{bit}.{popped}" for phase in ("own", "flip", "stay"))
            own_next, flip_next, stay_next = (f"{p}{bit}.{popped + 1}" for p in ("own", "flip", "stay"))
            yield own, "$", flip_next
            if popped < n:
                yield from ((own, top, own_next) for top in "01")
            if popped > 1:
                yield from ((flip, "1", flip_next), (flip, "0", stay_next))
            if popped > 2:
                yield from ((stay, top, stay_next) for top in "01")
        yield f"flip{bit}.{n + 1}", bit, "bad"
        if n > 1:
            yield f"stay{bit}.{n + 1}", other, "bad"


def counter(n: int) -> str:
    """The paper's c_n, such as `$00$01$10$11`."""
    return "".join(f"${value:0{n}b}" for value in range(2**n))
