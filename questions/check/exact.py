"""Decide a VPA through the one-token game, and explain a loss."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from hdpda.automata.errors import InternalError, TooLargeError
from hdpda.automata.model import Automaton, Word, shortlex
from hdpda.automata.ropes import PRINTABLE_LENGTH, items, length
from hdpda.certificates.strategies import Attack, Strategy
from hdpda.questions.check.choices import choice_in_strategy
from hdpda.questions.check.task import Task
from hdpda.questions.check_answer import CheckAnswer
from hdpda.solvers.games.solve import solve
from hdpda.solvers.progress import report
from hdpda.solvers.token_evidence import token_certificate
from hdpda.solvers.token_game import TokenGame
from hdpda.solvers.token_plays import Plays

_SHRINKABLE_LETTERS = 50_000
_CONFIRMATION_BUDGET = 300_000


def decide(vpa: Automaton, engine: str) -> CheckAnswer:
    """Against a deterministic challenger, the one-token game is the letter game."""
    if engine == "textbook":
        from hdpda.automata.constructions.determinize import determinize
        from hdpda.solvers.games.textbook import solve_plainly

        game = TokenGame(vpa, determinize(vpa))
        return conclude(game, solve_plainly(game), engine)
    game = TokenGame(vpa, vpa)
    return conclude(game, solve(game), engine)


def conclude(game: TokenGame, strategy: Strategy, engine: str) -> CheckAnswer:
    vpa = game.hers.vpa
    task = Task(vpa)
    answer = task.proved(engine, token_certificate(game, strategy))
    if not isinstance(strategy, Attack):
        return answer
    report(answer)
    plays = Plays(game, strategy)
    answer = _with_words(task, answer, plays)
    if answer.choice is None:
        with suppress(TooLargeError):
            return replace(answer, choice=choice_in_strategy(vpa, plays.last_choice()))
    return answer


def _with_words(task: Task, answer: CheckAnswer, plays: Plays) -> CheckAnswer:
    try:
        ropes = plays.words()
    except TooLargeError:
        return answer.noting("the challenger's strategy has too many words to list; the certificate holds it")
    if sum(map(length, ropes)) > PRINTABLE_LENGTH:
        longest = Decimal(max(map(length, ropes)))
        return answer.noting(
            f"the challenger's words are too long to print, up to {longest:.2g} letters; "
            "the certificate holds his strategy in compressed form"
        )
    words = sorted({tuple(items(rope)) for rope in ropes}, key=shortlex)
    return replace(answer, **task.details_of(_fewer(task, words)))


def _fewer(task: Task, words: list[Word]) -> list[Word]:
    """The words of a checked strategy refute as they are. A subset is used only if it is confirmed."""
    if len(words) > 2 and sum(map(len, words)) <= _SHRINKABLE_LETTERS:
        from hdpda.solvers.bounded import shrink

        subset = shrink(task.stacks, words, pushes=0)
        with suppress(TooLargeError):
            if len(subset) < len(words) and task.attack_with(subset, _CONFIRMATION_BUDGET) is None:
                raise InternalError("a resolver serves the words of an unsatisfiable core")
            return subset
    return words
