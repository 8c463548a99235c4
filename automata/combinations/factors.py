"""The automata that a product runs side by side. Each makes its moves on demand."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence

from hdpda.automata.builder import Table
from hdpda.automata.constructions.determinize import Subset, Subsets
from hdpda.automata.model import ANY, BOTTOM, Automaton, Kind

# A target, and what replaces the top, as in `Move`. None leaves the stack to the other factors.
Step = tuple[int, tuple[int, ...] | None]


class Factor(ABC):
    initial: Sequence[int]

    @abstractmethod
    def letters(self, state: int, top: int) -> Iterable[int]:
        """At least those with a step, EPSILON included. For the top ANY, only the blind ones are needed."""

    @abstractmethod
    def sighted(self, state: int) -> Collection[int]:
        """The letters whose steps depend on the top. The others are blind, and may be asked with ANY."""

    @abstractmethod
    def steps(self, state: int, top: int, letter: int) -> Sequence[Step]: ...

    @abstractmethod
    def accepts(self, state: int) -> bool: ...

    @abstractmethod
    def state_name(self, state: int) -> str: ...

    @abstractmethod
    def symbol_name(self, symbol: int) -> str: ...


class Given(Factor):
    """An automaton as it is."""

    def __init__(self, automaton: Automaton) -> None:
        self._automaton = automaton
        self.initial = automaton.initial
        self._sighted: dict[int, set[int]] = {}
        for rule in automaton.rules:
            if rule.pop or rule.top != ANY:
                self._sighted.setdefault(rule.source, set()).add(rule.letter)

    def letters(self, state: int, top: int) -> Iterable[int]:
        return self._automaton.moves(state, top)

    def sighted(self, state: int) -> Collection[int]:
        return self._sighted.get(state, ())

    def steps(self, state: int, top: int, letter: int) -> Sequence[Step]:
        return [(move.target, move.write) for move in self._automaton.moves(state, top).get(letter, ())]

    def accepts(self, state: int) -> bool:
        return state in self._automaton.final

    def state_name(self, state: int) -> str:
        return self._automaton.states[state]

    def symbol_name(self, symbol: int) -> str:
        return self._automaton.symbols[symbol]


class Determinized(Factor):
    """The determinised VPA, of which only the subsets that the product meets are ever built.

    It shares more than `determinize`, which is kept plain. A subset forgets a top that only returns test, so
    one copy of a procedure serves all its callers. A symbol is the set of calls that its letter made, as
    (entry, top) of the caller, the state entered and the symbol pushed.
    """

    def __init__(self, vpa: Automaton) -> None:
        assert vpa.kinds is not None
        self._vpa, self._kinds = vpa, vpa.kinds
        self._subsets = Subsets(vpa)
        self._state, self._symbol = Table([self._subsets.start]), Table()
        self.initial = [0]
        tested = {rule.top for rule in vpa.rules if vpa.kinds[rule.letter] is not Kind.RETURN}
        self._seen_as = [top if top in tested else len(vpa.symbols) for top in range(len(vpa.symbols))]
        self._read_in: list[set[int]] = [set() for _ in vpa.states]
        for rule in vpa.rules:
            self._read_in[rule.source].add(rule.letter)
        self._letters: dict[int, set[int]] = {}

    def letters(self, state: int, top: int) -> set[int]:
        if state not in self._letters:
            self._letters[state] = {a for _, _, own in self._state.keys[state] for a in self._read_in[own]}
        return self._letters[state]

    def sighted(self, state: int) -> Collection[int]:
        return [letter for letter in self.letters(state, ANY) if self._kinds[letter] is Kind.RETURN]

    def steps(self, state: int, top: int, letter: int) -> Sequence[Step]:
        subset, kind = self._state.keys[state], self._kinds[letter]
        if letter not in self.letters(state, top):
            return []
        if kind is Kind.CALL:
            return self._call(subset, top, letter)
        if kind is Kind.RETURN and top != BOTTOM:
            return self._return(subset, top, letter)
        after = self._subsets.stay(subset, letter)
        return [(self._state(after), (top,))] if after else []

    def _call(self, subset: Subset, top: int, letter: int) -> list[Step]:
        calls = frozenset(
            (entry, seen, move.target, move.write[1])
            for entry, seen, state in subset
            for move in self._vpa.moves(state, seen).get(letter, ())
        )
        after = frozenset((callee, self._seen_as[pushed], callee) for _, _, callee, pushed in calls)
        return [(self._state(after), (top, self._symbol(calls)))] if after else []

    def _return(self, subset: Subset, top: int, letter: int) -> list[Step]:
        inside: dict[tuple[int, int], list[int]] = {}
        for entry, seen, state in subset:
            if letter in self._read_in[state]:
                inside.setdefault((entry, seen), []).append(state)
        after = frozenset(
            (entry, seen, move.target)
            for entry, seen, callee, pushed in self._symbol.keys[top]
            for state in inside.get((callee, self._seen_as[pushed]), ())
            for move in self._vpa.moves(state, pushed).get(letter, ())
        )
        return [(self._state(after), ())] if after else []

    def accepts(self, state: int) -> bool:
        return self._subsets.accepts(self._state.keys[state])

    def state_name(self, state: int) -> str:
        return f"d{state}"

    def symbol_name(self, symbol: int) -> str:
        return f"D{symbol}"


class Stackless(Factor):
    """A finite automaton without ε-moves, beside whatever the other factor does to the stack."""

    def __init__(self, finite: Factor) -> None:
        self._finite = finite
        self.initial = finite.initial

    def letters(self, state: int, top: int) -> Iterable[int]:
        return self._finite.letters(state, BOTTOM)

    def sighted(self, state: int) -> Collection[int]:
        return ()

    def steps(self, state: int, top: int, letter: int) -> Sequence[Step]:
        return [(target, None) for target, _ in self._finite.steps(state, BOTTOM, letter)]

    def accepts(self, state: int) -> bool:
        return self._finite.accepts(state)

    def state_name(self, state: int) -> str:
        return self._finite.state_name(state)

    def symbol_name(self, symbol: int) -> str:
        return self._finite.symbol_name(symbol)
