"""Remove the rules that an automaton does not need, and write the others briefly."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from hdpda.automata.builder import Table
from hdpda.automata.classes import is_deterministic
from hdpda.automata.constructions.trim import trim
from hdpda.automata.model import ANY, BOTTOM, Automaton, Kind, Rule
from hdpda.certificates.sizes.judge import coverage
from hdpda.encoder.minimize.formula import Problem
from hdpda.encoder.minimize.target import Target
from hdpda.engines.aids import AIDS

T = TypeVar("T")

_MOST_RULES = 2_000  # each rule that stays costs a game


def drop_while(parts: Sequence[T], suffice: Callable[[Sequence[T]], bool]) -> list[T]:
    """Parts that suffice, of which none can go. Whole runs of them are tried first, then their halves."""
    kept: list[T] = []
    pending = [list(parts)] if parts else []
    while pending:
        run = pending.pop()
        if suffice(kept + [part for later in reversed(pending) for part in later]):
            continue
        if len(run) == 1:
            kept += run
        else:
            pending += [run[len(run) // 2 :], run[: len(run) // 2]]
    return kept


def pruned(problem: Problem, automaton: Automaton) -> Automaton:
    """A part of an automaton that has the language, which still has it."""
    useful = trim(automaton)
    has_choices = useful.has_epsilon or not is_deterministic(useful)  # or else each useful rule is needed
    if has_choices and isinstance(problem.target, Target) and len(useful.rules) <= _MOST_RULES:

        def suffice(rules: Sequence[Rule]) -> bool:
            return bool(coverage(problem, replace(useful, rules=tuple(rules), lines=()), AIDS).holds)

        # Those that do most to the stack are tried first.
        rules = sorted(useful.rules, key=lambda rule: -len(rule.push) - rule.pop)
        useful = trim(replace(useful, rules=tuple(drop_while(rules, suffice)), lines=()))
    return _tidy(useful)


def _tidy(automaton: Automaton) -> Automaton:
    """Short names in breadth-first order, sorted rules, and one rule for those alike on every top."""
    rules, tops = set(automaton.rules), range(BOTTOM, len(automaton.symbols))

    def general(rule: Rule) -> Rule:
        returns = automaton.kinds is not None and automaton.kinds[rule.letter] is Kind.RETURN
        alike = not rule.pop and not returns and all(rule._replace(top=top) in rules for top in tops)
        return rule._replace(top=ANY) if alike else rule

    targets: dict[int, list[int]] = {}
    for rule in sorted(rules):
        targets.setdefault(rule.source, []).append(rule.target)
    state = Table(automaton.initial)
    for source in state.keys:
        for target in targets.get(source, ()):
            state(target)
    renamed = {
        rule._replace(source=state(rule.source), target=state(rule.target)) for rule in map(general, rules)
    }
    return Automaton(
        states=tuple(f"q{number}" for number in range(len(state))),
        letters=automaton.letters,
        symbols=tuple(f"X{symbol}" for symbol in range(len(automaton.symbols))),
        initial=(0,),
        final=frozenset(map(state, automaton.final)),
        rules=tuple(sorted(renamed)),
        kinds=automaton.kinds,
    )
