"""The error for an optional package that is not installed."""

from hdpda.automata.errors import InputError


def missing_extra(feature: str, package: str, extra: str) -> InputError:
    return InputError(
        f'{feature} needs {package}, which is not installed; run `pip install ".[{extra}]"` in hdpda\'s folder'
    )
