"""Exactly the part of a pushdown automaton that runs reach, with its rules asked for on demand.

A *context* is a symbol together with the place that was entered by pushing it. Until that symbol is popped,
nothing beneath it matters. So it is enough to know in which contexts each place is reached, and a call
followed by its return is one more step that leaves the stack alone. Sets of contexts are bit masks, which
lets an "any top" rule carry all of them at once.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator

from hdpda.automata.builder import Builder, Table
from hdpda.automata.model import ANY, BOTTOM, Automaton, Rule

Place = int | tuple[int, tuple[int, ...]]  # a state, or a state with symbols to push before it is entered
Site = tuple[Place, int]  # a place with a top, or with ANY
RulesAt = Callable[[int, int], Iterable[Rule]]  # a state's rules for exactly this top, which may be ANY

OUTERMOST = 1  # the mask of context 0, the empty stack


def members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class Flow:
    """A growing mask for each place. Iterating yields what has been gained, until nothing is."""

    def __init__(self) -> None:
        self.masks: dict[Place, int] = defaultdict(int)
        self._gains: dict[Place, int] = {}
        self._queue: deque[Place] = deque()

    def add(self, place: Place, mask: int) -> None:
        if gain := mask & ~self.masks[place]:
            self.masks[place] |= gain
            if place not in self._gains:
                self._queue.append(place)
            self._gains[place] = self._gains.get(place, 0) | gain

    def __iter__(self) -> Iterator[tuple[Place, int]]:
        while self._queue:
            place = self._queue.popleft()
            yield place, self._gains.pop(place)


def first_step(rule: Rule) -> Place:
    """Where a rule leads once it has popped or, if it does not pop, pushed its first symbol."""
    rest = rule.push if rule.pop else rule.push[1:]
    return (rule.target, rest) if rest else rule.target


class Reachable:
    """`rules_at` is asked once for each state with ANY and, if it `tests_top`, for each top that it meets."""

    def __init__(self, initial: Iterable[int], rules_at: RulesAt, tests_top: Callable[[int], bool]) -> None:
        self._rules_at = rules_at
        self.rules: list[Rule] = []
        self.context = Table([(None, BOTTOM)])  # keys: (entry, symbol)
        self.level: dict[Site, dict[Place, None]] = {}  # steps that keep the stack, whole calls included
        self.pops: dict[Site, list[Place]] = defaultdict(list)
        self.callers: dict[int, list[Site]] = defaultdict(list)
        self.exits: dict[int, dict[Place, None]] = defaultdict(dict)
        self._with_top: dict[int, int] = defaultdict(int, {BOTTOM: OUTERMOST, ANY: -1})
        self._flow = Flow()
        for state in initial:
            self._flow.add(state, OUTERMOST)
        for place, gain in self._flow:
            self._advance((place, ANY), gain)
            if isinstance(place, int) and tests_top(place):
                while gain:
                    top = self.context.keys[next(members(gain))][1]
                    part = gain & self._with_top[top]
                    gain ^= part
                    self._advance((place, top), part)

    def contexts(self, site: Site) -> int:
        """The mask of the contexts in which this site is reached."""
        return self._flow.masks[site[0]] & self._with_top[site[1]]

    def _advance(self, site: Site, gain: int) -> None:
        if site not in self.level:
            self._open(site)
        for place in self.level[site]:
            self._flow.add(place, gain)
        for place in self.pops.get(site, ()):
            for context in members(gain & ~OUTERMOST):
                if place not in self.exits[context]:
                    self.exits[context][place] = None
                    for caller in self.callers[context]:
                        self.level[caller][place] = None
                        self._flow.add(place, self.contexts(caller))

    def _open(self, site: Site) -> None:
        place, top = site
        self.level[site] = {}
        if isinstance(place, tuple):
            state, symbols = place
            self._push(site, (state, symbols[1:]) if symbols[1:] else state, symbols[0])
            return
        for rule in self._rules_at(place, top):
            self.rules.append(rule)
            if rule.pop:
                self.pops[site].append(first_step(rule))
            elif rule.push:
                self._push(site, first_step(rule), rule.push[0])
            else:
                self.level[site][rule.target] = None

    def _push(self, site: Site, entry: Place, symbol: int) -> None:
        context = self.context((entry, symbol))
        self._with_top[symbol] |= 1 << context
        self.callers[context].append(site)
        self.level[site].update(self.exits[context])
        self._flow.add(entry, 1 << context)


def reachable_in(automaton: Automaton) -> Reachable:
    by_site: dict[tuple[int, int], list[Rule]] = defaultdict(list)
    for rule in automaton.rules:
        by_site[rule.source, rule.top].append(rule)
    return Reachable(
        automaton.initial,
        lambda state, top: by_site.get((state, top), ()),
        lambda state: bool(automaton.tested_tops(state)),
    )


def explore(builder: Builder, rules_at: RulesAt, tests_top: Callable[[int], bool] = lambda _: True) -> None:
    """Add the rules that runs from the builder's initial states reach."""
    builder.rules.update(dict.fromkeys(Reachable(builder.initial, rules_at, tests_top).rules))


def rule_of_move(source: int, letter: int, top: int, target: int, write: tuple[int, ...]) -> Rule:
    """The rule that replaces `top` by `write`, as in `Move`."""
    keeps = bool(write) and write[0] == top
    return Rule(source, letter, top, target, not keeps, write[keeps:])
