"""Keep exactly the rules that some accepting run takes.

This keeps the language, determinism and the verdict, as a resolver gains nothing from a rule after which no
word is accepted. It walks `Reachable` backwards: first to the contexts that accept without popping their
symbol, then to those that pop it and return to a useful place.
"""

from collections import defaultdict

from hdpda.automata.builder import Builder
from hdpda.automata.constructions.reachable import (
    OUTERMOST,
    Flow,
    Place,
    Reachable,
    Site,
    first_step,
    reachable_in,
)
from hdpda.automata.model import ANY, Automaton, Rule


def trim(automaton: Automaton) -> Automaton:
    """The useful rules, with their states and symbols. All letters stay, and so does one initial state."""
    useful = _Useful(reachable_in(automaton), automaton.final)
    builder = Builder(automaton.letters)
    initial = [state for state in automaton.initial if useful.is_start(state)] or automaton.initial[:1]
    builder.initial = [builder.state(state) for state in initial]
    for index, rule in enumerate(automaton.rules):
        if useful.takes(rule):
            builder.rule(
                builder.state(rule.source),
                rule.letter,
                builder.state(rule.target),
                top=rule.top if rule.top < 0 else builder.symbol(rule.top),
                pop=rule.pop,
                push=tuple(map(builder.symbol, rule.push)),
                line=automaton.line_of(index),
            )
    builder.final = {state for state, old in enumerate(builder.state.keys) if old in automaton.final}
    return builder.build(
        kinds=automaton.kinds,
        name=automaton.name,
        state_name=automaton.states.__getitem__,
        symbol_name=automaton.symbols.__getitem__,
        warnings=automaton.warnings,
    )


class _Useful:
    """For each place, the contexts in which an accepting run visits it."""

    def __init__(self, reachable: Reachable, final: frozenset[int]) -> None:
        self._reachable = reachable
        self._flow = Flow()
        self._sources: dict[Place, list[Site]] = defaultdict(list)
        for site, places in reachable.level.items():
            for place in places:
                self._sources[place].append(site)
        self._finishing: set[int] = set()  # contexts whose entry accepts without popping their symbol
        self._returning: dict[Place, int] = defaultdict(int)  # contexts usefully left for this place
        self._accept_without_returning(final)
        self._accept_after_returning()

    def is_start(self, state: int) -> bool:
        return bool(self._flow.masks[state] & OUTERMOST)

    def takes(self, rule: Rule) -> bool:
        contexts, place = self._reachable.contexts((rule.source, rule.top)), first_step(rule)
        if not contexts:
            return False
        if rule.pop:
            return bool(contexts & self._returning[place])
        if not rule.push:
            return bool(contexts & self._flow.masks[place])
        callee = self._reachable.context((place, rule.push[0]))
        return callee in self._finishing or any(
            contexts & self._flow.masks[exit] for exit in self._reachable.exits[callee]
        )

    def _gain(self, sites: list[Site], mask: int = -1) -> None:
        for site in sites:
            self._flow.add(site[0], mask & self._reachable.contexts(site))

    def _accept_without_returning(self, final: frozenset[int]) -> None:
        entered: dict[Place, list[int]] = defaultdict(list)
        for context, (entry, _) in enumerate(self._reachable.context.keys):
            entered[entry].append(context)
        self._gain([(state, ANY) for state in final])
        for place, gain in self._flow:
            self._gain(self._sources[place], gain)
            for context in entered[place]:
                if gain >> context & 1:
                    self._finishing.add(context)
                    self._gain(self._reachable.callers[context])

    def _accept_after_returning(self) -> None:
        reachable = self._reachable
        poppers: dict[Place, list[Site]] = defaultdict(list)
        for site, places in reachable.pops.items():
            for place in places:
                poppers[place].append(site)
        left: dict[Place, list[tuple[int, int]]] = defaultdict(list)  # a callee, and its callers' contexts
        for context, places_after in reachable.exits.items():
            calling = 0
            for site in reachable.callers[context]:
                calling |= reachable.contexts(site)
            for place in places_after:
                left[place].append((context, calling))

        def return_to(place: Place, mask: int) -> None:
            callees = sum(1 << context for context, calling in left.get(place, ()) if calling & mask)
            if callees := callees & ~self._returning[place]:
                self._returning[place] |= callees
                self._gain(poppers[place], callees)

        for place in left:
            return_to(place, self._flow.masks[place])
        for place, gain in self._flow:
            self._gain(self._sources[place], gain)
            return_to(place, gain)
