"""XML as a tree that remembers lines, with entities refused."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers.expat import ErrorString

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from hdpda.automata.errors import InputError

_TAG = re.compile("<[^<>]*>")
_VALUE_OR_SPACE = re.compile(r"""("[^"]*"|'[^']*')|\xa0""")


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["Element"] = field(default_factory=list)
    text: str = ""  # as JFLAP takes it: the first stretch, up to a comment, a tag or a CDATA section
    text_lost: bool = False

    def all(self, tag: str) -> list["Element"]:
        return [child for child in self.children if child.tag == tag]

    def descendants(self, tag: str) -> Iterator["Element"]:
        for child in self.children:
            if child.tag == tag:
                yield child
            yield from child.descendants(tag)

    def text_of(self, tag: str) -> str:
        """The text of the last such child, as in JFLAP; empty if there is none."""
        return next((child.text for child in reversed(self.children) if child.tag == tag), "")

    def passed_over(self, *tags: str) -> Iterator[tuple[str, int]]:
        """Warnings about what `text_of` leaves out."""
        seen = set()
        for child in self.children:
            if child.tag in tags and child.tag in seen:
                yield f"<{child.tag}> is given twice; as in JFLAP, the last one counts", child.line
            if child.tag in tags and child.text_lost:
                yield (
                    f"as in JFLAP, only the first plain text in <{child.tag}> counts, and no CDATA",
                    child.line,
                )
            seen.add(child.tag)


class _Target:
    def __init__(self, skipped_lines: int) -> None:
        self.parser = DefusedXMLParser(target=self)
        self._expat = self.parser.parser
        self._skipped_lines = skipped_lines
        self.open = [Element("", {}, 0)]
        self._pieces: list[str] = []
        self._expat.StartCdataSectionHandler = self._end_text
        self._expat.EndCdataSectionHandler = lambda: self._end_text(counts=False)

    @property
    def line(self) -> int:
        return int(self._expat.CurrentLineNumber) + self._skipped_lines

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self.open) > 100:
            raise InputError("the XML is nested over 100 deep; save the file again from JFLAP")
        self._end_text()
        element = Element(tag, attributes, self.line)
        self.open[-1].children.append(element)
        self.open.append(element)

    def end(self, tag: str) -> None:
        self._end_text()
        self.open.pop()

    def comment(self, text: str) -> None:
        self._end_text()

    def data(self, text: str) -> None:
        self._pieces.append(text)

    def _end_text(self, counts: bool = True) -> None:
        if self._pieces:
            element, text = self.open[-1], "".join(self._pieces)
            self._pieces.clear()
            if counts and not element.text:
                element.text = text
            else:
                element.text_lost = True


def read_xml(text: str, file: str | None) -> Element:
    # Pasted files have blank lines before `<?xml`, and non-breaking spaces in their tags.
    body = text.lstrip()
    blank_lines = text.count("\n", 0, len(text) - len(body))
    if "\xa0" in body:
        body = _TAG.sub(lambda tag: _VALUE_OR_SPACE.sub(lambda part: part[1] or " ", tag[0]), body)
    if not body:
        raise InputError("the file is empty; save the automaton again from JFLAP", file, 1)
    target = _Target(blank_lines)
    try:
        target.parser.feed(body)
        target.parser.close()
    except DefusedXmlException:
        problem = "XML entities are refused, and JFLAP writes none; remove the <!DOCTYPE ...>"
    except ParseError as error:
        problem = f"malformed XML: {ErrorString(error.code)}; mend it, or save the file again from JFLAP"
    except InputError as error:
        problem = error.message
    else:
        return target.open[0].children[0]
    raise InputError(problem, file, target.line)
