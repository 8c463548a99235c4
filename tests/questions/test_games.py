"""Gale-Stewart games and games on arenas."""

import json
from collections import Counter
from random import Random

import pytest
from oracles.games import (
    can_serve,
    forces_end,
    inputs_of,
    membership,
    played,
    random_arena,
    random_condition,
    random_play,
    survives,
    varied,
)
from support import EXAMPLES, ROOT, cli, cli_json

from hdpda import InputError, load, parse, verify
from hdpda.benchmarks.random_automata import random_pda, random_vpa
from hdpda.certificates.control.games import composition, game_certificate, replay
from hdpda.certificates.documents import InvalidCertificate
from hdpda.engines.aids import AIDS
from hdpda.engines.games.solve import solve
from hdpda.formats.arenas import load_arena, parse_arena
from hdpda.formats.controllers import load_controller, save_controller
from hdpda.provers.answer import CheckAnswer
from hdpda.questions import premises
from hdpda.questions.games import game

# Each guesses the next input, so it is not history-deterministic, though it accepts every word.
GUESSING_VPA = """
initial p q
final p q
p a/x -> p
p a/x -> q
q b/x -> p
q b/x -> q
"""
GUESSING_PDA = GUESSING_VPA + "unused a/x -> unused push X X"
# History-deterministic but not deterministic, and no VPA. The system is stuck on the third input.
RESOLVABLE = "initial p\nfinal p q r\np a/x -> q push X X\np a/x -> r\nq a/x -> r"


def ask(automaton, **options):
    """The answer, once its certificate has been replayed from JSON."""
    automaton = parse(automaton) if isinstance(automaton, str) else automaton
    answer = game(automaton, timeout=0, **options)
    if answer.certificate is not None:
        assert answer.certificate["claim"] == answer.verdict
        replay(automaton, json.loads(json.dumps(answer.certificate)), AIDS)
    return answer


@pytest.fixture
def no_search_for_resolvers(monkeypatch):
    """Beyond VPAs that search ends by a time limit, which random automata would wait for."""
    check = premises.check
    monkeypatch.setattr(
        premises, "check", lambda a, **options: check(a, **options) if a.kinds else CheckAnswer()
    )


def test_gale_stewart_games_agree_with_brute_force_and_strategies_win(no_search_for_resolvers):
    seen = Counter()
    for seed in range(96):
        automaton, rng = random_condition(seed), Random(seed)
        answer, accepted, inputs = ask(automaton, depth=4), membership(automaton), inputs_of(automaton)
        seen[answer.verdict, answer.method] += 1
        if answer.verdict == "lose":
            prefixes = {word[:length] for word in answer.words for length in range(len(word) + 1)}
            assert not can_serve(accepted, prefixes), seed
        else:
            assert survives(accepted, inputs, 3), seed
        for _ in range(3 if answer.holds else 0):
            word, _ = played(answer.controller, rng.choices(inputs, k=10))
            assert all(accepted(word[:length]) for length in range(11)), seed
    assert min(seen["win", "composition"], seen["lose", "composition"], seen["lose", "bounded-play"]) > 5
    assert seen["win", "determinized"] and seen["lose", "determinized"]


def test_arena_games_agree_with_brute_force_and_strategies_win(no_search_for_resolvers):
    seen = Counter()
    for seed in range(160):
        automaton = varied(random_vpa(seed, rules=20) if seed % 2 else random_pda(seed, rules=9), seed)
        arena, rng = random_arena(seed, automaton.letters, cycles=seed % 4 < 2), Random(seed)
        answer, accepted = ask(automaton, arena=arena, depth=4), membership(automaton)
        seen[answer.verdict, answer.method] += 1
        if answer.holds:
            assert any(forces_end(accepted, arena, letters) for letters in range(12)), seed
            assert all(accepted(random_play(answer.controller, arena, rng)) for _ in range(5)), seed
        else:
            assert not forces_end(accepted, arena, 4), seed
            assert answer.verdict == "lose" or seed % 4 < 2, "an arena without cycles is always settled"
    assert min(seen["win", "composition"], seen["lose", "composition"], seen["lose", "bounded-play"]) > 5
    assert seen["win", "determinized"] and seen["lose", "determinized"]


def test_the_empty_prefix_counts():
    assert ask("initial p\nfinal q\np a/x -> q\nq a/x -> q").words == ((),)


def test_endless_epsilon_moves_are_no_answer():
    assert ask("alphabet a/x\ninitial p\nfinal p\np eps -> p push X").verdict == "lose"
    arena = parse_arena("initial v\nsystem v\nv end -> over")
    assert ask("initial p\np eps -> p push X", arena=arena).verdict == "lose"


def test_trailing_epsilon_moves_do_not_cost_the_game():
    answer = ask("initial p\nfinal q\np eps -> q\nq a/x -> p push X")
    assert (answer.verdict, played(answer.controller, "aa")[0]) == ("win", ("a/x", "a/x"))


def test_a_lost_composition_is_no_loss_without_history_determinism():
    assert (ask(GUESSING_VPA).verdict, ask(GUESSING_VPA).method) == ("win", "determinized")
    answer = ask(GUESSING_PDA, depth=5)
    assert (answer.verdict, answer.depth) == ("unknown", 5)
    assert "not history-deterministic" in answer.notes[-1]


def test_an_assumption_is_named_and_certifies_nothing():
    answer = ask(GUESSING_PDA, assume_hd=True)
    assert (answer.verdict, answer.method, answer.certificate) == ("lose", "assumed-hd", None)
    assert answer.words is None and "assumed" in answer.notes[0]


def test_a_loss_beyond_bounded_play_rests_on_a_resolver():
    assert (ask(RESOLVABLE).method, ask(RESOLVABLE).depth) == ("bounded-play", 3)
    answer = ask(RESOLVABLE, depth=1)
    assert (answer.verdict, answer.method) == ("lose", "composition")


def test_bounded_play_wins_on_an_arena_where_no_run_can_be_built():
    arena = parse_arena("initial u\nenvironment u v\nu a/x -> v\nu b/x -> v\nv end -> over")
    answer = ask(GUESSING_PDA, arena=arena)
    assert (answer.verdict, answer.method, answer.depth) == ("win", "bounded-play", 1)
    assert random_play(answer.controller, arena, Random(0)) in [("a/x",), ("b/x",)]


@pytest.mark.parametrize(("owner", "verdict"), [("system", "win"), ("environment", "lose")])
def test_the_system_loses_endless_plays(owner, verdict):
    arena = parse_arena(f"initial v\n{owner} v\nv a -> v\nv end -> over")
    assert ask("initial p\nfinal p\np a -> p", arena=arena).verdict == verdict


def test_the_system_can_guess_a_bound_that_the_arena_keeps():
    edges = "\n".join(f"v{n} a -> v{n + 1}\nv{n} b -> last" for n in range(5))
    arena = parse_arena(
        f"initial v0\nenvironment last v0 v1 v2 v3 v4 v5\n{edges}\nv5 b -> last\nlast end -> over"
    )
    answer = ask(load(ROOT / "tests/cases/guess-the-bound.pda"), arena=arena)
    assert (answer.verdict, answer.method) == ("win", "composition")


def test_forged_certificates_are_refused():
    guessing, lost = parse(GUESSING_VPA), ask(RESOLVABLE, depth=1).certificate
    unfounded = game_certificate(
        "lose", "composition", None, solve(composition(guessing, None, "composition"))
    )
    unwind = load(EXAMPLES / "unwind.pda")
    won = ask(unwind, arena=load_arena(EXAMPLES / "unwind.arena")).certificate
    for automaton, document, reason in [
        (guessing, unfounded, "premise"),
        (guessing, unfounded | {"premise": "deterministic"}, "premise"),
        (guessing, unfounded | {"premise": premises.check(guessing, timeout=0).certificate}, "premise"),
        (guessing, unfounded | {"method": "bounded-play", "depth": 9}, "start"),
        (parse(RESOLVABLE), lost | {"claim": "win"}, "frames"),
        (parse(RESOLVABLE), ask(RESOLVABLE).certificate | {"depth": 2}, "challenge"),
        (parse(RESOLVABLE), ask(RESOLVABLE).certificate | {"claim": "win"}, "claim"),
        (unwind, won | {"arena": won["arena"] + "\ntwo call -> two"}, "challenge|answers"),
        (unwind, won | {"arena": "initial"}, "game"),
        (unwind, won | {"arena": None}, "not a pair|frames"),
    ]:
        with pytest.raises(InvalidCertificate, match=reason):
            replay(automaton, document, AIDS)


@pytest.mark.parametrize("letter", ["ask", "ask/", "/grant", "a/b/c"])
def test_letters_must_be_pairs(letter):
    with pytest.raises(InputError, match=f"line 3: the letter `{letter}` is not a pair"):
        ask(f"initial p\np a/x -> p\np {letter} -> p")


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, "empty"),
        ("system v\nv end -> t", 1, "no `initial`"),
        ("initial v w", 1, "exactly one"),
        ("initial v\ninitial w", 2, "exactly one"),
        ("initial t\nsystem v\nv end -> t", 1, "`t` is initial but has no edge"),
        ("initial v\nv end -> t", 2, "`v` has no owner"),
        ("initial v\nsystem v\nenvironment v", 3, "both players"),
        ("initial v\nsystem v\nv end -> v", 3, "`v` has edges"),
        ("initial v\nsystem v\nv end -> t\nv a -> t", 4, "`t` has no edge"),
        ("initial v\nsystem v w\nv end -> t", 2, "`w` is on no edge"),
        ("initial v\nsystem v\nv eps -> v", 3, "no ε-edges"),
        ("initial v\nsystem v\nv a -> v push X", 3, "no stack"),
        ("initial v\nsystem v\nv a->v", 3, "a blank on each side"),
        ("initial v\nenviroment v", 2, "did you mean `environment`"),
        ("initial v\nsystem v\nv a -> v\nv b -> v", 4, "no letter `b`"),
    ],
)
def test_a_bad_arena_is_refused_at_its_line(text, line, cause):
    with pytest.raises(InputError, match=f"line {line}: .*{cause}"):
        ask("initial p\np a -> p", arena=parse_arena(text))


def test_a_quoted_end_is_a_letter_and_shared_labels_name_their_target():
    arena = parse_arena('INITIAL v\nSystem v\nv "end" → v\nv END -> t\nv a -> v\nv a -> v')
    assert arena.move_names(0) == ("end/v", "end/t", "a")
    answer = ask("initial p\nfinal q\np end -> q\nq a -> p", arena=arena)
    assert answer.controller.start().opening == ("end/v", "end/t")


def test_stored_strategies_play_as_before(tmp_path, no_search_for_resolvers):
    automaton, arena = load(EXAMPLES / "unwind.pda"), load_arena(EXAMPLES / "unwind.arena")
    controller = ask(automaton, arena=arena).controller
    save_controller(controller, tmp_path / "a.json")
    for seed in range(4):
        again = random_play(load_controller(tmp_path / "a.json"), arena, Random(seed))
        assert again == random_play(controller, arena, Random(seed))
    with pytest.raises(InputError, match="does not fit"):
        save_controller(controller, tmp_path / "a.pda")
    for seed in range(20):
        automaton = random_condition(seed)
        controller, inputs = (
            ask(automaton, depth=0).controller,
            Random(seed).choices(inputs_of(automaton), k=30),
        )
        for name in ("b.json", "b.pda") if controller else ():
            save_controller(controller, tmp_path / name)
            assert played(load_controller(tmp_path / name), inputs)[0] == played(controller, inputs)[0]


def test_the_command_answers_stores_and_plays(tmp_path):
    unwind = (EXAMPLES / "unwind.pda", "--arena", EXAMPLES / "unwind.arena")
    result = cli("game", *unwind, "--play", "--certificate", tmp_path / "c.json", stdin="call call\nfail\n")
    assert (result.returncode, result.stdout.split()) == (0, ["return", "return", "exit", "end"])
    assert verify(load(unwind[0]), tmp_path / "c.json", timeout=0).verdict == "valid"
    status, answer = cli_json("game", "-", "-o", tmp_path / "none.json", stdin=RESOLVABLE)
    assert (status, answer["verdict"], answer["depth"]) == (1, "lose", 3)
    assert not (tmp_path / "none.json").exists()


def test_the_command_names_bad_input():
    result = cli("game", EXAMPLES / "unwind.pda")
    assert result.returncode == 2 and "unwind.pda:5: the letter `call` is not a pair" in result.stderr
    result = cli("game", EXAMPLES / "credit.pda", "--play", stdin="ask\nsteal\nask\n")
    assert (result.returncode, result.stdout) == (2, "deny\n")
    assert "<stdin>:2: `steal` is not a move here; choose from `pay`, `ask`" in result.stderr
    assert cli("game", "-", "--play", stdin=RESOLVABLE).returncode == 2
