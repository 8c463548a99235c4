"""The JSON forms of automata, ropes and invariants. Numbers are kept, since other evidence cites them."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from hdpda.automata.builder import Table
from hdpda.automata.classes import kinds_allowing
from hdpda.automata.constructions.reachable import Place, members
from hdpda.automata.languages.bit_nfa import key_of, mask_of
from hdpda.automata.languages.inclusion import Invariant, Position
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton, Kind, Move, Rule
from hdpda.automata.runs.long_runs import NO_RULE, RunStep, fold
from hdpda.automata.runs.ropes import EMPTY, Rope, join, leaf
from hdpda.certificates.documents import Document, reference, require, typed


def automaton_to_json(automaton: Automaton) -> Document:
    """A rule is `[source, letter, top, target, pop, pushed...]`."""
    return {
        "states": list(automaton.states),
        "letters": list(automaton.letters),
        "symbols": list(automaton.symbols),
        "kinds": None if automaton.kinds is None else [kind.value for kind in automaton.kinds],
        "initial": list(automaton.initial),
        "final": sorted(automaton.final),
        "rules": [[*rule[:5], *rule[5]] for rule in automaton.rules],
    }


def automaton_from_json(document: Document) -> Automaton:
    states, letters, symbols = (_names(document[part]) for part in ("states", "letters", "symbols"))

    def state(value: object) -> int:
        return reference(value, len(states), "state")

    def rule(source: Any, letter: Any, top: Any, target: Any, pop: Any, *push: Any) -> Rule:
        return Rule(
            state(source),
            letter if typed(letter, int) == EPSILON else reference(letter, len(letters), "letter"),
            top if typed(top, int) in (ANY, BOTTOM) else reference(top, len(symbols), "symbol"),
            state(target),
            typed(pop, bool),
            tuple(reference(symbol, len(symbols), "symbol") for symbol in push),
        )

    rules = tuple(rule(*typed(row, list)) for row in typed(document["rules"], list))
    require(not any(each.pop and each.top == BOTTOM for each in rules), "shape: a rule pops the empty stack")
    kinds = None if document["kinds"] is None else tuple(map(Kind, typed(document["kinds"], list)))
    if kinds is not None:
        obeyed = (each.letter != EPSILON and kinds[each.letter] in kinds_allowing(each) for each in rules)
        require(
            len(kinds) == len(letters) and all(obeyed), "class: the rules do not obey the calls and returns"
        )
    return Automaton(
        states=states,
        letters=letters,
        symbols=symbols,
        initial=tuple(dict.fromkeys(map(state, typed(document["initial"], list)))),
        final=frozenset(map(state, typed(document["final"], list))),
        rules=rules,
        kinds=kinds,
    )


def _names(value: object) -> tuple[str, ...]:
    names = tuple(typed(name, str) for name in typed(value, list))
    require(len(set(names)) == len(names), "shape: a name is given twice")
    return names


def rope_to_json(rope: Rope, of_item: Callable[[Any], Any]) -> list[Any]:
    """Each row is `[item]` or the numbers of two earlier rows. Checks share work by this shape."""
    rows: list[Any] = []

    def row(*parts: Any) -> int:
        rows.append(list(parts))
        return len(rows) - 1

    if rope[0]:
        fold(rope, lambda item: row(of_item(item)), row)
    return rows


def rope_from_json(rows: object, of_item: Callable[[Any], Any]) -> Rope:
    parts: list[Rope] = []
    for row in typed(rows, list):
        if len(typed(row, list)) == 1:
            parts.append(leaf(of_item(row[0])))
        else:
            parts.append(join(*(parts[reference(half, len(parts), "row")] for half in row)))
    return parts[-1] if parts else EMPTY


def step_to_json(step: RunStep) -> list[int]:
    return [step[0], step[1].target, *step[1].write]


def step_from_json(row: object) -> RunStep:
    letter, target, *write = _numbers(typed(row, list))
    return letter, Move(target, tuple(write), NO_RULE)


def invariant_to_json(invariant: Invariant) -> Document:
    """A position is `[state, number of its subset, symbols...]`."""
    subsets = Table()

    def row(position: Position) -> list[int]:
        return [position[0], subsets(position[2]), *position[1]]

    levels = [[entry and row(entry), list(map(row, positions))] for entry, positions in invariant.items()]
    return {"levels": levels, "subsets": [_lists(sorted(subset)) for subset in subsets.keys]}


def invariant_from_json(document: Document) -> Invariant:
    subsets = [frozenset(_numbers(typed(row, list))) for row in typed(document["subsets"], list)]

    def position(row: object) -> Position:
        state, subset, *symbols = (typed(part, int) for part in typed(row, list))
        return state, tuple(symbols), subsets[reference(subset, len(subsets), "subset")]

    return {
        None if entry is None else position(entry): list(map(position, typed(rows, list)))
        for entry, rows in typed(document["levels"], list)
    }


def antichains_to_json(pairs: Sequence[tuple[int, int]], backward: bool) -> Document:
    """A pair is `[state, number of its subset]`."""
    subsets = Table()
    rows = [[state, subsets(key_of(mask))] for state, mask in pairs]
    listed = [list(members(mask)) for _, mask in subsets.keys]
    return {"backward": backward, "pairs": rows, "subsets": listed}


def antichains_from_json(document: Document, smaller: Automaton, bigger: Automaton) -> list[tuple[int, int]]:
    masks = [
        mask_of(reference(state, len(bigger.states), "state") for state in typed(row, list))
        for row in typed(document["subsets"], list)
    ]
    return [
        (reference(state, len(smaller.states), "state"), masks[reference(subset, len(masks), "subset")])
        for state, subset in typed(document["pairs"], list)
    ]


def masks_to_json(contexts: Sequence[tuple[Place, int]], masks: Mapping[Place, int]) -> Document:
    """Masks are in hexadecimal, since JSON readers refuse long numbers. The first context has no entry."""
    return {
        "contexts": _lists(contexts[1:]),
        "masks": [_lists((place, f"{mask:x}")) for place, mask in masks.items()],
    }


def masks_from_json(document: Document) -> tuple[list[Any], dict[Place, int]]:
    masks = {_numbers(place): int(typed(mask, str), 16) for place, mask in typed(document["masks"], list)}
    require(all(mask >= 0 for mask in masks.values()), "shape: a mask is negative")
    return [(None, BOTTOM), *_numbers(typed(document["contexts"], list))], masks


def _lists(values: Sequence[Any]) -> list[Any]:
    return [_lists(value) if type(value) is tuple else value for value in values]


def _numbers(value: Any) -> Any:
    return tuple(map(_numbers, value)) if isinstance(value, list) else typed(value, int)
