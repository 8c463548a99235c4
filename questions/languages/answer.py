"""The answer of `empty`, `universal`, `subset` and `equal`."""

from dataclasses import dataclass

from hdpda.automata.model import NamedWord
from hdpda.automata.ropes import CompressedWord
from hdpda.questions.answer import Answer

YES, NO = "yes", "no"


@dataclass(frozen=True, kw_only=True)
class LanguageAnswer(Answer):
    """`yes`, `no` with a word that shows it, or `unknown`.

    >>> import hdpda
    >>> answer = hdpda.empty(hdpda.load("examples/height-parity.pda"))
    >>> answer.verdict, answer.word, answer.length
    ('no', ('a', 'r'), 2)
    """

    word: NamedWord | None = None  # None if too long to print
    word_compressed: CompressedWord | None = None  # only then
    length: int | None = None  # of the word; with `unknown`, the length up to which there is none
    accepted_by: str | None = None  # "A" or "B", if either accepts the word
