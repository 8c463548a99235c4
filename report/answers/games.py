"""The answers of `game` and `synthesize` as text."""

from collections.abc import Iterator, Sequence

from hdpda.automata.model import NamedWord
from hdpda.automata.strategies.controllers import Controller
from hdpda.certificates.claims import LOSE, WIN
from hdpda.certificates.control.games import BOUNDED_PLAY, COMPOSITION, DETERMINIZED
from hdpda.questions.games import GameAnswer
from hdpda.questions.synthesize import SynthesisAnswer
from hdpda.report.console import word_text

_MOST_WORDS = 20  # shown as text; JSON has them all
_DETERMINIZED = "The automaton is not history-deterministic, so it was determinised first."


def game_lines(answer: GameAnswer) -> Iterator[str]:
    if answer.method == DETERMINIZED:
        yield _DETERMINIZED
    if answer.method == BOUNDED_PLAY and answer.depth is not None:
        winner = {WIN: "The system", LOSE: "The environment"}.get(answer.verdict, "Neither player")
        yield f"{winner} can force a win within {_count(answer.depth, 'letter')}."
    elif answer.method == COMPOSITION and answer.verdict == LOSE:
        yield "The system loses the composition, and the automaton is history-deterministic."
    if answer.controller is not None:
        yield _size(answer.controller)
    elif answer.words is not None:
        yield f"No controller survives {'this input' if len(answer.words) == 1 else 'all of these inputs'}:"
        yield from _listed(answer.words)


def synthesis_lines(answer: SynthesisAnswer) -> Iterator[str]:
    if answer.method == DETERMINIZED:
        yield _DETERMINIZED
    if answer.controller is not None:
        yield _size(answer.controller)
    elif answer.words is not None:
        yield "Each of these inputs can be served, but no controller serves them all:"
        yield from _listed(answer.words)
    elif answer.verdict == LOSE:
        yield "The inputs that no controller serves together are too long to print; see --certificate."


def _listed(words: Sequence[NamedWord]) -> Iterator[str]:
    yield from (f"  {word_text(word)}" for word in words[:_MOST_WORDS])
    if len(words) > _MOST_WORDS:
        yield f"  and {len(words) - _MOST_WORDS:,} more, which --json lists"


def _size(controller: Controller) -> str:
    automaton = controller.automaton
    states, symbols = _count(len(automaton.states), "state"), _count(len(automaton.symbols), "stack symbol")
    return f"The controller has {states}, {symbols} and {_count(len(automaton.rules), 'rule')}."


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
