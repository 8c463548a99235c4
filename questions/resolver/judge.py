"""Does a given resolver serve every accepted word?"""

from contextlib import suppress
from functools import lru_cache

from hdpda.automata.classes import as_vpa
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.token_game import TokenGame
from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.model import Automaton
from hdpda.automata.runs.ropes import PRINTABLE_LENGTH, items, length
from hdpda.automata.strategies.resolvers import Resolver
from hdpda.certificates.games.strategies import Defence
from hdpda.certificates.games.winning import check_strategy
from hdpda.certificates.hd.resolvers import Judgement, fails_on, on_short_words, product_of, some_run_deviates
from hdpda.engines.games.solve import solve
from hdpda.engines.tokens.plays import Plays
from hdpda.provers import regular
from hdpda.provers.language import hd_for, language_of
from hdpda.provers.task import Task

_EFFORT = 300_000


def judge(resolver: Resolver) -> Judgement:
    """A proof if there is one, and otherwise a look at the short words."""
    judgement = prove(resolver)
    return on_short_words(resolver) if judgement.holds is None else judgement


def prove(resolver: Resolver) -> Judgement:
    """Exact for a VPA. Elsewhere only a yes, or None."""
    automaton, resolved = resolver.automaton, product_of(resolver)
    if resolved is None:
        return Judgement(None, "none")
    if as_vpa(automaton) is not None:
        return _by_token_game(TokenGame(resolved, automaton))
    if not resolver.uses_stack and not some_run_deviates(resolver):
        return Judgement(True, "single-live-move")
    if (language := _regular_language(automaton)) is not None:
        task = Task(resolved, end_marker=True)  # the product makes its ε-moves after the letter
        with suppress(TooLargeError):
            if hd_for(task, language_of(task, language.to_automaton()), _EFFORT) is not None:
                return Judgement(True, "letter-game")
    return Judgement(None, "none")


@lru_cache(maxsize=1)  # a search asks about one resolver after another
def _regular_language(automaton: Automaton) -> Dfa | None:
    task = Task(automaton)
    for guess in (regular.language_without_the_stack, regular.language_of_frontiers):
        with suppress(TooLargeError):
            if hd_for(task, language := guess(task, _EFFORT), _EFFORT) is not None:
                return language
    return None


def _by_token_game(game: TokenGame) -> Judgement:
    """Her token follows the resolver, so she has no choice left, and his win is a single word."""
    strategy = solve(game)
    check_strategy(game, strategy)
    if isinstance(strategy, Defence):
        return Judgement(True, "exact")
    (rope,) = Plays(game, strategy).words()
    word = game.his.vpa.spell(tuple(items(rope))) if length(rope) <= PRINTABLE_LENGTH else None
    return Judgement(False, "exact", fails_on(word))
