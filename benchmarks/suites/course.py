"""Automata as courses build them from grammars, over many letters that act alike."""

from string import ascii_lowercase

from hdpda.benchmarks.harness.groups import Group

Productions = list[list[str]]  # the right sides of the one variable, S

_PAIRS = [(f"open{kind}", f"close{kind}") for kind in range(10)]
_MIRRORS = [[letter, "S", letter] for letter in ascii_lowercase]


def _letters(productions: Productions) -> list[str]:
    return sorted({symbol for right in productions for symbol in right} - {"S"})


def _shift_and_reduce(productions: Productions) -> str:
    lines = [
        "initial start",
        "final done",
        "start eps -> q push Z",
        "q eps [S] -> end pop",
        "end eps [Z] -> done pop",
    ]
    lines += (f"q {letter} -> q push {letter}" for letter in _letters(productions))
    for number, right in enumerate(productions):
        states = ["q", *(f"reduce{number}.{popped}" for popped in range(1, len(right)))]
        lines += (
            f"{a} eps [{top}] -> {b} pop" for a, b, top in zip(states, states[1:], right[::-1], strict=False)
        )
        lines.append(f"{states[-1]} eps [{right[0]}] -> q pop push S" if right else "q eps -> q push S")
    return "\n".join(lines)


def _expand_and_match(productions: Productions) -> str:
    lines = ["initial start", "final done", "start eps -> q push Z S", "q eps [Z] -> done pop"]
    lines += (f"q {letter} [{letter}] -> q pop" for letter in _letters(productions))
    lines += (f"q eps [S] -> q pop {'push' * bool(right)} {' '.join(right[::-1])}" for right in productions)
    return "\n".join(lines)


def _counting_brackets() -> str:
    lines = ["initial start", "final done", "start eps -> q push Z", "q eps [Z] -> done", "done eps -> q"]
    lines += (f"q {left} -> q push {left}\nq {right} [{left}] -> q pop" for left, right in _PAIRS)
    return "\n".join(lines)


def groups() -> list[Group]:
    left_recursive = [*(["S", left, "S", right] for left, right in _PAIRS), []]
    by_verdict = {
        "not-hd": {
            "palindromes, shift and reduce": _shift_and_reduce([*_MIRRORS, *map(list, ascii_lowercase), []]),
            "even palindromes, shift and reduce": _shift_and_reduce(
                [*_MIRRORS, *([a, a] for a in ascii_lowercase)]
            ),
            "brackets, left recursive, top down": _expand_and_match(left_recursive),
        },
        "hd": {
            "brackets, by hand": _counting_brackets(),
            "brackets, top down": _expand_and_match(
                [*([left, "S", right, "S"] for left, right in _PAIRS), []]
            ),
            "brackets, left recursive, shift and reduce": _shift_and_reduce(left_recursive),
        },
    }
    return [
        Group(
            name=verdict,
            inputs=tuple(texts),
            texts=texts,
            command="check --end-marker",
            expect=verdict,
            target=10,
            timeout=20,
        )
        for verdict, texts in by_verdict.items()
    ]
