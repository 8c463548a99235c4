"""Labels that JFLAP reads literally, so that an automaton means less than its author thinks."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hdpda.formats.automata.slips import LIKE_EPSILON, Slip
from hdpda.formats.tokens import shorten

START_SYMBOL = "Z"
_LIKE_THE_START = "z$#⊥"


class Arrow(NamedTuple):
    """A `<transition>` as it was typed."""

    source: str
    read: str
    pop: str
    target: str
    push: str
    line: int
    codes: range | None  # the characters of a `read` such as `[a-z]`, in a finite automaton


def jflap_slips(arrows: list[Arrow], *, finite: bool, empty_stack: bool, has_final: bool) -> Iterator[Slip]:
    if empty_stack and not any(START_SYMBOL in arrow.pop for arrow in arrows):
        yield f"nothing pops the initial `{START_SYMBOL}`, so the stack never empties", None
    if not empty_stack and not has_final:
        yield "no state is final" + ("" if finite else "; did you mean --accept empty-stack?"), None
    if long := next((arrow for arrow in arrows if len(arrow.read) > 1 and arrow.codes is None), None):
        sharing = "long reads from one state share their common prefixes, so that a choice comes late"
        yield f"`{shorten(long.read)}` is read letter by letter; {sharing}", long.line
    possible = _possible_symbols(arrows)
    for arrow in arrows:
        yield from ((message, arrow.line) for message in _of_arrow(arrow, finite))
    # Once a wrong start symbol blocks the first push, all others are missing too; it comes first.
    missing = [(symbol, arrow.line) for arrow in arrows for symbol in arrow.pop if symbol not in possible]
    for symbol, line in [slip for slip in missing if slip[0] in _LIKE_THE_START] or missing:
        start = f"; JFLAP's stack starts with a capital `{START_SYMBOL}`" * (symbol in _LIKE_THE_START)
        yield f"`{shorten(symbol)}` is popped, but is never on the stack{start}", line


def _possible_symbols(arrows: list[Arrow]) -> set[str]:
    """Those that may be on the stack. Popping `z` to push `az` does not put the first `z` there."""
    pushed_after: dict[str, set[str]] = {}
    for arrow in arrows:
        pushed_after.setdefault(arrow.pop[:1] or START_SYMBOL, set()).update(arrow.push)
    possible, pending = {START_SYMBOL}, [START_SYMBOL]
    while pending:
        fresh = pushed_after.get(pending.pop(), set()) - possible
        possible |= fresh
        pending += fresh
    return possible


def _of_arrow(arrow: Arrow, finite: bool) -> Iterator[str]:
    if arrow.codes is not None and not arrow.codes:
        yield f"the range `{shorten(arrow.read)}` is empty; put its smaller end first"
    for label, unit in (
        (arrow.read * (arrow.codes is None), "letter"),
        (arrow.pop, "symbol"),
        (arrow.push, "symbol"),
    ):
        shown = f"`{shorten(label)}`"
        if label.strip().lower() in LIKE_EPSILON or label == "eps":
            yield f"{shown} is taken literally; leave the label empty for the empty word"
        elif any(map(str.isspace, label)):
            yield f"{shown} holds a blank, which counts as a {unit}"
        elif re.fullmatch(r"\[?(\w)-(?!\1)\w\]?", label) and (unit == "letter" or label[0] in "aA0["):
            way = f"write `[{label}]`" if finite else "a JFLAP `pda` has none"
            yield f"{shown} is {len(label)} {unit}s in a row, not a range; {way}"
        elif unit == "letter" and re.fullmatch(r"[^,](,[^,])+", label):
            yield f"{shown} is {len(label)} letters in a row, not a list; draw a transition for each"
        elif _is_a_word(label, unit):
            yield f"{shown} is {len(label)} {unit}s, not one: each character counts"


def _is_a_word(label: str, unit: str) -> bool:
    """Stack labels such as `aZ` or `AAB` are usually meant; `Z0` and `expr` are not."""
    if unit == "symbol" and re.fullmatch("[Zz]_?0", label):
        return True
    return label.isalpha() and len(set(label) - {START_SYMBOL}) > 2
