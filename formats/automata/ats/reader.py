"""Read the literal automata of a script of Ultimate's automata library (`.ats`)."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import repeat
from operator import itemgetter
from typing import NoReturn

from hdpda.automata.builder import distinct_names
from hdpda.automata.collector import without_cycle_collection
from hdpda.automata.errors import InputError, located
from hdpda.automata.model import ANY, EPSILON, Automaton, Kind, Rule
from hdpda.formats.automata.ats.includes import Scripts, Text
from hdpda.formats.automata.ats.names import Declared, name_in
from hdpda.formats.automata.ats.script import TUPLES, Fields, Script
from hdpda.formats.automata.bulk import distinct_rules
from hdpda.formats.automata.reading import Reading
from hdpda.formats.automata.slips import Slip, as_warnings
from hdpda.formats.tokens import shorten, shown

_MOST_MISSED = 10
_KINDS = {"callTransitions": Kind.CALL, "returnTransitions": Kind.RETURN}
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
    """The file's own automata come first, so that an include changes none of their names."""
    scripts = Scripts(reading.included)
    texts = scripts.starting_from(text, reading.file)
    with without_cycle_collection():
        automata = _defined_in(next(texts))
        try:
            automata += [automaton for script in texts for automaton in _defined_in(script)]
        except InputError as error:
            if not automata:
                raise
            problem = f"{error.message} (so no included automaton is read)"
            scripts.missed.insert(0, InputError(problem, error.file, error.line))
    if not automata:
        _refuse(text, reading.file, scripts.missed)
    names = distinct_names(automaton.name or "" for automaton in automata)  # so that --name can pick each
    missed = tuple(map(str, scripts.missed[:_MOST_MISSED]))
    return [
        replace(automaton, name=name, warnings=(*missed, *automaton.warnings))
        for name, automaton in zip(names, automata, strict=True)
    ]


def _defined_in(script: Text) -> list[Automaton]:
    automata, origin = [], script.file if script.depth else None
    for name, fields in list(Script(script.text, script.file).definitions()):
        automaton = _Definition(fields, script.file).automaton(name)
        warnings = (*script.warnings, *automaton.warnings)
        if origin:
            warnings += (located(f"{shown(name)} is included, so its lines are of this file", origin, None),)
        automata.append(replace(automaton, warnings=warnings, included_from=origin))
    return automata


def _refuse(text: str, file: str | None, missed: list[InputError]) -> NoReturn:
    problem = "the file defines no NestedWordAutomaton or FiniteAutomaton"
    if missed:
        raise InputError(f"{problem}, and {missed[0].message}", missed[0].file, missed[0].line)
    advice = "write one out, as `NestedWordAutomaton NAME = ( callAlphabet = {...}, ... );`"
    raise InputError(f"{problem}; {'' if text.strip() else 'it is empty, so '}{advice}", file, 1)


class _Definition:
    """A call pushes its source state, so the stack symbols are the states that call or are returned to."""

    def __init__(self, fields: Fields, file: str | None) -> None:
        self._fields, self._file = fields, file
        self._slips: list[Slip] = []
        self._kinds: list[Kind] = []
        self._letters: dict[Kind, Declared] = {}
        for field, kind in _ALPHABETS.items():
            if field in fields:
                self._letters[kind] = Declared(fields[field].columns[0], "letter", field, len(self._kinds))
                self._kinds += [kind] * len(self._letters[kind].names)
        self._states = Declared(fields["states"].columns[0], "state", "states")
        self._symbols: dict[int, int] = {}  # by state

    def automaton(self, name: str) -> Automaton:
        (initial,), (final,) = (
            self._numbered(field, [self._states]) for field in ("initialStates", "finalStates")
        )
        rules: list[Rule] = []
        lines: list[int] = []
        for field in filter(TUPLES.__contains__, self._fields):
            rules += self._rules(field)
            lines += self._fields[field].lines
        distinct, their_lines = distinct_rules(rules, lines)
        epsilon = self._fields.get("epsilonTransitions")
        undeclared = "alphabet" in self._fields or (epsilon and epsilon.columns[0])
        return Automaton(
            states=tuple(self._states.names),
            letters=self._letter_names(),
            symbols=tuple(map(self._states.names.__getitem__, self._symbols)),
            initial=tuple(dict.fromkeys(initial)),
            final=frozenset(final),
            rules=distinct,
            kinds=None if undeclared else tuple(self._kinds),
            name=name,
            lines=their_lines,
            warnings=as_warnings(self._slips, self._file),
        )

    def _letter_names(self) -> tuple[str, ...]:
        letters = [(name, kind) for kind, declared in self._letters.items() for name in declared.names]
        uses = Counter(name for name, _ in letters)
        return distinct_names(marked(name, kind) if uses[name] > 1 else name for name, kind in letters)

    def _rules(self, field: str) -> Iterable[Rule]:
        """Column by column, which leaves the loops to the interpreter."""
        kind = _KINDS.get(field, Kind.INTERNAL)
        tables = [self._letters[kind] if part == "letter" else self._states for part in TUPLES[field]]
        columns = dict(zip(TUPLES[field], self._numbered(field, tables), strict=True))
        tops = self._as_symbols(columns["caller"]) if kind is Kind.RETURN else repeat(ANY)
        pushes = zip(self._as_symbols(columns["from"])) if kind is Kind.CALL else repeat(())
        letters, pops = columns.get("letter", repeat(EPSILON)), repeat(kind is Kind.RETURN)
        rows = zip(columns["from"], letters, tops, columns["to"], pops, pushes, strict=False)
        return map(tuple.__new__, repeat(Rule), rows)

    def _as_symbols(self, states: list[int]) -> Iterable[int]:
        for state in dict.fromkeys(states):
            self._symbols.setdefault(state, len(self._symbols))
        return map(self._symbols.__getitem__, states)

    def _numbered(self, field: str, tables: list[Declared]) -> list[list[int]]:
        """Or else the field's first error."""
        columns, lines, misfits = self._fields[field]
        errors = []  # each with the number of entries before it
        for before, line, spellings in misfits:
            names = shorten(" ".join(map(name_in, spellings)))
            problem = f"an entry of {field} must be ({' '.join(TUPLES[field])}), not ({names})"
            if field == "returnTransitions" and len(spellings) == 3:
                self._slips.append((f"{problem}; it is dropped, as in Ultimate", line))
            else:
                errors.append((before, problem, line))
        numbered: list[list[int]] = [[] for _ in tables]
        for numbers, table, column in zip(numbered, tables, columns, strict=True):
            try:
                numbers += map(table.__getitem__, column)
            except InputError as error:
                lines = list(lines)
                errors.append((len(numbers), error.message, lines[len(numbers)]))
        if errors:
            _, message, line = min(errors, key=itemgetter(0))
            raise InputError(message, self._file, line)
        return numbered
