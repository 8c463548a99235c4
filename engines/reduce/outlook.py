"""Which states may simulate which, judging by the rules that ignore the top and do not pop.

On a finite automaton this is the simulation preorder. It is computed only around the pairs that are asked
for: each move of a pair leans on one answer, and looks for the next when that is lost.
"""

from collections import defaultdict, deque

from hdpda.automata.model import ANY, Automaton

Pair = tuple[int, int]

_MOST_WORK = 4_000_000  # looks at an answer; pairs that are open then count as lost


class Outlook:
    def __init__(self, automaton: Automaton) -> None:
        self._targets: list[dict[int, list[int]]] = [{} for _ in automaton.states]  # by form of move
        self._abilities = [int(state in automaton.final) for state in range(len(automaton.states))]
        forms: dict[tuple[int, int], int] = {}
        for source, letter, top, target, pop, push in automaton.rules:
            if top == ANY and not pop:
                form = forms.setdefault((letter, len(push)), len(forms) + 1)
                self._targets[source].setdefault(form, []).append(target)
                self._abilities[source] |= 1 << form
        self._holds: dict[Pair, bool] = {}
        self._work = 0

    def may_answer(self, state: int, answer: int) -> bool:
        if state == answer or self._abilities[state] & ~self._abilities[answer]:
            return state == answer
        if (state, answer) not in self._holds:
            self._settle((state, answer))
        return self._holds[state, answer]

    def _settle(self, asked: Pair) -> None:
        holds, pending = self._holds, deque([asked])
        leaning: dict[Pair, list[Pair]] = defaultdict(list, {asked: []})  # on each pair that is still open
        holds[asked] = True
        while pending and holds[asked] and self._work < _MOST_WORK:
            pair = pending.popleft()
            if not holds[pair]:
                continue
            supports = self._supports(pair)
            if supports is None:
                holds[pair] = False
                pending.extendleft(leaning.pop(pair))
            for support in supports or ():
                if support not in holds:
                    holds[support] = True
                    pending.append(support)
                    leaning[support].append(pair)
                elif support in leaning:
                    leaning[support].append(pair)
        if pending:  # nothing is known of the open pairs
            for pair in leaning:
                del holds[pair]
            holds[asked] = False

    def _supports(self, pair: Pair) -> list[Pair] | None:
        """For each move, a pair of targets that is not known to be lost."""
        holds, abilities, offered = self._holds, self._abilities, self._targets[pair[1]]
        supports = []
        self._work += 3
        for form, targets in self._targets[pair[0]].items():
            answers = offered[form]
            self._work += len(targets)
            for target in targets:
                if target in answers:
                    continue
                for answer in answers:
                    if not abilities[target] & ~abilities[answer] and holds.get((target, answer), True):
                        supports.append((target, answer))
                        break
                    self._work += 1
                else:
                    return None
        return supports
