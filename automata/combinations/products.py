"""Boolean combinations of automata that can share one stack: VPAs, or one PDA and finite automata.

A factor that has no move on a letter is *stuck* from then on, and the others go on without it. It gets stuck
only then, so the product adds no choice between letter moves, and the factors' resolvers together resolve it.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product as combinations

from hdpda.automata.builder import Builder
from hdpda.automata.combinations.factors import Factor, Step
from hdpda.automata.constructions.reachable import explore, rule_of_move
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton, Kind, Rule

Condition = Callable[[Sequence[bool]], bool]  # given which factors accept, whether the product does

_STUCK = -1  # as a factor's state
_NOTHING = -3  # as the symbol of a factor that is stuck or has no stack


def product(
    factors: Sequence[Factor], condition: Condition, letters: Sequence[str], kinds: Sequence[Kind] | None
) -> Automaton:
    """The reachable product. A factor whose rejection counts for the condition must be deterministic."""
    return _Product(factors, condition, letters, kinds).build()


class _Product:
    def __init__(
        self,
        factors: Sequence[Factor],
        condition: Condition,
        letters: Sequence[str],
        kinds: Sequence[Kind] | None,
    ) -> None:
        self._factors, self._condition, self._kinds = factors, condition, kinds
        self._builder = Builder(letters)
        outcomes = list(combinations((False, True), repeat=len(factors)))
        # For each pattern of factors that are still running, whether the condition can yet come true.
        self._viable = {
            running: any(condition(accepting) for accepting in outcomes if _within(accepting, running))
            for running in outcomes
        }
        self._returns = {letter for letter, kind in enumerate(kinds or ()) if kind is Kind.RETURN}
        self._sighted: dict[int, set[int]] = {}

    def build(self) -> Automaton:
        builder = self._builder
        starts = combinations(*(factor.initial or [_STUCK] for factor in self._factors))
        builder.initial = [builder.state(states) for states in starts]
        explore(builder, self._rules_at, lambda state: bool(self._sighted[state]))
        builder.final = {state for state, key in enumerate(builder.state.keys) if self._accepts(key)}
        return builder.build(kinds=self._kinds, state_name=self._state_name, symbol_name=self._symbol_name)

    def _running(self, states: Sequence[int]) -> list[tuple[int, Factor, int]]:
        return [(i, self._factors[i], state) for i, state in enumerate(states) if state != _STUCK]

    def _accepts(self, states: Sequence[int]) -> bool:
        pairs = zip(self._factors, states, strict=True)
        return self._condition([state != _STUCK and factor.accepts(state) for factor, state in pairs])

    def _rules_at(self, source: int, top: int) -> Iterator[Rule]:
        states = self._builder.state.keys[source]
        tops = (top,) * len(states) if top < 0 else self._builder.symbol.keys[top]
        running = self._running(states)
        letters = {letter for i, factor, state in running for letter in factor.letters(state, tops[i])}
        if self._viable[(False,) * len(states)]:
            letters.update(range(len(self._builder.letter)))
        if top == ANY:
            own = (factor.sighted(state) for _, factor, state in running)
            self._sighted[source] = (letters & self._returns).union(*own)
        sighted = self._sighted[source]
        for letter in sorted(letters - sighted if top == ANY else letters & sighted):
            for steps in combinations(*self._choices(states, tops, letter)):
                targets = tuple(target for target, _ in steps)
                if self._viable[tuple(target != _STUCK for target in targets)]:
                    write = self._joint_write(tops, letter, [write for _, write in steps])
                    yield rule_of_move(source, letter, top, self._builder.state(targets), write)

    def _choices(self, states: Sequence[int], tops: Sequence[int], letter: int) -> Iterator[Sequence[Step]]:
        for factor, state, top in zip(self._factors, states, tops, strict=True):
            steps = () if state == _STUCK else factor.steps(state, top, letter)
            yield steps or [(state if letter == EPSILON else _STUCK, None)]

    def _joint_write(
        self, tops: Sequence[int], letter: int, writes: Sequence[tuple[int, ...] | None]
    ) -> tuple[int, ...]:
        length = next((len(write) for write in writes if write is not None), None)
        if length is None:
            kind = Kind.INTERNAL if self._kinds is None else self._kinds[letter]
            length = 2 if kind is Kind.CALL else int(kind is Kind.INTERNAL or tops[0] == BOTTOM)
        columns = (
            (top, *[_NOTHING] * length)[:length] if write is None else write
            for top, write in zip(tops, writes, strict=True)
        )
        return tuple(
            symbols[0] if symbols[0] in (ANY, BOTTOM) else self._builder.symbol(symbols)
            for symbols in zip(*columns, strict=True)
        )

    def _state_name(self, states: Sequence[int]) -> str:
        pairs = zip(self._factors, states, strict=True)
        return ",".join("stuck" if state == _STUCK else factor.state_name(state) for factor, state in pairs)

    def _symbol_name(self, symbols: Sequence[int]) -> str:
        pairs = zip(self._factors, symbols, strict=True)
        return ",".join(factor.symbol_name(own) for factor, own in pairs if own != _NOTHING) or "open"


def _within(accepting: Iterable[bool], running: Iterable[bool]) -> bool:
    return all(runs or not accepts for accepts, runs in zip(accepting, running, strict=True))
