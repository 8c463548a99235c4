"""The searches on bit matrices against the other solvers, and what is built on their results."""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest
from oracles.letter_game import Oracle
from support import REFERENCE, needs_reference

import hdpda
from hdpda.automata.constructions.top_in_states import symbols_tested
from hdpda.automata.errors import InternalError, TooLargeError
from hdpda.automata.games.token_game import TokenGame
from hdpda.automata.strategies.resolvers import serves
from hdpda.benchmarks import agreement
from hdpda.benchmarks.agreement import GENERATORS, checked_verdict, matrix_outcomes
from hdpda.benchmarks.catalogue import dense, seeded
from hdpda.certificates.games.strategies import Attack, Defence
from hdpda.certificates.games.winning import check_strategy
from hdpda.certificates.hd.relation_resolvers import check_resolver
from hdpda.engines.games.solve import Solver, solve
from hdpda.engines.tokens.matrices import memo
from hdpda.engines.tokens.matrices.defence import relations_certificate
from hdpda.engines.tokens.matrices.lifting import lowered_resolver
from hdpda.engines.tokens.matrices.resolver import frames_resolver
from hdpda.engines.tokens.solve import solve_tokens
from hdpda.provers.exact import conclude
from hdpda.questions.resolver.judge import prove


def test_a_sample_agrees_with_textbook():
    tally = agreement.compare(400)
    assert {name for name, _ in tally} == set(GENERATORS)
    assert min(tally["scattered", verdict] for verdict in ("hd", "not-hd")) >= 5


def test_a_disagreement_is_reported(monkeypatch):
    monkeypatch.setattr(agreement, "solve_plainly", lambda *_: Defence(()))
    with pytest.raises(InternalError, match="differ"):
        agreement.compare(20)


def middling(seed):
    rng = Random(seed)
    if seed % 4:
        return dense.tabakov_vardi(rng.randint(3, 5), rng.randint(2, 3), rng.randint(70, 100), seed)
    return (seeded.forked if seed % 8 else seeded.program)(rng.randint(60, 200), seed)


def test_larger_automata_agree_with_the_general_solver(monkeypatch):
    monkeypatch.setattr(memo, "_MEMO_BYTES", 500)  # so that steps forget
    verdicts = Counter()
    for seed in range(80):
        vpa = middling(seed)
        game = TokenGame(vpa, vpa)
        (verdict,) = {checked_verdict(game, outcome) for outcome in (solve(game), *matrix_outcomes(game))}
        verdicts[verdict] += 1
    assert min(verdicts["hd"], verdicts["not-hd"]) >= 15


def test_losses_on_matrices_are_explained():
    explained = 0
    for seed in range(60):
        vpa = middling(seed)
        game = TokenGame(vpa, vpa)
        if isinstance(attack := solve_tokens(game, first_look=0), Attack):
            check_strategy(game, attack)
            answer, oracle = conclude(game, attack, "exact"), Oracle(vpa)
            assert all(map(oracle.accepts, answer.words)) and not oracle.serves(answer.words), seed
            assert answer.choice is not None
            explained += 1
    assert explained >= 15


@pytest.mark.parametrize("name", ["scattered_12_5_90", "twinned_30", "planted_200", "tangled_100", "Cv_4"])
def test_resolvers_from_relations_serve_random_words(name):
    vpa, rng = hdpda.catalogue(name), Random(0)
    answer, oracle, accepted = hdpda.find_resolver(vpa, timeout=0), Oracle(vpa), 0
    assert answer.certificate["kind"] == "relations"
    for _ in range(60):
        word = tuple(rng.randrange(len(vpa.letters)) for _ in range(rng.randint(0, 5)))
        if name.startswith("tangled"):  # calls, the guess, and one return more
            word = (*(letter % 2 for letter in word), 4, *(rng.choice((2, 3)) for _ in range(len(word) + 1)))
        accepted += (expected := oracle.accepts(vpa.spell(word)))
        assert serves(answer.resolver, word) == expected
    assert accepted >= 5


def test_a_stored_resolver_of_a_dense_automaton_is_judged(tmp_path):
    vpa, path = hdpda.catalogue("scattered_16"), tmp_path / "resolver.json"
    resolver = hdpda.find_resolver(vpa, timeout=0).resolver
    hdpda.save_resolver(resolver, path)
    assert hdpda.verify(vpa, path, timeout=0).verdict == "valid"
    lacking = {seen: made for seen, made in resolver.decisions.items() if seen.state != resolver.initial}
    hdpda.save_resolver(replace(resolver, decisions=lacking), path)
    assert hdpda.verify(vpa, path, timeout=0).verdict == "invalid"


def test_strategies_come_back_from_states_that_note_the_top():
    outcomes = Counter()
    for seed in range(150):
        vpa = GENERATORS["random"][1](Random(seed), seed)
        game = TokenGame(vpa, vpa)
        for outcome in list(matrix_outcomes(game))[-1:] if symbols_tested(vpa) else ():
            if isinstance(outcome, Attack):
                check_strategy(game, outcome)
            else:
                resolver = lowered_resolver(game.hers, outcome.groups.token, frames_resolver(outcome))
                assert resolver.automaton is vpa and prove(resolver).holds
                check_resolver(resolver, relations_certificate(game.hers, outcome))
            outcomes[type(outcome)] += 1
    assert len(outcomes) == 2 and min(outcomes.values()) >= 20


def test_one_test_of_the_top_is_no_cliff():
    vpa = hdpda.parse(hdpda.dumps(hdpda.catalogue("scattered_12")) + "q0 a [q1] -> q0")
    answer = hdpda.find_resolver(vpa, timeout=0)
    assert answer.certificate["top_in_states"] and hdpda.run(vpa, "c a r", resolve=True, timeout=0).holds


def test_the_general_solver_keeps_a_share():
    """One large group, in which few pairs are met, and whose matrices settle one row at a time."""
    rules = [f"{side}{i} a -> {side}{i + 1}" for side in "xy" for i in range(1_500)]
    rules += ["p a -> x0", "p a -> y0", "x1500 b -> f", "y1500 b -> f", "x0 c -> x0", "x0 c -> x1"]
    rules += [f"x{i} d -> x{i + 1}" for i in range(1_500)] + ["x0 d -> x2"]
    vpa = hdpda.parse("\n".join(["internals a b c d", "initial p", "final f", *rules]))
    assert hdpda.check(vpa, timeout=0).certificate["kind"] == "token-game"


def test_the_general_solver_can_be_resumed():
    for seed in range(30):
        vpa = middling(seed)
        game = TokenGame(vpa, vpa)
        solver, budget, strategy = Solver(game, first_turn=4), 1, None
        while strategy is None:
            try:
                strategy = solver.strategy(budget := 3 * budget)
            except TooLargeError:
                continue
        check_strategy(game, strategy)


def test_a_limit_stops_the_matrices():
    answer = hdpda.check(hdpda.catalogue("Cv_16"), timeout=0.3)
    assert answer.verdict == "unknown" and "time limit" in answer.notes[-1]


@needs_reference
@pytest.mark.parametrize(
    "name", ["scattered-8", "scattered-10", "scattered-20", "scattered-40", "twinned-40"]
)
def test_dense_cases(name):
    assert hdpda.check(hdpda.load(REFERENCE / "cases" / "vpa" / f"{name}.pda"), timeout=0).verdict == "hd"
