"""The pumping prover: what it proves, what it must never prove, and its certificates."""

import json
import shutil
import subprocess
from functools import cache

import pytest
from oracles.block_languages import (
    B_2,
    DETERMINISTIC,
    NEEDS_OGDEN,
    NOT_CONTEXT_FREE,
    NOT_HD,
    OTHER_CONTEXT_FREE,
    random_context_free,
    surviving_split,
)
from support import cli, cli_json

import hdpda
from hdpda.benchmarks.claims import PUMPING_CLAIMS
from hdpda.certificates.documents import InvalidCertificate
from hdpda.certificates.languages.pumped_words import check_instances
from hdpda.certificates.languages.pumping import argument_of, pumping_script, replay
from hdpda.encoder.pumping import script
from hdpda.formats.blocks.language import parse_language
from hdpda.report.answers.proofs import proof_lines
from hdpda.solvers.smt import satisfiable


@cache
def prove(claim, language, witness=None):
    return hdpda.prove(claim, language, witness=witness, timeout=0)


def assert_proved(answer):
    assert answer.verdict == "proved"
    assert [surviving_split(answer, m) for m in (2, 4)] == [None, None]


@pytest.mark.parametrize("language", NOT_CONTEXT_FREE)
def test_not_context_free(language):
    assert_proved(prove("not-cfl", language))


@pytest.mark.parametrize("language", NOT_HD)
def test_not_history_deterministic(language):
    assert_proved(prove("not-hd-cfl", language))


@pytest.mark.parametrize("entry", PUMPING_CLAIMS, ids=lambda entry: entry.name)
def test_the_claims_of_the_paper(entry):
    assert_proved(prove(entry.claim, entry.language))
    assert prove(entry.claim, entry.language, entry.witness).witness == entry.witness


@pytest.mark.parametrize("language", [*DETERMINISTIC, B_2, *NOT_HD, *OTHER_CONTEXT_FREE])
def test_no_context_free_language_is_proved_otherwise(language):
    assert prove("not-cfl", language).verdict == "unknown"


@pytest.mark.parametrize("seed", range(3))
def test_no_random_context_free_language_is_proved_otherwise(seed):
    assert prove("not-cfl", random_context_free(seed)).verdict == "unknown"


@pytest.mark.parametrize("language", DETERMINISTIC[:2])
def test_the_search_proves_no_deterministic_language_otherwise(language):
    assert prove("not-dcfl", language).verdict == "unknown"


@pytest.mark.parametrize("language", DETERMINISTIC)
def test_no_tempting_witness_proves_a_deterministic_language_otherwise(language):
    blocks = [block.letter + ("^m" if block.factors else "") for block in parse_language(language).blocks]
    last = blocks[-1][0]
    for ending in ("", last, f"# {last}^m"):
        assert prove("not-dcfl", language, " ".join([*blocks, ending])).verdict == "unknown"


def test_b_2_is_not_deterministic_and_is_never_put_outside_hd():
    assert prove("not-dcfl", B_2).route == "complement"
    assert prove("not-hd-cfl", B_2).verdict == "unknown"


def test_the_complement_may_fail_to_be_hd():
    answer = prove("not-dcfl", "a^n b^k : k != n and k != 2*n", "a^m b^m # b^m")
    assert answer.route == "prefixes-of-complement"
    assert_proved(answer)


def test_marks_where_the_plain_lemma_is_too_weak():
    assert prove("not-cfl", NEEDS_OGDEN).method == "ogden"
    answer = prove("not-cfl", "a^i b^j c^k d^l : i = 0 or j = k = l", "a^m b^m c^m d^m")
    assert (answer.method, answer.marked) == ("ogden", (1,))
    assert_proved(answer)
    assert "Mark the letters of b^m." in proof_lines(answer)


def test_the_marker_avoids_the_letters():
    assert prove("not-hd-cfl", "a^n #^k : k = n or k = 2*n").witness == 'a^m #^m "#1" #^m'


@pytest.mark.parametrize(
    ("language", "witness", "reason"),
    [
        ("a^n b^n c^n", "a^m b^m c^(m+1)", "is not in the language"),
        ("a^n b^n c^n : n < 1000", "a^m b^m c^m", "is not in the language"),
        ("a^n b^n c^n", "a^9 b^9 c^9", "too short"),
        ("a^n b^k a^n c^n : k = 0", "a^(2*m) c^m", "stays in the language"),
        ("a^i b^j c^k : i = j = k or i > 50 and j = k", "a^m b^m c^m", "stays in the language"),
    ],
)
def test_a_witness_that_fails_gets_the_reason(language, witness, reason):
    answer = prove("not-cfl", language, witness)
    assert (answer.verdict, answer.witness, answer.certificate) == ("unknown", None, None)
    assert reason in answer.notes[0]


def test_notes_on_what_may_surprise():
    assert "Z3 alone" in prove("not-cfl", "a^n b^n c^n : n > 1000000").notes[0]
    assert "`ab` is read as one letter" in prove("not-cfl", "a^n ab^n").notes
    assert "`nc` is read as one variable" in prove("not-cfl", "a^n b^nc").notes
    assert "`n` is read both as a letter and as a variable" in prove("not-cfl", "a^n b^2 n").notes


@pytest.mark.parametrize(
    "language",
    [
        "a^(2i+3j) b^(3i+5k) c^(i+j+k) : i = j",  # Z3's default never ends on its script
        "a^i b^j a^(2*k) : 3*i = j and 2*j = k and i % 2 = 0",  # a slope needs the factor 2 three times
        "a^(n-1000000000) b^(n-1000000000) c^(n-1000000000)",
    ],
)
def test_factors_and_large_constants(language):
    assert prove("not-cfl", language).verdict == "proved"


def test_the_check_on_words_has_a_budget(monkeypatch):
    monkeypatch.setattr("hdpda.certificates.languages.pumped_words._MOST_STEPS", 1000)
    answer = prove("not-cfl", "a^(i+j+k) b^(i+j+k) c^(i+j+k) : i > 100")
    assert answer.verdict == "proved" and "Z3 alone" in answer.notes[0]


def test_every_witness_that_is_found_can_be_read_back():
    longest = "x y " * 31 + "a^n b^k : k = n or k = 2*n"
    assert prove("not-hd-cfl", longest).witness.endswith("a^m b^m # b^m")
    assert prove("not-cfl", f"a^i b^j c^k : i + {10**18} < j and j + {10**18} < k").verdict == "unknown"


def test_the_text_keeps_letters_apart():
    first, *_ = proof_lines(prove("not-cfl", ' "a b"^n  "a  b"^n\n"a b"^n'))
    assert first == 'L = { "a b"^n "a  b"^n "a b"^n } is not context-free.'


@pytest.mark.parametrize(
    ("claim", "witness", "cause"),
    [
        ("not-regular", None, "unknown claim"),
        ("not-cfl", "a^m b^k", "second variable"),
        ("not-cfl", "a^m # b^m", "not among the letters"),
        ("not-cfl", "a^m b^m : m > 0", "no condition"),
        ("not-cfl", "a^(0-1)", "negative"),
        ("not-cfl", "a^0", "empty word"),
        ("not-cfl", f"a^{10**18}m a^m b^m", "beyond"),
        ("not-hd-cfl", "a^m # b^m # b", "more than once"),
    ],
)
def test_bad_input(claim, witness, cause):
    with pytest.raises(hdpda.InputError, match=cause):
        prove(claim, "a^n b^n", witness)


def test_a_certificate_is_about_one_language():
    document = prove("not-dcfl", B_2).certificate
    replay(B_2.replace(" ", ""), json.loads(json.dumps(document)))
    weaker = "a^i $ a^j $ b^k $ : k <= i"
    with pytest.raises(InvalidCertificate, match="subject"):
        replay(weaker, document)
    with pytest.raises(InvalidCertificate, match="case"):
        replay(weaker, document | {"language": weaker})


@pytest.mark.parametrize(
    ("change", "condition"),
    [
        ({"claim": "not-cfl"}, "claim"),
        ({"claim": "not-hd-cfl"}, "claim"),
        ({"claim": "hd"}, "claim"),
        ({"route": "language"}, "witness"),
        ({"route": "prefixes"}, "witness"),
        ({"witness": "a^m $ a^m $ b^m $"}, "witness"),
        ({"witness": "a^m $ a^m $ b^(m+9) $"}, "case"),
        ({"witness": "a^9 $ a^9 $ b^10 $", "cases": []}, "formula"),
        ({"witness": "a^(m"}, "shape"),
        ({"marked": []}, "witness"),
        ({"marked": [-1]}, "reference"),
        ({"cases": []}, "case"),
        ({"cases": [{"blocks": [1], "exponents": [0]}]}, "case"),
        ({"cases": None}, "shape"),
    ],
)
def test_altered_certificates_are_refused(change, condition):
    with pytest.raises(InvalidCertificate, match=f"^{condition}"):
        replay(B_2, prove("not-dcfl", B_2).certificate | change)


def test_each_check_alone_notices_a_missing_case():
    document = prove("not-dcfl", B_2).certificate
    for case in document["cases"]:
        fewer = document | {"cases": [other for other in document["cases"] if other != case]}
        argument = argument_of(parse_language(B_2), fewer)
        assert satisfiable(script(argument)) is True
        with pytest.raises(InvalidCertificate):
            check_instances(argument)


def test_what_holds_only_for_small_lengths_is_refused():
    language = "a^n b^n c^n : n < 50"
    with pytest.raises(InvalidCertificate, match="formula"):
        replay(language, prove("not-cfl", "a^n b^n c^n").certificate | {"language": language})


@pytest.mark.skipif(not shutil.which("cvc5"), reason="cvc5 is not on the PATH")
@pytest.mark.parametrize(
    ("claim", "language"),
    [("not-dcfl", B_2), ("not-hd-cfl", NOT_HD[0]), ("not-cfl", "a^n b^n c^n : n % 3 = 1")],
)
def test_another_solver_replays_a_dump(claim, language):
    dump = pumping_script(prove(claim, language).certificate)
    command = ["cvc5", "--lang=smt2", "--strict-parsing"]
    assert subprocess.run(command, input=dump, capture_output=True, text=True).stdout == "unsat\n"


def test_the_function_dumps_its_formula(tmp_path):
    answer = hdpda.prove("not-cfl", "a^n b^n c^n", dump=tmp_path / "proof.smt2")
    assert (tmp_path / "proof.smt2").read_text() == pumping_script(answer.certificate)


def test_the_command_stores_its_proof(tmp_path):
    language, stored, dump = '"\\n)"^n b^n\nc^n', tmp_path / "proof.json", tmp_path / "proof.smt2"
    status, answer = cli_json("prove", "not-cfl", language, "--certificate", stored, "--dump", dump)
    assert (status, answer["verdict"], answer["witness"]) == (0, "proved", '"\\n)"^m b^m c^m')
    assert satisfiable(dump.read_text()) is False
    replay(language, json.loads(stored.read_text()))


def test_the_command_writes_nothing_without_a_proof(tmp_path):
    status, answer = cli_json("prove", "not-cfl", "a^n b^n", "--dump", tmp_path / "proof.smt2")
    assert (status, answer["verdict"], answer["witness"]) == (3, "unknown", None)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["not-cfl", "a^i b^j : i*j = 4"], "not linear"),
        (["not-cfl", "a^n", "--dump", "proof.cnf"], "SMT-LIB"),
        (["not-cfl", "a^n", "--dump", "proof.smt2", "--certificate", "./proof.smt2"], "overwrite"),
        (["rotation", "B_2"], "uses the stack"),
        (["rotation", "L_2", "--witness", "0^m"], "does not apply"),
    ],
)
def test_the_command_refuses_bad_input(arguments, cause, tmp_path):
    result = cli("prove", *arguments, cwd=tmp_path)
    assert (result.returncode, result.stdout) == (2, "") and cause in result.stderr
