"""The answer of `minimize` as text: the model, the bounds, a table of shapes and the automaton."""

from collections.abc import Iterator

from hdpda.automata.model import Automaton
from hdpda.formats.automata.pda import write_pda
from hdpda.questions.minimize import MinimizeAnswer, ShapeStatus
from hdpda.report.console import table

_CLASSES = {"hd": "HD-PDA", "dpda": "DPDA", "pda": "PDA", "dvpa": "DVPA", "hd-vpa": "HD-VPA", "vpa": "VPA"}
_METHODS = {
    "construction": "by construction",
    "rotation": "too few modes for the rotation bound",
    "larger-shape": "as a larger shape has none",
}
_RULES_SHOWN = 60


def describe(answer: MinimizeAnswer) -> Iterator[str]:
    if answer.automaton_class is None:
        return
    yield f"Model: {_CLASSES[answer.automaton_class]} {_epsilon_moves(answer)}."
    if answer.lower is not None:
        yield _bounds(answer)
    if answer.shapes:
        yield from ("", *table([("size", "states", "symbols", "status", ""), *map(_row, answer.shapes)]))
    if answer.automaton is not None and not any(row.status == "running" for row in answer.shapes):
        yield from ("", *_listing(answer.automaton))
    if answer.candidate is not None:
        yield from ("", "The smallest candidate, which is no upper bound:", *_listing(answer.candidate))


def _epsilon_moves(answer: MinimizeAnswer) -> str:
    if not answer.epsilon:
        return "without ε-moves"
    if answer.epsilon == "any":
        return "with any number of ε-moves"
    last = "" if answer.automaton_class == "hd" else " and after the last"
    return f"with at most {_counted(answer.epsilon, 'ε-move')} before each letter{last}"


def _bounds(answer: MinimizeAnswer) -> str:
    if answer.states is None or answer.symbols is None:
        return f"The least size is at least {answer.lower}."
    parts = f"{_counted(answer.states, 'state')} and {_counted(answer.symbols, 'stack symbol')}"
    if answer.lower == answer.upper:
        return f"The least size is {answer.upper}: {parts}."
    return f"The least size is from {answer.lower} to {answer.upper}. The best automaton has {parts}."


def _row(row: ShapeStatus) -> tuple[str, ...]:
    return *map(str, (row.states + row.symbols, row.states, row.symbols)), row.status, _evidence(row)


def _evidence(row: ShapeStatus) -> str:
    if row.method in _METHODS:
        return _METHODS[row.method]
    if row.agrees_up_to is not None:
        return f"up to length {row.agrees_up_to}"
    parts = [_counted(row.words, "word")] * bool(row.words)
    parts += [f"{row.losses:,} {'loss' if row.losses == 1 else 'losses'}"] * bool(row.losses)
    if row.status == "none":
        parts.append(f"{_counted(row.cubes, 'proof')} checked")
    elif row.cubes + row.open_cubes > 1:
        parts.append(f"{row.cubes:,} of {row.cubes + row.open_cubes:,} cubes refuted")
    return ", ".join(parts)


def _listing(automaton: Automaton) -> list[str]:
    if len(automaton.rules) > _RULES_SHOWN:
        return [f"The automaton has {len(automaton.rules):,} rules; -o FILE writes it."]
    return write_pda(automaton).splitlines()


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
