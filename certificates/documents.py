"""What all certificates share: the header, the refusal, and strict reading of untrusted JSON."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from hdpda.automata.errors import InternalError

FORMAT = "hdpda-certificate"
VERSION = 1

Document = dict[str, Any]
T = TypeVar("T")


class InvalidCertificate(Exception):
    """The message names the condition that fails."""


def certificate(kind: str, claim: str, **evidence: Any) -> Document:
    """`kind` picks the checker, and `claim` is the verdict that the evidence proves."""
    return {"format": FORMAT, "version": VERSION, "kind": kind, "claim": claim, **evidence}


def require(condition: object, failure: str) -> None:
    if not condition:
        raise InvalidCertificate(failure)


def typed(value: object, expected: type[T]) -> T:
    """The value, if it has exactly this JSON type: `true` is no number, and a string no list."""
    if not isinstance(value, expected) or type(value) is not expected:
        raise InvalidCertificate(f"shape: expected {expected.__name__}, found {str(value)[:40]}")
    return value


def reference(value: object, limit: int, what: str) -> int:
    """An index below `limit`. Python would read a negative one from the end."""
    index = typed(value, int)
    require(0 <= index < limit, f"reference: {what} {index} does not exist or may not be cited here")
    return index


@contextmanager
def reading() -> Iterator[None]:
    """Turn a missing or misshapen part into a refusal."""
    try:
        yield
    except KeyError as error:
        raise InvalidCertificate(f"shape: the part or name {error} is missing or unknown") from error
    except (AttributeError, IndexError, RecursionError, TypeError, ValueError) as error:
        raise InvalidCertificate(f"shape: a part is malformed ({error})") from error


@contextmanager
def checking(evidence: str) -> Iterator[None]:
    """A refusal of our own evidence is a bug of ours."""
    try:
        yield
    except InvalidCertificate as error:
        raise InternalError(f"{evidence} fails its check: {error}") from error
