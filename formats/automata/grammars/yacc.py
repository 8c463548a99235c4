"""The grammar in a file of Yacc or Bison, without its code and its precedences."""

import re
from collections.abc import Iterator
from itertools import takewhile

from hdpda.automata.errors import InputError
from hdpda.automata.notations.grammars import Grammar
from hdpda.formats.automata.grammars.ebnf import DEFINES, LETTER, NAME, SIGN, Rules, Token
from hdpda.formats.automata.grammars.pieces import IN_QUOTES, unquoted
from hdpda.formats.automata.slips import Slip
from hdpda.formats.tokens import shorten

DIVIDER = re.compile(r"^[^\S\n]*+%%[^\S\n]*+(?:$|/[*/])", re.MULTILINE)

_CODE = "code"
_TOKEN = re.compile(
    rf"""(?P<skip>//.*|/\*(?s:.*?)(?:\*/|\Z)|%\{{(?s:.*?)(?:%\}}|\Z)|<[\w :*]{{0,200}}>|\[\w+\]|\n)
    |(?P<{DEFINES}>:)|(?P<{LETTER}>{IN_QUOTES})|(?P<{NAME}>%?\w[\w.-]*+)|(?P<{SIGN}>%%|\\?\S)""",
    re.VERBOSE,
)
_PRECEDENCES = ("%left", "%right", "%nonassoc", "%precedence")


def yacc_grammar(text: str) -> tuple[Grammar, list[Slip]]:
    tokens = _tokens(text)
    before, after = (list(takewhile(lambda token: token[:2] != (SIGN, "%%"), tokens)) for _ in range(2))
    declarations = _Declarations(before)
    rules = Rules(list(declarations.resolved(after)), {"error", *declarations.tokens})
    if not rules.productions:
        raise InputError("no rule follows a `%%`; write one like `s : 'a' s | ;`", line=1)
    start = declarations.start or rules.productions[0].head
    return Grammar(start, tuple(rules.productions)), [*declarations.slips, *rules.slips]


def _tokens(text: str) -> Iterator[Token]:
    """Code in braces is one token."""
    line, depth, opened = 1, 0, 1
    for match in _TOKEN.finditer(text):
        kind = str(match.lastgroup)
        if not depth and match[0] == "{":
            opened = line
            yield Token(_CODE, "{", line)
        elif not depth and kind != "skip":
            yield Token(kind, unquoted(match[0]) if kind == LETTER else match[0], line)
        depth = max(0, depth + (match[0] == "{") - (match[0] == "}"))
        line += match[0].count("\n")
    if depth:
        raise InputError("this `{` is not closed; close it", line=opened)


class _Declarations:
    def __init__(self, tokens: list[Token]) -> None:
        self.start: str | None = None
        self.tokens: set[str] = set()
        self.slips: list[Slip] = []
        self._aliases: dict[str, str] = {}
        directive = name = ""
        for kind, text, line, _ in tokens:
            if kind == NAME and text.startswith("%"):
                directive, name = text, ""
                if text in _PRECEDENCES:
                    self.slips.append(("precedences are ignored, so the choices that they settle stay", line))
            elif kind == NAME and directive == "%start":
                self.start = text
            elif kind == NAME and directive in ("%token", *_PRECEDENCES) and not text[0].isdigit():
                self.tokens.add(name := text)
            elif kind == LETTER and directive == "%token" and name:
                self._aliases[text], name = name, ""

    def resolved(self, tokens: list[Token]) -> Iterator[Token]:
        """The rules alone, with a token's name for its alias."""
        is_argument = after_code = False
        for index, token in enumerate(tokens):
            kind, text, line, _ = token
            is_head = any(each.kind == DEFINES for each in tokens[index + 1 : index + 2])
            is_directive = kind == NAME and text in ("%prec", "%dprec", "%merge")
            if not (is_argument or is_directive or kind == _CODE):
                if after_code and kind in (NAME, LETTER) and text != "%empty" and not is_head:
                    self.slips.append(("actions are left out, also where they force an early choice", line))
                if kind == SIGN and text not in "|;":
                    raise InputError(f"`{text}` cannot stand in a rule of Yacc; quote it", line=line)
                if kind == LETTER and text in self.tokens and text not in self._aliases:
                    problem = f"`{shorten(text)}` is both a token and a letter in quotes; rename the token"
                    raise InputError(problem, line=line)
                yield token._replace(text=self._aliases.get(text, text)) if kind == LETTER else token
            is_argument, after_code = is_directive and text != "%merge", kind == _CODE
