"""Once every continuation is in the language, the resolver must stay in final states for ever.

    ("safe", q, w, S)         from q with w on top she can, until w is popped and she is in a state of S
    ("answers", q, X, a, S)   from the mode (q, X), some rule for a leaves her safe in this sense
    ("wins", i, k, q)         from q she can for ever, on the stack of position i without its top k cells

Without ε-moves this is a safety game. Its winning region is a greatest fixed point, so it is enough to say
what follows from each variable. The clauses stand for all words that go on from a universal state of the DFA.
"""

from collections.abc import Iterable
from functools import cache
from itertools import combinations, product

from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.model import BOTTOM
from hdpda.encoder.minimize.inclusion import Inclusion
from hdpda.encoder.minimize.runs import Runs
from hdpda.encoder.minimize.space import Space, Write

MOST_STATES = 6  # the clauses grow with 4 to the power of the states

Exits = tuple[int, ...]


class Safety:
    def __init__(self, space: Space, runs: Runs, inclusion: Inclusion) -> None:
        self._space, self._runs, self._formula = space, runs, space.formula
        sizes = range(len(space.states) + 1)
        self._subsets = [exits for size in sizes for exits in combinations(space.states, size)]
        for state, top in product(space.states, space.tops):
            for exits in self._exits_of(top):
                self._each_letter_has_a_safe_rule(state, top, exits)
                below = [self._safe(end, (top,), exits) for end in space.states]
                for pushed in space.symbols:
                    for ends, others in self._supersets(pushed, below):
                        both = self._safe(state, (top, pushed), exits)
                        self._formula.add(-both, *others, self._safe(state, (pushed,), ends))
        self._rejected_words_pop_what_is_safe(inclusion)

    def position_wins_after(self, index: int, letters: Iterable[int]) -> None:
        """Call it for every position, in order, with the letters that lead from it to a universal state."""
        self._lower_cells_win(index)
        for ((state, top), mode), letter in product(self._runs.positions[index].mode.items(), letters):
            for exits, others in self._supersets(top, self._wins(index, 1)):
                self._formula.add(-mode, *others, self._answers(state, top, letter, exits))

    def _lower_cells_win(self, index: int) -> None:
        """The cell under the top may be new. The others are those of the position before."""
        formula, position = self._formula, self._runs.positions[index]
        if position.depth > 1:
            cells = self._runs.cell(index, 1).items()
            for (state, wins), (top, held) in product(enumerate(self._wins(index, 1)), cells):
                for exits, others in self._supersets(top, self._wins(index, 2)):
                    formula.add(-wins, -held, *others, self._safe(state, (top,), exits))
        for under in range(1, position.depth):
            for count, writes in enumerate(position.writes[: under + 1]):
                before = self._wins(position.parent, under + 1 - count)
                for now, then in zip(self._wins(index, under), before, strict=True):
                    formula.add(-writes, -now, then)
                    formula.add(-writes, now, -then)

    def _each_letter_has_a_safe_rule(self, state: int, top: int, exits: Exits) -> None:
        space, formula, safe = self._space, self._formula, self._safe(state, (top,), exits)
        formula.add(-safe, space.final[state])
        for letter in space.labels:
            answers, options = self._answers(state, top, letter, exits), []
            for rule in space.rules_from(state, top, letter):
                if rule.write:
                    options.append(formula.fresh())
                    formula.add(-options[-1], space.rule[rule])
                    formula.add(-options[-1], self._safe(rule.target, rule.write, exits))
                elif rule.target in exits:
                    options.append(space.rule[rule])
            formula.add(-safe, answers)
            formula.add(-answers, *options)

    def _rejected_words_pop_what_is_safe(self, inclusion: Inclusion) -> None:
        """Implied: on a word that must be rejected, her run cannot stay above a safe top."""
        outside, can_reject = inclusion.outside, cache(inclusion.outside.can_accept)
        for (state, write, tracked), reached in list(inclusion.reached.items()):
            if not can_reject(tracked):
                continue
            ends = inclusion.popped(state, write, tracked).items()
            pops = [(end, popped) for (end, after), popped in ends if can_reject((after, ()))]
            firsts = [a for a in self._space.labels if any(map(can_reject, outside.after(tracked, a)))]
            for exits in self._exits_of(write[0]):
                ways_out = [popped for end, popped in pops if end in exits]
                self._formula.add(-reached, -self._safe(state, write, exits), *ways_out)
                for letter in firsts if len(write) == 1 else ():
                    self._formula.add(-reached, -self._answers(state, write[0], letter, exits), *ways_out)
        inclusion.close()

    def _supersets(self, top: int, below: list[int]) -> list[tuple[Exits, list[int]]]:
        """Each set of exits, with what is true unless it has all the states that are safe below the top."""
        if top == BOTTOM:
            return [((), [])]
        return [
            (exits, [safe for end, safe in enumerate(below) if end not in exits]) for exits in self._subsets
        ]

    def _exits_of(self, lowest: int) -> list[Exits]:
        return [()] if lowest == BOTTOM else self._subsets

    def _wins(self, index: int, under: int) -> list[int]:
        if under >= self._runs.positions[index].depth:
            return [self._safe(state, (BOTTOM,), ()) for state in self._space.states]
        return [self._formula.var("wins", index, under, state) for state in self._space.states]

    def _safe(self, state: int, write: Write, exits: Exits) -> int:
        return self._formula.var("safe", state, write, exits)

    def _answers(self, state: int, top: int, letter: int, exits: Exits) -> int:
        return self._formula.var("answers", state, top, letter, exits)


def universal_states(language: Dfa) -> set[int]:
    """Those that accept every word."""
    return set(range(len(language.step))).difference(language.complement().distance)
