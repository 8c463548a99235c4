"""Checks of the arguments that several questions take."""

from hdpda.automata.errors import InputError


def check_length(option: str, length: int | None) -> None:
    if length is not None and not (hasattr(length, "__index__") and length >= 0):
        raise InputError(f"{option} is {length!r}; give a number of letters, 0 or more")
