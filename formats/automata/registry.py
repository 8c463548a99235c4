"""The file formats for automata. A new one is a reader, perhaps a writer, and a line in `FORMATS`."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pkgutil import resolve_name

from hdpda.automata.model import Automaton
from hdpda.formats.automata.reading import Reading

Reader = Callable[[str, Reading], list[Automaton]]
Writer = Callable[[Automaton], tuple[str, list[str]]]  # the text, and what the format cannot keep


@dataclass(frozen=True)
class Format:
    """Functions are named as `module:function`, so that only the format in use gets imported."""

    reader: str
    writer: str
    recognises: Callable[[str], object] = lambda text: False  # whether the content gives the format away

    def read(self, text: str, reading: Reading) -> list[Automaton]:
        reader: Reader = resolve_name(f"{__package__}.{self.reader}")
        return reader(text, reading)

    def write(self, automaton: Automaton) -> tuple[str, list[str]]:
        writer: Writer = resolve_name(f"{__package__}.{self.writer}")
        return writer(automaton)


_JFF_START = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|structure)")
_ATS_STATEMENT = re.compile(
    r"(?im)^[^\S\n]*(?:(?:(?:Epsilon)?NestedWord|Finite)Automaton\s+[^\s=]+\s*=\s*\(|parseAutomata\()"
)

# By suffix. Where the suffix says nothing, the first that recognises the text is taken, or else `pda`.
FORMATS = {
    "pda": Format("pda:read", "pda:write"),
    "jff": Format("jflap.reader:read", "jflap.writer:write_jff", _JFF_START.match),
    "ats": Format(
        "ats.reader:read", "ats.writer:write", lambda text: "(" in text and _ATS_STATEMENT.search(text)
    ),
}
