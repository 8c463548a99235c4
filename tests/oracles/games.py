"""Random games, and their winners by brute-force play on the words themselves."""

from dataclasses import replace
from functools import cache
from itertools import product
from random import Random

from hdpda.automata.classes import is_deterministic
from hdpda.automata.model import EPSILON
from hdpda.automata.runs.membership import accepts
from hdpda.benchmarks.random_automata import random_pda, random_vpa
from hdpda.formats.arenas import parse_arena

OUTPUTS = "xy"


def with_outputs(automaton, seed):
    """Each letter becomes an input, and each rule gets a random output."""
    rng = Random(seed)
    rules = (
        rule if rule.letter == EPSILON else rule._replace(letter=2 * rule.letter + rng.randrange(2))
        for rule in automaton.rules
    )
    return replace(
        automaton,
        letters=tuple(f"{name}/{output}" for name in automaton.letters for output in OUTPUTS),
        kinds=automaton.kinds and tuple(kind for kind in automaton.kinds for _ in OUTPUTS),
        rules=tuple(dict.fromkeys(rules)),
        lines=(),
    )


def pruned(automaton):
    """Without each rule that would make it nondeterministic."""
    kept = replace(automaton, initial=automaton.initial[:1], rules=(), lines=())
    for rule in automaton.rules:
        if is_deterministic(larger := replace(kept, rules=(*kept.rules, rule))):
            kept = larger
    return kept


def guessing(automaton):
    """The same language, but a run must guess which half of the alphabet the next letter is in."""
    half = len(automaton.letters) // 2
    rules = [
        rule._replace(source=2 * rule.source + guess, target=2 * rule.target + following)
        for rule in automaton.rules
        for guess, following in product((0, 1), repeat=2)
        if guess == (following if rule.letter == EPSILON else rule.letter < half)
    ]
    return replace(
        automaton,
        states=tuple(f"{name}.{guess}" for name in automaton.states for guess in (0, 1)),
        initial=tuple(2 * state + guess for state in automaton.initial for guess in (0, 1)),
        final=frozenset(2 * state + guess for state in automaton.final for guess in (0, 1)),
        rules=tuple(rules),
        lines=(),
    )


def varied(automaton, seed):
    """As it is, deterministic, or deterministic and then made to guess."""
    return (automaton, pruned(automaton), guessing(pruned(automaton)))[seed % 3]


def random_condition(seed):
    """A VPA or a PDA over pairs, dense enough for the system to win often."""
    if seed % 2:
        automaton = random_vpa(seed, states=2, rules=40 if seed % 3 else 20)
    else:
        automaton = random_pda(seed, rules=20 if seed % 3 else 13, epsilon=0.15)
    final = {*automaton.final, *automaton.initial, *[1][: seed % 5]}
    return varied(with_outputs(replace(automaton, final=frozenset(final)), seed), seed)


def random_specification(seed):
    return varied(with_outputs(random_vpa(seed, states=2 + seed % 2, rules=7 + seed % 5), seed), seed)


def random_arena(seed, letters, size=4, cycles=True):
    """Labels may repeat at a position. Without cycles, every play ends within `size` letters."""
    rng = Random(seed)
    lines = ["initial v0"]
    for source in range(size):
        owner = rng.choice(["system", "system", "environment"])
        loops = cycles and (owner == "system" or rng.random() < 0.2)
        targets = range(size) if loops else range(source + 1, size)
        lines.append(f"{owner} v{source}")
        lines += [f"v{source} {rng.choice(letters)} -> v{rng.choice(targets)}" for _ in range(2) if targets]
        if source == size - 1 or (source and rng.random() < 0.3):
            lines.append(f"v{source} end -> over")
    return parse_arena("\n".join(lines))


def membership(automaton):
    return cache(lambda word: accepts(automaton, word))


def inputs_of(automaton):
    return list(dict.fromkeys(name.split("/")[0] for name in automaton.letters))


def survives(accepted, inputs, rounds, word=()):
    """Whether the system can keep every prefix accepted for this many rounds."""
    return accepted(word) and (
        rounds == 0
        or all(
            any(survives(accepted, inputs, rounds - 1, (*word, f"{heard}/{said}")) for said in OUTPUTS)
            for heard in inputs
        )
    )


def forces_end(accepted, arena, letters, position=None, word=()):
    """Whether the system can force the end of an accepted word of at most this many letters."""
    position = arena.initial if position is None else position
    outcomes = (
        accepted(word)
        if name is None
        else len(word) < letters and forces_end(accepted, arena, letters, target, (*word, name))
        for name, target in arena.edges[position]
    )
    return any(outcomes) if position in arena.system else all(outcomes)


def can_be_met(accepted, inputs, word=()):
    """Whether some outputs make these inputs accepted."""
    if len(word) == len(inputs):
        return accepted(word)
    return any(can_be_met(accepted, inputs, (*word, f"{inputs[len(word)]}/{said}")) for said in OUTPUTS)


def can_serve(accepted, demands, word=()):
    """Whether one controller meets the specification on all these inputs, which go on from `word`."""
    if () in demands and not accepted(word):
        return False
    return all(
        any(
            can_serve(
                accepted, [rest[1:] for rest in demands if rest[:1] == (heard,)], (*word, f"{heard}/{said}")
            )
            for said in OUTPUTS
        )
        for heard in {demand[0] for demand in demands if demand}
    )


def played(controller, inputs):
    """The word of pairs that the controller makes of these inputs, and the session after it."""
    session = controller.start()
    assert session.opening == ()
    word = []
    for heard in inputs:
        (said,) = session.answer(heard)
        word.append(f"{heard}/{said}")
    return tuple(word), session


def random_play(controller, arena, rng):
    """The word of a whole play against a random environment. Every move is checked against the arena."""
    session = controller.start()
    position, word, pending = arena.initial, [], list(session.opening)
    while arena.edges[position]:
        names = arena.move_names(position)
        if position in arena.system:
            move = pending.pop(0)
        else:
            assert not pending and set(session.expected) == set(names)
            move = rng.choice(names)
            pending = list(session.answer(move))
        letter, position = arena.edges[position][names.index(move)]
        word += [letter] if letter else []
    assert session.accepted and not session.expected and not pending
    return tuple(word)
