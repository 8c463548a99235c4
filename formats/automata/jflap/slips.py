"""Labels that JFLAP reads literally, so that an automaton means less than its author thinks."""

import re
from collections.abc import Iterator

from hdpda.formats.automata.jflap.machine import START_SYMBOL, Arrow
from hdpda.formats.automata.reading import EMPTY_STACK, FINAL_STATE
from hdpda.formats.automata.slips import LIKE_EPSILON, Slip
from hdpda.formats.tokens import shorten

_LIKE_THE_START = "z$#⊥"
_OR_INTENDED = "or give --labels intended"


def jflap_slips(arrows: list[Arrow], *, finite: bool, accept: str, has_final: bool) -> Iterator[Slip]:
    if accept != FINAL_STATE and not any(START_SYMBOL in arrow.pop for arrow in arrows):
        yield f"nothing pops the initial `{START_SYMBOL}`, so the stack never empties", None
    if accept != EMPTY_STACK and not has_final:
        yield "no state is final" + ("" if finite else "; did you mean --accept empty-stack?"), None
    if long := next((arrow for arrow in arrows if len(arrow.read) > 1 and arrow.codes is None), None):
        sharing = "long reads from one state share their common prefixes, so that a choice comes late"
        yield f"`{shorten(''.join(long.read))}` is read letter by letter; {sharing}", long.line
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
        pushed_after.setdefault(arrow.pop[0] if arrow.pop else START_SYMBOL, set()).update(arrow.push)
    possible, pending = {START_SYMBOL}, [START_SYMBOL]
    while pending:
        fresh = pushed_after.get(pending.pop(), set()) - possible
        possible |= fresh
        pending += fresh
    return possible


def _of_arrow(arrow: Arrow, finite: bool) -> Iterator[str]:
    read, pop, push = ("".join(label) for label in (arrow.read, arrow.pop, arrow.push))
    if arrow.codes is not None and not arrow.codes:
        yield f"the range `{shorten(read)}` is empty; put its smaller end first, {_OR_INTENDED}"
    elif arrow.codes is not None and not re.fullmatch(r"(?s)\[.-.\]", read):
        kept = shorten(f"[{chr(arrow.codes[0])}-{chr(arrow.codes[-1])}]")
        yield f"JFLAP reads `{shorten(read)}` as `{kept}` and drops the rest; split it, {_OR_INTENDED}"
    elif arrow.codes is None and finite and "[" in read:
        yield f"JFLAP fails on `{shorten(read)}`, which it takes for a range; here `[` is a letter"
    for label, unit in ((read * (arrow.codes is None), "letter"), (pop, "symbol"), (push, "symbol")):
        shown = f"`{shorten(label)}`"
        if label.strip().lower() in LIKE_EPSILON or label == "eps":
            yield f"{shown} is taken literally; leave the label empty for the empty word, {_OR_INTENDED}"
        elif re.fullmatch(r"\[?(\w)-(?!\1)\w\]?", label) and (unit == "letter" or label[0] in "aA0["):
            way = f"write `[{label}]`" if finite else "draw a transition for each"
            yield f"{shown} is {len(label)} {unit}s in a row, not a range; {way}" + f", {_OR_INTENDED}" * (
                unit == "letter"
            )
        elif unit == "letter" and re.fullmatch(r"[^,](, ?[^,])+", label):
            yield f"{shown} is {len(label)} letters in a row, not a list; split it, {_OR_INTENDED}"
        elif unit == "letter" and re.fullmatch(r"\w( ?[|+] ?\w)+", label):
            yield f"{shown} is {len(label)} letters in a row, not a union; draw a transition for each"
        elif any(map(str.isspace, label)):
            yield f"{shown} holds a blank, which counts as a {unit}"
        elif _is_a_word(label, unit):
            yield f"{shown} is {len(label)} {unit}s, not one: each character counts"


def _is_a_word(label: str, unit: str) -> bool:
    """Stack labels such as `aZ` or `AAB` are usually meant; `Z0` and `expr` are not."""
    if unit == "symbol" and re.fullmatch("[Zz]_?0", label):
        return True
    return label.isalpha() and len(set(label) - {START_SYMBOL}) > 2
