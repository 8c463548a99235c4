"""Exit statuses, and the one place that turns errors into them."""

from collections.abc import Iterable

from hdpda.automata.errors import InputError, InternalError
from hdpda.report.console import complain

YES, NO, BAD_INPUT, UNKNOWN, BUG, INTERRUPTED = 0, 1, 2, 3, 70, 130
BROKEN_PIPE = 141

EXPLANATION = "Exit status: 0 yes, 1 no, 2 bad input or usage, 3 unknown, 70 a bug of ours, 130 interrupted."

_GRAVEST_FIRST = (INTERRUPTED, BUG, BAD_INPUT, UNKNOWN, NO, YES)


def gravest(statuses: Iterable[int]) -> int:
    return min(statuses, key=_GRAVEST_FIRST.index, default=YES)


def failure(error: Exception, file: str | None = None) -> int:
    """Say what went wrong, and return the status for it."""
    if isinstance(error, InputError):
        complain(str(InputError(error.message, error.file or file, error.line)))
        return BAD_INPUT
    import traceback

    details = str(error) if isinstance(error, InternalError) else "".join(traceback.format_exception(error))
    complain(f"{details.rstrip()}\n{file or 'hdpda'}: this is a bug in hdpda, so there is no verdict")
    return BUG
