"""Pick the method for one inclusion."""

from dataclasses import replace
from functools import partial

from hdpda.automata.classes import is_deterministic, uses_stack
from hdpda.automata.combinations.alphabets import aligned, relettered
from hdpda.automata.model import Automaton
from hdpda.certificates.documents import checking
from hdpda.engines.inclusion.copies import as_copy, as_part
from hdpda.engines.inclusion.exact import by_subsets, in_deterministic
from hdpda.engines.inclusion.findings import MODEST_GAME, Finding, Inquiry, Settings, outcome, with_shortcut


def inclusion(smaller: Automaton, bigger: Automaton, settings: Settings) -> Inquiry:
    """Words are over the letters of `smaller`."""
    first, second = aligned(smaller, bigger)
    return as_part(first, second) or (
        yield from with_shortcut(
            _by_class(smaller, bigger, first, second, settings), partial(as_copy, first, second)
        )
    )


def settle(
    smaller: Automaton, bigger: Automaton, effort: float = MODEST_GAME, length: int | None = None
) -> Finding:
    """Prove or refute an inclusion, or give up after an effort that does not depend on the clock."""
    with checking("the evidence"):
        return outcome(inclusion(smaller, bigger, Settings(effort=effort, length=length)))


def _by_class(
    smaller: Automaton, bigger: Automaton, first: Automaton, second: Automaton, settings: Settings
) -> Inquiry:
    """`first` and `second` are the two automata, aligned."""
    vpas = None if first.kinds is None else (first, second)
    if first.kinds is not None and uses_stack(bigger):
        return (yield from by_subsets(first, second, vpas, settings.effort))
    plain = [replace(relettered(each, first.letters), hint=each.hint) for each in (smaller, bigger)]
    if not uses_stack(bigger):
        return (yield from by_subsets(plain[0], plain[1], vpas, settings.effort))
    if not uses_stack(smaller) and is_deterministic(bigger):
        return (yield from in_deterministic(*plain))
    from hdpda.engines.inclusion.undecidable import Undecidable

    return (yield from Undecidable(plain[0], plain[1], settings, inclusion).inquire())
