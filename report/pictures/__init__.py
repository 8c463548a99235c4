"""Automata as pictures: DOT, SVG, PNG and TikZ."""

import os
from dataclasses import dataclass
from pathlib import Path

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.formats.text import FilePath, write_atomically
from hdpda.formats.tokens import shorten
from hdpda.provers.answer import CheckAnswer
from hdpda.report.pictures import graphviz
from hdpda.report.pictures.dot import dot_text
from hdpda.report.pictures.sketch import MAX_STATES, Sketch, sketch_of
from hdpda.report.pictures.tikz import tikz_text

_FORMATS = {"dot": "dot", "gv": "dot", "svg": "svg", "png": "png", "tikz": "tikz", "tex": "tikz"}


@dataclass(frozen=True, repr=False)
class Picture:
    """What `draw` returns. All forms but `dot` need Graphviz.

    >>> import hdpda
    >>> hdpda.draw(hdpda.catalogue("planted_400"), max_states=5)
    <Picture: 5 of ... states>
    """

    _sketch: Sketch

    def dot(self) -> str:
        """Source for Graphviz."""
        return dot_text(self._sketch)

    def svg(self) -> str:
        """One `<svg>` element, which serves as a file or inside a page."""
        return graphviz.svg(self.dot())

    def png(self) -> bytes:
        return graphviz.render(dot_text(self._sketch, dpi=144), "png")

    def tikz(self) -> str:
        """One `tikzpicture`, which needs no TikZ library."""
        return tikz_text(self._sketch)

    def save(self, path: FilePath) -> None:
        """Write it atomically, in the format of the suffix: .dot, .gv, .svg, .png, .tikz or .tex."""
        write_atomically(path, rendered(self, picture_format(Path(path).suffix[1:], os.fspath(path))))

    def _repr_svg_(self) -> str | None:
        return self.svg() if graphviz.available() else None

    def __repr__(self) -> str:
        return f"<Picture: {len(self._sketch.nodes)} of {self._sketch.states} states>"


def draw(
    automaton: Automaton,
    *,
    answer: CheckAnswer | None = None,
    around: str | None = None,
    max_states: int = MAX_STATES,
) -> Picture:
    """A picture with the choices in blue and, given the `answer` of `check`, the one that fails in red.

    Of a larger automaton it shows `max_states` states (0 for all): those near the state `around`, or else
    near the failing choice, or else near the start.

    >>> import hdpda
    >>> picture = hdpda.draw(hdpda.load("examples/palindromes.pda"))
    >>> picture.dot().startswith("digraph")
    True
    """
    if max_states < 0:
        raise InputError(f"--max-states is {max_states}; give a positive number, or 0 for all")
    if around is not None and around not in automaton.states:
        raise InputError(f"no state is called `{shorten(around)}`; give --around a state's name")
    centre = [] if around is None else [automaton.states.index(around)]
    return Picture(sketch_of(automaton, None if answer is None else answer.choice, centre, max_states))


def picture_format(name: str, file: str | None = None) -> str:
    """The format that a suffix stands for, if it can be written here."""
    format = _FORMATS.get(name.lower())
    if format is None:
        raise InputError(f"`{shorten(name)}` is no picture format; use one of {', '.join(_FORMATS)}", file)
    if format != "dot":
        graphviz.require()
    return format


def rendered(picture: Picture, format: str) -> str | bytes:
    content: str | bytes = getattr(picture, format)()
    return content
