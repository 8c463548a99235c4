"""Which symbols the author of a right side means.

Symbols that stand apart are whole. The file as a whole shows whether others run together, as in `aSb` or
`(E)`. Where it leaves two likely readings, such as for `id` beside `aSb`, the author is asked.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hdpda.automata.errors import InputError
from hdpda.automata.notations.grammars import Symbol
from hdpda.formats.automata.grammars.parser import not_context_free
from hdpda.formats.automata.grammars.pieces import Piece
from hdpda.formats.automata.slips import LIKE_EPSILON, Slip
from hdpda.formats.tokens import shorten

USUAL_LETTERS = frozenset("abcdexyz0123456789")

_WORD = re.compile(r"\w+'*|\.\.\.|.")
_SHORT_VARIABLE = re.compile(r"[^\W\d_](?:_?[0-9₀-₉]{1,6}|_[a-z])?'{0,3}")
_LONGEST_SHORT = 8
_EMPTY = frozenset(("eps", "ε", "λ", "ϵ", "ɛ", "%empty"))
_SIGNS_FOR_EMPTY = frozenset(("∈", "∊", "є", "€", "∅", "^", "empty"))  # in some books and editors


def is_empty_word(name: str) -> bool:
    """For a name that is on no left side."""
    return name.lower() in _EMPTY or name.lower().strip("<>") in LIKE_EPSILON or name.lower() == "<empty>"


class Alternative(NamedTuple):
    head: str
    pieces: list[Piece]
    line: int


class Symbols:
    def __init__(self, alternatives: list[Alternative], variables: set[str], generated: bool) -> None:
        self.slips: list[Slip] = []
        self._variables, self._generated = variables, generated
        pieces = [piece for each in alternatives for piece in each.pieces]
        self._spaced = any(piece.after_blank for each in alternatives for piece in each.pieces[1:])
        self._quoting = any(piece.quoted for piece in pieces)
        self._is_bnf = any(name.startswith("<") for name in variables)
        self._short = {
            name
            for name in variables
            if _SHORT_VARIABLE.fullmatch(name) and not (self._spaced and name.islower())
        }
        unknown = {piece.text for piece in pieces if not piece.quoted and not self._is_known(piece.text)}
        words = {word for text in unknown for word in _WORD.findall(text)} - variables
        glued = {word for word in words if self._is_glued(word)}
        self._compact = bool(glued)
        # The characters that are letters somewhere in the file.
        self._single = {text for text in unknown if len(text) == 1} | {
            part for word in glued for part in self._split(word)
        }
        self._single |= {
            word for text in unknown if self._holds_variable(text) for word in _WORD.findall(text)
        }
        self._lone_e = "d" not in self._single and not any("e" in word for word in glued)
        if not generated:
            self._check(alternatives)

    def _is_known(self, text: str) -> bool:
        return text in self._variables or text.lower() in _EMPTY

    def _holds_variable(self, text: str) -> bool:
        words = _WORD.findall(text)
        hyphenated = re.fullmatch(r"\w\w+(?:-\w\w+)+", text) and not self._variables.issuperset(words[::2])
        return not hyphenated and any(word in self._variables or self._is_glued(word) for word in words)

    def _is_glued(self, word: str) -> bool:
        """`aSb` is; among symbols that stand apart, `ELSE` and `Sum` are not, whatever `E` and `S` are."""
        if word in self._variables or (self._spaced and _SHORT_VARIABLE.fullmatch(word)):
            return False
        parts = self._split(word)
        others = {part for part in parts if part not in self._short}
        return not self._short.isdisjoint(parts) and (not self._spaced or others <= USUAL_LETTERS)

    def _split(self, word: str) -> list[str]:
        """Into the longest variables, and single characters."""
        parts, start = [], 0
        while start < len(word):
            candidates = (word[start : start + length] for length in range(_LONGEST_SHORT, 1, -1))
            parts.append(next((name for name in candidates if name in self._short), word[start]))
            start += len(parts[-1])
        return parts

    def _check(self, alternatives: list[Alternative]) -> None:
        used = {word for each in alternatives for piece in each.pieces for word in _WORD.findall(piece.text)}
        for head, pieces, line in alternatives:
            if self._compact and not self._spaced and head not in self._short and not head.startswith("<"):
                raise not_context_free(head, "".join(piece.text for piece in pieces), line)
            if head not in used and head != alternatives[0].head and self._is_glued_head(head):
                raise not_context_free(head, " ".join(piece.text for piece in pieces), line)
        lasts = {each.head: each for each in alternatives}.values()
        ends = [
            each.pieces[-1].text[-1:] if each.pieces and not each.pieces[-1].quoted else "" for each in lasts
        ]
        if ends and set(ends) <= set(";,."):
            self.slips.append(
                (f"`{ends[-1]}` is read as a letter; a production ends with its line", alternatives[-1].line)
            )

    def _is_glued_head(self, head: str) -> bool:
        parts = self._split(head)
        return len(parts) > 1 and all(part in self._short or part in self._single for part in parts)

    def of(self, alternative: Alternative) -> Iterator[Symbol]:
        for text, quoted, _ in alternative.pieces:
            if quoted:
                yield from [Symbol(text, False)] * bool(text)
            elif text in self._variables:
                yield Symbol(text, True)
            elif text.lower() in _EMPTY or (is_empty_word(text) and len(alternative.pieces) == 1):
                continue
            elif self._generated:
                yield Symbol(text, True)
            elif self._is_bnf and re.fullmatch(r"<[\w -]*\w>", text):
                self.slips.append(
                    (f"`{shorten(text)}` is on no left side, so it is a letter", alternative.line)
                )
                yield Symbol(text, False)
            else:
                for name in self._names(text, alternative.line):
                    if name in self._variables or name not in _EMPTY:
                        self._remark(name, alternative)
                        yield Symbol(name, name in self._variables)

    def _names(self, text: str, line: int) -> list[str]:
        holds_variable = self._holds_variable(text)
        if self._quoting and re.search(r"[][{}?]|.[*+]$", text):
            advice = "quote all letters, and for EBNF write `::=`, with no blank before `*`, `+` or `?`"
            raise InputError(f"`{shorten(text)}` may be EBNF or letters; {advice}", line=line)
        if self._spaced and re.search(r"[\w)][*+?]$", text):
            self.slips.append(
                (f"`{shorten(text)}` is no repeat; for EBNF, write `::=` and quote all letters", line)
            )
        words = _WORD.findall(text)
        is_cut = len(words) == 1 or holds_variable or not self._spaced or self._is_pair_of_brackets(text)
        names = [name for word in words for name in self._of_word(word, line)] if is_cut else [text]
        if len(names) > 1 and (self._spaced or not (self._compact or holds_variable)):
            self.slips.append((f"`{shorten(text)}` is read as `{shorten(' '.join(names), 80)}`", line))
        return names

    def _is_pair_of_brackets(self, text: str) -> bool:
        return text in ("()", "[]", "{}") and self._single.issuperset(text)

    def _of_word(self, word: str, line: int) -> list[str]:
        if len(word) == 1 or word in self._variables or word == "...":
            return [word]
        parts, glued = self._split(word), self._is_glued(word)
        if glued and any(map(self._is_variable_and_letters, parts)):
            raise InputError(
                f"`{shorten(word)}` can be cut into symbols in two ways; put blanks between them", line=line
            )
        seen, usual = self._single.issuperset(word), USUAL_LETTERS.issuperset(word)
        if glued or (self._compact and (usual or seen)) or (usual and not self._spaced):
            return parts
        if not self._spaced and self._hides_long_variable(word):
            raise InputError(
                f"`{shorten(word)}` holds a variable; put blanks around it, or quote all", line=line
            )
        if seen or (self._compact and not self._spaced):
            advice = f'write "{shorten(word)}" in quotes, or {shorten(" ".join(word))}'
            raise InputError(
                f"`{shorten(word)}` is ambiguous, as one letter or {len(word)}; {advice}", line=line
            )
        return [word]

    def _hides_long_variable(self, word: str) -> bool:
        """As does `aStartb`."""
        cuts = ((start, len(word) - after) for start in range(3) for after in range(3))
        return any(
            word[i:j] in self._variables and USUAL_LETTERS.issuperset(word[:i] + word[j:]) for i, j in cuts
        )

    def _is_prose(self, piece: Piece) -> bool:
        return len(piece.text) > 2 and not piece.quoted and not self._is_known(piece.text)

    def _is_variable_and_letters(self, name: str) -> bool:
        """As is `A1`, where `A` is a variable too and `1` a letter."""
        return len(name) > 1 and name[0] in self._short and self._single.issuperset(name[1:])

    def _seems_empty(self, name: str) -> bool:
        return name in _SIGNS_FOR_EMPTY or (name == "e" and self._compact and self._lone_e)

    def _remark(self, name: str, alternative: Alternative) -> None:
        if name in self._variables:
            return
        if name[0].isupper() and (_SHORT_VARIABLE.fullmatch(name) or not name.isupper()):
            self.slips.append((f"`{shorten(name)}` is on no left side, so it is a letter", alternative.line))
        elif alternative.pieces[0].text == name and len(alternative.pieces) == 1 and self._seems_empty(name):
            self.slips.append((f"`{name}` is read as a letter; the empty word is `eps`", alternative.line))
        elif re.fullmatch(r"\[?\w(-|\.\.)\w\]?", name):
            self.slips.append((f"`{name}` is read as one letter; spell out a range", alternative.line))
        elif name[0] in "#%" and self._is_prose(alternative.pieces[-1]):
            self.slips.append(
                (f"`{shorten(name)}` is read as a letter; a comment starts with `//`", alternative.line)
            )
