"""Ways to know that a shape has an automaton, or has none, that do not use the encoder."""

from functools import cache
from itertools import chain, combinations, product
from random import Random

from support import words_up_to

from hdpda.automata.builder import Builder
from hdpda.automata.classes import is_deterministic
from hdpda.automata.languages.dfa import explore_dfa
from hdpda.automata.model import BOTTOM, EPSILON, Kind
from hdpda.certificates.sizes.judge import fault
from hdpda.encoder.minimize.formula import Problem
from hdpda.encoder.minimize.target import Target
from hdpda.engines.aids import AIDS

HEIGHT = 9  # runs of the naive simulation stay below it


def random_dfa(seed, states, letters="ab"):
    rng = Random(seed)
    step = [[rng.randrange(states) for _ in letters] for _ in range(states)]
    final = {state for state in range(states) if rng.random() < 0.5}
    return explore_dfa(letters, 0, lambda state, letter: step[state][letter], final.__contains__).minimal()


def moves_of_mode(model, shape, kinds, letter, top):
    """The paper's transitions, as (letter, target, write)."""
    symbols = range(shape.symbols)
    writes = [write for length in range(3) for write in product(symbols, repeat=length)]
    if top == BOTTOM:
        writes = [(BOTTOM, *write) for write in writes if len(write) < 2]
    if model.visibly:
        writes = {
            Kind.CALL: [(top, symbol) for symbol in symbols],
            Kind.RETURN: [(BOTTOM,) if top == BOTTOM else ()],
            Kind.INTERNAL: [(top,)],
        }[kinds[letter]]
    return [(letter, target, write) for target in range(shape.states) for write in writes]


def choices_of_mode(model, shape, letters, kinds, top):
    """Every set of moves that the class allows in one mode."""
    reading = [moves_of_mode(model, shape, kinds, letter, top) for letter in range(len(letters))]
    silent = moves_of_mode(model, shape, kinds, EPSILON, top) if model.epsilon else []
    if model.deterministic:
        one_each = product(*([None, *moves] for moves in reading))
        return [tuple(filter(None, moves)) for moves in one_each] + [(move,) for move in silent]
    moves = [*chain(*reading), *silent]
    return [subset for size in range(len(moves) + 1) for subset in combinations(moves, size)]


def build(shape, letters, kinds, table, final):
    builder = Builder(letters)
    builder.initial, builder.final = [0], set(final)
    list(map(builder.state, range(shape.states)))
    list(map(builder.symbol, range(shape.symbols)))
    for (state, top), moves in table.items():
        for letter, target, write in moves:
            builder.move(state, letter, top, target, write)
    return builder.build(kinds=kinds)


def after(table, configs, letter):
    return {
        (target, stack[:-1] + write)
        for state, stack in configs
        for read, target, write in (table[state, stack[-1]] if stack else ())
        if read == letter and len(stack) < HEIGHT
    }


def closed(table, configs):
    while not (fresh := after(table, configs, EPSILON)) <= configs:
        configs = configs | fresh
    return configs


@cache
def all_automata(model, shape, letters, kinds):
    """Tables of moves with their final states, by the short words that they accept."""
    modes = list(product(range(shape.states), range(BOTTOM, shape.symbols)))
    words = list(words_up_to(range(len(letters)), 6 if len(letters) == 1 else 3))
    finals = [final for size in range(shape.states + 1) for final in combinations(range(shape.states), size)]
    by_language = {}
    for choice in product(*(choices_of_mode(model, shape, letters, kinds, top) for _, top in modes)):
        table = dict(zip(modes, choice, strict=True))
        reached = {(): closed(table, {(0, (BOTTOM,))})}
        for word in words[1:]:
            reached[word] = closed(table, after(table, reached[word[:-1]], word[-1]))
        states = [{state for state, _ in reached[word]} for word in words]
        for final in finals:
            by_language.setdefault(tuple(not seen.isdisjoint(final) for seen in states), []).append(
                (table, final)
            )
    return words, by_language


def exists_by_enumeration(problem, shape):
    target = problem.target
    words, by_language = all_automata(problem.model, shape, target.letters, target.kinds)
    return any(
        fault(problem, build(shape, target.letters, target.kinds, table, final), AIDS) is None
        for table, final in by_language.get(tuple(map(target.accepts, words)), ())
    )


def random_automaton(seed, model, shape, letters, kinds):
    """Its table of moves, and its final states."""
    rng, table = Random(seed), {}
    for state, top in product(range(shape.states), range(BOTTOM, shape.symbols)):
        labels = list(range(len(letters)))
        if not model.deterministic:
            labels += rng.sample(labels, rng.random() < 0.3)
        if model.epsilon and rng.random() < 0.3:
            labels = [EPSILON] if model.deterministic else [EPSILON, *labels]
        options = [moves_of_mode(model, shape, kinds, letter, top) for letter in labels]
        table[state, top] = [rng.choice(moves) for moves in options if moves and rng.random() < 0.9]
    return table, rng.sample(range(shape.states), rng.randrange(1, max(shape.states, 2)))


def planted(seed, model, shape, letters="ab", kinds=None):
    """The problem for the language of a random automaton of this shape, if it is shown to be in the class."""
    table, final = random_automaton(seed, model, shape, letters, kinds)
    automaton = build(shape, letters, kinds, table, final)
    assert is_deterministic(automaton) or not model.deterministic
    source = automaton if model.visibly else guessed_dfa(table, final, letters)
    if not model.visibly and len(source.step) > 30:
        return None
    problem = Problem(Target(source, kinds), model)
    return None if fault(problem, automaton, AIDS) else problem


def guessed_dfa(table, final, letters, window=3):
    """The language of the runs that only look at the top few cells."""

    def cut(configs):
        return frozenset((state, stack[-window:]) for state, stack in closed(table, configs))

    return explore_dfa(
        letters,
        cut({(0, (BOTTOM,))}),
        lambda configs, letter: cut(after(table, configs, letter)),
        lambda configs: any(state in final for state, _ in configs),
    ).minimal()
