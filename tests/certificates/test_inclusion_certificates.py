"""The certificates about inclusions: every method makes one, and none proves a lie."""

import json
from collections import Counter
from dataclasses import replace

import pytest
from oracles.languages import doubling, random_dpda, random_finite
from support import EXAMPLES, cli, cli_json

import hdpda
from hdpda.benchmarks.random_automata import random_pda, random_vpa
from hdpda.certificates.documents import InvalidCertificate
from hdpda.certificates.languages.comparisons import PROOFS, REFUTATIONS, check_evidence
from hdpda.certificates.languages.evidence import automaton_from_json, automaton_to_json
from hdpda.engines.inclusion import exact, missing_word
from hdpda.engines.inclusion.methods import settle

PARITY = hdpda.load(EXAMPLES / "height-parity.pda")
PALINDROMES = hdpda.load(EXAMPLES / "palindromes.pda")


def renamed(automaton):
    return replace(automaton, states=tuple(f"{name}'" for name in automaton.states))


def verified(question, *automata, **options):
    """The names of the checks in a certificate that is valid as a file, against A without its hint."""
    answer = getattr(hdpda, question)(*automata, timeout=0, **options)
    if answer.holds is None:
        assert answer.certificate is None
        return set()
    document = json.loads(json.dumps(answer.certificate))
    check = hdpda.verify(replace(automata[0], hint=None), document, timeout=0)
    assert (check.verdict, check.claim) == ("valid", "not-" * (not answer.holds) + question), check.reason
    return set(checks_in(document["inclusions"]))


def checks_in(value):
    if isinstance(value, dict):
        yield from ((key, value[key]) for key in ("proof", "refutation") if key in value)
    for part in value.values() if isinstance(value, dict) else value:
        if isinstance(part, dict):
            yield from checks_in(part)


def pairs(seed):
    vpa = random_vpa(seed, rules=24)
    yield renamed(replace(vpa, rules=vpa.rules[1:], lines=())), vpa
    yield random_vpa(seed), random_vpa(seed + 1000, rules=24)
    yield random_finite(seed, "crab"), random_vpa(seed, rules=30)
    yield random_finite(seed), random_dpda(seed)
    yield random_pda(seed), random_finite(seed + 1000)
    yield random_finite(seed), random_finite(seed + 1000)
    yield random_finite(seed), random_pda(seed + 1000, rules=11)
    yield random_pda(seed, rules=4), random_pda(seed + 1000)


def test_every_method_certifies(monkeypatch):
    used = set()
    odd = hdpda.parse("initial even\nfinal odd\neven a -> odd\nodd a -> even")
    used |= verified("subset", hdpda.parse(doubling(80, "final end")), odd)
    used |= verified("universal", hdpda.parse(doubling(80, "final start p\nend a -> end")))
    used |= verified("equal", PALINDROMES, renamed(PALINDROMES))
    for name in ("L_3", "C_1"):
        family = hdpda.catalogue(name)
        used |= verified("equal", family, family.hint()) | verified("universal", family)
    for seed in range(12):
        for pair in pairs(seed):
            used |= verified("subset", *pair, length=3) | verified("empty", pair[0])
    monkeypatch.setattr(missing_word, "_LONGEST_PLAY", 1000)
    twins = doubling(40, "final start p twin\nend a -> end\np a [X0] -> twin pop\ntwin eps -> p")
    used |= verified("universal", hdpda.parse(twins), length=0)
    monkeypatch.setattr(exact, "_FIRST_TURN", 0)
    for seed in range(12):
        used |= verified("subset", *next(pairs(seed)))
    pushes = "".join(
        f"q{i} a -> q{j} push X{i}\nq{i} b [X{j}] -> q{j} pop\n" for i in range(6) for j in range(6)
    )
    dense = hdpda.parse(f"initial q0\nfinal f\n{pushes}q0 a [Y] -> f pop push Y Y")
    used |= verified("subset", dense, PALINDROMES, length=1)
    counting = hdpda.parse("initial p\nfinal f\np a -> p push X\np b -> f")
    used |= verified("subset", counting, replace(hdpda.catalogue("guesser"), hint=None), length=1)
    ours = {("proof", name) for name, check in PROOFS.items() if check.startswith("languages.")}
    assert used >= ours | {("refutation", name) for name in REFUTATIONS}


def test_evidence_never_passes_for_a_pair_of_the_other_kind():
    """One rule or one final state is changed, so that the numbers in the evidence still make sense."""
    refused = Counter()
    for seed in range(8):
        for smaller, bigger in pairs(seed):
            finding = settle(smaller, bigger, length=3)
            if finding.holds is None:
                continue
            for changed in neighbours(smaller, bigger):
                if settle(*changed, length=3).holds is (not finding.holds):
                    with pytest.raises(InvalidCertificate):
                        check_evidence(*changed, finding.evidence())
                    refused[finding.holds] += 1
    assert min(refused[True], refused[False]) > 10


def neighbours(smaller, bigger):
    yield smaller, replace(bigger, rules=bigger.rules[1:], lines=())
    yield replace(smaller, rules=smaller.rules[1:], lines=()), bigger
    for state in range(2):
        yield smaller, replace(bigger, final=bigger.final ^ {state} & set(range(len(bigger.states))))
        yield replace(smaller, final=smaller.final ^ {state} & set(range(len(smaller.states)))), bigger


@pytest.mark.parametrize(
    ("change", "condition"),
    [
        ({"claim": "equal"}, "inclusions"),
        ({"claim": "not-subset"}, "shape"),
        ({"claim": "not-subset", "inclusions": [None]}, "inclusions"),
        ({"claim": "universal"}, "claim"),
        ({"claim": "hd"}, "claim"),
        ({"inclusions": [None]}, "shape"),
        ({"inclusions": [{"proof": "trust me"}]}, "proof"),
        ({"inclusions": [{"proof": "letter-game", "frames": []}]}, "class"),
        ({"other": automaton_to_json(PARITY) | {"kinds": ["internal"] * 3}}, "class"),
        ({"other": automaton_to_json(PARITY) | {"final": []}}, "embedding"),
    ],
)
def test_an_altered_certificate_names_the_condition(change, condition):
    document = hdpda.subset(PARITY, PARITY, timeout=0).certificate | change
    answer = hdpda.verify(PARITY, document, timeout=0)
    assert answer.verdict == "invalid" and answer.reason.startswith(condition)


def test_automata_keep_their_numbers():
    for automaton in (PARITY, PALINDROMES, *map(random_pda, range(20)), *map(random_vpa, range(20))):
        assert automaton_from_json(json.loads(json.dumps(automaton_to_json(automaton)))) == automaton


def test_a_bounded_effort_gives_up():
    """The inclusion holds, but not by simulation, and 2**20 subsets are incomparable."""
    chains = "".join(f"{x}{i} {y} -> {x}{i + 1}\n" for i in range(20) for x in "ab" for y in "ab")
    late = hdpda.parse(f"initial p\nfinal a20 b20\np a -> p\np b -> p\np a -> a0\np b -> b0\n{chains}")
    steps = "".join(f"q{i} {letter} -> q{min(i + 1, 21)}\n" for i in range(22) for letter in "ab")
    long = hdpda.parse(f"initial q0\nfinal q21\n{steps}q0 c -> q0 push X")  # no search runs backward on a PDA
    assert settle(long, hdpda.parse(f"{hdpda.dumps(late)}\np c -> p"), effort=1000).holds is None


def test_no_certificate_is_written_unasked():
    assert hdpda.subset(PARITY, PARITY, certify=False, timeout=0).certificate is None


def test_the_commands(tmp_path):
    proof = tmp_path / "proof.json"
    assert cli("equal", "Lv_3", "Lv_2", "--certificate", proof).returncode == 1
    status, answer = cli_json("verify", "Lv_3", proof)
    assert (status, answer["claim"]) == (0, "not-equal") and "--language" in answer["notes"][0]
    assert hdpda.verify(hdpda.catalogue("Lv_3"), proof, language=renamed(hdpda.catalogue("Lv_2"))).holds
    assert (
        cli_json("verify", "Lv_3", proof, "--language", "Lv_4")[1]["reason"] == "language: it names another"
    )
    assert cli("empty", "B_2", "L_2", "--certificate", tmp_path / "all").returncode == 1
    assert hdpda.verify(hdpda.catalogue("L_2"), tmp_path / "all" / "L_2.json", timeout=0).claim == "not-empty"
