"""Winning strategies of pushdown games, finite though the games are not, and their JSON form."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

from hdpda.automata.games.rules import Control, Step, Symbol
from hdpda.certificates.documents import Document, reading, reference, typed


class Reply(NamedTuple):
    """The attacker's step after one answer, and the lemmas by which he goes on."""

    step: Step
    then: int | None  # the lemma for the position reached; None after a pop
    resumptions: tuple[int, ...]  # after a push: a lemma for each exit of `then`


class Lemma(NamedTuple):
    """From (control, top) the attacker wins, or has the top popped into one of `exits`."""

    control: Control
    top: Symbol
    exits: frozenset[Control]
    challenge: int
    replies: tuple[Reply, ...]  # one for each answer, in order
    rank: int  # cited lemmas have a lower rank; silent ones may cite silent ones of their own


@dataclass(frozen=True)
class Attack:
    """The attacker's strategy. The last lemma is about the start."""

    lemmas: tuple[Lemma, ...]


@dataclass
class SafeFrame:
    """Positions that the defender can hold, above any stack on which `exits` are safe after a pop."""

    # For each position, her answer to each challenge. Only players use the answers: a checker tries all.
    positions: dict[tuple[Control, Symbol], tuple[int, ...]] = field(default_factory=dict)
    exits: set[Control] = field(default_factory=set)
    links: dict[tuple[Symbol, ...], int] = field(default_factory=dict)  # the frame above each push


@dataclass(frozen=True)
class Defence:
    """The defender's strategy. The first frame is that of the empty stack."""

    frames: tuple[SafeFrame, ...]


Strategy = Attack | Defence


def strategy_to_json(strategy: Strategy) -> Document:
    if isinstance(strategy, Attack):
        lemmas = [lemma._replace(exits=sorted(lemma.exits, key=repr)) for lemma in strategy.lemmas]  # type: ignore[arg-type]
        return {
            "lemmas": [{name: _lists(part) for name, part in lemma._asdict().items()} for lemma in lemmas]
        }
    listed = cache(_lists)  # frames have most of their parts in common
    return {
        "frames": [
            {
                "positions": [*map(listed, frame.positions)],
                "exits": [*map(listed, sorted(frame.exits, key=repr))],
                "links": _lists(list(frame.links.items())),
            }
            for frame in strategy.frames
        ]
    }


def attack_from_json(document: Document) -> Attack:
    with reading():
        rows = typed(document["lemmas"], list)

        def reply(step: Any, then: Any, resumptions: Any) -> Reply:
            cited = tuple(reference(index, len(rows), "lemma") for index in typed(resumptions, list))
            return Reply(_tuples(step), None if then is None else reference(then, len(rows), "lemma"), cited)

        return Attack(
            tuple(
                Lemma(
                    control=_tuples(row["control"]),
                    top=_tuples(row["top"]),
                    exits=frozenset(_tuples(row["exits"])),
                    challenge=typed(row["challenge"], int),
                    replies=tuple(reply(*parts) for parts in typed(row["replies"], list)),
                    rank=typed(row["rank"], int),
                )
                for row in rows
            )
        )


def defence_from_json(document: Document) -> Defence:
    read: dict[int, Any] = {}  # by identity, for a document that was never a file and shares its parts

    def parts(values: Any) -> list[Any]:
        return [
            read.get(id(part)) or read.setdefault(id(part), _tuples(part)) for part in typed(values, list)
        ]

    with reading():
        rows = typed(document["frames"], list)
        return Defence(
            tuple(
                SafeFrame(
                    dict.fromkeys(parts(row["positions"]), ()),
                    set(parts(row["exits"])),
                    {write: reference(frame, len(rows), "frame") for write, frame in _tuples(row["links"])},
                )
                for row in rows
            )
        )


def _lists(value: Any) -> Any:
    return [_lists(part) for part in value] if isinstance(value, tuple | list) else value


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else typed(value, int)
