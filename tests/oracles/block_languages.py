"""Languages whose class is known, and naive oracles, for the pumping prover."""

import re
from functools import cache
from itertools import combinations_with_replacement, product, takewhile
from random import Random

from hdpda.automata.blocks.language import evaluate
from hdpda.formats.blocks.language import parse_language, parse_witness

B_2 = "a^i $ a^j $ b^k $ : k <= max(i,j)"

NEEDS_OGDEN = "a^i b^j c^k d^j : i != j or k <= j"

NOT_CONTEXT_FREE = [
    "a^n b^n c^n",
    "a^i b^j c^k : i < j < k",
    "a^i b^j c^i d^j",
    "a^i b^j c^k : i <= j and j <= k",
    "a^i b^j c^k : i > j > k",
    "a^i b^j c^k : k = max(i,j)",
    "a^i b^j c^k : k = min(i,j)",
    "a^i b^j c^k : k > max(i,j)",
    "a^i b^j c^k : k <= min(i,j)",
    "a^n b^n a^n",
    "a^i b^j a^i b^j",
    "a^n b^(2*n) c^(3*n)",
    "a^n b^n c^n d^n",
    "a^n $ a^n $ a^n",
    "a^n b^n c^k : k <= n",
    "a^n b^n c^k : n <= k <= 2*n",
    "a^n b^n c^n : n % 3 = 1",
    "a^n b^n c^n : n > 20",
    "a^i b^j c^k : i + 30 < j and j + 30 < k",
    "a^i b^j c^k d^l : i = 0 or j = k = l",
    "a^i b^j c^k d^l : i > 0 or j = k = l",
    "a^i b^j c^k : 2*i = 3*j and 5*j = 2*k",
    "a^(i+j) b^i c^(i+j)",
    "a^n b^k a^n c^n d^n : k = 0",
    "a^n b^n c^k d^k e^l : l = n + k and n = k",
    "a^i b^j c^k d^l : i < k and j < l",
    NEEDS_OGDEN,
]

# Each has a deterministic automaton, and most differ from one of the above in a detail.
DETERMINISTIC = [
    "a^n b^n",
    "a^n b^n c^k",
    "a^k b^n c^n",
    "a^n b^k c^n",
    "a^i b^j c^j d^i",
    "a^i b^i c^j d^j",
    "a^i b^j c^k : k = i + j",
    "a^i b^j c^k : j = i + k",
    "a^i b^j c^k : i < j and k % 2 = 0",
    "a^i b^j c^k : i != k",
    "a^i b^j c^k : i % 3 = j % 3 and j % 3 = k % 3",
    "a^n b^n c^n : n < 5",
    "a^n b^k a^n c^n : k = 0",
    "a^n a^n b^n",
    "a^n b^k a^n b^l a^n : k + l = 0",
    "a^i b^j c^k : i < j < k and k < i",
    "a^i $ a^j $ b^k $ : k <= i",
    "c^e a^n b^k : e = 0 and k = n or e = 1 and k = 2*n",
    "a^n b^k c^l : 2*l = 3*n",
    "a^n b^k : n < k",
]

NOT_HD = [
    "a^n b^m : m = n or m = 2*n",
    "c a^n b^m : m = n or m = 2*n",
    "a^n b^m : m = 2*n or m = 3*n",
    "a^n b^m : n <= m <= 2*n",
    "a^i b^j c^k : i = j or j = k",
]

# Context-free; nothing else is assumed.
OTHER_CONTEXT_FREE = [
    "a^n b^m : m != n and m != 2*n",
    "a^i b^j c^k : i != j or j != k",
    "a^i b^j c^k : k >= min(i,j)",
    "a^i b^j c^k : not (i < j < k)",
    "a^i b^j c^k d^l : i + k = j + l",
    "a^i b^j c^k d^l : i = k or j = l",
]


def random_language(seed):
    """Any class. Few letters, so that words often parse in several ways."""
    rng = Random(seed)
    exponents = ["i", "j", "k"] + [
        rng.choice(["1", "2", "i", "j", "(i+j)", "(2*k)", "(j+1)", "(k-1)"]) for _ in range(rng.randrange(3))
    ]
    rng.shuffle(exponents)

    def term():
        x, y = rng.sample("ijk", 2)
        return rng.choice(
            [x, x, x, x, f"{x}+1", f"2*{x}", f"{x}-{y}", f"max({x},{y})", f"min({x},{y})", f"{x}%2"]
        )

    def condition(depth):
        if not depth:
            return f"{term()} {rng.choice(['=', '=', '<', '<=', '!='])} {term()}"
        parts = (
            f"({condition(depth - 1)} {rng.choice(['and', 'and', 'or'])} {condition(rng.randrange(depth))})"
        )
        return f"not {parts}" if rng.random() < 0.15 else parts

    blocks = " ".join(f"{rng.choice('abc')}^{exponent}" for exponent in exponents)
    return f"{blocks} : {condition(rng.choice([1, 1, 2]))}"


def random_context_free(seed):
    """A union of two languages, each of which compares blocks in pairs that do not cross."""
    rng = Random(seed)

    def compared(x, y):
        factor, sign = rng.choice(["", "", "2*"]), rng.choice(["=", "=", "<", ">=", "!="])
        return f"{x} {sign} {factor}{y} + {rng.randrange(3)}"

    def nested():
        pairs = rng.choice([("ij", "kl"), ("il", "jk"), ("ik",), ("jl",)])
        return " and ".join(compared(*rng.sample(pair, 2)) for pair in pairs)

    return " ".join(f"{rng.choice('abc')}^{name}" for name in "ijkl") + f" : {nested()} or {nested()}"


def random_deterministic(seed):
    """Two endings that test one counter, or two slopes that the first letter picks."""
    rng = Random(seed)
    slopes = [rng.choice([1, 1, 2, 3]) for _ in range(2)]
    starts = ["x", "y"] if slopes[0] != slopes[1] else ["", ""]
    endings = rng.sample(["c", "d", "c c", "", "a", "c^l d^l", "c^l"], 2)
    return " | ".join(
        f"{start} a^n b^k {ending} : k {rng.choice(['=', '<', '>', '!='])} {slope}*n + {rng.randrange(3)}"
        + rng.choice(["", "", " and n % 2 = 0", " or k % 3 = 1"])
        for start, slope, ending in zip(starts, slopes, endings, strict=True)
    )


def words_of(language, length):
    """The words up to this length, by trying all values for the variables."""
    words = set()
    for numbers in product(range(length + 2), repeat=len(language.variables)):
        values = dict(zip(language.variables, numbers, strict=True))
        sizes = [
            b.constant + sum(factor * values[name] for name, factor in b.factors) for b in language.blocks
        ]
        if min(sizes) >= 0 and sum(sizes) <= length and evaluate(language.condition, values):
            words.add(
                tuple(b.letter for b, size in zip(language.blocks, sizes, strict=True) for _ in range(size))
            )
    return words


def surviving_split(answer, m):
    """A split that no exponent of the proof kills, by trying them all."""
    language = parse_language(answer.language)
    runs = parse_witness(answer.witness, (*language.letters, "#")).runs
    shape = re.compile("".join(re.escape(r.letter) + ("+" if r.slope else f"{{{r.offset}}}") for r in runs))

    @cache
    def belongs(word):
        parts = [word.split("#")[0], word.replace("#", "")] if "prefixes" in answer.route else [word]
        wanted = "complement" not in answer.route
        return shape.fullmatch(word) and all(language.accepts(part) == wanted for part in parts)

    word = "".join(run.letter * (run.slope * m + run.offset) for run in runs)
    marks = [
        answer.marked is None or block in answer.marked
        for block, run in enumerate(runs)
        for _ in range(run.slope * m + run.offset)
    ]
    assert belongs(word) and sum(marks) >= m
    exponents = {2, *(exponent for case in answer.cases for exponent in case.exponents)}
    for a in range(len(word)):
        for d in takewhile(lambda end, a=a: sum(marks[a:end]) <= m, range(a + 1, len(word) + 1)):
            for b, c in combinations_with_replacement(range(a, d + 1), 2):
                u, v, w, x, y = word[:a], word[a:b], word[b:c], word[c:d], word[d:]
                if any(marks[a:b] + marks[c:d]) and all(
                    belongs(u + v * e + w + x * e + y) for e in exponents
                ):
                    return u, v, w, x, y
    return None
