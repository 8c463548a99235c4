"""JFLAP's grammars and regular expressions."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.automata.notations.expressions import (
    Concatenation,
    Expression,
    Letters,
    Repeat,
    Union,
    position_automaton,
)
from hdpda.automata.notations.grammars import Grammar, Symbol
from hdpda.formats.automata.grammars.parser import not_context_free, parser_of, production
from hdpda.formats.automata.jflap.xml_tree import Element
from hdpda.formats.automata.pattern import MAX_LENGTH, MAX_NESTING
from hdpda.formats.automata.reading import INTENDED, Reading
from hdpda.formats.automata.slips import LIKE_EPSILON, Slip, as_warnings, intended_words
from hdpda.formats.text import MAX_RULES
from hdpda.formats.tokens import shown

_EMPTY_WORD = ("!", "λ", "ε")  # JFLAP takes the first, and whichever of the others it is set to show
_EMPTY_SET = ("ø", "∅")


def read_grammar(root: Element, reading: Reading) -> Automaton:
    """Capitals are variables, and each other character is a letter."""
    reading.without_stack("a grammar", root.line)
    productions, slips = [], list[Slip]()
    for element in root.descendants("production"):
        left, right, line = element.text_of("left"), element.text_of("right"), element.line
        slips += element.passed_over("left", "right")
        bodies = [right]
        if reading.labels == INTENDED:
            left, parts = left.strip(), "".join(right.split()).split("|")
            bodies = [word for part in parts for word in intended_words(part, lists=False)]
        if not left and not right:  # a blank row of its editor
            continue
        if len(left) != 1 or not left.isupper():
            raise not_context_free(left, right, line)
        for body in bodies:
            slips += ((message, line) for message in _literal_parts(body))
            productions.append(production(left, (Symbol(name, name.isupper()) for name in body), line))
    if not productions:
        raise InputError("the grammar has no production; add one in JFLAP", line=root.line)
    return parser_of(Grammar(productions[0].head, tuple(productions)), reading, slips)


def _literal_parts(body: str) -> Iterator[str]:
    if body.strip().lower() in LIKE_EPSILON or body == "eps":
        yield f"`{body.strip()}` is taken literally; leave the side empty, or give --labels intended"
    elif any(map(str.isspace, body)):
        yield "a blank counts as a letter; --labels intended drops it"
    if "|" in body:
        yield "`|` counts as a letter; --labels intended reads it as `or`"


def read_expression(
    symbols: Sequence[str], alphabet: Sequence[str], line: int, reading: Reading
) -> Automaton:
    """`+` is union, and the only other operators are `*` and brackets."""
    reading.without_stack("a regular expression", line)
    notes = []
    if reading.labels == INTENDED:
        symbols = ["+" if name == "|" else name for name in symbols if not name.isspace()]
    elif odd := next((name for name in symbols if name.isspace() or name in ("|", *_EMPTY_SET)), None):
        notes.append((f"{shown(odd)} counts as a letter; --labels intended reads it as meant", line))
    try:
        expression = _expression(symbols, _EMPTY_SET if reading.labels == INTENDED else ())
        automaton = position_automaton(expression, alphabet, MAX_RULES)
    except InputError as error:
        raise InputError(error.message, line=line) from None
    return replace(automaton, warnings=as_warnings(notes, reading.file))


def _expression(symbols: Sequence[str], empty_set: Sequence[str]) -> Expression:
    if not 0 < len(symbols) <= MAX_LENGTH:
        raise InputError(f"the expression must have 1 to {MAX_LENGTH:,} characters; `!` is the empty word")
    groups: list[list[list[Expression]]] = [[[]]]  # for each open bracket, the factors of each alternative
    for position, name in enumerate(("(", *symbols, ")")):
        factors, problem = groups[-1][-1], None
        if name in ("+", "*", ")") and not factors:
            problem = "an operand is missing; `+` is union, and `!` is the empty word"
        elif name == ")" and (len(groups) == 2) != (position > len(symbols)):
            problem = "the brackets do not match; add the missing one"
        elif name == "(" and len(groups) > MAX_NESTING + 1:
            problem = f"brackets nest over the limit of {MAX_NESTING} deep"
        elif name == "(":
            groups.append([[]])
        elif name == ")":
            alternatives = groups.pop()
            groups[-1][-1].append(Union(tuple(Concatenation(tuple(each)) for each in alternatives)))
        elif name == "+":
            groups[-1].append([])
        elif name == "*":
            factors[-1] = factors[-1] if isinstance(factors[-1], Repeat) else Repeat(factors[-1])
        else:
            factors.append(
                Concatenation() if name in _EMPTY_WORD else Letters((name,) * (name not in empty_set))
            )
        if problem:
            raise InputError(f"at character {min(position, len(symbols))}: {problem}")
    return groups[0][0][0]
