from dataclasses import replace
from itertools import product
from random import Random

import pytest
from oracles.bisimulation import classes_of_bisimulation
from oracles.constructions import built, is_hd_up_to, language, random_dpda
from support import cli

import hdpda
from hdpda.automata.classes import as_vpa, is_deterministic
from hdpda.automata.languages.dfa import dfa_of
from hdpda.benchmarks.catalogue.twins import with_twins
from hdpda.benchmarks.random_automata import random_pda, random_vpa
from hdpda.certificates.documents import InvalidCertificate
from hdpda.certificates.languages.reduction import Simulation, Step, check_reduction
from hdpda.engines.reduce import reduce
from hdpda.engines.reduce.modes import stage_of
from hdpda.engines.reduce.search import reduction

GENERATORS = {
    "vpa": lambda seed: random_vpa(seed, states=2 + seed % 4, symbols=1 + seed % 3, rules=8 + seed % 19),
    "finite": lambda seed: random_pda(seed, states=3 + seed % 5, symbols=0, rules=6 + seed % 13, epsilon=0),
    "finite with ε": lambda seed: random_pda(seed, states=3 + seed % 4, symbols=0, rules=6 + seed % 9),
    "dpda": random_dpda,
    "pda": lambda seed: random_pda(seed, states=2 + seed % 3, symbols=1 + seed % 3, rules=5 + seed % 9),
}


def sample(kind, seed):
    """Every other one has twins, so that there is something to find."""
    automaton = GENERATORS[kind](seed // 2)
    return with_twins(automaton, Random(seed)) if seed % 2 else automaton


@pytest.mark.parametrize("kind", GENERATORS)
def test_the_language_stays_and_bisimulation_does_no_better(kind, seeds=range(60)):
    better = 0
    for seed in seeds:
        automaton = sample(kind, seed)
        reduced = built("reduce", automaton)
        assert language(reduced, 4) == language(automaton, 4), seed
        assert is_deterministic(reduced) or not is_deterministic(automaton), seed
        assert as_vpa(reduced) or not as_vpa(automaton), seed
        states, symbols = classes_of_bisimulation(automaton)
        assert len(reduced.states) <= states and len(reduced.symbols) <= symbols, seed
        better += len(reduced.states) < states
    assert better > len(seeds) / 4


@pytest.mark.parametrize("kind", ["vpa", "finite"])
def test_equal_and_check_agree(kind, seeds=range(30)):
    verdicts = []
    for seed in seeds:
        automaton = sample(kind, seed)
        reduced = reduce(automaton)
        assert hdpda.equal(automaton, reduced, timeout=0).verdict == "yes", seed
        verdicts.append(hdpda.check(reduced, timeout=0).verdict)
        assert verdicts[-1] == hdpda.check(automaton, timeout=0).verdict, seed
    assert set(verdicts) == {"hd", "not-hd"}


@pytest.mark.parametrize("end_marker", [False, True])
def test_a_pda_keeps_its_verdict_on_short_words(end_marker, seeds=range(120)):
    verdicts = []
    for seed in seeds:
        automaton = sample("pda" if seed % 3 else "finite with ε", seed)
        verdicts.append(is_hd_up_to(automaton, 3, end_marker))
        assert is_hd_up_to(reduce(automaton), 3, end_marker) == verdicts[-1], seed
    assert set(verdicts) == {False, True}


def test_a_dfa_becomes_minimal():
    for seed in range(60):
        dfa = hdpda.build("determinize", sample("finite", seed), timeout=0)
        assert len(dfa_of(dfa).minimal().step) - len(reduce(dfa).states) in (0, 1), (
            seed
        )  # the sink is left out


@pytest.mark.parametrize(("family", "states"), [("planted", 8), ("planted", 24), ("program", 200)])
def test_a_planted_automaton_comes_back(family, states, seeds=range(10)):
    for seed in seeds:
        reduced = reduce(hdpda.catalogue(f"{family}_{states}", seed=seed))
        assert len(reduced.states) <= states // 2 and is_deterministic(reduced), seed


def dense(states, phases, seed):
    """Six random moves for each letter and top, and a tenth of the states reject. `a` counts the phases."""
    rng, lines = Random(seed), ["calls c", "returns r", "internals a", "initial 0.0"]
    for phase, state in product(range(phases), range(states)):
        here = f"{phase}.{state}"
        lines += [f"final {here}"] * (phase == 0 and state % 10 != 9)
        moves = [("a", (phase + 1) % phases, ""), ("c", phase, f"push {state}")]
        for read, after, write in (*moves, *((f"r [{top}]", phase, "pop") for top in range(states))):
            lines += (f"{here} {read} -> {after}.{to} {write}" for to in rng.sample(range(states), 6))
    return hdpda.parse("\n".join(lines))


@pytest.mark.parametrize("phases", [1, 2])
def test_an_automaton_too_dense_to_prune_collapses(phases):
    automaton = dense(20, phases, seed=1)
    reduced = reduce(automaton)
    assert (len(reduced.states), len(reduced.symbols)) == (phases, 1)
    assert language(reduced, 3) == language(automaton, 3)


def test_modes_that_no_run_reaches_need_not_agree():
    """Two copies of a procedure, each of which returns only to its own caller."""
    text = """initial main \n final done
        main a -> first \n first c -> one push First \n one r [First] -> second pop
        second d -> two push Second \n two r [Second] -> done pop"""
    assert classes_of_bisimulation(hdpda.parse(text))[0] == 6
    assert "two" not in reduce(hdpda.parse(text)).states


def test_what_lies_beneath_a_symbol_depends_on_who_pushed_it():
    text = """initial p \n final f g
        p a -> q push X \n q a [X] -> low pop \n low a [_] -> f \n low b [Y] -> g
        p b -> r push Y X \n r b [X] -> high pop \n high a [Y] -> f"""
    assert [rule.letter for rule in reduce(hdpda.parse(text)).rules].count(1) == 2


def test_the_command_writes_a_file_that_the_next_one_reads(tmp_path):
    done = cli("build", "reduce", "program_200", "-o", tmp_path / "small.ats")
    original, small = hdpda.catalogue("program_200"), hdpda.load(tmp_path / "small.ats")
    assert done.returncode == 0 and len(small.states) == len(reduce(original).states)
    assert done.stderr.startswith(f"states {len(original.states)} -> {len(small.states)}, symbols ")
    assert hdpda.equal(original, small, timeout=0).verdict == "yes"


def forged(automaton, rng):
    """With one rule less or changed, or with another set of final states."""
    rules, state = list(automaton.rules), rng.randrange(len(automaton.states))
    if not rules or rng.random() < 0.2:
        return replace(automaton, final=automaton.final ^ {state})
    rule = rules.pop(rng.randrange(len(rules)))
    other_push = tuple(rng.randrange(len(automaton.symbols)) for _ in rule.push)
    changed = [
        [],
        [rule._replace(target=state)],
        [rule._replace(push=other_push)],
        [rule, rule._replace(source=state)],
    ]
    return replace(automaton, rules=(*rules, *rng.choice(changed)))


@pytest.mark.parametrize("kind", ["vpa", "pda"])
def test_the_checker_accepts_no_other_language(kind, seeds=range(120)):
    refused = 0
    for seed in seeds:
        automaton, rng = sample(kind, seed), Random(seed)
        first, steps = reduction(automaton)
        if not steps:
            continue
        *steps, last = steps[: rng.randint(1, len(steps))]
        stage = stage_of(forged(last.stage.automaton, rng))
        if rng.random() < 0.3:  # the sets of the true automaton
            stage = last.stage._replace(automaton=stage.automaton)
        try:
            result = check_reduction(automaton, first, [*steps, last._replace(stage=stage)])
        except InvalidCertificate:
            refused += 1
        else:
            assert language(result, 4) == language(automaton, 4), seed
    assert refused > len(seeds) / 4


def test_the_checker_wants_more_than_equal_languages():
    early = hdpda.parse("initial p\nfinal f\np a -> x\np a -> y\nx b -> f\ny c -> f")
    late = replace(early, rules=(early.rules[0], early.rules[2], early.rules[3]._replace(source=2)))
    assert hdpda.equal(early, late, timeout=0).verdict == "yes"
    states = [(0, 0), (1, 1), (2, 2), (3, 2)]
    step = Step(stage_of(late), Simulation(states, []), Simulation([(q, p) for p, q in states], []))
    with pytest.raises(InvalidCertificate, match="a move has no answer"):
        check_reduction(early, stage_of(early), [step])
    doubled = replace(late, initial=(0, 3))
    same = Simulation([(state, state) for state in range(4)], [])
    with pytest.raises(InvalidCertificate, match="determinism"):
        check_reduction(late, stage_of(late), [Step(stage_of(doubled), same, same)])


@pytest.mark.parametrize("part", ["tops", "beneath", "live"])
def test_the_checker_misses_no_gap_in_the_sets(part):
    automaton = hdpda.catalogue("program_60")
    stage = stage_of(automaton)
    for index, mask in enumerate(getattr(stage, part)):
        masks = [*getattr(stage, part)]
        masks[index] &= mask - 1
        if mask:
            with pytest.raises(InvalidCertificate, match=part):
                check_reduction(automaton, stage._replace(**{part: masks}), [])
