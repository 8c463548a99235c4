"""Read the literal automata of a script of Ultimate's automata library (`.ats`)."""

import re
from collections.abc import Iterator
from typing import NoReturn

from hdpda.automata.builder import Builder, distinct_names
from hdpda.automata.errors import InputError, located
from hdpda.automata.model import EPSILON, Automaton, Kind
from hdpda.formats.text import check_rule_count
from hdpda.formats.tokens import shorten, token_of, unescape

_TOKEN = re.compile(
    r'\n|//[^\n]*|/\*.*?(?:\*/|\Z)|"(?:[^"\\]|\\.)*"?|[(){}=,;]|(?:[^\s(){}=,;"/]|/(?![/*]))+', re.S
)
_PUNCTUATION = frozenset("(){}=,;")
_ALPHABETS = {
    "alphabet": Kind.INTERNAL,
    "internalAlphabet": Kind.INTERNAL,
    "callAlphabet": Kind.CALL,
    "returnAlphabet": Kind.RETURN,
}
_TUPLES = {
    "transitions": "(from letter to)",
    "internalTransitions": "(from letter to)",
    "callTransitions": "(from letter to)",
    "returnTransitions": "(from caller letter to)",
    "epsilonTransitions": "(from to)",
}
_STATES = ("states", "initialStates", "finalStates")
_NESTED = (
    *("callAlphabet", "internalAlphabet", "returnAlphabet"),
    *_STATES,
    *("callTransitions", "internalTransitions", "returnTransitions"),
)
FIELDS = {
    "FiniteAutomaton": ("alphabet", *_STATES, "transitions"),
    "NestedWordAutomaton": _NESTED,
    "EpsilonNestedWordAutomaton": (*_NESTED, "epsilonTransitions"),
}

Entry = tuple[int, list[str]]  # a line, and one name or the names of a tuple


def marked(name: str, kind: Kind) -> str:
    """Ultimate's spelling of a letter in a word: `a<` is a call, and `>a` a return."""
    return f"{name}<" if kind is Kind.CALL else f">{name}" if kind is Kind.RETURN else name


def read_ats(text: str, file: str | None = None) -> list[Automaton]:
    check_rule_count(text.count("("), file)
    script = _Script(text, file)
    automata = [_Definition(name, fields, file).automaton() for name, fields in script.definitions()]
    if not automata:
        included = "; `parseAutomata` includes are not followed, so give that file" * (
            "parseAutomata" in text
        )
        raise InputError(f"the file defines no NestedWordAutomaton or FiniteAutomaton{included}", file, 1)
    return automata


class _Script:
    def __init__(self, text: str, file: str | None) -> None:
        self._file = file
        self._line = 1
        self._tokens = self._scan(text)

    def _scan(self, text: str) -> Iterator[str]:
        for token in _TOKEN.findall(text):
            if token == "\n":
                self._line += 1
            elif token[0] not in '/"':
                yield token
            else:
                if token.startswith("/*") and not token[2:].endswith("*/"):
                    self._fail("this comment never ends; close it with */")
                if not token.startswith(("//", "/*")):
                    yield token
                self._line += token.count("\n")

    def _fail(self, message: str) -> NoReturn:
        raise InputError(message, self._file, self._line)

    def _unexpected(self, token: str, wanted: str) -> NoReturn:
        self._fail(f"expected {wanted}, but " + (f"found `{shorten(token)}`" if token else "the file ends"))

    def _expect(self, wanted: str) -> None:
        if (token := next(self._tokens, "")) != wanted:
            self._unexpected(token, f"`{wanted}`")

    def definitions(self) -> Iterator[tuple[str, dict[str, list[Entry]]]]:
        """Each `TYPE NAME = ( FIELD =`; the rest of the script is passed over."""
        recent = [""] * 5
        for token in self._tokens:
            kind, name, equals, bracket, field = recent
            recent = [*recent[1:], token]
            if token == "=" and kind in FIELDS and equals == "=" and bracket == "(":
                yield self._name(name), self._fields(FIELDS[kind], field)
                recent = [""] * 5

    def _fields(self, wanted: tuple[str, ...], field: str) -> dict[str, list[Entry]]:
        fields: dict[str, list[Entry]] = {}
        while True:
            if field not in wanted or field in fields:
                self._unexpected(field, "one of " + ", ".join(name for name in wanted if name not in fields))
            self._expect("{")
            fields[field] = list(self._entries(field in _TUPLES))
            field = next(self._tokens, "")
            if field == ",":
                field = next(self._tokens, "")
            if field == ")":
                break
            if not field:
                self._unexpected(field, "`)`")
            self._expect("=")
        if missing := [name for name in wanted if name not in fields]:
            self._fail(f"the definition lacks `{missing[0]}`; add `{missing[0]} = {{ }}` if it is empty")
        return fields

    def _entries(self, tuples: bool) -> Iterator[Entry]:
        while (token := next(self._tokens, "")) != "}":
            line = self._line
            if token == ",":
                continue
            if not tuples:
                yield line, [self._name(token)]
                continue
            if token != "(":
                self._unexpected(token, "a transition in round brackets, or `}`")
            names = []
            while (token := next(self._tokens, "")) != ")":
                names.append(self._name(token))
            yield line, names

    def _name(self, token: str) -> str:
        if not token or token in _PUNCTUATION:
            self._unexpected(token, "a name or a closing bracket")
        if token[0] != '"':
            return token
        if len(token) < 2 or token[-1] != '"':
            self._fail('this quoted name never ends; close it with "')
        return unescape(token[1:-1])


class _Definition:
    """A call pushes its source state, so the stack symbols are the states that call or are returned to."""

    def __init__(self, name: str, fields: dict[str, list[Entry]], file: str | None) -> None:
        self._name, self._fields, self._file = name, fields, file
        self._warnings: list[str] = []
        declared = dict.fromkeys(
            (names[0], kind) for field, kind in _ALPHABETS.items() for _, names in fields.get(field, ())
        )
        self._letters = {letter: index for index, letter in enumerate(declared)}
        self._builder = Builder(distinct_names(self._spelling(*letter) for letter in declared))
        for _, (state,) in fields["states"]:
            self._builder.state(state)

    def _spelling(self, name: str, kind: Kind) -> str:
        shared = sum((name, other) in self._letters for other in Kind) > 1
        return marked(name, kind) if shared else name

    def automaton(self) -> Automaton:
        builder = self._builder
        builder.initial += [self._state(state, line) for line, (state,) in self._fields["initialStates"]]
        builder.final |= {self._state(state, line) for line, (state,) in self._fields["finalStates"]}
        for field, entries in self._fields.items():
            if field in _TUPLES:
                for line, names in entries:
                    self._transition(field, names, line)
        visible = not self._fields.get("epsilonTransitions")
        kinds = [kind for _, kind in self._letters] if visible else None
        return builder.build(kinds=kinds, name=self._name, warnings=self._warnings)

    def _transition(self, field: str, names: list[str], line: int) -> None:
        builder = self._builder
        if len(names) != _TUPLES[field].count(" ") + 1:
            problem = f"an entry of {field} must be {_TUPLES[field]}"
            if field != "returnTransitions" or len(names) != 3:
                raise InputError(problem, self._file, line)
            self._warnings.append(
                located(f"{problem}; this one is dropped, as in Ultimate", self._file, line)
            )
            return
        source, target = self._state(names[0], line), self._state(names[-1], line)
        if field == "epsilonTransitions":
            builder.rule(source, EPSILON, target, line=line)
        elif field == "callTransitions":
            letter = self._letter(names[1], Kind.CALL, line)
            builder.rule(source, letter, target, push=(builder.symbol(names[0]),), line=line)
        elif field == "returnTransitions":
            self._state(names[1], line)
            letter = self._letter(names[2], Kind.RETURN, line)
            builder.rule(source, letter, target, top=builder.symbol(names[1]), pop=True, line=line)
        else:
            builder.rule(source, self._letter(names[1], Kind.INTERNAL, line), target, line=line)

    def _state(self, name: str, line: int) -> int:
        state = self._builder.state.index.get(name)
        if state is None:
            raise InputError(
                f"the state `{token_of(name)}` is not declared; add it to `states`", self._file, line
            )
        return state

    def _letter(self, name: str, kind: Kind, line: int) -> int:
        letter = self._letters.get((name, kind))
        if letter is None:
            field = "alphabet" if "alphabet" in self._fields else f"{kind.value}Alphabet"
            raise InputError(
                f"the letter `{token_of(name)}` is not declared; add it to `{field}`", self._file, line
            )
        return letter
