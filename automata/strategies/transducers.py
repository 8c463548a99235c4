"""Build a controller from a function that says how it reacts, on the modes that plays reach."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from hdpda.automata.builder import Builder, Table
from hdpda.automata.constructions.blind import without_idle_tests
from hdpda.automata.model import BOTTOM, EPSILON
from hdpda.automata.runs.ropes import EMPTY
from hdpda.automata.runs.summaries import Edge, Summaries
from hdpda.automata.strategies.controllers import SILENCE, Controller, Exchange


class Reaction(NamedTuple):
    exchange: Exchange
    target: Hashable
    write: tuple[Hashable, ...]  # as in `Move`; the bottom is BOTTOM


def build_controller(
    start: Hashable,
    reactions: Callable[[Any, Any], Iterable[Reaction]],
    *,
    is_final: Callable[[Any], bool],
    state_name: Callable[[Any], str],
    symbol_name: Callable[[Any], str],
    exchanges: Sequence[Exchange] = (),
) -> Controller:
    """States and symbols are any keys. The letters start with `exchanges`, used or not."""
    builder, letters = Builder(), Table(exchanges)
    builder.initial.append(builder.state(start))

    def symbol(key: Hashable) -> int:
        return BOTTOM if key == BOTTOM else builder.symbol(key)

    def edges(state: Hashable, top: Hashable) -> Iterable[Edge]:
        source = builder.state(state)
        for exchange, target, write in reactions(state, top):
            letter = EPSILON if exchange == SILENCE else letters(exchange)
            builder.move(source, letter, symbol(top), builder.state(target), [*map(symbol, write)])
            yield EMPTY, target, write

    Summaries(edges).of(start, BOTTOM)
    builder.final.update(state for state, key in enumerate(builder.state.keys) if is_final(key))
    automaton = builder.build(state_name=_numbering(state_name), symbol_name=_numbering(symbol_name))
    automaton = replace(automaton, letters=tuple(map(str, letters.keys)))
    rules = tuple(sorted(without_idle_tests(automaton).rules, key=lambda rule: (rule.source, rule.letter)))
    return Controller(automaton=replace(automaton, rules=rules, lines=()), exchanges=tuple(letters.keys))


def _numbering(name: Callable[[Any], str]) -> Callable[[Any], str]:
    """Tells keys with one name apart as `name`, `name.2`, `name.3` and so on."""
    uses: Counter[str] = Counter()

    def numbered(key: Any) -> str:
        stem = name(key)
        uses[stem] += 1
        return stem if uses[stem] == 1 else f"{stem}.{uses[stem]}"

    return numbered
