"""The errors that hdpda raises, and the place in a file that they name."""


def located(message: str, file: str | None, line: int | None) -> str:
    """`file:line: message`, without the parts that are not known."""
    place = ":".join(str(part) for part in (file, line) if part is not None)
    if file is None and line is not None:
        place = f"line {line}"
    return f"{place}: {message}" if place else message


class InputError(ValueError):
    """Bad input or usage. The message says what is wrong and how to mend it.

    >>> import hdpda
    >>> try:
    ...     hdpda.parse("initial p\\np a q")
    ... except hdpda.InputError as error:
    ...     error.line
    2
    """

    def __init__(self, message: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message, file, line)
        self.message = message
        self.file = file
        self.line = line

    def __str__(self) -> str:
        return located(self.message, self.file, self.line)


class InternalError(RuntimeError):
    """A bug of ours, such as evidence that fails its own check. No verdict is given.

    >>> import hdpda
    >>> issubclass(hdpda.InternalError, hdpda.InputError)
    False
    """


class TooLargeError(Exception):
    """A method passed the size budget that its caller set. Nothing follows about the question."""
