"""The catalogue's languages as plain predicates on strings, written without regard to the automata."""

import re

from hdpda.benchmarks.catalogue.bad_counters import counter


def first_example(word: str) -> bool:
    n = word.count("c")
    return n >= 1 and word in ("a" + "c" * n + "d" * n + "a", "b" + "c" * n + "d" * 2 * n + "b")


def longest_block(word: str, n: int) -> bool:
    if not re.fullmatch(rf"(a*\$){{{n}}}b*\$", word):
        return False
    return word.count("b") <= max(map(len, word.split("$")[:n]))


def ambiguous_blocks(word: str) -> bool:
    return bool(re.fullmatch("a+b+c+", word)) and word.count("c") <= max(word.count("a"), word.count("b"))


def once_or_twice(word: str) -> bool:
    n = word.count("a")
    return word in ("a" * n + "b" * n, "a" * n + "b" * 2 * n)


def a_star_b(word: str) -> bool:
    return bool(re.fullmatch("a*b", word))


def has_infix(word: str, n: int) -> bool:
    return bool(re.fullmatch("[ab]*#", word)) and "a" * n in word


def bad_counter(word: str, n: int) -> bool:
    return len(word) != 2**n * (n + 1) + 1 or word != counter(n) + "#"


def visibly_bad_counter(word: str, n: int) -> bool:
    return len(word) != 2 ** (n + 1) * (n + 1) or word != counter(n) + "#" * len(counter(n))


def one_from_the_end(word: str, n: int) -> bool:
    return len(word) >= n and word[-n] == "1"


def paired_one_from_the_end(word: str, n: int) -> bool:
    return bool(re.fullmatch("(01|10)*[01]?", word)) and one_from_the_end(word, n)


# By the name of the entry. Each takes a string, since each letter is one character, and then n.
CONTAINS = {
    "example": first_example,
    "B_n": longest_block,
    "B": ambiguous_blocks,
    "anbn_anb2n": once_or_twice,
    "C_n": bad_counter,
    "L_n": one_from_the_end,
    "Leow_n": one_from_the_end,
    "Cv_n": visibly_bad_counter,
    "Lv_n": paired_one_from_the_end,
    "guesser": a_star_b,
    "P_n": has_infix,
}
