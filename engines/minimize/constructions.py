"""First upper bounds, from the target alone. Each is a proposal, which the judge must accept."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from math import ceil

from hdpda.automata.builder import Builder
from hdpda.automata.classes import is_deterministic
from hdpda.automata.constructions.determinize import determinize
from hdpda.automata.constructions.normalize import normalize
from hdpda.automata.constructions.trim import trim
from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.model import BOTTOM, Automaton, Kind
from hdpda.encoder.minimize.formula import Problem
from hdpda.encoder.minimize.space import Model, Shape, shape_of
from hdpda.encoder.minimize.target import GeneralTarget, Target, backward_nfa
from hdpda.engines.reduce import reduce


def proposals(problem: Problem, given: Automaton | None, shape: Shape | None) -> Iterator[Automaton]:
    """With a shape, only those that fit it. They come one by one, since determinising can take long."""
    target = problem.target
    own = [] if given is None else [normalize(trim(replace(given, kinds=target.kinds)))]
    automata = chain(own, _from_target(target, problem.model, shape))
    fitting = (automaton for automaton in automata if shape is None or shape_of(automaton).within(shape))
    if isinstance(target.source, Dfa):
        return iter(sorted(fitting, key=lambda automaton: (automaton.size, len(automaton.symbols))))
    return fitting


def _from_target(target: Target | GeneralTarget, model: Model, shape: Shape | None) -> Iterator[Automaton]:
    source, kinds = target.source, target.kinds
    if not isinstance(source, Dfa):
        if kinds is not None and isinstance(source, Automaton) and not is_deterministic(source):
            yield reduce(trim(determinize(source)))
    elif kinds is not None:
        yield trim(_ignoring_the_stack(source.to_automaton(), kinds))
    else:
        choices = range(len(source.step) if shape is None else min(shape.symbols + 1, len(source.step)))
        fitting = [
            symbols for symbols in choices if shape is None or _states(source, symbols) <= shape.states
        ]
        if fitting:
            yield _with_register(source, min(fitting, key=lambda symbols: _states(source, symbols) + symbols))
        if not model.resolved and (guessing := backward_nfa(source)) is not None:
            yield guessing


def _groups(dfa: Dfa) -> list[list[int]]:
    """The states that reject and those that accept, without the sink."""
    kept = sorted({0, *dfa.distance})
    return [[state for state in kept if (state in dfa.final) == final] for final in (False, True)]


def _states(dfa: Dfa, symbols: int) -> int:
    return sum(ceil(len(group) / (symbols + 1)) for group in _groups(dfa))


def _with_register(dfa: Dfa, symbols: int) -> Automaton:
    """A DPDA whose stack holds at most one symbol, so that each of its modes can be a state of the DFA."""
    builder = Builder(dfa.letters)
    mode: dict[int, tuple[int, int]] = {}
    for final, group in enumerate(_groups(dfa)):
        for place, state in enumerate(group):
            part, top = divmod(place, symbols + 1)
            mode[state] = builder.state((final, part)), builder.symbol(top) if top else BOTTOM
    builder.initial, builder.final = [mode[0][0]], {mode[state][0] for state in dfa.final}
    for state, (source, top) in mode.items():
        for letter, after in enumerate(dfa.step[state]):
            if after in dfa.distance:
                target, held = mode[after]
                write = [BOTTOM] * (top == BOTTOM) + [held] * (held != BOTTOM)
                builder.move(source, letter, top, target, write)
    return builder.build()


def _ignoring_the_stack(finite: Automaton, kinds: tuple[Kind, ...]) -> Automaton:
    rules = []
    for rule in finite.rules:
        if kinds[rule.letter] is Kind.RETURN:
            rules += [rule._replace(top=0, pop=True), rule._replace(top=BOTTOM)]
        else:
            rules.append(rule._replace(push=(0,)) if kinds[rule.letter] is Kind.CALL else rule)
    return replace(finite, symbols=("X",), rules=tuple(rules), kinds=kinds, lines=())
