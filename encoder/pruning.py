"""The formula for: the rules that are kept can simulate all the rules.

    ("state", p, q)     q answers p
    ("symbol", X, Y)    Y answers X
    ("kept", index)     this rule stays; ("start", q) likewise for an initial state

Two more related symbols help a push and burden every pop, so there is no greatest simulation to compute.
Pairs are met by playing the automaton against itself. Each answering itself always satisfies the formula.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Sequence
from functools import partial
from itertools import islice

from hdpda.automata.model import ANY, BOTTOM, Automaton, Rule
from hdpda.encoder.cnf import Cnf

_MOST_WORK = 1_000_000  # pairs of modes, and answers that were tried; after that, each only answers itself


def form_of(rule: Rule) -> tuple[tuple[int, bool, int], tuple[int, ...]]:
    """What an answer must share with the rule, and the symbols that it must answer."""
    tested = rule.top >= 0
    word = (rule.top, *rule.push) if tested and not rule.pop else rule.push
    return (rule.letter, rule.pop or tested, len(word)), word


class Pruning:
    """`tops` has a mask for each state: bit X + 1 says that it may meet X. `may_answer` rules pairs out.

    A move is offered itself and `width` other answers. The rules that are not `optional` stay.
    """

    def __init__(
        self,
        automaton: Automaton,
        tops: Sequence[int],
        may_answer: Callable[[int, int], bool],
        optional: Collection[int],
        width: int,
    ) -> None:
        self.formula = Cnf()
        self.states: dict[tuple[int, int], int] = {}
        self.symbols: dict[tuple[int, int], int] = {}
        self._rules, self._tops, self._may_answer, self._optional = (
            automaton.rules,
            tops,
            may_answer,
            optional,
        )
        self._width, self._work = width, 0
        self._forms = list(map(form_of, automaton.rules))
        self._by_mode: list[dict[int, dict[object, list[int]]]] = [{} for _ in automaton.states]
        for index, rule in enumerate(automaton.rules):
            self._by_mode[rule.source].setdefault(rule.top, {}).setdefault(self._forms[index][0], []).append(
                index
            )
        self._pending: deque[tuple[int, int, int, int]] = deque()
        self._partners: dict[int, list[int]] = defaultdict(list, {ANY: [ANY], BOTTOM: [BOTTOM]})
        self._testing: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self._each_start_has_an_answer(automaton.initial)
        while self._pending:
            self._each_move_has_an_answer(*self._pending.popleft())

    @property
    def is_cut_short(self) -> bool:
        return self._work >= _MOST_WORK

    def kept(self, rule: int) -> int:
        return self.formula.var("kept", rule)

    def start(self, state: int) -> int:
        return self.formula.var("start", state)

    def _each_start_has_an_answer(self, initial: Sequence[int]) -> None:
        for state in initial:
            others = () if self.is_cut_short else (each for each in initial if each != state)
            answers = [state, *islice(filter(partial(self._is_possible, state), others), self._width)]
            self._some_of((), [[self.start(answer), self._state(state, answer)] for answer in answers])

    def _each_move_has_an_answer(self, state: int, answer: int, top: int, its_top: int) -> None:
        if its_top != ANY and not self._tops[answer] >> its_top + 1 & 1:
            return
        unless = (-self.states[state, answer], *([-self.symbols[top, its_top]] if top >= 0 else []))
        if self.is_cut_short and (state, top) != (answer, its_top):
            self.formula.add(*unless)
            return
        offered = self._by_mode[answer].get(its_top, {})
        for form, moves in self._by_mode[state][top].items():
            for move in moves:
                answers = self._answers(move, offered.get(form, []))
                self._some_of(unless, [self._answering(move, each) for each in answers])

    def _answers(self, move: int, offered: list[int]) -> list[int]:
        itself = [move] * (move in offered)
        if itself and (move not in self._optional or self.is_cut_short):
            return itself
        target, rules = self._rules[move].target, self._rules
        possible = (
            each for each in offered if each != move and self._is_possible(target, rules[each].target)
        )
        return [*itself, *islice(possible, self._width)]

    def _answering(self, move: int, answer: int) -> list[int]:
        targets = self._rules[move].target, self._rules[answer].target
        needs = [self._state(*targets), *map(self._symbol, self._forms[move][1], self._forms[answer][1])]
        self._work += len(needs)
        return [*needs, self.kept(answer)] if answer in self._optional else needs

    def _some_of(self, unless: tuple[int, ...], options: list[list[int]]) -> None:
        formula = self.formula
        if len(options) == 1:
            formula.clauses += [(*unless, need) for need in options[0]]
            return
        chosen = [option[0] if len(option) == 1 else formula.fresh() for option in options]
        for choice, option in zip(chosen, options, strict=True):
            formula.clauses += [(-choice, need) for need in option if need != choice]
        formula.add(*unless, *chosen)

    def _is_possible(self, state: int, answer: int) -> bool:
        self._work += 1
        return state == answer or (not self.is_cut_short and self._may_answer(state, answer))

    def _state(self, state: int, answer: int) -> int:
        if (state, answer) not in self.states:
            self.states[state, answer] = self.formula.var("state", state, answer)
            for top in self._by_mode[state]:
                self._testing[top].append((state, answer))
                self._work += len(self._partners[top])
                self._pending += ((state, answer, top, partner) for partner in self._partners[top])
        return self.states[state, answer]

    def _symbol(self, symbol: int, answer: int) -> int:
        if (symbol, answer) not in self.symbols:
            self.symbols[symbol, answer] = self.formula.var("symbol", symbol, answer)
            self._partners[symbol].append(answer)
            self._work += len(self._testing[symbol])
            self._pending += ((*pair, symbol, answer) for pair in self._testing[symbol])
        return self.symbols[symbol, answer]
