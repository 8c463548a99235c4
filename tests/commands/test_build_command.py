"""`build` as users meet it: pipes, refusals and limits. And the resolver of B_2."""

from dataclasses import replace
from itertools import product

import pytest
from oracles.constructions import built, language
from support import EXAMPLES, ROOT, cli, cli_json, words_up_to

import hdpda
from hdpda.automata.classes import is_deterministic
from hdpda.automata.strategies.resolvers import serves
from hdpda.commands.make.build import build as command
from hdpda.questions.build import OPERATIONS

B_2 = hdpda.catalogue("B_2")
B_2_RESOLVER = EXAMPLES / "B_2-resolver.json"
PARITY = hdpda.load(EXAMPLES / "height-parity.pda")
BACKWARDS = hdpda.parse("calls r\nreturns c\ninitial p")
UNDECLARED = hdpda.parse("initial p\np r -> p push X\np c -> p pop")
LONG_PUSH = hdpda.parse("initial p\nfinal p\np a -> p push X X\np a -> p")
FINITE = hdpda.parse("initial p\nfinal p\np z -> p")
CHOOSING = hdpda.parse("initial p\np a -> p\np a -> q")


@pytest.mark.parametrize(
    ("operation", "operands", "message"),
    [
        ("determinise", [PARITY], "did you mean `determinize`"),
        ("?", [PARITY], "choose one of determinize, complement"),
        ("union", [PARITY], "also needs a second automaton"),
        ("trim", [PARITY, PARITY], "takes one automaton"),
        ("trim", ["B_2"], "takes an Automaton"),
        ("apply-resolver", [PARITY, PARITY], "Resolver"),
        ("union", [PARITY, BACKWARDS], "`c` is among the calls of the first automaton and the returns"),
        ("inclusion-to-hd", [BACKWARDS, PARITY], "`r` is among the calls of the first"),
        ("intersect", [PARITY, UNDECLARED], "differently on `c`.* not closed under intersection"),
        ("intersect", [PARITY, B_2], "the second automaton has both a stack and ε-rules"),
        ("difference", [FINITE, B_2], "not closed under difference"),
        ("complement", [LONG_PUSH], "make `a` neither a call.* not closed under complement"),
        ("determinize", [B_2], "no deterministic equivalent"),
        ("to-hd", [PARITY], r"choice in state `fill` \(lines 10 and 11\)"),
        ("annotate", [B_2, PARITY], "the second automaton has a stack"),
        ("annotate", [B_2, CHOOSING], "apply `determinize`"),
        ("annotate", [B_2, FINITE], "reads `z` and no stack symbol"),
        ("apply-resolver", [hdpda.catalogue("Lv_2")], "has no resolver"),
        ("apply-resolver", [B_2, hdpda.load_resolver(B_2_RESOLVER, B_2)], "would need two stacks"),
        ("apply-resolver", [PARITY, hdpda.load_resolver(B_2_RESOLVER, B_2)], "belongs to another automaton"),
        ("hd-to-synthesis", [B_2], "must be a VPA"),
    ],
)
def test_refusals_name_their_cause(operation, operands, message):
    with pytest.raises(hdpda.InputError, match=message):
        hdpda.build(operation, *operands, timeout=0)


def test_warnings():
    assert "unless it is HD" in built("inclusion-to-hd", B_2, B_2).warnings[0]
    assert not built("inclusion-to-hd", B_2, B_2, assume_hd=True).warnings
    dfa = hdpda.parse("initial p\np a -> p\np typo -> p")
    assert "`typo` is not a stack symbol" in built("annotate", B_2, dfa).warnings[0]


def test_a_found_resolver_keeps_the_language_and_a_damaged_one_warns():
    for automaton in (PARITY, hdpda.catalogue("example")):
        result = built("apply-resolver", automaton)
        assert is_deterministic(result) and language(result, 6) == language(automaton, 6)
    resolver = hdpda.find_resolver(PARITY, timeout=0).resolver
    assert not built("apply-resolver", PARITY, resolver).warnings
    outermost = {seen: made for seen, made in resolver.decisions.items() if seen.top < 0}
    (warning,) = built("apply-resolver", PARITY, replace(resolver, decisions=outermost)).warnings
    assert "does not serve `c a r r`" in warning


def test_the_help_and_the_manual_list_every_operation():
    manual = (ROOT / "docs/reference/constructions.md").read_text(encoding="utf-8")
    for operation in OPERATIONS:
        assert f"{operation} A" in command.__doc__ and f"`{operation} A" in manual


def test_a_refusal_exits_with_2_and_keeps_the_old_file(tmp_path):
    output = tmp_path / "kept.pda"
    output.write_text("old")
    result = cli(
        "build", "union", EXAMPLES / "height-parity.pda", "-", "-o", output, stdin=hdpda.dumps(BACKWARDS)
    )
    assert (result.returncode, result.stdout, output.read_text()) == (2, "", "old")
    assert "the letter `c`" in result.stderr and "Traceback" not in result.stderr
    assert cli("build", "grammar", "B_2", "-o", output).returncode == 2 and output.read_text() == "old"


def test_a_warning_stays_out_of_the_pipe():
    result = cli("build", "union", "B_2", EXAMPLES / "palindromes.pda")
    assert result.returncode == 0 and "may not be history-deterministic" in result.stderr
    assert len(hdpda.parse(result.stdout).initial) == 2


def test_a_limit_writes_nothing():
    result = cli("build", "determinize", "Lv_40", "--timeout", "0.2")
    assert (result.returncode, result.stdout) == (3, "") and "time limit" in result.stderr
    with pytest.raises(TimeoutError):
        hdpda.build("determinize", hdpda.catalogue("Lv_40"), timeout=0.1)


def test_the_resolver_of_b_2_serves_every_short_word():
    resolver = hdpda.load_resolver(B_2_RESOLVER, B_2)
    served = {B_2.spell(word) for word in words_up_to(range(3), 6) if serves(resolver, word)}
    assert served == language(B_2, 6)
    for i, j, k in product(range(9), repeat=3):
        word = tuple(B_2.letter_index[name] for name in f"{'a' * i}${'a' * j}${'b' * k}$")
        assert serves(resolver, word) == (k <= max(i, j))


def test_run_plays_the_resolver_of_b_2():
    status, answer = cli_json("run", "B_2", "aaa$a$bb$", "--resolve", "--resolver", B_2_RESOLVER)
    assert (status, answer["verdict"], answer["method"]) == (0, "accepted", "resolver")
