"""Controller files: JSON, or an automaton over pairs. `docs/reference/formats.md` defines both."""

import json
import os
from dataclasses import replace
from typing import Any

from hdpda.automata.builder import Builder, Table
from hdpda.automata.classes import telling_tops
from hdpda.automata.errors import InputError
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Rule
from hdpda.automata.strategies.controllers import SILENCE, Controller, Exchange, controller_of
from hdpda.formats.automata.files import load, output_format_of
from hdpda.formats.automata.pda import write_pda
from hdpda.formats.documents import check_header, load_document
from hdpda.formats.text import FilePath, write_atomically
from hdpda.formats.tokens import shorten, token_of

FORMAT = "hdpda-controller"
VERSION = 1

_RULE_KEYS = ("from", "top", "input", "output", "to", "pop", "push")


def save_controller(controller: Controller, path: FilePath) -> None:
    """Write the controller atomically: as an automaton if the suffix is `.pda`, and else as JSON.

    >>> import hdpda, pathlib, tempfile
    >>> controller = hdpda.synthesize(hdpda.load("examples/server.pda")).controller
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     hdpda.save_controller(controller, pathlib.Path(folder, "server.json"))
    """
    write_atomically(path, controller_text(controller, path))


def check_suffix(path: FilePath, *, on_arena: bool) -> None:
    """The other formats of automata cannot hold every controller, and JSON would pass for one of them."""
    format = output_format_of(path)
    if format is not None and (on_arena or format != "pda"):
        what, advice = ("a strategy on an arena", ".json") if on_arena else ("a controller", ".json or .pda")
        raise InputError(f"{what} does not fit .{format}; store it as {advice}", os.fspath(path))


def controller_text(controller: Controller, path: FilePath) -> str:
    check_suffix(path, on_arena=any(None in exchange for exchange in controller.exchanges))
    automaton = controller.automaton
    if output_format_of(path):
        return write_pda(automaton)
    header = {
        "format": FORMAT,
        "version": VERSION,
        "initial": next((automaton.states[state] for state in automaton.initial), None),
        "final": [automaton.states[state] for state in sorted(automaton.final)],
        "fallback": dict(controller.fallback),
    }
    entries = "".join(f' "{key}": {json.dumps(value)},\n' for key, value in header.items())
    rules = ",".join(f"\n  {json.dumps(_rule_to_json(controller, rule))}" for rule in automaton.rules)
    return f'{{\n{entries} "rules": [{rules}\n ]\n}}\n'


def _rule_to_json(controller: Controller, rule: Rule) -> dict[str, Any]:
    states, symbols = controller.automaton.states, controller.automaton.symbols
    row: dict[str, Any] = {"from": states[rule.source]}
    if rule.top != ANY:
        row["top"] = None if rule.top == BOTTOM else symbols[rule.top]
    row |= {key: name for key, name in controller.exchange(rule.letter)._asdict().items() if name is not None}
    row["to"] = states[rule.target]
    if rule.pop:
        row["pop"] = True
    if rule.push:
        row["push"] = [symbols[symbol] for symbol in rule.push]
    return row


def load_controller(path: FilePath) -> Controller:
    """A controller that `save_controller` wrote, or any automaton over pairs that leaves no choice.

    >>> import hdpda, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "credit.json")
    ...     hdpda.save_controller(hdpda.game(hdpda.load("examples/credit.pda")).controller, path)
    ...     hdpda.load_controller(path).start().answer("ask")
    ('deny',)
    """
    try:
        controller = controller_of(load(path)) if output_format_of(path) else _from_json(load_document(path))
        _check_choices(controller)
    except InputError as error:
        raise InputError(error.message, os.fspath(path), error.line) from None
    return controller


def _from_json(document: dict[str, Any]) -> Controller:
    check_header(document, FORMAT, VERSION)
    builder, exchanges = Builder(), Table()
    if "initial" not in document or document["initial"] is not None:
        builder.initial.append(builder.state(_part(document, "initial", str)))
    builder.final = set(map(builder.state, _names(document, "final")))
    fallback = _part(document, "fallback", dict)
    for name in fallback:
        exchanges(Exchange(name, _part(fallback, name, str)))
    for number, row in enumerate(_part(document, "rules", list), 1):
        try:
            _read_rule(builder, exchanges, row)
        except InputError as error:
            raise InputError(f"rule {number}: {error.message}") from None
    automaton = replace(builder.build(), letters=tuple(map(str, exchanges.keys)))
    return Controller(automaton=automaton, exchanges=tuple(exchanges.keys), fallback=fallback)


def _read_rule(builder: Builder, exchanges: Table, row: object) -> None:
    if not isinstance(row, dict) or not row.keys() <= set(_RULE_KEYS):
        raise InputError(f"a rule is an object with no keys but {', '.join(_RULE_KEYS)}")
    exchange = Exchange(*(_part(row, key, str) if key in row else None for key in Exchange._fields))
    top = ANY
    if "top" in row:
        top = BOTTOM if row["top"] is None else builder.symbol(_part(row, "top", str))
    builder.rule(
        builder.state(_part(row, "from", str)),
        EPSILON if exchange == SILENCE else exchanges(exchange),
        builder.state(_part(row, "to", str)),
        top=top,
        pop="pop" in row and _part(row, "pop", bool),
        push=tuple(map(builder.symbol, _names(row, "push"))) if "push" in row else (),
    )


def _part(holder: dict[str, Any], key: str, expected: type) -> Any:
    if not isinstance(holder.get(key), expected):
        kind = {str: "a string", bool: "true or false", list: "a list", dict: "an object"}[expected]
        raise InputError(f"`{shorten(key)}` must be given, as {kind}")
    return holder[key]


def _names(holder: dict[str, Any], key: str) -> list[str]:
    names: list[str] = _part(holder, key, list)
    if not all(isinstance(name, str) for name in names):
        raise InputError(f"`{key}` must list strings")
    return names


def _check_choices(controller: Controller) -> None:
    automaton = controller.automaton
    if len(automaton.initial) > 1:
        raise InputError("a controller has no choice, so it needs a single initial state")
    for state, name in enumerate(automaton.states):
        for top in telling_tops(automaton, state):
            by_letter = automaton.moves(state, top)
            offered = [(controller.exchange(a).input, move) for a in by_letter for move in by_letter[a]]
            seen: set[str | None] = set()
            for heard, move in offered:
                if heard in seen or (heard is None and len(offered) > 1):
                    when = "without an input" if heard is None else f"on the input `{token_of(heard)}`"
                    raise InputError(
                        f"a controller has no choice, but `{token_of(name)}` has one {when}; "
                        "give a file that `synthesize -o` or `game -o` wrote",
                        line=automaton.line_of(move.rule),
                    )
                seen.add(heard)
