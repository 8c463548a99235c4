"""A script that puts one question to whichever hdpda is on the path, and prints what it measured as JSON.

It runs against other releases, so it imports nothing of ours and uses only the API of the first one.
"""

import gc
import json
import sys
import time
from contextlib import suppress
from dataclasses import fields
from importlib import import_module
from typing import Any


def told_by(answer: Any) -> dict[str, Any]:
    values = ((entry.name, getattr(answer, entry.name)) for entry in fields(answer) if entry.repr)
    numbers = (
        f"{key}={round(value, 3)}"
        for key, value in values
        if type(value) in (int, float) and value < 10**100 and key != "seconds"
    )
    figures, message = " ".join(numbers), "; ".join(answer.notes)
    return {"verdict": answer.verdict, "method": answer.method, "figures": figures, "message": message}


def _sizes(automata: list[Any], suffix: str = "") -> str:
    parts = ("states", "symbols", "rules")
    return " ".join(f"{part}{suffix}={sum(len(getattr(each, part)) for each in automata)}" for part in parts)


def _value(hdpda: Any, wanted: Any, subject: Any) -> Any:
    if not isinstance(wanted, dict):
        return wanted
    if "operation" in wanted:
        return hdpda.build(wanted["operation"], subject, timeout=0)
    return hdpda.catalogue(**wanted) if "path" not in wanted else hdpda.load(**wanted)


def _answer(hdpda: Any, function: str, subject_key: str, subject: Any, arguments: Any) -> dict[str, Any]:
    ask, load = getattr(hdpda, function), hdpda.load  # imported before the clock starts
    if function == "load_all":
        with suppress(ValueError):  # and so is the reader
            hdpda.parse("", format=subject["path"].rpartition(".")[2])
    started = time.perf_counter()
    if function == "load_all":
        automata = [load(**subject, **arguments)] if "name" in subject else ask(**subject, **arguments)
        reading = time.perf_counter() - started
        told = {"verdict": "read", "figures": _sizes(automata)}
    else:
        subject = _value(hdpda, subject, None)
        arguments = {key: _value(hdpda, wanted, subject) for key, wanted in arguments.items()}
        reading = time.perf_counter() - started
        result = ask(**{subject_key: subject}, **arguments, timeout=0)
        if function != "build":
            told = told_by(result)
        else:
            after = "" if isinstance(result, str) else _sizes([result])
            told = {"verdict": "built", "figures": f"{_sizes([subject], '_before')} {after}".strip()}
    return told | {"reading_seconds": round(reading, 4), "seconds": time.perf_counter() - started}


def main() -> None:
    gc.set_threshold(200_000, 20, 100)  # as in every job
    hdpda = import_module("hdpda")
    told = _answer(hdpda, **json.load(sys.stdin))
    print("\n" + json.dumps(told | {"version": hdpda.__version__}), flush=True)
    gc.freeze()


if __name__ == "__main__":
    main()
