"""Certificates of kind `dominance`: for each share of the choices, an invariant of its game."""

from collections.abc import Iterable, Sequence
from pkgutil import resolve_name
from typing import NamedTuple

from hdpda.automata.combinations.alphabets import over_common_letters
from hdpda.automata.duels.dominance import DominanceGame, Focus, Place
from hdpda.automata.duels.options import Options
from hdpda.automata.duels.outlook import OutlookOptions
from hdpda.automata.duels.simulation import SimulationGame
from hdpda.automata.model import Automaton
from hdpda.certificates.claims import HD
from hdpda.certificates.documents import Document, certificate, require, typed
from hdpda.certificates.duels.invariant import Invariant, numbers

KIND = "dominance"
OUTLOOKS = ("states", "letters")
FORMS = {"tiles": "tiles:Tiling", "counters": "counters:Counting", "regular": "regular:Synchronous"}


class Part(NamedTuple):
    focus: Focus
    invariant: Invariant


def invariant_to_json(invariant: Invariant) -> Document:
    return {"form": invariant.form, **invariant.to_json()}


def invariant_from_json(document: Document) -> Invariant:
    require(typed(document["form"], str) in FORMS, f"form: it is none of {', '.join(FORMS)}")
    form: type[Invariant] = resolve_name(f"{__package__}.{FORMS[document['form']]}")
    return form.from_json(document)


def rest_of(parts: Iterable[Part]) -> Focus:
    """All choices that these parts leave."""
    return Focus(frozenset(place for part in parts for place in part.focus.places), inverted=True)


def document_of(parts: Sequence[Part], *, outlook: str | None = None) -> Document:
    """The last part is for all choices that the others leave, so none can be forgotten."""
    rows = [{"choices": [*map(list, sorted(f.places))], **invariant_to_json(i)} for f, i in parts[:-1]]
    return certificate(KIND, HD, outlook=outlook, parts=[*rows, invariant_to_json(parts[-1].invariant)])


def parts_of(document: Document) -> list[Part]:
    *rows, last = typed(document["parts"], list)
    parts: list[Part] = []
    for row in rows:
        places: set[Place] = {(state, letter) for state, letter in map(numbers, typed(row["choices"], list))}
        require(all(map(rest_of(parts).holds, places)), "choices: two parts claim the same one")
        parts.append(Part(Focus(places, inverted=False), invariant_from_json(row)))
    return [*parts, Part(rest_of(parts), invariant_from_json(last))]


def options_of(automaton: Automaton, document: Document) -> Options:
    outlook = document["outlook"]
    require(outlook in (None, *OUTLOOKS), f"outlook: it is none of null, {', '.join(OUTLOOKS)}")
    return Options(automaton) if outlook is None else OutlookOptions(automaton, outlook == OUTLOOKS[1])


def replay(automaton: Automaton, document: Document) -> None:
    require(document["claim"] == HD, f"claim: a certificate of kind `{KIND}` proves only `{HD}`")
    options = options_of(automaton, document)
    for focus, invariant in parts_of(document):
        invariant.check(DominanceGame(options, focus))


def check_inclusion(smaller: Automaton, bigger: Automaton, document: Document) -> None:
    """The document is one invariant, of the simulation game."""
    invariant_from_json(document).check(SimulationGame(*over_common_letters(smaller, bigger)))
