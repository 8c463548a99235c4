"""The error for an optional package that is not installed."""

from hdpda.automata.errors import InputError


def missing_extra(feature: str, package: str, extra: str) -> InputError:
    advice = f'run `pip install ".[{extra}]"` in your clone of hdpda'
    return InputError(f"{feature} needs {package}, which is not installed; {advice}")
