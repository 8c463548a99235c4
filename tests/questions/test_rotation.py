"""The rotation bound: its values, its conflicts, and automata that it must not exclude."""

import json
from dataclasses import replace
from functools import cache, partial
from itertools import product
from random import Random

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver
from support import cli_json

import hdpda
from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.languages.periodic import Loops, misleads, positions_of
from hdpda.certificates.documents import InvalidCertificate
from hdpda.certificates.sizes.rotation import least_size, replay
from hdpda.engines.aids import AIDS
from hdpda.solvers.smt import satisfiable

NECKLACES = [1, 2, 3, 4, 6, 8, 14]

rotation = cache(partial(hdpda.prove_rotation, timeout=0))


def random_dfa(seed, states):
    rng = Random(seed)
    step = tuple((rng.randrange(states), rng.randrange(states)) for _ in range(states))
    final = frozenset(state for state in range(states) if rng.random() < 0.5)
    return Dfa(letters=("a", "b"), step=step, final=final).minimal()


@cache
def proved_by_sat():
    """A language in which no set of words conflicts everywhere and is as large as the bound."""
    automata = (random_dfa(seed, 7).to_automaton() for seed in range(200))
    return next(a for a in automata if rotation(a, epsilon=0).certificate["proof"])


@pytest.mark.parametrize("n", range(1, 7))
def test_necklaces(n):
    automaton = hdpda.catalogue(f"L_{n}")
    assert rotation(automaton, epsilon=0).modes == NECKLACES[n]
    assert rotation(automaton).modes == NECKLACES[n - 1]
    assert rotation(automaton).certificate["claim"] == "rotation"


def test_least_size():
    for modes in range(60):
        shapes = product(range(20), repeat=2)
        assert least_size(modes) == min(q + g for q, g in shapes if q * (g + 1) >= modes)


@pytest.mark.parametrize("seed", range(10))
def test_conflicts_agree_with_their_definition(seed):
    dfa = random_dfa(seed, 6)
    loops = Loops(dfa, 1000)
    for word in (word for length in range(1, 5) for word in loops.of_length(length)):
        for position, other, epsilon in product(positions_of(dfa, word), range(len(dfa.step)), (False, True)):
            ahead = position.ahead * 7
            expected = any(
                dfa.after(ahead[:n], position.state) in dfa.final
                and dfa.after(ahead[:n], other) not in dfa.final
                for n in range(epsilon, len(ahead))
            )
            assert misleads(dfa, position, other, epsilon) == expected


@pytest.mark.parametrize(
    ("text", "modes"),
    [
        ("initial p\np a -> p", 0),
        ("initial p\nfinal q\np a -> q", 1),
        # Three residuals lie on loops, but a run on a^ω or b^ω is never seen to accept.
        ("initial p\nfinal f\np a -> p\np b -> q\nq b -> q\nq c -> r\nr c -> r\nr a -> f", 1),
        # The sink is no periodic word that counts: a resolver may be stuck there.
        ("initial p\nfinal p\np a -> p\np b -> sink\nsink b -> sink", 1),
    ],
)
def test_words_that_prove_nothing(text, modes):
    assert rotation(hdpda.parse(text), epsilon=0).modes == modes


def shapes_below(modes):
    """The largest shapes with fewer modes."""
    return [(states, (modes - 1) // states - 1) for states in range(1, modes)]


@pytest.mark.parametrize("epsilon", [0, "any"])
def test_minimize_finds_no_automaton_below_the_bound(epsilon):
    automata = [
        hdpda.catalogue("L_2"),
        proved_by_sat(),
        *(random_dfa(s, 4).to_automaton() for s in range(8)),
    ]
    tried = 0
    for automaton in automata:
        for states, symbols in shapes_below(rotation(automaton, epsilon=epsilon).modes):
            shape = {"states": states, "symbols": symbols, "epsilon": epsilon}
            assert hdpda.minimize(automaton, **shape, rotation_cut=False, timeout=0).verdict == "none"
            tried += 1
    assert tried >= 3


def test_a_refutation_is_replayed():
    automaton = proved_by_sat()
    document = rotation(automaton, epsilon=0).certificate
    replay(automaton, json.loads(json.dumps(document)), AIDS)
    higher = document["modes"] + 1
    for change in ({"proof": None}, {"modes": higher, "size": least_size(higher)}):
        with pytest.raises(InvalidCertificate):
            replay(automaton, document | change, AIDS)


@pytest.mark.parametrize(
    ("change", "condition"),
    [
        ({"epsilon": "any"}, "conflict"),
        ({"epsilon": "any", "proof": "0\n"}, "proof"),
        ({"epsilon": 1}, "shape"),
        ({"modes": 5, "size": 4}, "modes"),
        ({"size": 4}, "size"),
        ({"claim": "optimal"}, "claim"),
        ({"words": [{"stem": [], "loop": ["0"]}] * 4}, "conflict"),
        ({"words": [{"stem": [], "loop": ["1"]}]}, "loop"),
        ({"words": [{"stem": [], "loop": []}]}, "loop"),
        ({"words": [{"stem": [], "loop": ["2"]}]}, "shape"),
    ],
)
def test_altered_certificates_are_refused(change, condition):
    automaton = hdpda.catalogue("L_3")
    with pytest.raises(InvalidCertificate, match=f"^{condition}"):
        replay(automaton, rotation(automaton, epsilon=0).certificate | change, AIDS)


def test_a_certificate_is_about_one_language():
    document = rotation(hdpda.catalogue("L_3"), epsilon=0).certificate
    for other in ("L_2", "B_2"):
        with pytest.raises(InvalidCertificate):
            replay(hdpda.catalogue(other), document, AIDS)


def test_a_word_that_cannot_be_completed_is_refused():
    automaton = hdpda.parse("alphabet a b\ninitial p\nfinal p\np a -> p")
    words = [{"stem": [], "loop": ["a"]}, {"stem": ["b"], "loop": ["b"]}]
    with pytest.raises(InvalidCertificate, match=r"^prefixes"):
        replay(automaton, rotation(automaton).certificate | {"words": words, "modes": 2, "size": 2}, AIDS)


@pytest.mark.parametrize(
    ("hint", "outcome"),
    [("p a -> p", "rotation"), ("p a -> p\np b -> p", "rotation-for-hint"), ("p b -> p", None)],
)
def test_a_hint_is_never_taken_on_trust(hint, outcome):
    pushing = hdpda.parse("initial p\nfinal p\np a -> p push X")
    automaton = replace(pushing, hint=partial(hdpda.parse, f"initial p\nfinal p\n{hint}"))
    if outcome is None:
        with pytest.raises(hdpda.InputError, match="hint"):
            hdpda.prove_rotation(automaton, timeout=0)
        return
    answer = hdpda.prove_rotation(automaton, timeout=0)
    assert (answer.certificate["claim"], bool(answer.notes)) == (outcome, outcome != "rotation")


def test_a_resolver_with_an_end_marker_confirms_the_hint():
    answer = rotation(hdpda.catalogue("Leow_3"))
    assert (answer.certificate["claim"], answer.notes, answer.modes) == ("rotation", (), NECKLACES[2])


def test_the_command_dumps_an_unsatisfiable_formula(tmp_path):
    dump, stored = tmp_path / "rotation.cnf", tmp_path / "rotation.json"
    status, answer = cli_json("prove", "rotation", "L_4", "--dump", dump, "--certificate", stored)
    assert (status, answer["modes"], answer["size"], answer["epsilon"]) == (0, 4, 3, "any")
    assert len(answer["words"]) == 4
    assert not Solver(bootstrap_with=CNF(from_file=str(dump)).clauses).solve()
    replay(hdpda.catalogue("L_4"), json.loads(stored.read_text()), AIDS)


def test_the_function_dumps_the_formula_of_its_last_bound(tmp_path):
    automaton, dump = hdpda.catalogue("L_4"), tmp_path / "rotation.smt2"
    assert hdpda.prove_rotation(automaton, epsilon=0, dump=dump).modes == 6
    assert "needs 6 modes" in dump.read_text() and satisfiable(dump.read_text()) is False
    with pytest.raises(hdpda.InputError, match="DIMACS"):
        hdpda.prove_rotation(automaton, dump=tmp_path / "rotation.txt")


def test_a_bound_without_words_has_no_dump(tmp_path):
    answer = hdpda.prove_rotation(hdpda.parse("initial p\nfinal p"), dump=tmp_path / "rotation.cnf")
    assert "none was dumped" in answer.notes[-1] and not list(tmp_path.iterdir())
