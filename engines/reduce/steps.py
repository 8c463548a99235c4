"""Steps with their evidence, and those that only rewrite rules."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from hdpda.automata.builder import Builder
from hdpda.automata.classes import inferred_kinds, is_deterministic
from hdpda.automata.model import ANY, BOTTOM, Kind, Rule
from hdpda.certificates.languages.reduction import Pairs, Simulation, Stage, Step
from hdpda.engines.reduce.modes import bit, firing, stage_of, tops_in, useful

_MOST_SPELT_OUT = 500_000  # rules


def step_to(
    stage: Stage,
    rules: Iterable[Rule],
    initial: Iterable[int],
    classes: tuple[Sequence[int], Sequence[int]] | None = None,
    answers: Simulation | None = None,
) -> Step:
    """To the automaton with these rules, in which each class of states and of symbols is one.

    What no rule mentions is dropped. `answers` says how the rules follow the old ones, unless by copying.
    """
    old, rules, initial = stage.automaton, list(rules), list(initial)
    state_class, symbol_class = classes or (range(len(old.states)), range(len(old.symbols)))
    used_states = {*initial, *(rule.source for rule in rules), *(rule.target for rule in rules)}
    used_symbols = {rule.top for rule in rules}.union(*(rule.push for rule in rules)) - {ANY, BOTTOM}
    states, state_names = _renumbered(state_class, used_states, old.states)
    symbols, symbol_names = _renumbered(symbol_class, used_symbols, old.symbols)
    builder = Builder()
    for source, letter, top, target, pop, push in rules:
        pushed = tuple(map(symbols.__getitem__, push))
        builder.rule(states[source], letter, states[target], top=symbols.get(top, top), pop=pop, push=pushed)
    new = replace(
        old,
        states=state_names,
        symbols=symbol_names,
        initial=tuple(dict.fromkeys(map(states.__getitem__, initial))),
        final=frozenset(states[state] for state in old.final if state in states),
        rules=tuple(builder.rules),
        lines=(),
        origins=(),
    )
    forward = Simulation(states.items(), symbols.items())
    backward = Simulation(*([(image, source) for source, image in pairs] for pairs in forward))
    if answers is not None:
        forward = Simulation(_followed_by(answers.states, states), _followed_by(answers.symbols, symbols))
    return Step(stage_of(new), forward, backward)


def _renumbered(
    classes: Sequence[int], used: set[int], names: tuple[str, ...]
) -> tuple[dict[int, int], tuple[str, ...]]:
    """A class has the name of its first member."""
    first: dict[int, int] = {}
    for member in sorted(used):
        first.setdefault(classes[member], member)
    numbers = {each: number for number, each in enumerate(first)}
    image = {member: numbers[each] for member, each in enumerate(classes) if each in numbers}
    return image, tuple(names[member] for member in first.values())


def _followed_by(pairs: Pairs, image: dict[int, int]) -> Pairs:
    return [(first, image[second]) for first, second in pairs if second in image]


def trimmed(stage: Stage) -> Step | None:
    """Without the rules that no accepting run takes. One initial state stays."""
    automaton = stage.automaton
    rules = [rule for rule in automaton.rules if useful(rule, stage)]
    initial = [state for state in automaton.initial if stage.live[state] & 1] or automaton.initial[:1]
    used_states = {*initial, *(rule.target for rule in rules)}
    pushed = {symbol for rule in rules for symbol in rule.push}
    before = map(len, (automaton.rules, automaton.initial, automaton.states, automaton.symbols))
    if all(
        new >= old for new, old in zip(map(len, (rules, initial, used_states, pushed)), before, strict=True)
    ):
        return None
    return step_to(stage, rules, initial)


def spelt_out(stage: Stage) -> Step | None:
    """So that each letter's rules all test the top or none does. Then equal moves come from equal rules."""
    automaton = stage.automaton
    testing = {rule.letter for rule in automaton.rules if rule.top != ANY or (rule.pop and rule.push)}
    mixed = {rule for rule in automaton.rules if rule.top == ANY and rule.letter in testing}
    if not 0 < len(mixed) * (len(automaton.symbols) + 1) <= _MOST_SPELT_OUT:
        return None
    every_top = bit(len(automaton.symbols)) - 1
    rules = (
        rule._replace(top=top)
        for rule in automaton.rules
        for top in (tops_in(firing(rule, every_top)) if rule in mixed else [rule.top])
    )
    return step_to(stage, rules, automaton.initial)


def blinded(stage: Stage) -> Step | None:
    """A rule that a state has for every top that it meets becomes one. A lone pop still names its symbol."""
    automaton = stage.automaton
    returns = {letter for letter, kind in enumerate(inferred_kinds(automaton) or ()) if kind is Kind.RETURN}
    tested: dict[Rule, int] = defaultdict(int)
    for rule in automaton.rules:
        if rule.top != ANY and (rule.pop or rule.letter not in returns):
            tested[rule._replace(top=ANY)] |= bit(rule.top)
    blind = {
        rule
        for rule, tops in tested.items()
        if not firing(rule, stage.tops[rule.source]) & ~tops and tops.bit_count() > rule.pop
    }
    if not blind:
        return None
    rules = (wide if (wide := rule._replace(top=ANY)) in blind else rule for rule in automaton.rules)
    step = step_to(stage, rules, automaton.initial)
    # Two rules that coincide on the tops that are met may differ on another.
    return step if is_deterministic(step.stage.automaton) or not is_deterministic(automaton) else None
