"""Run a controller on the moves that arrive on standard input."""

import sys
from collections.abc import Iterator

from hdpda.automata.errors import InputError
from hdpda.automata.strategies.controllers import Controller, Session
from hdpda.commands.common import status
from hdpda.formats.tokens import name_of, token_lines, token_of
from hdpda.report import console

_FILE = "<stdin>"


def play_from_standard_input(controller: Controller) -> int:
    """Standard output gets the system's moves and nothing else, each before the next line is read.

    At a terminal an illegal move can be typed again. From a pipe it ends the play.
    """
    console.outlast_output(False)
    session = controller.start()
    _say(session.opening)
    for number, line in enumerate(_lines(session), 1):
        try:
            for _, tokens in token_lines(line):
                for token in tokens:
                    _answer(session, name_of(token) if token.startswith('"') else token, number)
        except InputError as error:
            failed = status.failure(InputError(error.message, _FILE, number))
            if not sys.stdin.isatty():
                return failed
    return status.YES


def _lines(session: Session) -> Iterator[str]:
    while session.expected:
        if sys.stdin.isatty():
            console.complain(f"Your move ({' '.join(map(token_of, session.expected))}):")
        if not (line := sys.stdin.buffer.readline()):
            return
        yield line.decode("utf-8", "replace")


def _answer(session: Session, move: str, line: int) -> None:
    had_hope = not session.hopeless
    _say(session.answer(move))
    if had_hope and session.hopeless:
        console.warn([f"{_FILE}:{line}: the controller has no rule for this input; its fallback takes over"])


def _say(moves: tuple[str, ...]) -> None:
    if moves:
        console.say(*map(token_of, moves))
