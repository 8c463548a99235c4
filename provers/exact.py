"""Decide a VPA through the one-token game, and explain a loss."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from hdpda.automata.collector import without_cycle_collection
from hdpda.automata.errors import InternalError, TooLargeError
from hdpda.automata.games.token_game import TokenGame
from hdpda.automata.model import Automaton, Word, shortlex
from hdpda.automata.runs.ropes import EMPTY, PRINTABLE_LENGTH, items, length
from hdpda.automata.runs.summaries import shortest_word
from hdpda.certificates.documents import Document, InvalidCertificate
from hdpda.certificates.games.strategies import Attack, Defence, Strategy
from hdpda.engines.games.solve import solve
from hdpda.engines.tokens.determinised import solve_either
from hdpda.engines.tokens.evidence import token_certificate, token_resolver
from hdpda.engines.tokens.solve import solve_tokens
from hdpda.provers.answer import CheckAnswer
from hdpda.provers.task import Task
from hdpda.runtime.answer import aside
from hdpda.runtime.progress import report

if TYPE_CHECKING:
    from hdpda.automata.strategies.resolvers import Resolver
    from hdpda.engines.tokens.matrices.frames import Frames

_FEW_LETTERS = 250
_FEW_MOVES = 5_000  # letters, times the rules of an average state
_FEW_PLAYS = 50
_LONG_WORD = 1_000
_GATES_PER_LETTER = 20  # of the words to shrink, at least
_SECOND_LOOK = 20_000  # positions


def decide(vpa: Automaton, engine: str) -> CheckAnswer:
    """Against a deterministic challenger, the one-token game is the letter game."""
    if engine == "textbook":
        from hdpda.automata.constructions.determinize import determinize
        from hdpda.engines.games.textbook import solve_plainly

        game = TokenGame(vpa, determinize(vpa))
        return conclude(game, solve_plainly(game), engine)
    with without_cycle_collection():
        game, outcome = solve_either(vpa)
        if isinstance(outcome, Attack | Defence):
            return conclude(game, outcome, engine)
        return _by_relations(game, outcome)


def _by_relations(game: TokenGame, frames: "Frames") -> CheckAnswer:
    from hdpda.engines.tokens.matrices.defence import relations_certificate

    return Task(game.hers.vpa).proved("exact", relations_certificate(game.hers, frames))


def resolve(vpa: Automaton) -> "tuple[CheckAnswer, Resolver | None]":
    """The verdict and, with `hd`, a visibly pushdown resolver that is yet to be checked."""
    game = TokenGame(vpa, vpa)
    outcome = solve_tokens(game)
    if isinstance(outcome, Attack | Defence):
        answer = aside(lambda: conclude(game, outcome, "exact"))
        return answer, token_resolver(game, outcome) if isinstance(outcome, Defence) else None
    from hdpda.engines.tokens.matrices.lifting import lowered_resolver
    from hdpda.engines.tokens.matrices.resolver import frames_resolver

    resolver = lowered_resolver(game.hers, outcome.groups.token, frames_resolver(outcome))
    return _by_relations(game, outcome), resolver


def follows_relations(resolver: "Resolver", vpa: Automaton, checked: Document | None = None) -> bool:
    """True proves the resolver good. Without a `checked` certificate for its VPA, this solves the game."""
    from hdpda.certificates.hd.relation_resolvers import check_resolver

    if checked is None:
        game = TokenGame(vpa, vpa)
        if not isinstance(outcome := solve_tokens(game), Attack | Defence):
            checked = _by_relations(game, outcome).certificate
    if checked is not None and checked["kind"] == "relations":
        with suppress(InvalidCertificate):
            check_resolver(resolver, checked)
            return True
    return False


def conclude(game: TokenGame, strategy: Strategy, engine: str) -> CheckAnswer:
    task = Task(game.hers.vpa)
    answer = task.proved(engine, token_certificate(game, strategy))
    if not isinstance(strategy, Attack):
        return answer
    report(answer)
    answer = _explained(task, answer, game, strategy)
    if _depth(answer) <= max(_LONG_WORD, len(strategy.lemmas)):
        return answer
    report(answer)
    shortest = length(shortest_word(task.automaton) or EMPTY)
    if shortest > PRINTABLE_LENGTH:
        return answer.noting(f"every accepted word has at least {_rounded_down(shortest)} letters")
    if engine == "exact":
        with suppress(TooLargeError):
            return min(answer, _on_a_second_look(task, game), key=_depth)
    return answer


def _on_a_second_look(task: Task, game: TokenGame) -> CheckAnswer:
    """The solver stops at the first win. If that is long, a short one may lie where it did not explore."""
    attack = solve(game, first_turn=_SECOND_LOOK, budget=_polish(task))
    assert isinstance(attack, Attack)
    answer = task.proved("exact", token_certificate(game, attack))
    return aside(lambda: _explained(task, answer, game, attack))


def _depth(answer: CheckAnswer) -> float:
    return math.inf if answer.depth is None else answer.depth


def _rounded_down(number: int) -> str:
    from decimal import ROUND_DOWN, Context

    return f"{Context(prec=2, rounding=ROUND_DOWN).create_decimal(number):g}"


def _explained(task: Task, answer: CheckAnswer, game: TokenGame, attack: Attack) -> CheckAnswer:
    """The choice is looked for in the words that are shown, unless they are long: that takes cubic time.

    In a dense automaton each letter costs more, so that words count as long sooner.
    """
    from hdpda.engines.tokens.plays import Plays
    from hdpda.provers.explanations.failures import choice_in_strategy

    vpa, words = task.automaton, _words(task, game, attack)
    if isinstance(words, str):
        answer = answer.noting(words)
    elif sum(map(len, words)) <= min(_FEW_LETTERS, _FEW_MOVES * len(vpa.states) / (1 + len(vpa.rules))):
        return replace(answer, **task.details_of(words))
    else:
        answer = replace(answer, words=tuple(map(vpa.spell, words)), depth=max(map(len, words)))
    report(answer)
    with suppress(TooLargeError):
        if (last := Plays(game, attack).last_choice()) is not None:
            return replace(answer, choice=choice_in_strategy(vpa, last))
    return answer if isinstance(words, str) else replace(answer, **task.details_of(words))


def _words(task: Task, game: TokenGame, attack: Attack) -> list[Word] | str:
    """Words that no resolver serves together, or a note on why there are none to show."""
    from hdpda.engines.tokens.plays import Plays

    plays = Plays(game, attack)
    try:
        ropes = plays.words(_FEW_PLAYS)
    except TooLargeError:
        from hdpda.engines.tokens.words import few_words

        with suppress(TooLargeError):
            return _fewer(task, few_words(game, attack, _polish(task)))
        try:
            ropes = plays.words()
        except TooLargeError:
            return "the challenger's strategy has too many words to list; the certificate holds it"
    if sum(map(length, ropes)) > PRINTABLE_LENGTH:
        from decimal import Decimal

        return (
            f"the challenger's words are too long to print, up to {Decimal(max(map(length, ropes))):.2g} "
            "letters; the certificate holds his strategy in compressed form"
        )
    return _fewer(task, sorted({tuple(items(rope)) for rope in ropes}, key=shortlex))


def _polish(task: Task) -> int:
    """Gates for a game that only improves the explanation. A few dense states could use millions."""
    return min(1_000_000, 20_000 + 100 * len(task.automaton.states))


def _fewer(task: Task, words: list[Word]) -> list[Word]:
    """The words of a checked strategy refute as they are. A subset is used only if it is confirmed."""
    if len(words) > 2 and sum(map(len, words)) <= _polish(task) // _GATES_PER_LETTER:
        from hdpda.engines.bounded import shrink

        subset = shrink(task.stacks, words, pushes=0)
        with suppress(TooLargeError):
            if len(subset) < len(words) and task.attack_with(subset, _polish(task)) is None:
                raise InternalError("a resolver serves the words of an unsatisfiable core")
            return subset
    return words
