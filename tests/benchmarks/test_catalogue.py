"""The catalogue's automata against plain predicates, and its families against their known verdicts."""

import json
import pickle
from collections import Counter
from itertools import product
from random import Random

import pytest
from oracles.catalogue import CONTAINS
from support import cli, words_up_to

import hdpda
from hdpda.automata.classes import is_deterministic
from hdpda.automata.languages.dfa import dfa_of, word_outside
from hdpda.automata.runs.membership import accepts
from hdpda.benchmarks.catalogue import catalogue, in_catalogue, look_up
from hdpda.benchmarks.catalogue.bad_counters import counter
from hdpda.benchmarks.catalogue.entries import ENTRIES, FROM_THE_PAPER

# Each with the length up to which every word is tried.
SMALL = {
    "example": 4, "B_1": 5, "B_2": 6, "B_3": 6, "B": 6, "anbn_anb2n": 9, "guesser": 5, "P_1": 4, "P_3": 5,
    "C_1": 5, "C_2": 3, "Cv_1": 4, "Cv_2": 3, "L_1": 4, "L_2": 5, "L_3": 6, "L_4": 6, "L_6": 7,
    "Leow_1": 4, "Leow_3": 6, "Lv_1": 5, "Lv_2": 7, "Lv_3": 7, "Lv_4": 8,
}  # fmt: skip


def assert_agrees(name, words):
    entry, size = look_up(name)
    automaton = catalogue(name)
    answers = {word: CONTAINS[entry.name](word, *size) for word in map("".join, words)}
    assert {word: accepts(automaton, word) for word in answers} == answers
    return set(answers.values())


def test_every_entry_of_the_paper_is_tried():
    assert {look_up(name)[0] for name in SMALL} == set(FROM_THE_PAPER)


@pytest.mark.parametrize("name", SMALL)
def test_all_short_words(name):
    assert True in assert_agrees(name, words_up_to(catalogue(name).letters, SMALL[name]))


def test_longer_words_of_the_right_shape():
    small = range(4)
    shapes = {
        "example": [x + "c" * i + "d" * j + y for x in "ab" for y in "ab" for i in small for j in range(8)],
        "B_3": [f"{'a' * i}${'a' * j}${'a' * k}${'b' * m}$" for i, j, k, m in product(small, repeat=4)],
        "P_10": ["b" * i + "a" * j + "ba" * i + "#" for i in small for j in range(8, 13)],
    }
    for name, words in shapes.items():
        assert assert_agrees(name, words) == {True, False}


@pytest.mark.parametrize("n", [5, 7, 10, 17, 18, 19, 66])
def test_the_binary_counter_counts_to_n(n):
    assert assert_agrees(f"L_{n}", ["1" + "0" * zeros for zeros in range(n + 3)]) == {True, False}


@pytest.mark.parametrize("family", ["C", "Cv"])
@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_only_the_right_counter_is_rejected(family, n):
    rng, right = Random(n), counter(n)
    values = right.split("$")[1:]
    stored = [right]
    stored += [right[:i] + rng.choice("01$") + right[i + 1 :] for i in range(len(right))]
    for i, value in enumerate(values):
        stored += ["$".join(["", *values[:i], *middle, *values[i + 1 :]]) for middle in ([], [value] * 2)]
    words = [word + "#" * (len(word) if family == "Cv" else 1) for word in stored]
    words += [words[0][:-1], words[0][:-1] + "0", *(words[0] + letter for letter in "01$#")]
    assert assert_agrees(f"{family}_{n}", words) == {True, False}


@pytest.mark.parametrize("name", [name for name in SMALL if look_up(name)[0].minimal_dfa] + ["C_3", "Cv_3"])
def test_the_hint_is_the_minimal_dfa(name):
    automaton = catalogue(name)
    hint = pickle.loads(pickle.dumps(automaton)).hint()
    dfa = dfa_of(hint, automaton.letters)
    assert is_deterministic(hint)
    assert len(hint.states) == len(dfa.minimal().distance)
    assert word_outside(automaton, dfa) is None
    entry, size = look_up(name)
    for word in words_up_to(range(len(dfa.letters)), 5):
        assert (dfa.after(word) in dfa.final) == CONTAINS[entry.name]("".join(automaton.spell(word)), *size)


def test_no_hint_where_the_dfa_is_out_of_reach():
    assert catalogue("L_40").hint is None
    assert catalogue("C_40").hint is None


@pytest.mark.parametrize("entry", ENTRIES.values(), ids=ENTRIES)
def test_the_stated_size(entry):
    n = 200
    size = catalogue(entry.name[:-1] + str(n) if entry.sizes else entry.name).size
    bounds = {"O(n)": (n, 10 * n), "O(log n)": (8, 32), "about n": (0.9 * n, 1.1 * n)}
    bounds["2n"] = (2 * n, 2 * n)
    bounds["about 1.2n"] = (1.05 * n, 1.3 * n)
    if entry.size in bounds:
        assert bounds[entry.size][0] <= size <= bounds[entry.size][1]
    else:
        factor, _, constant = entry.size.rpartition("n + ")
        assert size == int(constant) + (int(factor or 1) * n if entry.sizes else 0)


VISIBLY = ["Cv_1", "Cv_3", "Lv_1", "Lv_4", "buried_5", "late_4"]
SEEDED = ["planted_2", "planted_12", "damaged_4", "damaged_12", "tangled_20", "program_110", "forked_110"]
SEEDED += ["twinned_12"]


@pytest.mark.parametrize("name", VISIBLY + SEEDED)
def test_the_verdict_is_the_one_built_in(name):
    for seed in range(3) if name in SEEDED else [None]:
        automaton = catalogue(name, seed=seed)
        copy = hdpda.parse(hdpda.dumps(automaton))
        assert copy.kinds and not copy.warnings
        assert hdpda.check(automaton, timeout=0).verdict == look_up(name)[0].verdict
    assert not is_deterministic(automaton)


@pytest.mark.parametrize("name", ["example", "anbn_anb2n", "C_2", "L_3", "Leow_2", "P_2"])
def test_the_verdict_is_the_papers(name):
    assert hdpda.check(catalogue(name), timeout=120).verdict == look_up(name)[0].verdict


@pytest.mark.parametrize("entry", [entry for entry in ENTRIES.values() if entry.sizes], ids=lambda e: e.name)
def test_the_smallest_members_exist(entry):
    for n in entry.sizes[:3]:
        name = entry.name[:-1] + str(n)
        assert catalogue(name).name == name


@pytest.mark.parametrize("name", ["L_0", "L_-1", "L_n", "L", "L_", "C_10001", "C_²", "Cv_" + "9" * 5000])
def test_a_bad_n_is_refused(name):
    assert in_catalogue(name)
    with pytest.raises(hdpda.InputError, match="needs a whole number n from 1 to"):
        catalogue(name)


@pytest.mark.parametrize(
    ("name", "advice"),
    [("b2", "B_2"), ("planted-400", "planted_400"), ("", "--list"), ("example_2", "--list")],
)
def test_an_unknown_name_gets_advice(name, advice):
    assert not in_catalogue(name)
    with pytest.raises(hdpda.InputError, match=advice):
        catalogue(name)


def test_the_settings_of_scattered_automata():
    automaton = catalogue("scattered_30_5_40")
    assert len(automaton.final) == 12 and 0 in automaton.final
    modes = Counter((rule.letter, rule.top) for rule in automaton.rules)
    assert set(modes.values()) == {5 * 30} and len(modes) == 3 + 30
    assert all(rule.push == (rule.source,) for rule in automaton.rules if rule.push)
    assert catalogue("scattered_9") == catalogue("scattered_9_6") == catalogue("scattered_9_6_90")
    for name, wrong in [("9_0", "density"), ("9_3_101", "share"), ("9_3_90_1", "share"), ("_3", "number n")]:
        with pytest.raises(hdpda.InputError, match=wrong):
            catalogue(f"scattered_{name}")


def test_seeds():
    assert catalogue("random_6") == catalogue("random_6", seed=0) != catalogue("random_6", seed=1)
    for name, seed in (("B_2", 0), ("random_6", -1)):
        with pytest.raises(hdpda.InputError, match="seed"):
            catalogue(name, seed=seed)


def test_gen(tmp_path):
    assert cli("gen", "tangled_20", "--seed", 3).stdout == hdpda.dumps(catalogue("tangled_20", seed=3))
    assert cli("gen", "program_60", "-o", tmp_path / "a.ats").returncode == 0
    assert len(hdpda.load(tmp_path / "a.ats").states) == 60
    listed = cli("gen", "--list", "--json").stdout.splitlines()
    assert [json.loads(line)["name"] for line in listed] == list(ENTRIES)
    refused = cli("gen", "C_0")
    assert (refused.returncode, refused.stdout) == (2, "")


@pytest.mark.parametrize(
    ("file", "options", "warns"), [("b.svg", [], True), ("b", [], False), ("b.xml", ["--to", "jff"], False)]
)
def test_a_suffix_that_names_no_format_gets_a_warning(file, options, warns, tmp_path):
    result = cli("gen", "B_2", "-o", tmp_path / file, *options)
    assert (result.returncode, "holds .pda text" in result.stderr) == (0, warns)
