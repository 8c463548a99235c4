"""Write an automaton for JFLAP 7 (`.jff`). Its initial `Z` plays our bottom marker, and is never removed."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from math import isqrt
from string import ascii_letters, digits
from xml.sax.saxutils import escape, quoteattr

from hdpda.automata.builder import distinct_names
from hdpda.automata.errors import InputError
from hdpda.automata.model import ANY, BOTTOM, EPSILON, Automaton, Rule
from hdpda.formats.automata.jflap.machine import START_SYMBOL
from hdpda.formats.automata.jflap.version7 import UNUSED_LETTERS
from hdpda.formats.automata.slips import LIKE_EPSILON
from hdpda.formats.text import check_rule_count
from hdpda.formats.tokens import as_it_looks, quoted, shown, token_of

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SPACING = 150  # between states on JFLAP's canvas


def write_jff(automaton: Automaton) -> tuple[str, list[str]]:
    """The text, and a warning if the verdict may change. A change of language is refused."""
    warnings = []
    if len(automaton.initial) > 1:
        warnings.append("JFLAP has one initial state, so they were merged; that may change the verdict")
    if len(automaton.initial) != 1:
        automaton = _with_one_initial_state(automaton)
    used = {rule.letter for rule in automaton.rules}
    for name in (name for letter, name in enumerate(automaton.letters) if letter in used):
        if len(name) != 1 or _NOT_XML.match(name):
            raise InputError(
                f"a letter of JFLAP is one character of text, and {shown(name)} is not; "
                "rename it, or write .pda"
            )
    # In an `fa`, JFLAP takes a bracket for the start of a range.
    finite = not automaton.symbols and "[" not in automaton.letters
    characters = _characters(automaton.symbols)
    unused = [token_of(name) for letter, name in enumerate(automaton.letters) if letter not in used]
    renamed = [f"{c} = {token_of(x)}" for c, x in zip(characters, automaton.symbols, strict=True) if c != x]
    notes = [f"{UNUSED_LETTERS} {' '.join(unused)}"] * bool(unused)
    notes += [f"Stack symbols: {', '.join(renamed)}"] * bool(renamed)
    body = chain(
        _states(automaton),
        _transitions(automaton, characters, finite),
        (
            f"<note><text>{escape(text)}</text><x>10.0</x><y>{10.0 + 25 * i}</y></note>"
            for i, text in enumerate(notes)
        ),
    )
    lines = [
        '<?xml version="1.0" encoding="UTF-8" standalone="no"?>',
        "<structure>",
        f"\t<type>{'fa' if finite else 'pda'}</type>",
        "\t<automaton>",
        *(f"\t\t{line}" for line in body),
        "\t</automaton>",
        "</structure>",
    ]
    text = "\n".join(lines) + "\n"
    if as_it_looks(text) != text:  # reading would join an accent to its neighbour, or drop a character
        text = text.encode("ascii", "xmlcharrefreplace").decode()
    return text, warnings


def _with_one_initial_state(automaton: Automaton) -> Automaton:
    """A fresh state with the moves that the initial ones have on the empty stack."""
    start, initial = len(automaton.states), set(automaton.initial)
    first_moves = (
        rule._replace(source=start, top=ANY)
        for rule in automaton.rules
        if rule.source in initial and rule.top in (ANY, BOTTOM) and not rule.pop
    )
    return replace(
        automaton,
        states=distinct_names((*automaton.states, "start")),
        initial=(start,),
        final=automaton.final if initial.isdisjoint(automaton.final) else automaton.final | {start},
        rules=(*automaton.rules, *dict.fromkeys(first_moves)),
        lines=(),
    )


def _characters(symbols: tuple[str, ...]) -> list[str]:
    """One character for each stack symbol: its own name where JFLAP can take that."""
    kept = {name for name in symbols if len(name) == 1 and name.isprintable() and ord(name) < 0x10000}
    kept -= {START_SYMBOL, " ", *LIKE_EPSILON}
    pool = chain(
        ascii_letters.swapcase(), digits, map(chr, range(0x4E00, 0xA000))
    )  # then CJK, for its number
    free = (character for character in pool if character not in kept and character != START_SYMBOL)
    characters = [name if name in kept else next(free, "") for name in symbols]
    if "" in characters:
        raise InputError(f"JFLAP needs a character for each of {len(symbols):,} stack symbols; write .pda")
    return characters


def _states(automaton: Automaton) -> Iterator[str]:
    columns = isqrt(len(automaton.states) - 1) + 1
    for state, name in enumerate(automaton.states):
        row, column = divmod(state, columns)
        # Staggered, so that arrows along a row do not run through the states between.
        x, y = _SPACING * (column + 0.5), _SPACING * (row + 0.75 + column % 2 / 3)
        marks = "<initial/>" * (state in automaton.initial) + "<final/>" * (state in automaton.final)
        label = quoteattr(quoted(name)[1:-1] if _NOT_XML.search(name) else name)
        yield f'<state id="{state}" name={label}><x>{x:.1f}</x><y>{y:.1f}</y>{marks}</state>'


def _transitions(automaton: Automaton, characters: list[str], finite: bool) -> Iterator[str]:
    count = sum(len(characters) if rule.pop and rule.top == ANY else 1 for rule in automaton.rules)
    check_rule_count(count, None)
    for rule in automaton.rules:
        read = "" if rule.letter == EPSILON else automaton.letters[rule.letter]
        for pop, push in _stack_labels(rule, characters):
            stack = "" if finite else _label("pop", pop) + _label("push", push)
            ends = f"<from>{rule.source}</from><to>{rule.target}</to>"
            yield f"<transition>{ends}{_label('read', read)}{stack}</transition>"


def _stack_labels(rule: Rule, characters: list[str]) -> list[tuple[str, str]]:
    pushed = "".join(characters[symbol] for symbol in reversed(rule.push))
    if rule.top == ANY:
        return [(top, pushed) for top in (characters if rule.pop else [""])]
    top = START_SYMBOL if rule.top == BOTTOM else characters[rule.top]
    return [(top, pushed if rule.pop else pushed + top)]


def _label(tag: str, text: str) -> str:
    escaped = escape(text, {"\n": "&#10;", "\r": "&#13;", "\t": "&#9;"})
    return f"<{tag}>{escaped}</{tag}>" if text else f"<{tag}/>"
