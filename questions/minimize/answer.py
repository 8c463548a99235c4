"""The answer of `minimize`."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from hdpda.automata.model import Automaton
from hdpda.encoder.minimize.space import Epsilon
from hdpda.formats.automata.pda import write_pda
from hdpda.runtime.answer import Answer

OPEN, RUNNING, AGREES = "open", "running", "agrees"


@dataclass(frozen=True, kw_only=True)
class ShapeStatus:
    """`status` is `open`, `running`, `none`, `found`, or `agrees` for a PDA that was not proved right."""

    states: int
    symbols: int
    status: str
    method: str | None = None  # `sat`, `rotation`, `construction`, or `larger-shape`, which has none either
    words: int = 0
    losses: int = 0
    cubes: int = 0  # those that are refuted
    open_cubes: int = 0
    agrees_up_to: int | None = None


@dataclass(frozen=True, kw_only=True)
class MinimizeAnswer(Answer):
    """`optimal` or `unknown`, with the bounds on the size; for one shape, `found`, `none` or `unknown`.

    >>> import hdpda
    >>> answer = hdpda.minimize(hdpda.catalogue("L_2"))
    >>> answer.lower, answer.upper, answer.automaton
    (3, 3, <Automaton: 2 states, 1 stack symbols, 8 rules>)
    """

    automaton_class: str | None = None  # `class` in JSON
    epsilon: Epsilon | None = None
    lower: int | None = None
    upper: int | None = None
    states: int | None = None  # of `automaton`
    symbols: int | None = None
    shapes: tuple[ShapeStatus, ...] = ()
    search_seconds: float = 0.0  # processor time, summed over the attempts that have ended
    check_seconds: float = 0.0  # likewise, for checking their proofs
    automaton: Automaton | None = field(default=None, repr=False)  # the smallest that is proved right
    candidate: Automaton | None = field(default=None, repr=False)  # a smaller PDA that only `agrees`

    def noting(self, *notes: str) -> Self:
        """Notes are added to the answer of a search that was stopped, so no shape is running any more."""
        shapes = tuple(replace(row, status=OPEN) if row.status == RUNNING else row for row in self.shapes)
        return replace(super().noting(*notes), shapes=shapes)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints. Automata are `.pda` text."""
        plain = {
            "class" if key == "automaton_class" else key: part for key, part in super().to_json().items()
        }
        automata = {"automaton": self.automaton, "candidate": self.candidate}
        return plain | {key: automaton and write_pda(automaton) for key, automaton in automata.items()}
