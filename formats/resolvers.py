"""Resolvers as JSON, in the automaton's own names."""

import json
import os
from typing import Any

from hdpda.automata.builder import symbol_name, with_end_marker
from hdpda.automata.errors import InputError
from hdpda.automata.model import BOTTOM, EPSILON, Automaton
from hdpda.automata.strategies.resolvers import Decision, Resolver, Situation
from hdpda.formats.documents import check_header, load_document
from hdpda.formats.text import FilePath, write_atomically

FORMAT = "hdpda-resolver"
VERSION = 2
_TABLE_VERSION = 1  # a table of decisions is written as earlier releases read it


def resolver_to_json(resolver: Resolver) -> dict[str, Any]:
    """A `write` replaces the top; on the empty stack it is what gets pushed."""
    automaton = resolver.automaton

    def row(seen: Situation, made: Decision) -> dict[str, Any]:
        return {
            "memory": seen.memory,
            "memory_top": None if seen.memory_top == BOTTOM else seen.memory_top,
            "state": automaton.states[seen.state],
            "top": symbol_name(automaton, seen.top),
            "letter": automaton.letters[seen.letter],
            "reads": made.reads,
            "target": automaton.states[made.move.target],
            "write": [automaton.symbols[symbol] for symbol in made.move.write if symbol != BOTTOM],
            "next_memory": made.memory,
            "memory_write": [symbol for symbol in made.memory_write if symbol != BOTTOM],
        }

    return {
        "format": FORMAT,
        "version": _TABLE_VERSION if resolver.proof is None else VERSION,
        "end_marker": resolver.end_marker,
        "initial": None if resolver.initial is None else automaton.states[resolver.initial],
        **({} if resolver.proof is None else {"proof": resolver.proof}),
        "decisions": [row(*decision) for decision in sorted(resolver.decisions.items())],
    }


def resolver_from_json(document: dict[str, Any], automaton: Automaton) -> Resolver:
    """Refuses a resolver that makes a move which the automaton lacks."""
    place = "the resolver"
    try:
        end_marker = _flag(document["end_marker"])
        automaton = with_end_marker(automaton) if end_marker else automaton
        states = {name: state for state, name in enumerate(automaton.states)}
        symbols = {name: symbol for symbol, name in enumerate(automaton.symbols)}
        initial = None if document["initial"] is None else states[document["initial"]]
        if initial is not None and initial not in automaton.initial:
            raise ValueError("it starts in a state that is not initial")
        proof = document.get("proof") if document.get("version") != _TABLE_VERSION else None
        if proof is not None and (not isinstance(proof, dict) or document["decisions"]):
            raise ValueError("a `proof` is a certificate, and stands in place of the decisions")
        decisions: dict[Situation, Decision] = {}
        for number, row in enumerate(_list(document["decisions"]), 1):
            place = f"decision {number}"
            seen, made = _decision(automaton, states, symbols, row)
            if decisions.setdefault(seen, made) != made:
                raise ValueError("an earlier one decides the same situation")
    except KeyError as error:
        raise InputError(f"{place}: the part or name {error} is missing or unknown") from error
    except (TypeError, ValueError) as error:
        raise InputError(f"{place}: {error}") from error
    return Resolver(
        automaton=automaton, initial=initial, decisions=decisions, end_marker=end_marker, proof=proof
    )


def _decision(
    automaton: Automaton, states: dict[str, int], symbols: dict[str, int], row: dict[str, Any]
) -> tuple[Situation, Decision]:
    top = BOTTOM if row["top"] is None else symbols[row["top"]]
    own_top = BOTTOM if row["memory_top"] is None else _natural(row["memory_top"])
    letter = automaton.letter_index[row["letter"]]
    seen = Situation(_natural(row["memory"]), own_top, states[row["state"]], top, letter)
    write = (BOTTOM,) * (top == BOTTOM) + tuple(symbols[name] for name in _list(row["write"]))
    own_write = (BOTTOM,) * (own_top == BOTTOM) + tuple(map(_natural, _list(row["memory_write"])))
    reads = _flag(row["reads"])
    for move in automaton.moves(seen.state, top).get(letter if reads else EPSILON, ()):
        if (move.target, move.write) == (states[row["target"]], write):
            return seen, Decision(reads, move, _natural(row["next_memory"]), own_write)
    raise ValueError("the automaton has no such move")


def _natural(value: object) -> int:
    if type(value) is not int or value < 0:
        raise ValueError("memory states and the resolver's own symbols are numbers from 0")
    return value


def _flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError("`reads` and `end_marker` are true or false")
    return value


def _list(value: object) -> list[Any]:
    if not isinstance(value, list):
        raise ValueError("`decisions`, `write` and `memory_write` are lists")
    return value


def resolver_text(resolver: Resolver) -> str:
    """JSON with one decision a line."""
    document = resolver_to_json(resolver)
    rows = ",\n".join(map(json.dumps, document.pop("decisions")))
    return f'{json.dumps(document)[:-1]}, "decisions": [\n{rows}\n]}}\n'


def save_resolver(resolver: Resolver, path: FilePath) -> None:
    """Write the resolver atomically.

    >>> import hdpda, pathlib, tempfile
    >>> automaton = hdpda.load("examples/height-parity.pda")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "resolver.json")
    ...     hdpda.save_resolver(hdpda.find_resolver(automaton).resolver, path)
    ...     hdpda.verify(automaton, path).verdict
    'valid'
    """
    write_atomically(path, resolver_text(resolver))


def load_resolver(path: FilePath, automaton: Automaton) -> Resolver:
    """The resolver in a file. Its moves are checked against the automaton; `verify` checks that it wins.

    >>> import hdpda
    >>> hdpda.load_resolver("examples/B_2-resolver.json", hdpda.catalogue("B_2")).uses_stack
    True
    """
    document = load_document(path)
    check_header(document, FORMAT, VERSION, os.fspath(path))
    try:
        return resolver_from_json(document, automaton)
    except InputError as error:
        raise InputError(f"{error.message}; give a resolver for this automaton", os.fspath(path)) from error
