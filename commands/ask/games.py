"""`hdpda game`, `hdpda synthesize` and `hdpda play`."""

import sys
from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from dataclasses import dataclass
from functools import partial
from typing import Annotated, TypeVar

from typer import Argument, Option

from hdpda.automata.errors import InputError
from hdpda.automata.strategies.controllers import Controller
from hdpda.benchmarks.inputs import STANDARD_INPUT, Source
from hdpda.commands.ask.playing import play_from_standard_input
from hdpda.commands.common import options, status
from hdpda.commands.common.asking import Asking, Subject
from hdpda.commands.common.writing import CertificateStore, check_outputs, write_text
from hdpda.formats.arenas import load_arena
from hdpda.formats.controllers import check_suffix, controller_text, load_controller
from hdpda.questions import games
from hdpda.questions import synthesize as synthesis
from hdpda.report import console
from hdpda.report.answers.games import game_lines, synthesis_lines
from hdpda.runtime.limits import Limits

A = TypeVar("A", games.GameAnswer, synthesis.SynthesisAnswer)

Play = Annotated[
    bool, Option("--play", help="After a win, answer the environment's moves from standard input.")
]
Output = Annotated[
    str | None,
    Option(
        "-o", "--output", metavar="FILE", help="Store the controller: as JSON, or for .pda as an automaton."
    ),
]


def game(
    automaton: options.AutomatonArgument,
    arena: Annotated[
        str | None, Option("--arena", metavar="FILE", help="Play on this arena, until an `end` edge.")
    ] = None,
    assume_hd: Annotated[
        bool, Option("--assume-hd", help="Take it on trust that A is history-deterministic.")
    ] = False,
    depth: Annotated[
        int | None, Option("--depth", metavar="K", min=0, help="Let bounded play go to K letters.")
    ] = None,
    output: Output = None,
    play: Play = False,
    certificate: options.Certificate = None,
    name: options.Name = None,
    reading: options.Reading = options.PLAIN,
    as_json: options.Json = False,
    timeout: options.Timeout = options.TIMEOUT,
    max_memory: options.MaxMemory = None,
) -> int:
    """Decide whether the system wins the game with A's language as the winning condition.

    Without an arena, the letters are pairs input/output: the environment picks inputs, the system outputs,
    and every prefix must be accepted. On an arena, the play must end, and its word be accepted.

    Example: hdpda game examples/credit.pda
    """
    wishes = _Wishes(automaton, output, certificate, play, as_json, on_arena=arena is not None)
    board = None if arena is None else load_arena(arena)
    if board is not None:
        console.warn(board.warnings)
    question = partial(games.game, arena=board, assume_hd=assume_hd, depth=depth)
    source = Source.of(automaton, name, reading)
    return wishes.ask(games.GameAnswer, question, game_lines, source, Limits(timeout, max_memory))


def synthesize(
    automaton: options.AutomatonArgument,
    output: Output = None,
    play: Play = False,
    certificate: options.Certificate = None,
    name: options.Name = None,
    reading: options.Reading = options.PLAIN,
    as_json: options.Json = False,
    timeout: options.Timeout = options.TIMEOUT,
    max_memory: options.MaxMemory = None,
) -> int:
    """Build a controller that meets the specification A on every input on which it can be met.

    A is a VPA whose letters are pairs input/output, and the input decides between call, return and internal.

    Example: hdpda synthesize examples/server.pda -o server.json
    """
    wishes = _Wishes(automaton, output, certificate, play, as_json)
    source, limits = Source.of(automaton, name, reading), Limits(timeout, max_memory)
    return wishes.ask(synthesis.SynthesisAnswer, synthesis.synthesize, synthesis_lines, source, limits)


def play(
    controller: Annotated[
        str,
        Argument(metavar="CONTROLLER", help="A file from `game -o` or `synthesize -o`.", show_default=False),
    ],
) -> int:
    """Run a stored controller: read the environment's moves from standard input, and answer each at once.

    Example: hdpda play server.json
    """
    return play_from_standard_input(load_controller(controller))


@dataclass
class _Wishes:
    """What is to be done with the answer."""

    automaton: str
    output: str | None
    certificate: str | None
    play: bool
    as_json: bool
    on_arena: bool = False

    def __post_init__(self) -> None:
        check_outputs(self.output, self.certificate)
        check_suffix(self.output or "", on_arena=self.on_arena)
        if self.play and self.automaton == STANDARD_INPUT:
            raise InputError("--play reads moves from standard input; give the automaton as a file")
        if self.play + self.as_json + (self.output == "-") > 1:
            raise InputError("--play, --json and `-o -` each need standard output alone; choose one")

    def ask(
        self,
        kind: type[A],
        question: Callable[..., A],
        describe: Callable[[A], Iterable[str]],
        source: Source,
        limits: Limits,
    ) -> int:
        controller: Controller | None = None

        def store(answer: A, subject: Subject) -> None:
            nonlocal controller
            controller = answer.controller
            if self.certificate is not None:
                CertificateStore(self.certificate)(answer, subject)

        asking = Asking(
            kind=kind,
            question=question,
            describe=describe,
            limits=limits,
            as_json=self.as_json,
            store=store,
            needs_certificate=self.certificate is not None,
        )
        with redirect_stdout(sys.stderr if self.play or self.output == "-" else sys.stdout):
            outcome = asking.about(source)
        if controller is None:
            if outcome in (status.NO, status.UNKNOWN) and (self.play or self.output):
                console.warn(
                    [f"there is no controller, so nothing was {'played' if self.play else 'written'}"]
                )
            return outcome
        if self.output is not None:
            write_text(controller_text(controller, self.output), self.output)
        return play_from_standard_input(controller) if self.play and outcome == status.YES else outcome
