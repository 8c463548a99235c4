"""A certificate with any needed part altered or removed is refused, and none proves a falsehood."""

import copy
import json
from dataclasses import replace
from random import Random

import pytest
from support import EXAMPLES, ROOT

import hdpda
from hdpda.benchmarks.random_automata import random_pda, random_vpa
from hdpda.formats.resolvers import resolver_to_json

PARITY = hdpda.load(EXAMPLES / "height-parity.pda")
PALINDROMES = hdpda.load(EXAMPLES / "palindromes.pda")
GUESSING_CALL = hdpda.parse("""
    calls c
    returns r
    internals a b
    initial p
    final f
    p c -> q push A
    p c -> q push B
    q a -> s
    s r [A] -> x pop
    s r [B] -> y pop
    x a -> f
    y b -> f
""")


def case(name):
    return hdpda.load(ROOT / "tests" / "cases" / f"{name}.pda")


def proof_of(automaton, **options):
    return json.loads(json.dumps(hdpda.check(automaton, timeout=0, **options).certificate))


def is_valid(automaton, document):
    try:
        return hdpda.verify(automaton, document, timeout=0).holds
    except hdpda.InputError:  # the header
        return False


def places(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*path, key)
            yield from places(value[key], (*path, key))


def at(document, path):
    for key in path:
        document = document[key]
    return document


def without(document, path):
    changed = copy.deepcopy(document)
    del at(changed, path[:-1])[path[-1]]
    return changed


def altered(document, path, value):
    changed = copy.deepcopy(document)
    at(changed, path[:-1])[path[-1]] = value
    return changed


@pytest.mark.parametrize("automaton", [PARITY, GUESSING_CALL], ids=["hd", "not-hd"])
def test_every_part_of_a_token_game_certificate_is_needed(automaton):
    document = proof_of(automaton)
    assert document["kind"] == "token-game" and is_valid(automaton, document)
    names = [*automaton.states, *automaton.symbols, *automaton.letters, None]
    tried = 0
    for path in places(document):
        if path == ("end_marker",):  # absent means false
            continue
        assert not is_valid(automaton, without(document, path)), path
        value = at(document, path)
        others = (
            [value - 1, value + 1, True]
            if type(value) is int
            else []
            if isinstance(value, dict | list)
            else names
        )
        for other in others:
            if other != value or other is True:
                assert not is_valid(automaton, altered(document, path, other)), (path, other)
                tried += 1
    assert tried > 200


@pytest.mark.parametrize(
    ("automaton", "change", "condition"),
    [
        (PARITY, lambda d: d["frames"][0]["pairs"].pop(0), "start"),
        (PARITY, lambda d: d["frames"][0]["pairs"].append(["fill", "done"]), "acceptance"),
        (PARITY, lambda d: d["frames"][0]["calls"].clear(), "answer"),
        (PARITY, lambda d: d["frames"][1]["exits"].append(["done", "fill"]), "return"),
        (PARITY, lambda d: d["dead"].append("odd"), "dead"),
        (PARITY, lambda d: d.update(claim="not-hd"), "shape"),
        (GUESSING_CALL, lambda d: d["lemmas"][-1]["replies"].pop(), "answers"),
        (GUESSING_CALL, lambda d: d["lemmas"][-1]["replies"][0]["after_return"].clear(), "return"),
        (
            GUESSING_CALL,
            lambda d: d["lemmas"][-1]["replies"][0].update(then=len(d["lemmas"]) - 1),
            "reference",
        ),
        (PALINDROMES, lambda d: d["words"][0].pop(), "words"),
    ],
)
def test_the_failed_condition_is_named(automaton, change, condition):
    document = proof_of(automaton)
    change(document)
    assert hdpda.verify(automaton, document, timeout=0).reason.startswith(f"{condition}:")


def neighbours(automaton, rng):
    """The automaton with one rule dropped or redirected, or one state's finality flipped."""
    for index, rule in enumerate(automaton.rules):
        others = automaton.rules[:index] + automaton.rules[index + 1 :]
        yield replace(automaton, rules=others, lines=())
        redirected = rule._replace(target=rng.randrange(len(automaton.states)))
        yield replace(automaton, rules=(*others[:index], redirected, *others[index:]), lines=())
    for state in range(len(automaton.states)):
        yield replace(automaton, final=automaton.final ^ {state})


@pytest.mark.parametrize("engine", ["auto", "textbook", "sat"])
def test_no_certificate_proves_a_falsehood_about_a_similar_automaton(engine):
    rng, refused = Random(0), 0
    for seed in range(60):
        automaton = random_pda(seed, rules=6, epsilon=0) if engine == "sat" else random_vpa(seed, rules=9)
        options = {"engine": "auto" if engine == "sat" else engine, "depth": 5}
        if (document := proof_of(automaton, **options)) is None or document["kind"] == "flat":
            continue
        for other in neighbours(automaton, rng):
            if not is_valid(other, document):
                refused += 1
            elif (truth := hdpda.check(other, engine="sat", depth=6, timeout=0)).holds is False:
                assert document["claim"] == "not-hd", seed
            else:
                assert document["claim"] == "hd" or hdpda.check(other, timeout=0).holds is False, (
                    seed,
                    truth,
                )
    assert refused > 100


@pytest.mark.parametrize("name", ["eps-loop-is-no-escape", "eps-pushes-forever", "trailing-eps"])
def test_damage_is_refused_or_harmless_and_never_a_crash(name):
    automaton, marker = case(name), name == "trailing-eps"
    document = proof_of(automaton, end_marker=marker)
    opposite = {"hd": "not-hd", "not-hd": "hd"}[document["claim"]]
    assert not is_valid(automaton, document | {"claim": opposite})
    assert not (marker and is_valid(automaton, document | {"end_marker": False}))
    paths = list(places(document))
    outcomes = [
        is_valid(automaton, altered(document, path, junk)) for path in paths for junk in (-7, "x", [], None)
    ]
    assert outcomes.count(False) > 0.7 * len(outcomes)


def test_a_resolver_with_a_wrong_or_missing_decision_is_refused():
    document = resolver_to_json(hdpda.find_resolver(PARITY).resolver)
    assert is_valid(PARITY, document)
    for index, row in enumerate(document["decisions"]):
        assert is_valid(PARITY, without(document, ("decisions", index))) is False
        other = "even" if row["target"] == "odd" else "odd"
        assert is_valid(PARITY, altered(document, ("decisions", index, "target"), other)) is False


def test_a_later_version_asks_for_an_upgrade():
    with pytest.raises(hdpda.InputError, match="upgrade hdpda"):
        hdpda.verify(PARITY, proof_of(PARITY) | {"version": 2})
