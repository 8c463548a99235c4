"""What a resolver does, in words. Each line is exact for the stacks that the resolver meets."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from hdpda.automata.builder import Table
from hdpda.automata.duels.dominance import CHOSEN, OPENING, Place, is_choice, menu_at
from hdpda.automata.duels.options import Option, Options
from hdpda.automata.model import BOTTOM, EPSILON
from hdpda.automata.runs.ropes import EMPTY, items, length
from hdpda.certificates.duels.documents import Part
from hdpda.certificates.duels.invariant import Invariant
from hdpda.engines.guides.guide import route_between
from hdpda.formats.tokens import token_of
from hdpda.provers.explanations.conditions import region_text

if TYPE_CHECKING:
    from hdpda.certificates.duels.counters import Counting

_LONGEST_ROUTE = 40  # moves that are told one by one
_MOST_LABELS = 500
_HIGHEST_THRESHOLD = 32
_MODULI = (2, 3, 4, 5, 6)
_MOST_SYMBOLS = 12  # that are tried as the one to count


class _Node(NamedTuple):
    top: int
    action: str | None  # None where she has no choice
    above: list[int]  # by symbol


class _Scene(NamedTuple):
    """One place, and the invariant that decides there."""

    options: Options
    invariant: Invariant
    place: Place

    def picks(self, top: int, label: Any) -> list[Option]:
        """The options that stay in the invariant, if there is a choice."""
        menu = menu_at(self.options, self.place, top)
        numbered = enumerate(menu.options) if is_choice(self.options, menu) else ()
        return [option for n, option in numbered if self.invariant.holds((CHOSEN, *self.place, n), label)]

    def action(self, top: int, option: Option) -> str:
        """Its target or, where another option has the same, what it does to the stack."""
        automaton, rivals = self.options.automaton, menu_at(self.options, self.place, top).options
        target = token_of(automaton.states[option.target])
        if self.place == OPENING:
            return f"start in {target}"
        if automaton.origins:
            letter = self.place[1] if option.reads else EPSILON
            route = route_between(automaton, self.place[0], [top], letter, *option[1:]) or EMPTY
            moves = items(route if length(route) <= _LONGEST_ROUTE else EMPTY)
            origins = (automaton.origin_of(move.rule) for move in moves if automaton.line_of(move.rule))
            if steps := [origin for origin, _ in groupby(origins) if origin]:
                return " and ".join(steps)
        if not option.reads:
            return f"pop by ε-moves into {target}"
        if sum(rival.reads and rival.target == option.target for rival in rivals) == 1:
            return f"go to {target}" + " without popping first" * any(not rival.reads for rival in rivals)
        keeps = option.write[:1] == (top,)
        pushed = " ".join(token_of(automaton.symbols[symbol]) for symbol in option.write[keeps:])
        stack = ", ".join(["pop"] * (not keeps) + [f"push {pushed}"] * bool(pushed)) or "leave the stack"
        return f"{stack} and go to {target}"

    def is_forced_elsewhere(self, tops: Collection[int]) -> bool:
        """Whether under some other top there is a move, and no choice."""
        others = [top for top in range(BOTTOM, len(self.options.automaton.symbols)) if top not in tops]
        menus = (menu_at(self.options, self.place, top) for top in others)
        return self.place != OPENING and any(
            menu.options and not is_choice(self.options, menu) for menu in menus
        )

    def top_text(self, top: int) -> str:
        return "on the empty stack" if top == BOTTOM else f"with {self.name(top)} on top"

    def name(self, symbol: int) -> str:
        return token_of(self.options.automaton.symbols[symbol])


def advice(options: Options, parts: Sequence[Part], places: Iterable[Place]) -> Iterator[str]:
    """A line for each state and way of choosing, with the letters that it is for."""
    automaton = options.automaton
    letters: dict[tuple[int, str], list[int]] = {}
    for place in places:
        scene = _Scene(options, next(part.invariant for part in parts if part.focus.holds(place)), place)
        if text := _by_counts(scene) if scene.invariant.form == "counters" else _by_labels(scene):
            letters.setdefault((place[0], text), []).append(place[1])
    for (state, text), read in letters.items():
        if state == OPENING[0]:
            yield text
        else:
            names = " or ".join(token_of(automaton.letters[letter]) for letter in read)
            yield f"in {token_of(automaton.states[state])}, on {names}: {text}"


def _by_tops(scene: _Scene, cases: Iterable[tuple[int, str]]) -> str:
    tops: dict[str, dict[int, None]] = {}
    for top, text in sorted(cases):
        tops.setdefault(text, {})[top] = None
    if len(tops) == 1 and not scene.is_forced_elsewhere(*tops.values()):
        return next(iter(tops))
    return "; ".join(f"{' or '.join(map(scene.top_text, these))}, {text}" for text, these in tops.items())


def _by_counts(scene: _Scene) -> str:
    counting = cast("Counting", scene.invariant)
    cases = []
    for number, shape in enumerate(counting.gauge.shapes):
        menu = menu_at(scene.options, scene.place, shape.top)
        regions = [
            counting.regions.get(((CHOSEN, *scene.place, n), number, 0)) for n in range(len(menu.options))
        ]
        steps = []
        for option, region in zip(menu.options, regions, strict=True):
            if region:
                steps.append((scene.action(shape.top, option), region))
                if () in region:
                    break
        if steps:
            guarded = [f"{a} when {region_text(r, counting.gauge.legend[number])}" for a, r in steps[:-1]]
            cases.append((shape.top, ", else ".join([*guarded, steps[-1][0]])))
    if len({top for top, _ in cases}) < len(set(cases)):
        return _by_the_stack(text for _, text in cases)
    return _by_tops(scene, cases) if cases else ""


def _by_labels(scene: _Scene) -> str:
    """Try the top, and then counts of one symbol, until one of them decides what she does."""
    if (graph := _stack_graph(scene)) is None:
        return "choose by the whole stack"
    cases = {(node.top, node.action) for node in graph if node.action}
    if len({top for top, _ in cases}) == len(cases):
        return _by_tops(scene, cases) if cases else ""
    for counted in range(min(_MOST_SYMBOLS, len(scene.options.automaton.symbols))):
        name = scene.name(counted)
        if text := _by_threshold(graph, counted, name) or _by_remainder(graph, counted, name):
            return text
    return _by_the_stack(action for _, action in cases)


def _by_the_stack(actions: Iterable[str]) -> str:
    return f"by what the whole stack holds, either {', or '.join(sorted(set(actions)))}"


def _by_threshold(graph: list[_Node], counted: int, name: str) -> str | None:
    cases = _by_count(graph, counted, lambda count: min(count + 1, _HIGHEST_THRESHOLD))
    changes = [after for before, after in pairwise(cases) if before[1] != after[1]]
    if len(changes) != 1:
        return None
    least, action = changes[0]
    enough = f"there are at least {least} {name}" if least > 1 else f"the stack holds some {name}"
    return f"{action} when {enough}, else {cases[0][1]}"


def _by_remainder(graph: list[_Node], counted: int, name: str) -> str | None:
    for modulus in _MODULI:
        if cases := _by_count(graph, counted, [*range(1, modulus), 0].__getitem__):
            return "; ".join(f"{action} when #{name} % {modulus} = {rest}" for rest, action in cases)
    return None


def _stack_graph(scene: _Scene) -> list[_Node] | None:
    """All stacks, as a DFA from the empty one. None if it is too large."""
    invariant, nodes = scene.invariant, []
    number = Table([(BOTTOM, invariant.ground)])
    for top, label in number.keys:
        if len(number) > _MOST_LABELS:
            return None
        above = [number((x, invariant.label(label, x))) for x in range(len(scene.options.automaton.symbols))]
        nodes.append(_Node(top, next((scene.action(top, o) for o in scene.picks(top, label)), None), above))
    return nodes


def _by_count(graph: list[_Node], counted: int, plus_one: Callable[[int], int]) -> list[tuple[int, str]]:
    """What she does at each value of a count of one symbol. Empty if the count does not decide that."""
    queue, seen = [(0, 0)], {(0, 0)}
    actions: dict[int, str] = {}
    for node, count in queue:
        if (action := graph[node].action) and actions.setdefault(count, action) != action:
            return []
        fresh = {(to, plus_one(count) if x == counted else count) for x, to in enumerate(graph[node].above)}
        queue += fresh - seen
        seen |= fresh
    return sorted(actions.items())
