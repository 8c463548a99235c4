"""The checker of relations against the definition, on certificates and automata that are slightly off."""

import copy
import json
from collections import Counter
from dataclasses import replace
from random import Random

import pytest
from oracles.relations import is_invariant
from support import ROOT

import hdpda
from hdpda.automata.games.token_game import TokenGame
from hdpda.benchmarks.agreement import GENERATORS, matrix_outcomes
from hdpda.certificates.documents import InvalidCertificate
from hdpda.certificates.hd.relation_resolvers import check_resolver
from hdpda.engines.tokens.matrices.defence import relations_certificate
from hdpda.engines.tokens.matrices.frames import Frames
from hdpda.engines.tokens.matrices.resolver import frames_resolver
from hdpda.questions.resolver.judge import prove

STORED = ROOT / "tests" / "stored"


def won_games(count):
    makers = [GENERATORS[name][1] for name in ("random, tests on returns", "scattered", "twinned", "planted")]
    for seed in range(count):
        vpa = makers[seed % len(makers)](Random(seed), seed)
        game = TokenGame(vpa, vpa)
        for frames in matrix_outcomes(game):
            if isinstance(frames, Frames):
                yield game, frames, relations_certificate(game.hers, frames)


def damaged(rng, vpa, document):
    document = json.loads(json.dumps(document))
    relation, rules = rng.choice(document["relations"]), list(vpa.rules)
    at = rng.randrange(len(rules))
    match rng.randrange(7):
        case 0 | 1:
            slot = rng.randrange(len(relation["groups"]))
            size = len(document["groups"][relation["groups"][slot]])
            bit = 8 * rng.randrange(size + 1) + rng.randrange(size)
            matrix = int(document["matrices"][relation["matrices"][slot]], 16) ^ 1 << bit
            relation["matrices"][slot] = len(document["matrices"])
            document["matrices"].append(f"{matrix:x}")
        case 2 if relation["links"]:
            relation["links"].pop(rng.randrange(len(relation["links"])))
        case 3 if relation["links"]:
            rng.choice(relation["links"])[2] = rng.randrange(len(document["relations"]))
        case 4:
            del rules[at]
        case 5:
            rules.append(
                rules[at]._replace(**{rng.choice(["source", "target"]): rng.randrange(len(vpa.states))})
            )
        case _:
            vpa = replace(vpa, final=vpa.final ^ {rng.randrange(len(vpa.states))})
    return replace(vpa, rules=tuple(rules), lines=()), document


def test_the_checker_follows_the_definition():
    rng, outcomes = Random(0), Counter()
    for game, _, document in won_games(70):
        assert is_invariant(game.hers.vpa, document)
        for _ in range(12):
            vpa, changed = damaged(rng, game.hers.vpa, document)
            answer = hdpda.verify(vpa, changed, timeout=0)
            condition = answer.verdict if answer.holds else answer.reason.partition(":")[0]
            if condition not in ("groups", "link"):  # these two restrict the layout
                assert answer.holds == is_invariant(vpa, changed), answer.reason
            if answer.holds:
                assert hdpda.check(vpa, engine="exact", timeout=0).verdict == "hd"
            outcomes[condition] += 1
    for condition in ("valid", "start", "acceptance", "internal", "call", "return", "dead", "groups", "link"):
        assert outcomes[condition] >= 5, outcomes


@pytest.mark.parametrize(
    ("change", "condition"),
    [
        (lambda d: d.update(claim="not-hd"), "claim"),
        (lambda d: d.update(end_marker=True), "claim"),
        (lambda d: d["relations"].clear(), "start"),
        (lambda d: d["groups"].append(d["groups"][0]), "groups"),
        (lambda d: d["matrices"].__setitem__(0, "f" * 999), "shape"),
        (lambda d: d["matrices"].__setitem__(0, "-1"), "shape"),
        (lambda d: d["matrices"].__setitem__(0, "xyz"), "shape"),
        (lambda d: d["relations"][0]["matrices"].pop(), "shape"),
        (lambda d: d["relations"][0]["matrices"].__setitem__(0, -1), "reference"),
        (lambda d: d["relations"][0]["groups"].__setitem__(0, len(d["groups"])), "reference"),
        (lambda d: d["relations"][0]["groups"].__setitem__(0, False), "shape"),
        (lambda d: d["tops"][0].append("no such symbol"), "shape"),
    ],
)
def test_a_misshapen_certificate_is_refused(change, condition):
    document = json.loads((STORED / "relations.json").read_text())
    change(document)
    answer = hdpda.verify(hdpda.load(STORED / "relations.pda"), document, timeout=0)
    assert answer.verdict == "invalid" and answer.reason.startswith(condition)


@pytest.mark.parametrize("rule", ["q0 a [q0] -> q1", "q0 eps -> q1", "q0 a -> q1 pop"])
def test_relations_are_only_for_vpas_that_test_on_returns(rule):
    lines = (STORED / "relations.pda").read_text().splitlines()
    kept = [line for line in lines if not line.startswith(("calls", "returns", "internals"))]
    answer = hdpda.verify(hdpda.parse("\n".join([*kept, rule])), STORED / "relations.json", timeout=0)
    assert answer.reason.startswith("class")


def test_a_resolver_that_passes_loses_no_word():
    rng, outcomes = Random(1), Counter()
    for game, frames, document in won_games(80):
        resolver = frames_resolver(frames)
        check_resolver(resolver, document)
        assert prove(resolver).holds
        decisions = copy.copy(resolver.decisions)
        choices = [
            (seen, move) for seen in decisions for move in game.hers(seen.state, seen.top)[seen.letter]
        ]
        if others := [(seen, move) for seen, move in choices if move != decisions[seen].move]:
            seen, move = rng.choice(others)
            decisions[seen] = decisions[seen]._replace(move=move)
            other = replace(resolver, decisions=decisions)
            try:
                check_resolver(other, document)
            except InvalidCertificate:
                outcomes["refused"] += 1
            else:
                outcomes["passed"] += 1
                assert prove(other).holds
    assert min(outcomes["refused"], outcomes["passed"]) >= 10
