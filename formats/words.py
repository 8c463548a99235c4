"""Words as people type them."""

import re
import unicodedata

from hdpda.automata.model import Automaton, Kind, NamedWord
from hdpda.formats.tokens import QUOTED, unescape

_TOKEN = re.compile(rf">?{QUOTED}<?(?!\S)|\S+", re.DOTALL)
_MARKED_QUOTE = re.compile(rf"(>?)({QUOTED})(<?)", re.DOTALL)


def read_word(text: str, automaton: Automaton) -> NamedWord:
    """Letters apart, or run together if each is one character, or Ultimate's `[a< b >c]`.

    The first reading with the fewest unknown letters wins. Unknown letters are kept, for the warning.
    """
    known = automaton.letter_index
    text = text if text in known else unicodedata.normalize("NFC", text).strip()
    readings = [tuple(_letter(token, automaton) for token in _TOKEN.findall(text))]
    if all(len(name) == 1 for name in known) and len(readings[0]) == 1 and readings[0][0] not in known:
        readings[0] = tuple(text)
    if text.startswith("[") and text.endswith("]") and "[" not in known and "]" not in known:
        readings.append(tuple(_letter(token, automaton) for token in _TOKEN.findall(text[1:-1])))
    if " " in known and all(len(name) == 1 for name in known) and '"' not in text:
        readings.append(tuple(text))  # the blanks are letters too
    if text in known:
        readings.append((text,))
    if text.lower() in ("ε", "eps"):
        readings.append(())
    if automaton.wildcard:  # it stands for any one character
        readings = [word for word in readings if all(len(name) == 1 for name in word)] or readings
    return min(readings, key=lambda word: len({name for name in word if name not in known}))


def _letter(token: str, automaton: Automaton) -> str:
    known = automaton.letter_index
    if token in known:
        return token
    if token.startswith("bits:"):
        from hdpda.automata.bits.minterms import letter_holding

        return letter_holding(token, automaton.letters)
    if quoted := _MARKED_QUOTE.fullmatch(token):
        token = quoted[1] + unescape(quoted[2][1:-1]) + quoted[3]
    for kind, name in ((Kind.CALL, token.removesuffix("<")), (Kind.RETURN, token.removeprefix(">"))):
        if token not in known and name in known and automaton.kinds and automaton.kinds[known[name]] is kind:
            return name
    return token
