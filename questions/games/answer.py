"""The answer of `game`."""

from dataclasses import dataclass, field

from hdpda.automata.controllers import Controller
from hdpda.automata.model import NamedWord
from hdpda.questions.answer import Answer

WIN, LOSE = "win", "lose"


@dataclass(frozen=True, kw_only=True)
class GameAnswer(Answer):
    """`win`, `lose` or `unknown`, for the system.

    >>> import hdpda
    >>> answer = hdpda.game(hdpda.load("examples/credit.pda"))
    >>> answer.verdict, answer.controller.start().answer("ask")
    ('win', ('deny',))
    """

    words: tuple[NamedWord, ...] | None = None  # with `lose` and no arena: inputs that no controller survives
    depth: int | None = None  # of bounded play: what the winner needs, or with `unknown` what was tried
    controller: Controller | None = field(default=None, repr=False, compare=False)  # with `win`
