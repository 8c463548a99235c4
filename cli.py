"""The `hdpda` command. Each sub-command is a function in `commands/`, and returns its exit status."""

import os
import sys
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Annotated, NoReturn

import typer

from hdpda.commands import COMMANDS
from hdpda.commands.common import status
from hdpda.commands.common.options import with_reading_flags
from hdpda.report import console


def _show_version(wanted: bool) -> None:
    if wanted:
        from hdpda.version import __version__

        print(f"hdpda {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Verify history-deterministic pushdown automata.

    Example: hdpda check B_2
    """


def _exiting(command: Callable[..., int]) -> Callable[..., NoReturn]:
    """Left to itself, Typer would exit with 1, our "no", on a crash or a closed pipe."""

    @wraps(command)
    def run(**options: object) -> NoReturn:
        try:
            outcome = command(**options)
            console.check_output()
            raise SystemExit(outcome)
        except KeyboardInterrupt:
            raise SystemExit(status.INTERRUPTED) from None
        except BrokenPipeError:
            os._exit(status.BROKEN_PIPE)
        except Exception as error:
            raise SystemExit(status.failure(error)) from None

    return run


def application(names: list[str]) -> typer.Typer:
    app = typer.Typer(
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback(epilog=status.EXPLANATION)(_root)
    for name in names:
        command = getattr(import_module(f"hdpda.commands.{COMMANDS[name]}"), name)
        app.command(name, epilog=status.EXPLANATION)(_exiting(with_reading_flags(command)))
    return app


def main() -> None:
    console.open_streams()
    asked = [name for name in sys.argv[1:2] if name in COMMANDS]
    try:
        application(asked or list(COMMANDS))(prog_name="hdpda")
    except Exception as error:
        sys.exit(status.failure(error))
