"""Automata and answers in Jupyter."""

import json
from collections.abc import Iterator
from dataclasses import fields

from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.formats.automata.pda import write_pda
from hdpda.provers.answer import CheckAnswer
from hdpda.report.pages import markup
from hdpda.report.pages.word_tree import word_tree
from hdpda.report.pictures import draw
from hdpda.runtime.answer import Answer

_MOST_LINES, _MOST_CHARACTERS = 40, 400
_IN_THE_HEADING = ("verdict", "method", "seconds", "notes")


def mime_bundle(value: Automaton | Answer) -> dict[str, str]:
    """What `_repr_mimebundle_` returns. Without Graphviz an automaton shows as its rules."""
    bundle = {"text/plain": _clipped(repr(value))}
    if isinstance(value, Answer):
        content = "\n".join(_answer(value))
    else:
        content = _automaton(value)
        if content.startswith("<svg"):
            return bundle | {"image/svg+xml": content}
    return bundle | {"text/html": f'{markup.STYLE}\n<div class="hdpda">\n{content}\n</div>'}


def _automaton(automaton: Automaton) -> str:
    try:
        return draw(automaton).svg()
    except InputError as error:
        lines = write_pda(automaton).splitlines()
        shown = [markup.text(_clipped(line)) for line in lines[:_MOST_LINES]] + ["…"] * (
            len(lines) > _MOST_LINES
        )
        listing = "\n".join(shown)
        return f'<pre>{listing}</pre><p class="quiet">There is no picture: {markup.text(error.message)}.</p>'


def _answer(answer: Answer) -> Iterator[str]:
    yield markup.verdict(answer)
    tree = word_tree(answer, None) if isinstance(answer, CheckAnswer) else None
    hidden = (*_IN_THE_HEADING, *(("words", "choice") if tree else ()))
    rows = [
        (key, _value(value))
        for key, value in answer.to_json().items()
        if key not in hidden and value is not None and (value != [] or key == "word")
    ]
    if rows:
        yield markup.table((), rows)
    if tree:
        yield tree
    for entry in fields(answer):
        if isinstance(value := getattr(answer, entry.name), Automaton):
            yield f"<figure>{_automaton(value)}</figure>"


def _value(value: object) -> str:
    return markup.code(_clipped(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)))


def _clipped(text: str) -> str:
    return text if len(text) <= _MOST_CHARACTERS else f"{text[:_MOST_CHARACTERS]}…"
