"""A user's text, kept as text in Markdown and LaTeX."""

import re
import unicodedata

from hdpda.report.console import inert

_MATHEMATICS = {
    "αβγδεζηθικλμνξπρστυφχψω": "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi "
    "pi rho sigma tau upsilon varphi chi psi omega",
    "ΓΔΘΛΞΠΣΦΨΩ": "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega",
    "→←⊥⊤×…∗": "to leftarrow bot top times ldots ast",
}
_ACCENTS = {
    "\u0300": "`",
    "\u0301": "'",
    "\u0302": "^",
    "\u0303": "~",
    "\u0308": '"',
    "\u030c": "v",
    "\u0327": "c",
}
_LATEX = {
    **{char: f"\\{char}" for char in "#%&"},
    # The typewriter font has these at their ASCII places in every encoding; the text font does not.
    **{char: f"{{\\ttfamily\\char{ord(char)}}}" for char in '\\^~"_{}$'},
    **{char: f"\\ensuremath{{{char}}}" for char in "<>|"},
    **{char: f"{{{char}}}" for char in "[]*"},  # after a line break these would be its arguments
    **{char: f"{char}{{}}" for char in "-`'!?"},  # no ligatures
    **{
        char: f"\\ensuremath{{\\{name}}}"
        for chars, names in _MATHEMATICS.items()
        for char, name in zip(chars, names.split(), strict=True)
    },
    "ß": "\\ss{}",
}


def one_line(text: str) -> str:
    return inert(text).replace("\n", "\\n")


def latex(text: str) -> str:
    """ASCII that needs no package. A character that TeX's own fonts lack is shown as its code point."""
    return "".join(map(_latex_char, one_line(text)))


def _latex_char(char: str) -> str:
    if char in _LATEX or char.isascii():
        return _LATEX.get(char, char)
    parts = unicodedata.normalize("NFD", char)
    base, mark = parts[0], parts[1:]
    if base.isascii() and base.isalpha() and mark in _ACCENTS:
        return f"\\{_ACCENTS[mark]}{{{base}}}"
    return f"U+{ord(char):04X}"


def markdown(text: str) -> str:
    """An underscore between two letters or digits has no meaning, and stays bare."""
    return re.sub(r"[\\`*\[\]<>|&$~]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", one_line(text))
