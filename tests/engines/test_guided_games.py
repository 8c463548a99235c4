"""The simulation that matrices guide, the game against few subsets, and wide rounds in the general solver."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from random import Random

import pytest
from oracles.letter_game import Oracle

import hdpda
from hdpda.automata.constructions.top_in_states import symbols_tested
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.simulation import VisiblySimulation
from hdpda.automata.games.token_game import TokenGame
from hdpda.benchmarks.agreement import GENERATORS, checked_verdict
from hdpda.certificates.games.strategies import Defence
from hdpda.certificates.games.winning import check_defence
from hdpda.engines.games import circuit
from hdpda.engines.games.solve import Solver, solve
from hdpda.engines.tokens.determinised import against_subsets
from hdpda.engines.tokens.simulation import guided
from hdpda.provers.exact import conclude


def thinned(vpa, rng, share):
    return replace(vpa, rules=tuple(rule for rule in vpa.rules if rng.random() < share), lines=())


def test_guidance_keeps_her_win_and_exists_for_every_inclusion_in_an_hd_automaton():
    outcomes, generators = Counter(), [build for _, build in GENERATORS.values()]
    for seed in range(300):
        rng = Random(seed)
        vpa = generators[seed % len(generators) * (seed % 2)](rng, seed)
        smaller, bigger = thinned(vpa, rng, 0.9), thinned(vpa, rng, rng.choice([0.9, 1]))
        game, narrow = VisiblySimulation(smaller, bigger), guided(smaller, bigger, 10**9)
        if narrow is not None:
            check_defence(game, solve(narrow))
        elif not hdpda.empty(smaller, timeout=0).holds and hdpda.check(bigger, timeout=0).holds:
            assert not isinstance(solve(game), Defence), seed
        outcomes[narrow is not None, bool(symbols_tested(vpa))] += 1
    assert len(outcomes) == 4 and min(outcomes.values()) >= 10


def test_guidance_spares_the_general_solver():
    bigger = hdpda.catalogue("planted_150")
    smaller = replace(thinned(bigger, Random(0), 0.97), states=tuple(f"other {q}" for q in bigger.states))
    with pytest.raises(TooLargeError):
        solve(VisiblySimulation(smaller, bigger), budget=10_000)
    assert isinstance(solve(guided(smaller, bigger, 10**9), budget=10_000), Defence)
    with pytest.raises(TooLargeError):
        guided(smaller, bigger, 100)
    answer = hdpda.subset(smaller, bigger, certify=True, timeout=0)
    assert (answer.verdict, answer.method) == ("yes", "simulation")
    assert hdpda.verify(smaller, answer.certificate, timeout=0).verdict == "valid"


def test_few_subsets_settle_many_frames():
    vpa = hdpda.catalogue("buried_200")
    answer = hdpda.check(vpa, timeout=0)
    assert (answer.verdict, answer.method) == ("hd", "exact")
    assert answer.certificate["challenger"] == "determinised"


def test_losses_against_few_subsets_are_explained():
    explained = 0
    for seed in range(300):
        vpa = GENERATORS["random"][1](Random(seed), seed)
        with suppress(TooLargeError):
            game, strategy = against_subsets(vpa)
            if not isinstance(strategy, Defence):
                answer, oracle = conclude(game, strategy, "exact"), Oracle(vpa)
                assert all(map(oracle.accepts, answer.words)) and not oracle.serves(answer.words), seed
                explained += 1
    assert explained >= 10


def test_wide_rounds_are_split_without_changing_the_winner(monkeypatch):
    vpas = [GENERATORS["scattered"][1](Random(seed), seed) for seed in range(40)]
    vpas += [hdpda.catalogue(name) for name in ("buried_9", "scattered_4_3_60", "scattered_4_4_100")]
    games = [TokenGame(vpa, vpa) for vpa in vpas]
    whole = [checked_verdict(game, solve(game)) for game in games]
    monkeypatch.setattr(circuit, "_WIDEST", 2)
    assert [checked_verdict(game, solve(game)) for game in games] == whole and len(set(whole)) == 2


def test_a_budget_can_count_wires():
    vpa = hdpda.catalogue("scattered_12")
    solvers = Solver(TokenGame(vpa, vpa)), Solver(TokenGame(vpa, vpa), wires_per_gate=0.2)
    for solver in solvers:
        with pytest.raises(TooLargeError):
            solver.strategy(2_000)
    assert 2 * solvers[1].gates < solvers[0].gates
