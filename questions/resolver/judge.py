"""Does a given resolver serve every accepted word?"""

import math
from contextlib import suppress
from functools import lru_cache

from hdpda.automata.classes import as_vpa
from hdpda.automata.duels.duel import DuelGame
from hdpda.automata.duels.simulation import SimulationGame
from hdpda.automata.duels.steered import SteeredGame
from hdpda.automata.errors import InputError, TooLargeError
from hdpda.automata.games.token_game import TokenGame
from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.model import Automaton
from hdpda.automata.runs.ropes import PRINTABLE_LENGTH, items, length
from hdpda.automata.strategies.resolvers import Resolver
from hdpda.certificates.documents import Document, InvalidCertificate
from hdpda.certificates.games.strategies import Defence
from hdpda.certificates.games.winning import check_strategy
from hdpda.certificates.hd.resolvers import Judgement, fails_on, on_short_words, product_of, some_run_deviates
from hdpda.certificates.kinds import replay
from hdpda.engines.duels.search import checked_invariant
from hdpda.engines.games.solve import solve
from hdpda.engines.guides.playing import guide_of
from hdpda.engines.tokens.plays import Plays
from hdpda.provers import regular
from hdpda.provers.exact import follows_relations
from hdpda.provers.language import hd_for, language_of
from hdpda.provers.task import Task
from hdpda.solvers.sat import SolverGaveUp

_EFFORT = 300_000
_FIRST_EFFORT, _LAST_EFFORT = 20_000, 1_280_000  # for relations


def judge(resolver: Resolver) -> Judgement:
    """Quick proofs, then a look at the short words, then slow proofs."""
    if resolver.proof is not None:
        return _by_its_proof(resolver, resolver.proof)
    if (judgement := prove(resolver)).holds is None and (judgement := on_short_words(resolver)).holds is None:
        return _by_relation(resolver, _LAST_EFFORT) or judgement
    return judgement


def prove(resolver: Resolver) -> Judgement:
    """Exact for a VPA. Elsewhere only a yes, or None."""
    return _by_product(resolver) or _by_relation(resolver, _FIRST_EFFORT) or Judgement(None, "none")


def _by_its_proof(resolver: Resolver, proof: Document) -> Judgement:
    """A guide plays by the positions that the proof's checker has seen to be safe."""
    try:
        if guide_of(resolver.automaton, proof).state != resolver.initial:
            return Judgement(False, "proof", "start: it is not the one that its proof picks")
        replay(resolver.automaton, proof | {"end_marker": False})  # this automaton has the marker already
    except (InputError, InvalidCertificate) as error:
        return Judgement(False, "proof", str(error))
    except SolverGaveUp:
        return Judgement(None, "proof", "the solver cannot decide the formula")
    return Judgement(True, "proof")


def _by_relation(resolver: Resolver, effort: float) -> Judgement | None:
    games: list[DuelGame] = [SteeredGame(resolver)]
    if resolver.uses_stack and (resolved := product_of(resolver)) is not None:
        games.append(SimulationGame(resolver.automaton, resolved))
    return Judgement(True, "relation") if any(checked_invariant(game, effort) for game in games) else None


def _by_product(resolver: Resolver) -> Judgement | None:
    automaton, resolved = resolver.automaton, product_of(resolver)
    if resolved is None:
        return None
    if (vpa := as_vpa(automaton)) is not None:
        game = TokenGame(resolved, automaton)
        if resolver.uses_stack and resolver.memories == 1:  # like those of `exact`
            with suppress(TooLargeError):
                return _by_token_game(game, _FIRST_EFFORT)
            if follows_relations(resolver, vpa):
                return Judgement(True, "exact")
        return _by_token_game(game)
    if not resolver.uses_stack and not some_run_deviates(resolver):
        return Judgement(True, "single-live-move")
    if (language := _regular_language(automaton)) is not None:
        task = Task(resolved, end_marker=True)  # the product makes its ε-moves after the letter
        with suppress(TooLargeError):
            wins = hd_for(task, language_of(task, language.to_automaton()), _EFFORT) is not None
            return Judgement(wins or None, "letter-game")  # after a loss, no relation is worth looking for
    return None


@lru_cache(maxsize=1)  # a search asks about one resolver after another
def _regular_language(automaton: Automaton) -> Dfa | None:
    task = Task(automaton)
    for kind in (regular.HintedLanguage, regular.LanguageWithoutTheStack, regular.LanguageOfFrontiers):
        with suppress(TooLargeError):
            language = prover.guess(_EFFORT) if (prover := kind(task)).applies() else None
            if language is not None and hd_for(task, language, _EFFORT) is not None:
                return language
    return None


def _by_token_game(game: TokenGame, budget: float = math.inf) -> Judgement:
    """Her token follows the resolver, so she has no choice left, and his win is a single word."""
    strategy = solve(game, budget=budget)
    check_strategy(game, strategy)
    if isinstance(strategy, Defence):
        return Judgement(True, "exact")
    (rope,) = Plays(game, strategy).words()
    word = game.his.vpa.spell(tuple(items(rope))) if length(rope) <= PRINTABLE_LENGTH else None
    return Judgement(False, "exact", fails_on(word))
