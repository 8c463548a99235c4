"""Mata's files. Python's own `eval`, on every bit vector, is the judge of formulas."""

from itertools import product
from random import Random

import pytest
from support import REFERENCE, cli, cli_json, needs_reference, words_up_to

import hdpda
from hdpda.automata.bits.minterms import letter_holding, sharing_minterms

BITS = ("a1", "a2", "a10")
VECTORS = [dict(zip(BITS, values, strict=True)) for values in product((False, True), repeat=len(BITS))]


def holds(formula, vector):
    python = formula.replace("!", " not ").replace("&", " and ").replace("|", " or ")
    return eval(python.replace("\\true", "True").replace("\\false", "False"), {}, vector)


def random_formula(rng, bits, depth=2):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice([*bits, *bits, "\\true"])
    one, other = (random_formula(rng, bits, depth - 1) for _ in "12")
    return rng.choice([f"!{one}", f"!({one})", f"{one}&{other}", f"{one} | {other}", f"({one}|{other})"])


def random_edges(rng):
    bits = rng.sample(BITS, rng.randint(1, 3))
    return [(rng.randrange(2), random_formula(rng, bits), rng.randrange(2)) for _ in range(rng.randint(1, 4))]


def mata(edges):
    return "@NFA-bits\n%Initial q0\n%Final q1\n" + "".join(f"q{p} {f} q{q}\n" for p, f, q in edges)


def after(edges, states, vector):
    return frozenset(q for p, formula, q in edges if p in states and holds(formula, vector))


def included(smaller, bigger):
    pairs = [(frozenset([0]), frozenset([0]))]
    for one, other in pairs:
        fresh = {(after(smaller, one, vector), after(bigger, other, vector)) for vector in VECTORS}
        pairs += fresh - set(pairs)
    return all(1 in other for one, other in pairs if 1 in one)


def test_comparisons_are_over_bit_vectors():
    verdicts = []
    for seed in range(120):
        rng = Random(seed)
        edges = random_edges(rng), random_edges(rng)
        first, second = (hdpda.parse(mata(each)) for each in edges)
        if seed % 2:  # the meaning of letters outlasts constructions and formats
            first = hdpda.parse(hdpda.dumps(hdpda.build("determinize", first, timeout=0)))
            second = hdpda.parse(hdpda.dumps(second, format="mata"))
        expected = included(*edges)
        answer = hdpda.subset(first, second, timeout=0)
        assert answer.holds is expected, seed
        assert hdpda.equal(first, second, timeout=0).holds is (expected and included(*edges[::-1])), seed
        assert hdpda.empty(hdpda.build("difference", first, second, timeout=0), timeout=0).holds is expected
        assert (hdpda.find(first, length=6, not_in=second, timeout=0).word is None) is expected
        assert hdpda.universal(second, timeout=0).holds is False
        if not expected:
            word = " ".join(answer.word)
            assert [hdpda.run(each, word, timeout=0).holds for each in (first, second)] == [True, False]
        verdicts.append(expected)
    assert 20 < sum(verdicts) < 100


def test_each_vector_has_one_letter():
    for seed in range(60):
        rng = Random(seed)
        for automaton in sharing_minterms(*(hdpda.parse(mata(random_edges(rng))) for _ in "12")):
            for vector in VECTORS:
                (letter,) = (name for name in automaton.letters if holds(name[5:], vector))
                cube = "bits:" + "&".join("!" * (not value) + bit for bit, value in vector.items())
                assert letter_holding(cube, automaton.letters) == letter


def test_vectors_on_no_edge_count():
    text = "@NFA-bits\n%Initial q0\n%Final q0\nq0 a1 | a2 q0\n"
    assert hdpda.universal(hdpda.parse(text)).word == ("bits:!a2&!a1",)
    assert hdpda.universal(hdpda.parse(text + "q0 !a1 q0")).holds


def test_the_command_line_shares_minterms(tmp_path):
    (tmp_path / "whole.mata").write_text(mata([(0, "a1", 1)]))
    (tmp_path / "parts.mata").write_text(mata([(0, "a1 & a2", 1), (0, "!a2 & a1", 1)]))
    assert cli_json("equal", "whole.mata", "parts.mata", cwd=tmp_path)[1]["verdict"] == "yes"
    proof = cli("check", "whole.mata", "--language", "parts.mata", "--certificate", "c.json", cwd=tmp_path)
    assert proof.returncode == 0
    assert cli("verify", "whole.mata", "c.json", "--language", "parts.mata", cwd=tmp_path).returncode == 0
    (tmp_path / "suite.toml").write_text(
        'inputs = ["whole.mata"]\ncommand = "equal parts.mata"\nexpect = "yes"'
    )
    assert [row.verdict for row in hdpda.bench(tmp_path / "suite.toml").rows] == ["yes"]


def test_bits_are_not_compared_with_plain_letters():
    with pytest.raises(hdpda.InputError, match="bit vectors"):
        hdpda.subset(hdpda.parse(mata([(0, "a1", 1)])), hdpda.catalogue("L_2"))


def language(automaton, length=3):
    words = words_up_to(sorted(automaton.letters), length)
    return {"".join(word) for word in words if hdpda.run(automaton, list(word), timeout=0).holds}


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("%Initial q0\n%Final q1 | q2\nq0 a q1\nq0 b q2 # c", {"a", "b"}),
        ("%Initial q0\n%Final !q0 & !q1\nq0 a q1\nq1 b q2", {"ab"}),
        ("%Initial q0\n%Final \\true\nq0 a q1", {"", "a"}),
        ("%Initial q0\n%Final \\false\nq0 a q1", set()),
        ("%Initial q0\n%Final q1 \\\n  q0\n%Final q2\nq0 a q1\nq1 a q2", {"", "a", "aa"}),
        ('%Initial "(r, s)"\n%Final t\n"(r, s)" "#" t\n"(r, s)" "\\"" t', {"#", '"'}),
        ("%Initial q0\n%Final q1\nq0 a (q1 | q2)\nq2 b & q1", {"a", "ab"}),
        ("%Epsilon e\n%Initial q0\n%Final q2\nq0 e q1\nq1 (a | b) q2", {"a", "b"}),
    ],
)
def test_explicit_letters(body, words):
    assert language(hdpda.parse(f"# made up\n@NFA-explicit\n%Alphabet-auto\n{body}")) == words


def test_what_is_written_reads_back():
    automaton = hdpda.parse('alphabet unused q0 \\\ninitial p q\nfinal q\np "a b" -> q\nq # -> p\nq \\ -> q')
    back = hdpda.parse(hdpda.dumps(automaton, format="mata"))
    assert back.letters == automaton.letters and language(back) == language(automaton)
    with pytest.warns(UserWarning, match="ε-moves"):
        text = hdpda.dumps(hdpda.parse("initial p\nfinal r\np a -> q\nq eps -> r"), format="mata")
    assert language(hdpda.parse(text)) == {"a"}
    with pytest.raises(hdpda.InputError, match="has a stack"):
        hdpda.dumps(hdpda.catalogue("B_2"), format="mata")


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("@AFA-bits\nq1 q2 & (a1 | q1)", 1, "alternating"),
        ("@NFT-explicit\n", 1, "transducer"),
        ("@NFA-bits\n\nq0 (a1 & q1", 3, "lacks"),
        ("@NFA-bits\nq0 a1 a2 q1", 2, "lacks"),
        ("@NFA-bits\nq0 a1) q1", 2, "opening"),
        ("@NFA-explicit\nq0 q1", 2, "a state, a label and a state"),
        ("@NFA-explicit\nq0 !a q1", 2, "need @NFA-bits"),
        ("@NFA-explicit\n%Initial q0 & q1", 2, "no set of states"),
        ("@NFA-bits\nq0 " + "(" * 100_000 + "a1 q1", 2, "closing"),
        ("@NFA-bits\nq0 " + "&".join(f"a{bit}" for bit in range(201)) + " q1", 1, "200 bits"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals(text, line, cause):
    with pytest.raises(hdpda.InputError, match=cause) as refusal:
        hdpda.parse(text)
    assert refusal.value.line == line


@needs_reference
@pytest.mark.parametrize("pair", ["false-T17", "true-T119"])
def test_pairs_from_model_checking(pair):
    smaller, bigger = (hdpda.load(REFERENCE / f"corpus/mata/{pair}-{side}.mata") for side in ("lhs", "rhs"))
    assert hdpda.subset(smaller, bigger).holds is pair.startswith("true")


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("%Final q1\nq0 a1 & q1 | a2 & q2", "used as a bit"),
        ("%Final !(q0 & !q1)\nq0 a1 q1", "no set of states"),
    ],
)
def test_formulas_over_states_are_not_misread(lines, cause):
    with pytest.raises(hdpda.InputError, match=cause):
        hdpda.parse(f"@NFA-bits\n%Initial q0\n{lines}")
