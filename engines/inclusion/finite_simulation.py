"""A simulation between two finite automata, computed only around the pairs that it needs.

A pair is taken to hold until it is lost. Each of its moves leans on one answer, and goes on to the next when
that is lost, so no answer is looked at twice. A pair is a position of the antichains with a single run, and
so their checker serves.
"""

from collections import deque
from collections.abc import Generator, Iterator

from hdpda.automata.languages.bit_nfa import Nfa
from hdpda.automata.languages.embedding import Map

Pair = tuple[int, int]  # his state, and hers
_Debt = tuple[Pair | None, int, Iterator[int]]  # a pair or the start, his target, her answers that are left

_BATCH = 2_000  # steps


def simulation(his: Nfa, hers: Nfa, namesake: Map) -> Generator[int, None, list[Pair] | None]:
    """Yields the steps taken. None if there is no simulation. She tries the name of his state first."""
    his_final, her_final = set(his.final), set(hers.final)
    leaning: dict[Pair, list[_Debt] | None] = {}  # None once the pair is lost
    debts: deque[_Debt] = deque()

    def owe(pair: Pair | None, targets: list[int], answers: list[int]) -> None:
        for target in targets:
            same = namesake[target]
            ordered = [same, *answers] if same is not None and same in answers else answers
            debts.append((pair, target, iter(ordered)))

    def assume(pair: Pair) -> None:
        moves, offered = his.edges[pair[0]], hers.edges[pair[1]]
        if (pair[0] in his_final and pair[1] not in her_final) or not moves.keys() <= offered.keys():
            leaning[pair] = None
            return
        leaning[pair] = []
        for letter, targets in moves.items():
            owe(pair, targets, offered[letter])

    owe(None, his.initial, hers.initial)
    steps = 0
    while debts:
        if (steps := steps + 1) >= _BATCH:
            yield steps
            steps = 0
        owner, target, answers = debt = debts.popleft()
        dependents = [] if owner is None else leaning[owner]
        if dependents is None:
            continue
        for answer in answers:
            steps += 1
            if (target, answer) not in leaning:
                assume((target, answer))
            if (supported := leaning[target, answer]) is not None:
                supported.append(debt)
                break
        else:
            if owner is None:
                return None
            leaning[owner] = None
            debts.extendleft(dependents)
    return [pair for pair, dependents in leaning.items() if dependents is not None]
