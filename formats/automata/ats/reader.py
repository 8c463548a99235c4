"""Read the literal automata of a script of Ultimate's automata library (`.ats`)."""

from collections.abc import Callable, Sequence
from typing import NoReturn

from hdpda.automata.builder import Builder, distinct_names
from hdpda.automata.errors import InputError
from hdpda.automata.model import ANY, EPSILON, Automaton, Kind, Rule
from hdpda.formats.automata.ats.script import TUPLES, Fields, Script
from hdpda.formats.automata.reading import Reading
from hdpda.formats.automata.slips import Slip, as_warnings
from hdpda.formats.text import check_rule_count
from hdpda.formats.tokens import as_it_looks, shorten, shown

_ALPHABETS = {
    "alphabet": Kind.INTERNAL,
    "internalAlphabet": Kind.INTERNAL,
    "callAlphabet": Kind.CALL,
    "returnAlphabet": Kind.RETURN,
}


def marked(name: str, kind: Kind) -> str:
    """Ultimate's spelling of a letter in a word: `a<` is a call, and `>a` a return."""
    return f"{name}<" if kind is Kind.CALL else f">{name}" if kind is Kind.RETURN else name


def read(text: str, reading: Reading) -> list[Automaton]:
    return read_ats(text, reading.file)


def read_ats(text: str, file: str | None = None) -> list[Automaton]:
    check_rule_count(text.count("("), file)
    definitions = list(Script(as_it_looks(text), file).definitions())
    if not definitions:
        advice = "write one out, as `NestedWordAutomaton NAME = ( callAlphabet = {...}, ... );`"
        if not text.strip():
            advice = f"it is empty, so {advice}"
        if "parseAutomata" in text:
            advice = "`parseAutomata` includes are not followed, so give that file"
        raise InputError(f"the file defines no NestedWordAutomaton or FiniteAutomaton; {advice}", file, 1)
    names = distinct_names(name for name, _ in definitions)  # so that --name can pick each
    return [
        _Definition(fields, file).automaton(name)
        for name, (_, fields) in zip(names, definitions, strict=True)
    ]


class _Declared(dict[str, int]):
    def __init__(self, what: str, field: str) -> None:
        self._what, self._field = what, field

    def __missing__(self, name: str) -> NoReturn:
        raise InputError(f"the {self._what} {shown(name)} is not declared; add it to `{self._field}`")


class _Definition:
    """A call pushes its source state, so the stack symbols are the states that call or are returned to."""

    def __init__(self, fields: Fields, file: str | None) -> None:
        self._fields, self._file = fields, file
        self._slips: list[Slip] = []
        self._kinds: list[Kind] = []
        self._letters = {
            kind: _Declared("letter", field) for field, kind in _ALPHABETS.items() if field in fields
        }
        declared = dict.fromkeys(
            (names[0], kind) for field, kind in _ALPHABETS.items() for _, names in fields.get(field, ())
        )
        for name, kind in declared:
            self._letters[kind][name] = len(self._kinds)
            self._kinds.append(kind)
        self._builder = Builder(distinct_names(self._spelling(*letter) for letter in declared))
        self._states = _Declared("state", "states")
        self._states.update((name, self._builder.state(name)) for _, (name,) in fields["states"])

    def _spelling(self, name: str, kind: Kind) -> str:
        shared = sum(name in letters for letters in self._letters.values()) > 1
        return marked(name, kind) if shared else name

    def automaton(self, name: str) -> Automaton:
        builder, line = self._builder, None
        try:
            for field, add in (("initialStates", builder.initial.append), ("finalStates", builder.final.add)):
                for line, (state,) in self._fields[field]:  # noqa: B007 (an error needs the line)
                    add(self._states[state])
            for field in filter(TUPLES.__contains__, self._fields):
                width, rule = len(TUPLES[field]), self._rule_maker(field)
                for line, names in self._fields[field]:
                    if len(names) == width:
                        builder.rules.setdefault(rule(*names), line)
                    else:
                        self._wrong_width(field, names, line)
        except InputError as error:
            raise InputError(error.message, self._file, line) from None
        undeclared = "alphabet" in self._fields or self._fields.get("epsilonTransitions")
        kinds = None if undeclared else self._kinds
        warnings = as_warnings(self._slips, self._file)
        return builder.build(
            kinds=kinds, name=name, symbol_name=builder.state.keys.__getitem__, warnings=warnings
        )

    def _rule_maker(self, field: str) -> Callable[..., Rule]:
        """A function from the names of one tuple to its rule."""
        state, symbol = self._states, self._builder.symbol
        if field == "epsilonTransitions":
            return lambda p, q: Rule(state[p], EPSILON, ANY, state[q], False, ())
        if field == "callTransitions":
            call = self._letters[Kind.CALL]
            return lambda p, a, q: Rule(state[p], call[a], ANY, state[q], False, (symbol(state[p]),))
        if field == "returnTransitions":
            back = self._letters[Kind.RETURN]
            return lambda p, caller, a, q: Rule(state[p], back[a], symbol(state[caller]), state[q], True, ())
        internal = self._letters[Kind.INTERNAL]
        return lambda p, a, q: Rule(state[p], internal[a], ANY, state[q], False, ())

    def _wrong_width(self, field: str, names: Sequence[str], line: int) -> None:
        problem = f"an entry of {field} must be ({' '.join(TUPLES[field])}), not ({shorten(' '.join(names))})"
        if field != "returnTransitions" or len(names) != 3:
            raise InputError(problem)
        self._slips.append((f"{problem}; it is dropped, as in Ultimate", line))
