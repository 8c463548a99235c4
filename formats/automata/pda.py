"""The `.pda` format; `docs/reference/formats.md` defines it."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from hdpda.automata.classes import kinds_allowing
from hdpda.automata.collector import without_cycle_collection
from hdpda.automata.errors import InputError
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton, Kind, Rule
from hdpda.formats.automata.bulk import distinct_rules, shapes_of
from hdpda.formats.automata.reading import Reading
from hdpda.formats.automata.slips import as_warnings, typing_slips, unreachable_finals
from hdpda.formats.text import check_rule_count
from hdpda.formats.tokens import (
    ARROWS,
    BareNames,
    Names,
    is_bracketed,
    name_of,
    shorten,
    token_of,
    tokens_by_line,
)

_KINDS = {"calls": Kind.CALL, "returns": Kind.RETURN, "internals": Kind.INTERNAL}
_HEADERS = (*_KINDS, "alphabet", "initial", "final", "states", "stack")
_SYNONYMS = {"start": "initial", "accept": "final", "accepting": "final"}  # as in textbooks
_RULE_FORM = "write FROM LETTER [TOP] -> TO [pop] [push SYMBOL...]"
_LIKE_AN_ARROW = re.compile("[-=‐–—−]*>|[⟶⇒➔⇾↦?]")  # `?` is what Latin-1 makes of →
_IS_TOP = re.compile(r"\[.+\]").fullmatch
_DISCIPLINE = {
    Kind.CALL: "is a call, so its rule must push exactly one symbol and pop none",
    Kind.RETURN: "is a return, so its rule must `pop` and not push, or test `[_]` and leave the stack alone",
    Kind.INTERNAL: "is an internal, so its rule must neither push nor pop",
}


def read(text: str, reading: Reading) -> list[Automaton]:
    return [read_pda(text, reading.file)]


def write(automaton: Automaton) -> tuple[str, list[str]]:
    return write_pda(automaton), []


def read_pda(text: str, file: str | None = None) -> Automaton:
    check_rule_count(sum(map(text.count, ARROWS)), file)
    with without_cycle_collection():
        if '"' not in text:
            with suppress(InputError):  # the second reading finds the first error
                return _Reader(file, BareNames()).automaton(text)
        return _Reader(file, Names()).automaton(text)


class _Reader:
    def __init__(self, file: str | None, states: Names | BareNames) -> None:
        self._file = file
        self._states, self._letters, self._symbols = states, Names(with_epsilon=True), Names()
        self._listed: dict[str, list[int]] = {keyword: [] for keyword in _HEADERS}
        self._headers: set[str] = set()
        self._kinds: dict[int, Kind] = {}
        self._rules: list[Rule] = []
        self._lines: list[int] = []

    def read(self, text: str) -> None:
        """The three forms that fill large files are spelt out here. `_line` reads them too, but slowly."""
        states, letters, symbols = self._states, self._letters, self._symbols
        rules, lines, make = self._rules, self._lines, tuple.__new__
        rule: tuple[object, ...] | None
        for line, tokens in enumerate(tokens_by_line(text), 1):
            count = len(tokens)
            try:
                if count == 4 and tokens[2] == "->":
                    source, letter, _, target = tokens
                    rule = states[source], letters[letter], ANY, states[target], False, ()
                elif count == 6 and tokens[2] == "->" and tokens[4] == "push":
                    source, letter, _, target, _, symbol = tokens
                    rule = states[source], letters[letter], ANY, states[target], False, (symbols[symbol],)
                elif count == 6 and tokens[3] == "->" and tokens[5] == "pop" and _IS_TOP(tokens[2]):
                    source, letter, top, _, target, _ = tokens
                    rule = states[source], letters[letter], symbols[top[1:-1]], states[target], True, ()
                else:
                    rule = None
            except InputError:
                rule = None  # `_line` knows best what to say
            if rule or (count and (rule := self._line(tokens, line))):
                rules.append(make(Rule, rule))
                lines.append(line)

    def _line(self, tokens: list[str], line: int) -> tuple[object, ...] | None:
        """The fields of its rule, unless it is a header."""
        try:
            for arrow in ARROWS:
                if arrow in tokens:
                    return self._rule(tokens, tokens.index(arrow))
            self._header(tokens)
        except InputError as error:
            raise InputError(error.message, self._file, line) from None
        return None

    def _header(self, tokens: list[str]) -> None:
        keyword = tokens[0].lower()
        if keyword not in _HEADERS:
            raise InputError(_not_a_header(tokens))
        self._headers.add(keyword)
        if "alphabet" in self._headers and not self._headers.isdisjoint(_KINDS):
            raise InputError(
                "`alphabet` cannot stand beside `calls`, `returns` or `internals`; keep one style"
            )
        if keyword not in (*_KINDS, "alphabet"):
            names = self._symbols if keyword == "stack" else self._states
            self._listed[keyword] += map(names.__getitem__, tokens[1:])
            return
        for token in tokens[1:]:
            name, letter = name_of(token), self._letters[token]
            self._listed[keyword].append(letter)
            if (
                keyword in _KINDS
                and (earlier := self._kinds.setdefault(letter, _KINDS[keyword])) is not _KINDS[keyword]
            ):
                raise InputError(f"`{token_of(name)}` is already among the {earlier.value}s; keep one kind")

    def _rule(self, tokens: list[str], arrow: int) -> tuple[object, ...]:
        if arrow != 2 and not (arrow == 3 and is_bracketed(tokens[2])):
            problem = "expected a state, a letter and perhaps a [TOP] before the arrow"
            raise InputError(f"{problem}; {_comment_hint(tokens[0]) or _RULE_FORM}")
        if arrow + 1 == len(tokens):
            raise InputError(f"the target state is missing; {_RULE_FORM}")
        source, letter = self._states[tokens[0]], self._letters[tokens[1]]
        top = ANY if arrow == 2 else self._top(tokens[2])
        target = self._states[tokens[arrow + 1]]
        if arrow + 2 == len(tokens):
            return source, letter, top, target, False, ()
        pop, push = self._stack_move(tokens[arrow + 2 :])
        if pop and top == BOTTOM:
            raise InputError("`[_]` means the empty stack, which cannot be popped; drop `pop`")
        if pop and push and push[0] == top:  # popping X to put it back is not popping
            pop, push = False, push[1:]
        return source, letter, top, target, pop, push

    def _stack_move(self, tokens: list[str]) -> tuple[bool, tuple[int, ...]]:
        pop = tokens[0].lower() == "pop"
        rest = tokens[pop:]
        if rest and rest[0].lower() != "push":
            hint = _comment_hint(rest[0]) or _suggestion(rest[0], ("pop", "push"))
            hint = hint or ("`pop` takes no symbol: test it with [TOP]" if pop else _RULE_FORM)
            raise InputError(f"unexpected `{shorten(rest[0])}` after the target; {hint}")
        if len(rest) == 1:
            raise InputError("`push` needs at least one symbol; name it, or drop `push`")
        return pop, tuple(map(self._symbols.__getitem__, rest[1:]))

    def _top(self, token: str) -> int:
        if token == "[]":
            raise InputError(
                "`[]` names no symbol; write `[_]` for the empty stack, or no brackets for any top"
            )
        return BOTTOM if token == "[_]" else self._symbols[token[1:-1]]

    def automaton(self, text: str) -> Automaton:
        self.read(text)
        file = self._file
        if "initial" not in self._headers:
            cause = "there is no `initial` line" if self._headers or self._rules else "the file is empty"
            raise InputError(f"{cause}; an automaton needs at least a line such as `initial p`", file, 1)
        rules, lines = distinct_rules(self._rules, self._lines)
        kinds, shapes = None, shapes_of(rules)
        if not self._headers.isdisjoint(_KINDS):
            if any(map(self._breach, shapes)):
                for rule, line in zip(rules, lines, strict=True):
                    if breach := self._breach(rule):
                        raise InputError(breach, file, line)
            kinds = tuple(self._kinds[letter] for letter in range(len(self._letters.names)))
        automaton = Automaton(
            states=tuple(self._states.names),
            letters=tuple(self._letters.names),
            symbols=tuple(self._symbols.names),
            initial=tuple(dict.fromkeys(self._listed["initial"])),
            final=frozenset(self._listed["final"]),
            rules=rules,
            kinds=kinds,
            lines=lines,
        )
        alphabet = set(self._listed["alphabet"]) if "alphabet" in self._headers else None
        slips = typing_slips(automaton, shapes, alphabet)
        return replace(automaton, warnings=as_warnings((*slips, *unreachable_finals(automaton)), file))

    def _breach(self, rule: Rule) -> str | None:
        if rule.letter == EPSILON:
            return "a VPA has no ε-rules; for a PDA, replace `calls`, `returns`, `internals` by `alphabet`"
        kind = self._kinds.get(rule.letter)
        if kind in kinds_allowing(rule):
            return None
        name = token_of(self._letters.names[rule.letter])
        if kind is None:
            return f"the letter `{name}` is not declared; add it to `calls`, `returns` or `internals`"
        return f"`{name}` {_DISCIPLINE[kind]}"


def _suggestion(token: str, keywords: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    close = get_close_matches(token.lower()[:20], list(keywords), n=1)
    return f"did you mean `{close[0]}`?" if close else None


def _comment_hint(token: str) -> str | None:
    return "a comment starts with `//`" if token.startswith(("#", "%", ";", "/*")) else None


def _not_a_header(tokens: list[str]) -> str:
    if hint := _comment_hint(tokens[0]):
        return f"`{shorten(tokens[0])}` is an ordinary name here; {hint}"
    if "\x1b[" in tokens[0]:
        return "this line holds a terminal's colour codes; save it as plain text"
    if wrong := next(filter(_LIKE_AN_ARROW.fullmatch, tokens), None):
        return f"`{shorten(wrong)}` is not the arrow; write `->`"
    if any(arrow in token for token in tokens for arrow in ARROWS):
        return f"the arrow needs a blank on each side; {_RULE_FORM}"
    meant = _SYNONYMS.get(tokens[0].lower().removesuffix(":"), tokens[0])
    hint = _suggestion(meant, _HEADERS) or f"a rule needs `->`, and the keywords are {', '.join(_HEADERS)}"
    return f"`{shorten(tokens[0])}` starts neither a rule nor a header line; {hint}"


def rule_text(automaton: Automaton, rule: Rule) -> str:
    letter = "eps" if rule.letter == EPSILON else token_of(automaton.letters[rule.letter])
    parts = [token_of(automaton.states[rule.source]), letter]
    if rule.top != ANY:
        parts.append("[_]" if rule.top == BOTTOM else f"[{token_of(automaton.symbols[rule.top])}]")
    parts += ["->", token_of(automaton.states[rule.target])]
    if rule.pop:
        parts.append("pop")
    if rule.push:
        parts += ["push", *(token_of(automaton.symbols[symbol]) for symbol in rule.push)]
    return " ".join(parts)


def write_pda(automaton: Automaton) -> str:
    """Reads back as the same automaton, up to the order of its states, letters and symbols."""
    rules, states = automaton.rules, automaton.states
    if automaton.kinds is None:
        headers = {"alphabet": list(automaton.letters)}
    else:
        letters = list(zip(automaton.letters, automaton.kinds, strict=True))
        headers = {word: [name for name, own in letters if own is kind] for word, kind in _KINDS.items()}
    headers["initial"] = [states[state] for state in automaton.initial]
    headers["final"] = [states[state] for state in sorted(automaton.final)]
    used_states = {*automaton.initial, *automaton.final, *(s for r in rules for s in (r.source, r.target))}
    used_symbols = {symbol for rule in rules for symbol in (rule.top, *rule.push)}
    headers["states"] = [name for state, name in enumerate(states) if state not in used_states]
    headers["stack"] = [name for symbol, name in enumerate(automaton.symbols) if symbol not in used_symbols]
    lines = [
        " ".join([keyword, *map(token_of, names)])
        for keyword, names in headers.items()
        if names or keyword in ("initial", *_KINDS)
    ]
    return "\n".join([*lines, "", *(rule_text(automaton, rule) for rule in rules)]).rstrip("\n") + "\n"
