"""Naive judges for `find` and the questions about languages, and random automata to put before them."""

from dataclasses import replace
from random import Random

from support import words_up_to

from hdpda.automata.classes import is_deterministic
from hdpda.automata.model import BOTTOM, EPSILON
from hdpda.automata.runs.membership import accepts
from hdpda.benchmarks.random_automata import random_pda


def first_word(letters, longest, wanted):
    return next(filter(wanted, words_up_to(letters, longest)), None)


def first_outside(smaller, bigger, longest):
    return first_word(smaller.letters, longest, lambda w: accepts(smaller, w) and not accepts(bigger, w))


def runs_within(automaton, word, silent):
    """Accepting runs with at most `silent` ε-moves, counted over explicit stacks."""
    layer = {(state, (BOTTOM,), 0, 0): 1 for state in automaton.initial}
    total = 0
    while layer and total < 2:
        following = {}
        for (state, stack, position, spent), runs in layer.items():
            total += runs * (position == len(word) and state in automaton.final)
            for letter, moves in automaton.moves(state, stack[-1]).items():
                quiet = letter == EPSILON
                if spent < silent if quiet else word[position : position + 1] == (automaton.letters[letter],):
                    for move in moves:
                        after = (move.target, stack[:-1] + move.write, position + (not quiet), spent + quiet)
                        following[after] = following.get(after, 0) + runs
        layer = following
    return total


def as_pyformlang_grammar(automaton):
    """Built from the rules, without the model's own spelling out of "any top"."""
    from pyformlang.pda import PDA

    pda = PDA(start_state="start", start_stack_symbol=f"s{BOTTOM}")
    for state in automaton.initial:
        pda.add_transition("start", "epsilon", f"s{BOTTOM}", f"q{state}", [f"s{BOTTOM}"])
    for state in automaton.final:
        pda.add_final_state(f"q{state}")
    for source, letter, tested, target, pop, push in automaton.rules:
        for top in range(BOTTOM, len(automaton.symbols)) if tested < BOTTOM else [tested]:
            if not (pop and top == BOTTOM):
                written = [f"s{symbol}" for symbol in reversed(push if pop else (top, *push))]
                name = "epsilon" if letter == EPSILON else automaton.letters[letter]
                pda.add_transition(f"q{source}", name, f"s{top}", f"q{target}", written)
    return pda.to_empty_stack().to_cfg()


def random_finite(seed, letters="ab"):
    return random_pda(seed, states=3, symbols=0, rules=3 * len(letters), letters=letters)


def random_dpda(seed):
    """As many rules of a dense PDA as determinism allows. Most states are final."""
    dense = random_pda(seed, rules=40, epsilon=0.15)
    final = dense.final | {state for state in range(3) if Random(seed + state).random() < 0.7}
    dpda = replace(dense, initial=dense.initial[:1], final=final, rules=(), lines=())
    for rule in dense.rules:
        if is_deterministic(larger := replace(dpda, rules=(*dpda.rules, rule))):
            dpda = larger
    return dpda


def doubling(levels, last_rules):
    """The text of a DPDA that reads 2**levels times `a` on its way to the state `end`."""
    lines = ["initial start", f"start eps -> p push X{levels}", "p a [X0] -> p pop", "p eps [_] -> end"]
    lines += [f"p eps [X{level + 1}] -> p pop push X{level} X{level}" for level in range(levels)]
    return "\n".join([*lines, last_rules])
