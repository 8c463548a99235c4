"""Constructions that keep the language, and the places where the paper's text cannot be copied."""

import re
from dataclasses import replace
from itertools import product

import pytest
from oracles.constructions import built, is_hd_up_to, language, random_dpda, random_nfa, random_resolver
from pyformlang.cfg import CFG, Production, Terminal, Variable
from support import ROOT, words_up_to

import hdpda
from hdpda.automata.builder import extending, with_end_marker
from hdpda.automata.classes import is_deterministic
from hdpda.automata.model import BOTTOM, EPSILON
from hdpda.automata.strategies.resolvers import serves
from hdpda.benchmarks.random_automata import random_pda, random_vpa
from hdpda.formats.tokens import name_of, token_lines


def as_printed_to_hd(dpda):
    """The construction in the paper's proof that DCFL ⊆ HD-CFL, word for word."""
    builder = extending(dpda)
    builder.rules = {rule: None for rule in dpda.rules if rule.letter == EPSILON}
    if () in language(dpda, 0):
        builder.final.update(dpda.initial)
    for held in range(len(dpda.letters)):
        for rule in dpda.rules:
            if rule.letter in (held, EPSILON):
                source = rule.source if rule.letter == held else builder.state((rule.source, held))
                target = builder.state((rule.target, held))
                builder.rules[rule._replace(source=source, letter=EPSILON, target=target)] = None
        for state in range(len(dpda.states)):
            for top in range(BOTTOM, len(dpda.symbols)):
                if EPSILON not in dpda.moves(state, top):
                    builder.rule(builder.state((state, held)), held, state, top=top)
    return builder.build()


def test_to_hd():
    mended = 0
    for seed in range(80):
        dpda = random_dpda(seed)
        result = built("to-hd", dpda)
        assert language(result, 4) == language(dpda, 4)
        assert is_hd_up_to(result, 4)
        mended += not is_hd_up_to(dpda, 4)
    assert mended >= 15


@pytest.mark.parametrize(
    "rules",
    [
        pytest.param("p a -> q\nq eps -> f\nf eps -> r", id="a final state inside the ε-run"),
        pytest.param("p a -> q\nq eps -> f\nf eps -> f push X", id="an ε-run without an end"),
        pytest.param("p eps [_] -> f\nf a -> p push X", id="a return to the initial state"),
    ],
)
def test_to_hd_is_right_where_the_printed_construction_is_not(rules):
    dpda = hdpda.parse(f"initial p\nfinal f\n{rules}")
    assert language(as_printed_to_hd(dpda), 3) != language(dpda, 3)
    result = built("to-hd", dpda)
    assert language(result, 3) == language(dpda, 3) and is_hd_up_to(result, 3)


def test_remove_end_marker():
    mended = 0
    for seed in range(100):
        pda = random_dpda(seed) if seed % 3 == 0 else random_pda(seed, states=4, rules=10, epsilon=0.4)
        result = built("remove-end-marker", pda)
        assert language(result, 3) == language(pda, 3)
        with_marker = is_hd_up_to(pda, 3, end_marker=True)
        assert is_hd_up_to(result, 3) == with_marker
        assert is_deterministic(result) or not is_deterministic(pda)
        mended += with_marker and not is_hd_up_to(pda, 3)
    assert mended >= 10


def test_removing_the_marker_costs_what_the_paper_says():
    for n in (2, 4, 6):
        result = built("remove-end-marker", hdpda.catalogue(f"Leow_{n}"))
        assert language(result, n) == {
            ("1", *rest) for rest in words_up_to("01", n - 1) if len(rest) == n - 1
        }
        assert len(result.symbols) >= 2 ** (n - 1)


def test_normalize():
    long_pushes = 0
    for seed in range(100):
        pda = random_dpda(seed) if seed % 3 == 0 else random_pda(seed, rules=10)
        result = built("normalize", pda)
        assert all(len(rule.push) + (not rule.pop) <= 2 for rule in result.rules)
        assert language(result, 4) == language(pda, 4)
        assert is_deterministic(result) or not is_deterministic(pda)
        assert pda.has_epsilon or not result.has_epsilon
        if seed < 40:
            assert all(
                is_hd_up_to(result, 3, marker) == is_hd_up_to(pda, 3, marker) for marker in (False, True)
            )
        long_pushes += any("+" in name for name in result.symbols)
    assert long_pushes >= 30


def test_normalize_does_not_merge_initial_states():
    two_starts = hdpda.load(ROOT / "tests/cases/two-starts.pda")
    merged = hdpda.parse("initial s\nfinal f\ns a -> f\ns b -> f")
    assert language(merged, 2) == language(two_starts, 2) and is_hd_up_to(merged, 2)
    assert not is_hd_up_to(built("normalize", two_starts), 2)


def stacks_met(automaton, steps):
    level = {(state, (BOTTOM,)) for state in automaton.initial}
    for _ in range(steps):
        level = {
            (move.target, stack[:-1] + move.write)
            for state, stack in level
            for moves in automaton.moves(state, stack[-1]).values()
            for move in moves
        }
        yield from (stack[1:] for _, stack in level)


def test_annotate_carries_the_run_of_the_dfa():
    for seed in range(40):
        automaton = random_vpa(seed, rules=12) if seed % 4 == 0 else random_pda(seed, rules=9)
        dfa = built("determinize", random_nfa(seed, automaton.symbols))
        result = built("annotate", automaton, dfa)
        assert language(result, 3) == language(automaton, 3)
        assert is_hd_up_to(result, 3) == is_hd_up_to(automaton, 3)
        assert (result.kinds is None) == (automaton.kinds is None)
        step = {(dfa.states[r.source], dfa.letters[r.letter]): dfa.states[r.target] for r in dfa.rules}
        for stack in stacks_met(result, 4):
            state = dfa.states[dfa.initial[0]]
            for symbol in stack:
                name, before, after = result.symbols[symbol].split(":")
                assert (before, after) == (state, step.get((state, name), "stuck"))
                state = after


@pytest.mark.parametrize("stack", ["none", "kept", "rewritten"])
def test_apply_resolver_accepts_what_the_resolver_serves(stack):
    for seed in range(24):
        automaton = random_vpa(seed, rules=16) if seed % 2 else random_pda(seed, rules=11)
        resolver = random_resolver(seed, automaton, stack)
        result = built("apply-resolver", automaton, resolver)
        words = words_up_to(range(len(automaton.letters)), 4)
        served = {automaton.spell(word) for word in words if serves(resolver, word, patience=100)}
        assert language(result, 4) == served and is_deterministic(result)
        if automaton.kinds is not None:
            assert result.kinds is not None
            assert result.warnings or served == language(automaton, 4)


def test_apply_resolver_drops_the_end_marker():
    for seed in range(40):
        pda = random_dpda(seed) if seed % 2 else random_pda(seed, rules=10, epsilon=0.3)
        resolver = replace(random_resolver(seed, with_end_marker(pda), "kept"), end_marker=True)
        result = built("apply-resolver", pda, resolver)
        served = {pda.spell(word) for word in words_up_to((0, 1), 4) if serves(resolver, (*word, 2), 100)}
        assert language(result, 4) == served and is_deterministic(result)
        assert result.letters == pda.letters


def read_grammar(text):
    header, start, *lines = (tokens for _, tokens in token_lines(text))
    assert header == ["format", "hdpda-grammar", "version", "1"] and start == ["start", "S"]
    productions = []
    for head, _, *body in lines:
        terminals = [Terminal("letter " + name_of(token)) for token in body if token.startswith('"')]
        variables = [Variable(token) for token in body if re.fullmatch(r"V\d+", token)]
        productions.append(Production(Variable(head), terminals + variables))
    return CFG(start_symbol=Variable("S"), productions=productions)


def derived(grammar, letters, length):
    return {word for word in words_up_to(letters, length) if grammar.contains([f"letter {a}" for a in word])}


def test_grammar_against_pyformlang():
    for seed in range(30):
        pda = random_pda(seed, rules=7, epsilon=0.15)
        grammar = read_grammar(hdpda.build("grammar", pda, timeout=0))
        assert derived(grammar, pda.letters, 4) == language(pda, 4)
        heads = {production.head for production in grammar.productions}
        assert heads <= grammar.get_generating_symbols() & grammar.get_reachable_symbols()


def test_letters_that_look_like_variables_or_keywords_stay_letters():
    pda = hdpda.parse('initial p\nfinal f\np S -> p push X Y\np "\\"" [Y] -> p pop\np "eps" [X] -> f pop')
    assert derived(read_grammar(hdpda.build("grammar", pda, timeout=0)), pda.letters, 3) == {
        ("S", '"', "eps")
    }


def as_printed_grammar(pda, top_first, through_final):
    """The paper's grammar of triples, with either of its two slips mended."""
    states, tops, end = range(len(pda.states)), range(BOTTOM, len(pda.symbols)), len(pda.states)
    bodies = [((state, top, end), []) for state in (*pda.final, end) for top in tops]
    for state, top in product(states, tops):
        for letter, moves in pda.moves(state, top).items():
            for target, write, _ in moves:
                for rest in product(range(end + through_final), repeat=len(write)):
                    path = (target, *rest)
                    triples = zip(path, write[::-1] if top_first else write, rest, strict=False)
                    body = [Terminal(f"letter {pda.letters[letter]}"), *(Variable(str(t)) for t in triples)]
                    bodies.append(((state, top, path[-1]), body))
    productions = [Production(Variable(str(head)), body) for head, body in bodies]
    return CFG(start_symbol=Variable(str((pda.initial[0], BOTTOM, end))), productions=productions)


def test_the_printed_grammar_needs_both_mends():
    pda = hdpda.parse("initial p\nfinal f\np a [_] -> p push X\np b [X] -> q pop\nq a [_] -> f")
    for mends in product((False, True), repeat=2):
        assert (derived(as_printed_grammar(pda, *mends), "ab", 3) == language(pda, 3)) == all(mends)
