"""Tokens of the LANGUAGE notation, and its linear arithmetic. Each error points at a column."""

import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from hdpda.automata.blocks.language import LARGEST, Operation, Term, evaluate
from hdpda.automata.errors import InputError
from hdpda.formats.tokens import QUOTED, is_epsilon, shorten

END, UNION = "", "|"

_TOKEN = re.compile(rf"{QUOTED}|\w+|[<>!=]=|\S")
_VARIABLE = re.compile(r"([0-9]*)([A-Za-z][A-Za-z0-9_]*)")  # perhaps with a factor, as in 2n
_SPELLINGS = {"==": "=", "≠": "!=", "≤": "<=", "≥": ">=", "−": "-", "∪": UNION}
_COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
_CONNECTIVES = ("and", "or", "not")
_KEYWORDS = (*_CONNECTIVES, "min", "max")
_SIGNS_AS_LETTERS = tuple("$#@§¢")
_DEEPEST = 30


class Token(NamedTuple):
    text: str
    column: int  # from 0


def is_bare_letter(text: str) -> bool:
    """`aⁿ` and `or` are refused: read as letters, they would make another language than the one meant."""
    is_word = re.fullmatch(r"\w+", text) and unicodedata.is_normalized("NFKC", text)
    return text in _SIGNS_AS_LETTERS or bool(
        is_word and text.lower() not in _CONNECTIVES and not is_epsilon(text)
    )


def with_single_blanks(text: str) -> str:
    """Blanks within quotes stay, since they tell letters apart."""
    return re.sub(rf"({QUOTED})|\s+", lambda match: match[1] or " ", text).strip()


def _is_condition(term: Term) -> bool:
    return isinstance(term, Operation) and term.operator in _COMPARISONS + _CONNECTIVES


class Reader:
    """Recursive descent. Numbers and conditions share one grammar, since `(` may start either."""

    def __init__(self, text: str, what: str) -> None:
        self.variables: tuple[str, ...] | None = None  # once set, any other is an error
        self._text, self._what = text, what
        tokens = [Token(_SPELLINGS.get(match[0], match[0]), match.start()) for match in _TOKEN.finditer(text)]
        self._pending = [Token(END, len(text.rstrip())), *reversed(tokens)]
        self._depth = 0

    @property
    def next(self) -> Token:
        return self._pending[-1]

    def take(self) -> Token:
        return self._pending.pop() if len(self._pending) > 1 else self.next

    def accept(self, *texts: str) -> Token | None:
        return self.take() if self.next.text.lower() in texts else None

    def expect(self, text: str, wanted: str) -> None:
        if not self.accept(text):
            raise self._unexpected(self.next, wanted)

    def error(self, token: Token, cause: str) -> InputError:
        start = max(token.column - 60, 0)
        shown = shorten(re.sub(r"\s", " ", self._text[start:]), 100)
        pointer = " " * (token.column - start) + "^"
        return InputError(f"column {token.column + 1} of {self._what}: {cause}\n  {shown}\n  {pointer}")

    def condition(self) -> Term:
        return self._truth(self.next, self._disjunction())

    def exponent(self) -> Term:
        return self._number(self.next, self._atom())

    def _unexpected(self, token: Token, wanted: str) -> InputError:
        if token.text in ("^", "/", "!"):
            return self.error(
                token, f"`{token.text}` is not linear arithmetic; `*` and `%` by a constant are"
            )
        return self.error(
            token, f"expected {wanted}, found {f'`{shorten(token.text)}`' if token.text else 'the end'}"
        )

    def _truth(self, start: Token, term: Term) -> Term:
        if not _is_condition(term):
            if self.next.text.lower() not in (END, UNION, ")", *_CONNECTIVES):
                raise self._unexpected(self.next, "a comparison")
            raise self.error(
                start, "this is a number, where a condition is needed; compare it, as in `n > 0`"
            )
        return term

    def _number(self, start: Token, term: Term) -> Term:
        if _is_condition(term):
            raise self.error(start, "this is a condition, where a number is needed")
        return term

    def _nested(self, parse: Callable[[], Term]) -> Term:
        self._deepen()
        term = parse()
        self._depth -= 1
        return term

    def _deepen(self) -> None:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise self.error(self.next, f"nested more than {_DEEPEST} deep")

    def _joined(self, connective: str, part: Callable[[], Term]) -> Term:
        start, first = self.next, part()
        if self.next.text.lower() != connective:
            return first
        parts = [self._truth(start, first)]
        while self.accept(connective):
            parts.append(self._truth(self.next, part()))
        return Operation(connective, tuple(parts))

    def _disjunction(self) -> Term:
        return self._joined("or", lambda: self._joined("and", self._negation))

    def _negation(self) -> Term:
        if self.accept("not"):
            return Operation("not", (self._truth(self.next, self._nested(self._negation)),))
        return self._chain()

    def _chain(self) -> Term:
        """`i < j < k` is `i < j and j < k`."""
        start, left = self.next, self._sum()
        links: list[Term] = []
        while sign := self.accept(*_COMPARISONS):
            if (
                links
                and sign.text == "!="
                and isinstance(links[-1], Operation)
                and links[-1].operator == "!="
            ):
                raise self.error(sign, "a chain of `!=` is ambiguous; join the pairs that differ with `and`")
            right = self._number(self.next, self._sum())
            links.append(Operation(sign.text, (self._number(start, left), right)))
            left = right
        return Operation("and", tuple(links)) if len(links) > 1 else links[0] if links else left

    def _sum(self) -> Term:
        start, terms = self.next, [self._product()]
        while sign := self.accept("+", "-"):
            self._number(start, terms[0])
            term = self._number(self.next, self._product())
            terms.append(term if sign.text == "+" else self._folded(sign, "-", term))
        return self._folded(start, "+", *terms) if len(terms) > 1 else terms[0]

    def _product(self) -> Term:
        start, depth, left = self.next, self._depth, self._signed()
        while sign := self.accept("*", "%"):
            self._deepen()
            left, right = self._number(start, left), self._number(self.next, self._signed())
            if sign.text == "%" and not (isinstance(right, int) and right > 0):
                cause = "" if isinstance(right, int) else "this remainder is not linear; "
                raise self.error(sign, f"{cause}`%` needs a positive constant on its right")
            if sign.text == "*" and not isinstance(left, int):
                if not isinstance(right, int):
                    raise self.error(sign, "this product is not linear; one side of `*` must be a constant")
                left, right = right, left
            left = self._folded(sign, sign.text, left, right)
        self._depth = depth
        return left

    def _signed(self) -> Term:
        if sign := self.accept("-"):
            return self._folded(sign, "-", self._number(self.next, self._nested(self._signed)))
        return self._atom()

    def _atom(self) -> Term:
        if self.accept("("):
            term = self._nested(self._disjunction)
            self.expect(")", "`)`")
            return term
        if function := self.accept("min", "max"):
            self.expect("(", "`(`")
            operands = [self._number(self.next, self._nested(self._sum))]
            while self.accept(","):
                operands.append(self._number(self.next, self._nested(self._sum)))
            self.expect(")", "`,` or `)`")
            return self._folded(function, function.text.lower(), *operands) if operands[1:] else operands[0]
        token = self.take()
        if token.text.isascii() and token.text.isdigit():
            return self._literal(token, token.text)
        match = _VARIABLE.fullmatch(token.text)
        if not match or match[2].lower() in _KEYWORDS:
            raise self._unexpected(token, "a number, a variable or `(`")
        factor, name = match.groups()
        if self.variables is not None and name not in self.variables:
            known = f"the blocks have {', '.join(self.variables) or 'none'}"
            raise self.error(token, f"unknown variable `{shorten(name)}`; {known}")
        return Operation("*", (self._literal(token, factor), name)) if factor else name

    def _literal(self, token: Token, digits: str) -> int:
        return self._bounded(token, int(digits.lstrip("0")[:20] or 0))

    def _folded(self, token: Token, operator: str, *operands: Term) -> Term:
        """The operation, or its value if it has no variable: so a constant is always an `int`."""
        term = Operation(operator, operands)
        is_constant = all(isinstance(operand, int) for operand in operands)
        return self._bounded(token, evaluate(term, {})) if is_constant else term

    def _bounded(self, token: Token, value: int) -> int:
        if abs(value) > LARGEST:
            raise self.error(token, "this number is beyond 10^18")
        return value
