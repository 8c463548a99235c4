"""Who wins a game whose winning condition is the language of a pushdown automaton?

The composition is solved first. Its win stands; its loss needs history-determinism, or another proof.
"""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from hdpda.automata.classes import as_vpa, is_deterministic
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.arenas import Arena
from hdpda.automata.games.bounded_play import BoundedArena, BoundedGaleStewart, Judge
from hdpda.automata.games.compositions import ArenaGame, GaleStewartGame
from hdpda.automata.model import Automaton, NamedWord
from hdpda.automata.strategies.controllers import Controller
from hdpda.automata.strategies.pairs import pairs_of
from hdpda.certificates.claims import LOSE, NOT_HD, WIN
from hdpda.certificates.control.games import (
    BOUNDED_PLAY,
    COMPOSITION,
    DETERMINIZED,
    AnyGame,
    bounded_play,
    composition,
    game_certificate,
)
from hdpda.certificates.control.premises import DETERMINISTIC
from hdpda.certificates.documents import checking
from hdpda.certificates.games.strategies import Attack, Defence, Strategy
from hdpda.certificates.games.winning import check_strategy
from hdpda.engines.controllers import arena_controller, gale_stewart_controller, winning_inputs
from hdpda.engines.games.solve import solve
from hdpda.questions.arguments import check_length
from hdpda.questions.premises import HD_SECONDS, establish
from hdpda.runtime.answer import DEFAULT_TIMEOUT, UNKNOWN, Answer, answer_within
from hdpda.runtime.progress import report

_FIRST_BUDGET, _BUDGET = 2_000, 100_000  # letters that bounded play may judge before and after the try at HD
_DEPTH = 200
_LOSES_COMPOSITION = "the system loses if it must also build a run of the automaton as it plays"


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


def game(
    automaton: Automaton,
    *,
    arena: Arena | None = None,
    assume_hd: bool = False,
    depth: int | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_memory: float | None = None,
) -> GameAnswer:
    """Whether the system wins the game with the automaton's language as its winning condition.

    Without an arena, letters are pairs `input/output`, and every prefix must be accepted. On an arena, the
    play must end, with an accepted word. `assume_hd` takes history-determinism on trust. `depth` bounds
    the plays that are searched where neither that nor determinisation settles the game.

    >>> import hdpda
    >>> answer = hdpda.game(hdpda.parse("initial p\\nfinal p q\\np ask/grant -> q"))
    >>> answer.verdict, answer.words
    ('lose', (('ask', 'ask'),))
    """
    check_length("--depth", depth)
    if arena is None:
        pairs_of(automaton)
    else:
        arena.check_letters(automaton)
    return answer_within(GameAnswer, partial(_work, automaton, arena, assume_hd, depth), timeout, max_memory)


@dataclass(frozen=True)
class _Solved:
    """A game, with its winner's strategy. That is checked, but a lost composition is no verdict yet."""

    automaton: Automaton
    arena: Arena | None
    method: str
    game: AnyGame
    strategy: Strategy
    verdict: str

    def answer(self, **evidence: Any) -> GameAnswer:
        document = game_certificate(self.verdict, self.method, self.arena, self.strategy, **evidence)
        answer = partial(
            GameAnswer,
            verdict=self.verdict,
            method=self.method,
            depth=evidence.get("depth"),
            certificate=document,
        )
        game, strategy = self.game, self.strategy
        if isinstance(game, GaleStewartGame) and isinstance(strategy, Defence):
            return answer(controller=gale_stewart_controller(self.automaton, game, strategy))
        if isinstance(game, GaleStewartGame | BoundedGaleStewart) and isinstance(strategy, Attack):
            return answer(words=winning_inputs(game, strategy))
        if (
            isinstance(game, ArenaGame | BoundedArena)
            and isinstance(strategy, Attack)
            and self.verdict == WIN
        ):
            return answer(controller=arena_controller(game, strategy))
        return answer()


def _work(automaton: Automaton, arena: Arena | None, assume_hd: bool, depth: int | None) -> GameAnswer:
    solved = _solve_composition(automaton, arena, COMPOSITION)
    if solved.verdict == WIN:
        return solved.answer()
    if is_deterministic(automaton):
        return solved.answer(premise=DETERMINISTIC)
    if assume_hd:
        note = "this holds if the automaton is history-deterministic, which was assumed and not checked"
        return GameAnswer(verdict=LOSE, method="assumed-hd", notes=(note,))
    report(GameAnswer(method=COMPOSITION, notes=(_LOSES_COMPOSITION,)))
    vpa = as_vpa(automaton)
    if vpa is None:
        return _beyond_vpas(solved, depth)
    _, premise = establish(vpa)
    if premise is not None:
        return solved.answer(premise=premise)
    return _solve_composition(vpa, arena, DETERMINIZED).answer()


def _solve_composition(automaton: Automaton, arena: Arena | None, method: str) -> _Solved:
    product = composition(automaton, arena, method)
    strategy = solve(product)
    _confirm(product, strategy)
    system_wins = isinstance(strategy, Defence if arena is None else Attack)
    return _Solved(automaton, arena, method, product, strategy, WIN if system_wins else LOSE)


def _confirm(played: AnyGame, strategy: Strategy) -> None:
    with checking("the winner's strategy"):
        check_strategy(played, strategy)


def _beyond_vpas(lost: _Solved, depth: int | None) -> GameAnswer:
    """Shallow play comes before the try at history-determinism, since it is cheap and takes fixed work."""
    search = _BoundedSearch(lost.automaton, lost.arena, _DEPTH if depth is None else depth)
    if (answer := search.within(_FIRST_BUDGET)).verdict != UNKNOWN:
        return answer
    verdict, premise = establish(lost.automaton, HD_SECONDS)
    if premise is not None:
        return lost.answer(premise=premise)
    if (answer := search.within(_BUDGET if depth is None else None)).verdict != UNKNOWN:
        return answer
    if verdict == NOT_HD:
        return answer.noting("that proves nothing, as the automaton is not history-deterministic")
    return answer.noting(
        "that is a loss if the automaton is history-deterministic, which was not proved (see --assume-hd)"
    )


class _BoundedSearch:
    """Bounded play at growing depths. It can be taken up again with a new budget."""

    def __init__(self, automaton: Automaton, arena: Arena | None, limit: int) -> None:
        self._judge = Judge(automaton)
        self._arena = arena
        self._limit = limit
        self._tried = -1

    def within(self, budget: int | None) -> GameAnswer:
        self._judge.budget = budget
        with suppress(TooLargeError):
            while self._tried < self._limit:
                depth = min(self._limit, self._tried + 1 + max(0, self._tried) // 8)
                for claim in (LOSE,) if self._arena is None else (LOSE, WIN):
                    strategy = solve(bounded_play(self._judge, self._arena, depth, claim))
                    if isinstance(strategy, Attack):
                        return self._settled(claim, depth, strategy)
                self._tried = depth
                report(self._open())
        return self._open()

    def _settled(self, claim: str, depth: int, attack: Attack) -> GameAnswer:
        automaton = self._judge.automaton
        played = bounded_play(Judge(automaton), self._arena, depth, claim)
        _confirm(played, attack)
        return _Solved(automaton, self._arena, BOUNDED_PLAY, played, attack, claim).answer(depth=depth)

    def _open(self) -> GameAnswer:
        depth = self._tried if self._tried >= 0 else None
        return GameAnswer(method=BOUNDED_PLAY, depth=depth, notes=(_LOSES_COMPOSITION,))
