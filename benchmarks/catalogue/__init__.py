"""Automata by name: those of the paper, and families for benchmarks."""

import re
from dataclasses import replace
from functools import partial

from hdpda.automata.classes import connected_states
from hdpda.automata.errors import InputError
from hdpda.automata.model import Automaton
from hdpda.benchmarks.catalogue.entries import ENTRIES
from hdpda.benchmarks.catalogue.entry import Entry
from hdpda.formats.tokens import shorten


def catalogue(name: str, *, seed: int | None = None) -> Automaton:
    """An automaton that `hdpda gen --list` names. Only the random families take a seed, by default 0.

    >>> import hdpda
    >>> hdpda.catalogue("B_2")
    <Automaton 'B_2': 5 states, 2 stack symbols, 9 rules>
    >>> hdpda.catalogue("planted_20", seed=1) == hdpda.catalogue("planted_20", seed=2)
    False
    """
    entry, size = look_up(name)
    if seed is not None and not entry.seeded:
        raise InputError(f"`{name}` is not random, so it takes no seed; leave the seed out")
    if seed is not None and seed < 0:  # Python's generator would drop the sign
        raise InputError(f"the seed must be 0 or more, not {seed}")
    automaton = _without_slips(entry.build(*size, seed or 0)) if entry.seeded else entry.build(*size)
    offered = entry.minimal_dfa if all(n <= entry.largest_dfa for n in size) else None
    return replace(automaton, name=name, hint=partial(offered, *size) if offered else None)


def _without_slips(automaton: Automaton) -> Automaton:
    """Drop what chance left unused and a reader would warn of. No run changes."""
    pushed = {symbol for rule in automaton.rules for symbol in rule.push}
    rules = tuple(rule for rule in automaton.rules if rule.top < 0 or rule.top in pushed)
    automaton = replace(automaton, rules=rules, lines=())
    return replace(automaton, final=automaton.final & connected_states(automaton))


def in_catalogue(name: str) -> bool:
    """Whether the name is the catalogue's to answer for, if only to say that its n is wrong."""
    return _entry_of(name) is not None


def look_up(name: str) -> tuple[Entry, tuple[int, ...]]:
    """The entry, and what its functions take: n and any settings for a family, else `()`."""
    entry = _entry_of(name)
    if entry is None:
        raise InputError(f"`{shorten(name)}` is not in the catalogue; {_suggestion(name)}")
    if not entry.sizes:
        return entry, ()
    digits, *further = name[len(entry.name) - 1 :].split("_", len(entry.settings))
    if not _is_among(digits, entry.sizes):
        least, most = entry.sizes[0], entry.sizes[-1]
        raise InputError(
            f"`{shorten(name)}`: {entry.name} needs a whole number n from {least} to {most:,}, "
            f"as in {entry.name[:-1]}{max(least, 3)}"
        )
    for given, (setting, values, default) in zip(further, entry.settings, strict=False):
        if not _is_among(given, values):
            advice = f"a whole number from {values[0]} to {values[-1]}, such as {default}"
            raise InputError(f"`{shorten(name)}`: {setting} must be {advice}")
    defaults = [setting.default for setting in entry.settings[len(further) :]]
    return entry, (int(digits), *map(int, further), *defaults)


def _is_among(digits: str, values: range) -> bool:
    return re.fullmatch("[0-9]{1,20}", digits) is not None and int(digits) in values


def _entry_of(name: str) -> Entry | None:
    if (family := ENTRIES.get(f"{name.partition('_')[0]}_n")) and family.settings:
        return family
    return ENTRIES.get(name) or ENTRIES.get(f"{name}_n") or ENTRIES.get(f"{name.rpartition('_')[0]}_n")


def _suggestion(name: str) -> str:
    """The entry that differs only in case or punctuation, as `b2` or `planted-400` do."""
    stem, digits = re.findall(r"(?s)^(.*?)([0-9]*)\Z", name[:40])[0]
    for entry in ENTRIES.values():
        own = entry.name.removesuffix("_n")
        if own.lower() == stem.rstrip("-_").lower() and bool(digits) == bool(entry.sizes):
            return f"did you mean {own}{'_' * bool(digits)}{digits}?"
    return "`hdpda gen --list` shows the names"
