"""The file formats for automata. A new one is a reader, perhaps a writer, and a line in `FORMATS`."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Literal

from hdpda.automata.model import Automaton
from hdpda.formats.automata.reading import Reading

Reader = Callable[[str, Reading], list[Automaton]]
Writer = Callable[[Automaton], tuple[str, list[str]]]  # the text, and what the format cannot keep


@dataclass(frozen=True, kw_only=True)
class Format:
    """Functions are named as `module:function`, so that only the format in use gets imported."""

    reader: str
    writer: str | None = None
    mark: str | None = None  # a pattern that matches at the start of a text, if that is in this format
    other_suffixes: tuple[str, ...] = ()
    # Whose stack `--accept` is about: ours, one that the reader translates, or none.
    stack: Literal["ours", "own", "none"] = "none"

    def recognises(self, text: str) -> bool:
        return self.mark is not None and re.match(self.mark, text) is not None

    def read(self, text: str, reading: Reading) -> list[Automaton]:
        reader: Reader = resolve_name(f"{__package__}.{self.reader}")
        return reader(text, reading)

    def write(self, automaton: Automaton) -> tuple[str, list[str]]:
        writer: Writer = resolve_name(f"{__package__}.{self.writer}")
        return writer(automaton)


_COMMENTS = r"(?:\s+|(?:#|//).*|/\*(?s:.*?)\*/)*+"
_SOME_LINE = r"(?:.*\n)*?[^\S\n]*+"
_ATS_STATEMENT = r"(?i:(?:(?:Epsilon)?NestedWord|Finite)Automaton\s++[^\s=]++\s*+=\s*\(|parseAutomata\()"
_PRODUCTION = r"(\(?\d+[.):]\s+)?([<⟨][^<>⟩\n]+[>⟩]|[^\s<]{1,100}?)[^\S\n]*+(->|→|⟶|::=)"
_EBNF_RULE = r"""(\(\*(?s:.*?)\*\)\s*+)*+[\w-]++\s*+[=:](?=[^|]*+\|)[^"';]*+["';]"""

# By suffix. Where the suffix says nothing, the first that recognises the text is taken, or else `pda`.
FORMATS = {
    "jff": Format(
        reader="jflap.reader:read",
        writer="jflap.writer:write_jff",
        mark=r"\s*<(\?xml|!--|!DOCTYPE|structure)",
        other_suffixes=("jflap",),
        stack="own",
    ),
    "mata": Format(
        reader="mata.reader:read",
        writer="mata.writer:write",
        mark=rf"{_COMMENTS}@[A-Z]{{3}}[\w-]*\s*(#|\n|$)",
    ),
    "dot": Format(
        reader="dot.reader:read",
        mark=rf'{_COMMENTS}(?i:(strict\s+)?(di)?graph)\b\s*+("[^"]*+"|\w*+){_COMMENTS}\{{',
        other_suffixes=("gv",),
        stack="own",
    ),
    "ats": Format(
        reader="ats.reader:read", writer="ats.writer:write", mark=_SOME_LINE + _ATS_STATEMENT, stack="ours"
    ),
    "pda": Format(
        reader="pda:read",
        writer="pda:write",
        mark=_SOME_LINE + r"(?i:initial)(?!\S|.*(->|→|::=))",
        stack="ours",
    ),
    "cfg": Format(
        reader="grammars.reader:read",
        mark=rf"{_COMMENTS}(format\s+hdpda-grammar|{_PRODUCTION}|{_EBNF_RULE})|{_SOME_LINE}%%\s",
        other_suffixes=("grammar", "bnf", "ebnf", "y", "yy"),
    ),
    "re": Format(reader="pattern:read"),
}
