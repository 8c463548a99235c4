"""`empty`, `universal`, `subset` and `equal`, against enumeration, determinisation and outside answers."""

import csv
from collections import Counter
from dataclasses import replace
from functools import cache, partial

import pytest
from oracles.languages import as_pyformlang_grammar, doubling, first_outside, random_dpda, random_finite
from support import EXAMPLES, REFERENCE, cli, cli_json, needs_reference

import hdpda
from hdpda.automata.classes import is_deterministic
from hdpda.automata.combinations.alphabets import aligned
from hdpda.automata.constructions.reachable import reachable_in
from hdpda.automata.languages.dfa import dfa_of, word_outside
from hdpda.automata.languages.embedding import by_renaming
from hdpda.automata.languages.inclusion import Product
from hdpda.automata.languages.long_words import accepts_long_word
from hdpda.automata.model import ANY, EPSILON
from hdpda.automata.runs.long_runs import word_of
from hdpda.automata.runs.membership import accepts
from hdpda.automata.runs.ropes import EMPTY, items, join, rope_of
from hdpda.automata.runs.summaries import shortest_word
from hdpda.benchmarks.random_automata import random_pda, random_vpa
from hdpda.certificates.documents import InvalidCertificate
from hdpda.certificates.games.strategies import Defence
from hdpda.certificates.languages.inclusion import (
    check_accepting_run,
    check_empty,
    check_invariant,
    check_rejected,
)
from hdpda.engines.inclusion import exact, missing_word
from hdpda.engines.inclusion.antichains import AntichainSearch

PARITY = hdpda.load(EXAMPLES / "height-parity.pda")
# Universal, but only by guessing whether the next letter is a or b. The push makes it no VPA.
GUESSER = hdpda.parse(
    "initial p\nfinal p x y\np eps -> x push X\np eps -> y push X\nx a -> u\nx a -> v\ny b -> p\n"
    "final u v\nu a -> p\nv b -> p"
)


def subset(smaller, bigger, **options):
    return hdpda.subset(smaller, bigger, timeout=0, **options)


def renamed(automaton):
    return replace(automaton, states=tuple(f"{name}'" for name in automaton.states))


def searched(product):
    steps = AntichainSearch(product).steps()
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def spelt_length(rows):
    lengths = []
    for row in rows:
        lengths.append(sum(1 if isinstance(part, str) else lengths[part] for part in row))
    return lengths[-1]


def one_rule_less(seed):
    vpa = random_vpa(seed, rules=24)
    return vpa, replace(vpa, rules=vpa.rules[1:], lines=())


@pytest.mark.parametrize(
    ("pair", "longest"),
    [
        (lambda seed: (random_vpa(seed), random_vpa(seed + 1000, rules=24)), 3),
        (one_rule_less, 3),
        (lambda seed: (random_finite(seed, "crab"), random_vpa(seed, rules=30)), 3),
        (lambda seed: (random_finite(seed), random_dpda(seed)), 5),
    ],
    ids=["two VPAs", "one rule less", "finite in VPA", "finite in DPDA"],
)
def test_exact_inclusion_agrees_with_enumeration(pair, longest):
    verdicts = Counter()
    for seed in range(50):
        smaller, bigger = pair(seed)
        answer, expected = subset(smaller, bigger), first_outside(smaller, bigger, longest)
        if expected is None:
            assert answer.verdict == "yes" or answer.length > longest
        else:
            assert (answer.verdict, answer.length) == ("no", len(expected))
        assert answer.holds or (accepts(smaller, answer.word) and not accepts(bigger, answer.word))
        verdicts[answer.verdict] += 1
    assert set(verdicts) == {"yes", "no"}


def test_a_pda_in_a_finite_automaton_agrees_with_determinising_first():
    for seed in range(150):
        pda, finite = random_pda(seed), random_finite(seed + 1000)
        expected = word_outside(pda, dfa_of(finite, pda.letters))
        answer = subset(pda, finite)
        assert (answer.verdict, answer.length) == (("yes", None) if expected is None else ("no", expected[0]))


def test_the_simulation_proves_only_true_inclusions():
    outcomes = Counter()
    for seed in range(60):
        smaller, bigger = one_rule_less(seed)
        outcomes[
            isinstance(exact._simulation(smaller, bigger, 10**6), Defence), subset(smaller, bigger).holds
        ] += 1
    assert outcomes[True, True] and outcomes[False, False] and not outcomes[True, False]


def test_no_determinising_up_front():
    """Both inclusions would need 2**40 subsets."""
    chain = "".join(f"q{i} {letter} -> q{i + 1}\n" for i in range(40) for letter in "ab")
    late = hdpda.parse(f"initial p\nfinal q40\np a -> p\np b -> p\np a -> q0\n{chain}")
    assert subset(late, renamed(late)).verdict == "yes"
    assert hdpda.universal(replace(late, final=late.final | {0}), timeout=0).verdict == "yes"


def test_emptiness_agrees_with_pyformlang():
    verdicts = Counter()
    for seed in range(40):
        automaton = random_pda(seed, rules=6)
        automaton = replace(automaton, final=frozenset({2}) - set(automaton.initial))
        answer = hdpda.empty(automaton, timeout=0)
        assert answer.holds == as_pyformlang_grammar(automaton).is_empty()
        verdicts[answer.verdict] += 1
    assert min(verdicts["yes"], verdicts["no"]) > 5


def test_the_letter_game_agrees_with_enumeration():
    outcomes = Counter()
    for seed in range(120):
        finite, pda = random_finite(seed), random_pda(seed + 1000, rules=11)
        answer = subset(finite, pda, length=0, assume_hd=True)
        if answer.holds:
            assert first_outside(finite, pda, 5) is None
        elif answer.word is not None:
            assert accepts(finite, answer.word) and not accepts(pda, answer.word)
        outcomes[answer.verdict, answer.method] += 1
    assert outcomes["yes", "letter-game"] > 5 and outcomes["no", "letter-game"] > 5


@pytest.mark.parametrize("hinted", [True, False])
def test_the_one_word_that_the_bad_counters_miss(hinted):
    counters = hdpda.catalogue("C_3")
    answer = hdpda.universal(counters if hinted else replace(counters, hint=None), timeout=0)
    assert "".join(answer.word) == "".join(f"${value:03b}" for value in range(8)) + "#"


def test_a_hint_is_not_trusted():
    counters = hdpda.catalogue("C_2")
    misled = replace(counters, hint=hdpda.catalogue("C_1").hint)
    assert "".join(hdpda.universal(misled, timeout=0).word) == "$00$01$10$11#"


def test_a_regular_family_that_is_not_hd_equals_its_dfa():
    family = hdpda.catalogue("L_3")
    assert hdpda.equal(family, family.hint(), timeout=0).verdict == "yes"


@pytest.mark.parametrize("assume_hd", [False, True])
def test_a_lost_game_is_no_refutation_without_history_determinism(assume_hd):
    answer = hdpda.universal(GUESSER, assume_hd=assume_hd, length=8, timeout=0)
    assert (answer.verdict, answer.length) == ("unknown", 8)
    assert "A is not history-deterministic" in answer.notes[0]


def test_there_is_no_no_without_a_word(monkeypatch):
    monkeypatch.setattr(missing_word, "_LONGEST_PLAY", 1)
    for assume_hd in (False, True):
        answer = hdpda.universal(GUESSER, assume_hd=assume_hd, length=2, timeout=0)
        assert answer.verdict == "unknown" and ("assumed" in answer.notes[0]) == assume_hd
    dead_branch = "initial p\nfinal p q\np a -> q push X Y\np a -> dead\nq a -> q pop"
    assert hdpda.universal(hdpda.parse(dead_branch), length=0, timeout=0).word == ("a",) * 4


def test_a_nondeterministic_automaton_misses_an_astronomical_word(monkeypatch):
    monkeypatch.setattr(missing_word, "_LONGEST_PLAY", 1000)
    twins = doubling(40, "final start p twin\nend a -> end\np a [X0] -> twin pop\ntwin eps -> p")
    answer = hdpda.universal(hdpda.parse(twins), length=0, timeout=0)
    assert (answer.verdict, answer.method) == ("no", "letter-game")
    assert spelt_length(answer.word_compressed) == answer.length > 2**40


def test_more_effort_repeats_an_epsilon_loop_that_pushes():
    """The resolver must push three symbols, in one loop, before the first letter."""
    pda = hdpda.parse(
        "initial p\nfinal p q r s\np eps -> p push X\np a [X] -> q pop\nq a [X] -> r pop\nr a [X] -> s pop"
    )
    assert hdpda.universal(pda, assume_hd=True, length=0, timeout=0).word == ("a",) * 4


def test_membership_of_ropes_agrees_with_membership():
    outcomes = Counter()
    for seed in range(60):
        pda = random_pda(seed, rules=9, epsilon=0.1)
        part = rope_of((seed % 2, seed // 2 % 2))
        for rope in (EMPTY, part, join(part, part), join(join(part, rope_of((0,))), part)):
            if not any(rule.letter == EPSILON and rule.push for rule in pda.rules):
                accepted = accepts_long_word(pda, rope)
                assert accepted == accepts(pda, pda.spell(tuple(items(rope))))
                outcomes[accepted] += 1
    assert min(outcomes[True], outcomes[False]) > 20


def test_emptiness_on_masks_agrees_with_the_search_and_is_checked():
    for seed in range(80):
        pda = replace(random_pda(seed, states=5, rules=12), final=frozenset({4}))
        assert (exact._by_masks(pda) is not None) == (shortest_word(pda) is None)
        reachable = reachable_in(pda)
        masks = {place: reachable.contexts((place, ANY)) for place, _ in reachable.level}
        for place, mask in masks.items():
            with pytest.raises(InvalidCertificate):
                fewer = masks | {place: mask & (mask - 1)}
                check_empty(replace(pda, final=frozenset()), reachable.context.keys, fewer)


def test_a_renamed_copy_is_recognised_and_a_changed_one_is_not():
    for seed in range(30):
        pda = random_pda(seed, states=5, rules=14)
        upside_down = hdpda.parse("\n".join(reversed(hdpda.dumps(renamed(pda)).split("\n"))))
        assert by_renaming(*aligned(pda, upside_down))
        changed = replace(pda, rules=(pda.rules[0]._replace(push=(0,) * 5), *pda.rules[1:]))
        assert not by_renaming(pda, changed)


def test_declared_internals_are_no_calls():
    rules = "initial p\nfinal p\np c -> p\np r -> p\np a -> p"
    declared, undeclared = hdpda.parse(f"internals c r a\n{rules}"), hdpda.parse(rules)
    for pair in ((PARITY, declared), (declared, PARITY)):
        for ask in (subset, partial(hdpda.build, "intersect", timeout=0)):
            with pytest.raises(hdpda.InputError, match=r"`c`.*`alphabet`"):
                ask(*pair)
    made = [hdpda.build(operation, undeclared, timeout=0) for operation in ("determinize", "trim")]
    made.append(hdpda.build("union", hdpda.parse("internals a\ninitial"), undeclared, timeout=0))
    for finite in (undeclared, *made):
        assert subset(PARITY, hdpda.parse(hdpda.dumps(finite))).verdict == "yes"


def test_trailing_and_endless_epsilon_moves():
    trailing = "initial p\nfinal f\np eps -> f push X X\nf a -> p"
    assert hdpda.universal(hdpda.parse(trailing), timeout=0).verdict == "yes"
    assert hdpda.universal(hdpda.parse(f"{trailing}\nf a -> dead"), timeout=0).method == "letter-game"
    endless = "initial p\nfinal p f\np a -> q\nq eps -> f push X\nf eps -> q"
    assert hdpda.universal(hdpda.parse(endless), timeout=0).word == ("a", "a")


def test_a_rule_that_never_fires_demands_nothing():
    finite = hdpda.parse("initial p\nfinal f\np b -> f\np a -> q\nq a [X] -> f")
    assert subset(finite, hdpda.parse("initial s\nfinal t\ns b -> t push X X\ns b -> u")).verdict == "yes"


def test_astronomical_words_are_compressed():
    only = hdpda.parse(doubling(80, "final end"))
    all_shorter = hdpda.parse(doubling(80, "final start p\nend a -> end"))
    odd = hdpda.parse("initial even\nfinal odd\neven a -> odd\nodd a -> even")
    for answer, length in [
        (hdpda.empty(only, timeout=0), 2**80),
        (subset(only, odd), 2**80),
        (hdpda.universal(all_shorter, timeout=0), 2**80 + 1),
    ]:
        assert (answer.verdict, answer.word, answer.length) == ("no", None, length)
        assert spelt_length(answer.word_compressed) == length


def test_two_general_pdas():
    palindromes = hdpda.load(EXAMPLES / "palindromes.pda")
    assert hdpda.equal(palindromes, palindromes, timeout=0).verdict == "yes"
    assert hdpda.equal(palindromes, renamed(palindromes), timeout=0).verdict == "yes"
    twice = hdpda.build("union", palindromes, palindromes, timeout=0)
    assert hdpda.equal(palindromes, twice, length=7, timeout=0).verdict == "yes"
    counting = hdpda.parse("initial p\nfinal f\np a -> p push X\np b -> f")
    answer = hdpda.equal(counting, replace(hdpda.catalogue("guesser"), hint=None), length=7, timeout=0)
    assert (answer.verdict, answer.method) == ("yes", "blocks+relation")
    again = "initial p\nfinal f\np a -> p push X\np b -> f\np c -> p"
    guessing = "initial p\nfinal f\np eps -> p push X\np eps -> q\nq a [X] -> q pop\nq b -> f\nq c -> q"
    answer = hdpda.equal(hdpda.parse(again), hdpda.parse(guessing), length=7, timeout=0)
    assert (answer.verdict, answer.length) == ("unknown", 7)
    fewer = replace(palindromes, rules=palindromes.rules[1:], lines=())
    answer = hdpda.equal(fewer, palindromes, timeout=0)
    assert (answer.word, answer.accepted_by) == (("a", "a", "#"), "B")


def test_the_checkers_refuse_damaged_evidence():
    product = Product(PARITY, PARITY)
    invariant = searched(product)
    check_invariant(product, invariant)
    for context, positions in invariant.items():
        for dropped in positions:
            with pytest.raises(InvalidCertificate):
                check_invariant(product, invariant | {context: [p for p in positions if p != dropped]})
    nothing = replace(PARITY, final=frozenset())
    run = searched(Product(PARITY, nothing)).run
    check_accepting_run(PARITY, run)
    for other in (nothing, replace(PARITY, initial=()), replace(PARITY, rules=PARITY.rules[:-1])):
        with pytest.raises(InvalidCertificate):
            check_accepting_run(other, run)
    with pytest.raises(InvalidCertificate):
        check_rejected(PARITY, word_of(run))


def test_the_commands(tmp_path):
    status, answer = cli_json("equal", "-", "Lv_2", stdin=hdpda.dumps(hdpda.catalogue("Lv_3")))
    assert (status, answer["word"], answer["accepted_by"]) == (1, ["1", "0"], "B")
    (tmp_path / "swapped.pda").write_text("calls r\nreturns c\ninitial p")
    result = cli("subset", EXAMPLES / "height-parity.pda", tmp_path / "swapped.pda")
    assert result.returncode == 2 and "`c`" in result.stderr
    result = cli("empty", "-", stdin=doubling(50, "final end"))
    assert result.returncode == 1 and f"{2**50:,} letters" in result.stdout


@needs_reference
def test_what_the_authors_of_ultimate_assert():
    automata = cache(lambda file: {each.name: each for each in hdpda.load_all(REFERENCE / "corpus" / file)})
    judges = {"isEmpty": lambda a: hdpda.empty(a, timeout=0).holds, "isDeterministic": is_deterministic}
    with open(REFERENCE / "corpus" / "ats_asserts.csv", encoding="utf-8") as table:
        rows = [row for row in csv.DictReader(table) if row["operation"] in judges]
    assert rows
    for row in rows:
        assert judges[row["operation"]](automata(row["file"])[row["name"]]) == (row["result"] == "true"), row
