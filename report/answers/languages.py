"""The answers of `empty`, `universal`, `subset` and `equal` as text."""

from collections.abc import Iterator

from hdpda.formats.tokens import token_of
from hdpda.questions.languages import LanguageAnswer
from hdpda.report.answers.run import rejection_lines
from hdpda.report.console import word_text

_ROWS = 40  # of a compressed word; JSON has them all
_ROW_WIDTH = 20


def describe_empty(answer: LanguageAnswer) -> Iterator[str]:
    return _describe(answer, "Accepted")


def describe_universal(answer: LanguageAnswer) -> Iterator[str]:
    return _describe(answer, "Rejected")


def describe_comparison(answer: LanguageAnswer) -> Iterator[str]:
    return _describe(answer, "In A, not in B" if answer.accepted_by == "A" else "In B, not in A")


def _describe(answer: LanguageAnswer, role: str) -> Iterator[str]:
    if answer.word is not None:
        yield f"{role}: {word_text(answer.word)}"
        if answer.rejection is not None:
            yield from rejection_lines(
                answer.rejection, answer.read or 0, "B" if answer.accepted_by == "A" else "A"
            )
    elif answer.word_compressed is not None:
        rows = answer.word_compressed
        yield f"{role}: the word <{len(rows) - 1}>, of {answer.length:,} letters, where"
        for number in range(len(rows) - 1, max(len(rows) - 1 - _ROWS, -1), -1):
            parts = [token_of(part) if isinstance(part, str) else f"<{part}>" for part in rows[number]]
            yield f"  <{number}> = {' '.join(parts[:_ROW_WIDTH])}{' …' * (len(parts) > _ROW_WIDTH)}"
        if len(rows) > _ROWS:
            yield f"  … and {len(rows) - _ROWS:,} more, which --json lists"
    elif answer.length is not None:
        yield f"No counterexample up to length {answer.length:,}."
