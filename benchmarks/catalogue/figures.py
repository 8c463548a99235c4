"""The paper's small examples, written as `.pda` lines so that they can be read beside its figures."""

from collections.abc import Iterable
from dataclasses import replace

from hdpda.automata.model import Automaton
from hdpda.formats.automata.pda import read_pda


def from_lines(lines: Iterable[str]) -> Automaton:
    return replace(read_pda("\n".join(lines)), lines=(), warnings=())


def first_example() -> Automaton:
    """The first letter, kept at the bottom of the stack, says how many d's go with each c."""
    return from_lines(
        [
            "alphabet a b c d",
            "initial start",
            "final f",
            "start a [_] -> q push A",
            "start b [_] -> q push B",
            "q c -> q push N",
            "q d [N] -> q1 pop",
            "q d [N] -> q2",
            "q1 d [N] -> q1 pop",
            "q1 a [A] -> f pop",
            "q2 d [N] -> q3 pop",
            "q3 d [N] -> q2",
            "q3 b [B] -> f pop",
        ]
    )


def longest_block(n: int) -> Automaton:
    """B_n: store n blocks, then move to p_i to erase n - i of them and match the b's against the next."""
    lines = ["alphabet a b $", "initial q1", "final f"]
    lines += [f"q{i} a -> q{i} push a" for i in range(1, n + 1)]
    lines += [f"q{i} $ -> q{i + 1} push $" for i in range(1, n)]
    lines += [f"q{n} $ -> p{i}" for i in range(1, n + 1)]
    for i in range(1, n):
        lines += [f"p{i} eps [a] -> p{i} pop", f"p{i} eps [$] -> p{i + 1} pop"]
    return from_lines([*lines, f"p{n} b [a] -> p{n} pop", f"p{n} $ -> f push $"])


def ambiguous_blocks() -> Automaton:
    """B: like B_2, with the choice of a block made on the first c."""
    return from_lines(
        [
            "alphabet a b c",
            "initial start",
            "final first second",
            "start a -> qa push a",
            "qa a -> qa push a",
            "qa b -> qb push b",
            "qb b -> qb push b",
            "qb c [b] -> second pop",
            "qb eps [b] -> erase pop",
            "second c [b] -> second pop",
            "erase eps [b] -> erase pop",
            "erase c [a] -> first pop",
            "first c [a] -> first pop",
        ]
    )


def once_or_twice() -> Automaton:
    """Guess on the first b whether each a is worth one b or two. F stands for the first a."""
    return from_lines(
        [
            "alphabet a b",
            "initial start",
            "final start f",
            "start a -> up push F",
            "up a -> up push A",
            "up b [A] -> once pop",
            "up b [F] -> f pop",
            "up b -> half",
            "once b [A] -> once pop",
            "once b [F] -> f pop",
            "half b [A] -> twice pop",
            "half b [F] -> f pop",
            "twice b -> half",
        ]
    )


def bound_guesser() -> Automaton:
    """Push a bound on the number of a's before reading any."""
    return from_lines(
        [
            "alphabet a b",
            "initial q1",
            "final f",
            "q1 eps -> q1 push a",
            "q1 eps -> q2",
            "q2 a [a] -> q2 pop",
            "q2 b -> f",
        ]
    )


def infix_on_the_stack(n: int) -> Automaton:
    """P_n: store the word, and before reading # empty the stack, guessing where n a's lie in a row."""
    lines = ["alphabet a b #", "initial store", "final f"]
    lines += ["store a -> store push a", "store b -> store push b", "store eps -> seen0"]
    lines += [f"seen{i} eps [a] -> seen{i + 1} pop" for i in range(n)]
    lines += [f"seen{i} eps -> seen{i} pop" for i in (0, n)]
    return from_lines([*lines, f"seen{n} # [_] -> f"])
