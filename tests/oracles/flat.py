"""Random flat automata, and ways to judge the prover that use no formula of its own."""

from random import Random

from hdpda.automata.builder import Builder
from hdpda.automata.games.letter_game import LetterGame
from hdpda.automata.languages.dfa import dfa_of_words
from hdpda.automata.model import ANY, BOTTOM, EPSILON
from hdpda.automata.runs.membership import accepts
from hdpda.automata.runs.summaries import GOAL, epsilon_summaries
from hdpda.certificates.games.strategies import Attack
from hdpda.engines.games.solve import solve


def random_flat(seed):
    """Cycles of up to three states, joined by forward rules. Early ones mostly push, late ones mostly pop."""
    rng = Random(seed)
    builder = Builder("abc")
    symbols = [builder.symbol(name) for name in "XY"]
    silent = rng.choice((0, 0.15, 0.35))

    def join(source, target, lateness, letter):
        letter = EPSILON if rng.random() < silent else letter
        pop = rng.random() < lateness
        pushed = rng.choices((0, 1, 2, 3), (12 * lateness + 1, 6 * (1 - lateness) + 1, 1, 0.3))[0]
        push = tuple(rng.choices(symbols, (3, 1), k=pushed))
        for top in rng.choices(([ANY], [0], [1], [0, 1], [0, BOTTOM]), (8, 3, 1, 1, 1))[0]:
            builder.rule(source, letter, target, top=top, pop=pop and top != BOTTOM, push=push)

    count = rng.randint(2, 5)
    cycles = []
    for index in range(count):
        lateness = 0.05 if index < count // 2 else 0.7
        cycle = [builder.state(f"q{index}{place}") for place in range(rng.choices((1, 2, 3), (6, 2, 1))[0])]
        if rng.random() < 0.8:
            for source, target in zip(cycle, [*cycle[1:], cycle[0]], strict=True):
                join(source, target, lateness, rng.choices((0, 1), (1 - lateness, lateness))[0])
        letter = rng.randrange(3)
        for earlier in cycles[-1:] + rng.choices(cycles, k=rng.randrange(3) if cycles else 0):
            join(rng.choice(earlier), rng.choice(cycle), lateness / 2, rng.choice((letter, 2)))
        cycles.append(cycle)
    builder.initial = [0, rng.choice(cycles[1])] if rng.random() < 0.1 else [0]
    builder.final = {cycles[-1][0]} | {state for state in range(len(builder.state)) if rng.random() < 0.2}
    return builder.build()


def random_fork(seed):
    """Two counted blocks, then a choice between branches that weigh them differently, as in B_2."""
    rng = Random(seed)
    lines = ["initial p", "final f", f"p a -> p push {'X ' * rng.randint(1, 2)}", "p c -> q push M"]
    lines.append(f"q a -> q push {rng.choice(('X', 'X', 'X X', 'Y X'))}")
    for branch in "rst"[: rng.randint(2, 3)]:
        lines.append(f"q c -> {branch}")
        if rng.random() < 0.5:  # drop the upper block
            lines += [f"{branch} eps [{top}] -> {branch} pop" for top in "XY"]
            lines.append(f"{branch} eps [M] -> {branch}0 pop")
        else:
            lines.append(f"{branch} {rng.choice(('eps', 'eps', 'b'))} -> {branch}0")
        length = rng.choice((1, 1, 2, 3))
        for place in range(length):
            action = rng.choice(("[X] -> {} pop", "[X] -> {} pop", "-> {} pop", "-> {}"))
            letter = "b" if place == 0 else rng.choice(("b", "eps"))
            lines.append(f"{branch}{place} {letter} " + action.format(f"{branch}{(place + 1) % length}"))
            if place == 0 or rng.random() < 0.8:
                lines.append(f"{branch}{place} c {rng.choices(('', '[X]', '[_]'), (10, 1, 1))[0]} -> f")
    return "\n".join(lines)


def accepted_words(automaton, length):
    """All of them up to this length. Prefixes are pruned by the rules alone, the stack ignored."""

    def targets(states, letter):
        return {rule.target for rule in automaton.rules if rule.source in states and rule.letter == letter}

    pending = [((), set(automaton.initial))]
    for word, states in pending:
        while fresh := targets(states, EPSILON) - states:
            states |= fresh
        if states & automaton.final and accepts(automaton, word):
            yield word
        for letter, name in enumerate(automaton.letters):
            if len(word) < length and (after := targets(states, letter)):
                pending.append(((*word, name), after))


def refutes(automaton, words):
    return isinstance(solve(LetterGame(automaton, dfa_of_words(words, automaton.letters))), Attack)


def is_move(automaton, source, letter, target):
    """Whether ε-moves and one move on the letter lead from one configuration to the other: a membership."""
    builder = Builder(["go"])
    for symbol in range(len(automaton.symbols)):
        builder.symbol(symbol)
    for state in range(len(automaton.states)):
        builder.state(state)
    for rule in automaton.rules:
        if rule.letter == EPSILON or (rule.letter == letter and rule.target == target[0]):
            after = rule.target if rule.letter == EPSILON else builder.state(("left", len(target[1])))
            builder.rule(rule.source, EPSILON, after, top=rule.top, pop=rule.pop, push=rule.push)
    for height, symbol in enumerate(target[1]):
        above, below = builder.state(("left", height + 1)), builder.state(("left", height))
        builder.rule(above, EPSILON, below, top=symbol, pop=True)
    builder.rule(builder.state(("left", 0)), EPSILON, builder.state("done"), top=BOTTOM)
    builder.rule(builder.state("start"), EPSILON, source[0], push=source[1])
    builder.final = {builder.state("done")}
    return GOAL in epsilon_summaries(builder.build()).of(builder.state("start"), BOTTOM)


def serves(automaton, document, word):
    """Play a certificate's resolver on the word, from its JSON alone, and check each step by the rules."""

    def value(term):
        return sum(factor * count for factor, count in zip(term, [*counts, 1], strict=True))

    def true(atom):
        return value(atom["term"]) % atom["modulus"] == 0 if atom["modulus"] else value(atom["term"]) >= 0

    def configuration():
        remaining, stack = iter(counts), []
        for block in position["stack"]:
            stack += block["symbols"] * (next(remaining) if block["repeated"] else 1)
        return automaton.states.index(position["state"]), tuple(map(automaton.symbols.index, stack))

    position = document["positions"][document["start"]]
    counts = [0] * len(position["stack"])
    for letter in word:
        moves = [m for m in position["moves"] if m["letter"] == letter and all(map(true, m["guard"]))]
        if not moves:
            return False
        move, source = moves[len(word) % len(moves)], configuration()  # any move whose guard holds must do
        counts = [value(count["term"]) // count["divisor"] for count in move["counts"]]
        position = document["positions"][move["target"]]
        if not is_move(automaton, source, automaton.letter_index[letter], configuration()):
            return False
    return configuration()[0] in automaton.final
