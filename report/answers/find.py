"""The answer of `find` as text."""

from collections.abc import Iterator

from hdpda.formats.tokens import token_of
from hdpda.questions.find import AcceptingRun, FindAnswer
from hdpda.report.console import table, word_text

_AROUND = 8  # moves shown on each side of the first difference


def describe_find(answer: FindAnswer) -> Iterator[str]:
    if answer.word is not None:
        yield f"Word: {word_text(answer.word)}"
    elif answer.length is not None:
        yield f"No such word up to length {answer.length:,}."
    if answer.runs:
        listings = [_listing(run) for run in answer.runs]
        common = min(map(len, listings))
        fork = next((step for step in range(common) if listings[0][step] != listings[1][step]), common)
        for number, listing in enumerate(listings, 1):
            yield f"Run {number}:"
            yield from _excerpt(listing, fork)


def _listing(run: AcceptingRun) -> list[tuple[str, str]]:
    moves = [
        (rule, f"// line {line}" if line else "") for rule, line in zip(run.rules, run.lines, strict=True)
    ]
    return [(f"start in {token_of(run.start)}", ""), *moves, ("accept", "")]


def _excerpt(listing: list[tuple[str, str]], fork: int) -> Iterator[str]:
    first, last = max(fork - _AROUND, 0), min(fork + _AROUND + 1, len(listing))
    rows = [(">" if step == fork else " ", *listing[step]) for step in range(first, last)]
    before = [(" ", f"… {first:,} earlier", "")] if first else []
    after = [(" ", f"… {len(listing) - last:,} more", "")] if last < len(listing) else []
    yield from table([*before, *rows, *after])
