"""Grammars whose letters stand in quotes, so that bare signs are operators: EBNF, and the rules of Yacc.

Each repeat, option and group becomes a variable that is named by its text. A repeat recurs on the right, so
the top-down parser decides before each round whether to go on, as recursive descent does.
"""

import re
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

from hdpda.automata.errors import InputError
from hdpda.automata.notations.grammars import Production, Symbol
from hdpda.formats.automata.grammars.parser import production
from hdpda.formats.automata.grammars.pieces import IN_QUOTES, unquoted
from hdpda.formats.automata.grammars.symbols import USUAL_LETTERS, is_empty_word
from hdpda.formats.automata.slips import Slip
from hdpda.formats.tokens import shorten

MAX_NESTING = 100

NAME, LETTER, DEFINES, SIGN = "name", "letter", "defines", "sign"

_TOKEN = re.compile(
    rf"""(?P<skip>^[^\S\n]*+\#.*|(?<=\S)[^\S\n]{{2,}}+\#\ .*
    |\n|[^\S\n]+|//.*|/\*(?s:.*?)(?:\*/|\Z)|\(\*\s(?s:.*?)(?:\*\)|\Z))
    |(?P<{DEFINES}>::=|:=|-?->|[→⟶=:])|(?P<{LETTER}>{IN_QUOTES})
    |(?P<{NAME}>%?\w++(?:-\w++)*+|<\w[\w -]{{0,200}}>|\.\.\.|…)|(?P<{SIGN}>\[\^?\w-\w|\\?.)""",
    re.VERBOSE | re.MULTILINE,
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_LONGEST_NAME = 40

Body = tuple[Symbol, ...]


class Token(NamedTuple):
    kind: str
    text: str
    line: int
    after_blank: bool = True


def tokens_of(text: str) -> Iterator[Token]:
    line, after_blank = 1, True
    for match in _TOKEN.finditer(text):
        if (kind := str(match.lastgroup)) != "skip":
            yield Token(kind, unquoted(match[0]) if kind == LETTER else match[0], line, after_blank)
        line, after_blank = line + match[0].count("\n"), kind == "skip"


def is_meant(tokens: list[Token]) -> bool:
    """Whether a file with arrows is EBNF. Elsewhere bare signs are letters, as in `E -> E + T | "id"`."""
    heads, signs = _heads(tokens), [index for index, token in enumerate(tokens) if token.kind == SIGN]
    letters = [token.text for token in tokens if token.kind == LETTER]
    quotes_signs = any(re.fullmatch(r"[^\w|→]+", text) and text != "->" for text in letters)
    repeats_letter = any(one.kind == LETTER and other[:2] == (SIGN, "*") for one, other in pairwise(tokens))
    if not (
        quotes_signs or repeats_letter or (letters and any(token[:2] == (DEFINES, "::=") for token in tokens))
    ):
        return False
    if any(k == NAME and len(x) == 1 and x not in heads and not is_empty_word(x) for k, x, _, _ in tokens):
        return False
    shape = "".join(tokens[index].text for index in signs)
    repeats = (index for index in signs if tokens[index].text in "*+?")
    return bool(
        re.fullmatch(r"[][(){}|*+?;.]+", shape)
        and re.search(r"[{[*+?]|\(\|+\)|[;.]$", shape)
        and shape.count(";") + shape.count(".") in (0, sum(token.kind == DEFINES for token in tokens))
        and all(_is_postfix(tokens, index) for index in repeats)
    )


def _heads(tokens: list[Token]) -> set[str]:
    return {tokens[index - 1].text for index, token in enumerate(tokens) if token.kind == DEFINES}


def _is_postfix(tokens: list[Token], index: int) -> bool:
    """`E+ T` has one, but `E+T` and `E + T` have a letter."""
    after = tokens[index + 1 : index + 2]
    is_last = not after or (after[0].kind == SIGN and after[0].text not in _CLOSING)
    return not tokens[index].after_blank and (is_last or after[0].after_blank)


class Rules:
    """`declared` are the bare names that are known to be letters."""

    def __init__(self, tokens: list[Token], declared: Collection[str] = ()) -> None:
        self.productions: list[Production] = []
        self.slips: list[Slip] = []
        self._tokens, self._position, self._declared = tokens, 0, declared
        self._variables = _heads(tokens)
        self._helpers: dict[tuple[str, tuple[Body, ...]], Symbol] = {}
        self._of_helpers: list[Production] = []
        self._defines = ""
        while self._position < len(tokens):
            self._rule()
        self.productions += self._of_helpers

    def _rule(self) -> None:
        head = self._tokens[self._position]
        if not self._is_at_head():
            raise _misplaced(head, "start a production with one name, and `=`, `:` or an arrow")
        self._defines = self._tokens[self._position + 1].text
        self._position += 2
        self.productions += [production(head.text, body, line) for body, line in self._choice(0)]
        if not (self._take(";") or self._take(".") or self._position == len(self._tokens)):
            before, token = self._tokens[self._position - 1 : self._position + 1]
            if not self._is_at_head() or token.line == before.line:
                raise _misplaced(token, "quote it if it is a letter, and give each left side its own line")

    def _is_at_head(self) -> bool:
        return [token.kind for token in self._tokens[self._position : self._position + 2]] == [NAME, DEFINES]

    def _take(self, sign: str) -> bool:
        found = self._position < len(self._tokens) and self._tokens[self._position][:2] == (SIGN, sign)
        self._position += found
        return found

    def _choice(self, depth: int) -> list[tuple[Body, int]]:
        alternatives = [self._sequence(depth)]
        while self._take("|"):
            alternatives.append(self._sequence(depth))
        return alternatives

    def _sequence(self, depth: int) -> tuple[Body, int]:
        body, lines = list[Symbol](), list[int]()
        opening = self._tokens[self._position - 1]
        while self._position < len(self._tokens) and not self._is_at_head():
            token = self._tokens[self._position]
            if token.kind == DEFINES or (token.kind == SIGN and token.text not in _CLOSING):
                break
            if (
                token.kind == LETTER
                and not token.after_blank
                and self._tokens[self._position - 1].kind == NAME
            ):
                raise _misplaced(token, "put a blank before its quote, and give no name a prime")
            self._position += 1
            lines.append(token.line)
            body += self._group(token, depth + 1) if token.kind == SIGN else self._repeated(self._atom(token))
            if self._defines == "=":
                self._take(",")  # which ISO's EBNF puts between symbols
        return tuple(body), (lines or [opening.line])[0]

    def _atom(self, token: Token) -> list[tuple[Body, int]]:
        kind, name, line, _ = token
        if kind == NAME and name in self._variables:
            return [((Symbol(name, True),), line)]
        is_undeclared = kind == NAME and name not in self._declared and name not in ("...", "…")
        if not name or (is_undeclared and is_empty_word(name)):
            return [((), line)]
        if is_undeclared:
            is_glued = self._variables & set(name) and set(name) - self._variables <= USUAL_LETTERS
            if is_glued or name.isdigit() or name.startswith("%"):
                raise _misplaced(token, "put blanks between symbols, and quote the letters")
            self.slips.append((f"`{shorten(name)}` is on no left side, so it is a letter", line))
        return [((Symbol(name, False),), line)]

    def _group(self, opening: Token, depth: int) -> Body:
        if depth > MAX_NESTING:
            raise InputError(f"brackets nest over the limit of {MAX_NESTING} deep", line=opening.line)
        if opening.text == "{" and self._defines == ":":
            raise _misplaced(opening, "for an action, put `%%` before the rules; for a repeat, write `(…)*`")
        start, alternatives = self._position, self._choice(depth)
        if not self._take(_CLOSING[opening.text]):
            token = self._tokens[min(self._position, len(self._tokens) - 1)]
            if token.kind == SIGN and token.text not in ";.":
                raise _misplaced(token, "quote it if it is a letter")
            raise InputError(f"this `{opening.text}` is not closed; close it, or quote it", line=opening.line)
        if opening.text != "(":
            first, is_alone = self._tokens[start], self._position == start + 2
            if (
                is_alone
                and first.kind == NAME
                and not first.after_blank
                and first.text not in self._variables
            ):
                raise _misplaced(first, "spell out a class of characters, and quote the letters")
            return (self._helper(opening.text, alternatives),)
        end, body = self._position, self._repeated(alternatives)
        if end == self._position and len(alternatives) == 1:
            self.slips.append(("these round brackets only group; for letters, quote them", opening.line))
        return body

    def _repeated(self, alternatives: list[tuple[Body, int]]) -> Body:
        position = self._position
        sign = next((sign for sign in "*+?" if self._take(sign)), None)
        if sign and not _is_postfix(self._tokens, position):
            raise _misplaced(self._tokens[position], "quote a letter; a repeat has a blank only after it")
        if sign in ("*", "?"):
            return (self._helper("{" if sign == "*" else "[", alternatives),)
        once = alternatives[0][0] if len(alternatives) == 1 else (self._helper("(", alternatives),)
        return (*once, self._helper("{", alternatives)) if sign else once

    def _helper(self, opening: str, alternatives: list[tuple[Body, int]]) -> Symbol:
        """Equal texts share one variable, or a bottom-up parser would have to tell them apart."""
        key = opening, tuple(body for body, _ in alternatives)
        if key not in self._helpers:
            text = " | ".join(" ".join(x if bare else repr(x) for x, bare in body) for body in key[1])
            name = text if len(text) <= _LONGEST_NAME else f"#{len(self._helpers) + 1}"
            helper = self._helpers[key] = Symbol(f"{opening}{name}{_CLOSING[opening]}", True)
            again = (helper,) * (opening == "{")
            bodies = [((*body, *again), line) for body, line in alternatives]
            bodies += [((), alternatives[0][1])] * (opening != "(")
            self._of_helpers += [production(helper.name, body, line) for body, line in bodies]
        return self._helpers[key]


def _misplaced(token: Token, advice: str) -> InputError:
    if token.kind == SIGN and re.match(r"\[.", token.text):
        advice = "spell out a range, like `'0' | '1' | ... | '9'`"
    return InputError(f"`{shorten(token.text)}` cannot stand here; {advice}", line=token.line)
