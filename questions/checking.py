"""Check evidence that we have just made."""

from collections.abc import Iterator
from contextlib import contextmanager

from hdpda.automata.errors import InternalError
from hdpda.certificates.documents import InvalidCertificate


@contextmanager
def checking(evidence: str) -> Iterator[None]:
    """A refusal of our own evidence is a bug of ours."""
    try:
        yield
    except InvalidCertificate as error:
        raise InternalError(f"{evidence} fails its check: {error}") from error
