"""What can be said of an automaton at a glance."""

from dataclasses import dataclass
from functools import partial

from hdpda.automata.builder import symbol_name
from hdpda.automata.classes import as_vpa, first_conflict, uses_stack
from hdpda.automata.model import EPSILON, Automaton, Kind
from hdpda.formats.automata.pda import rule_text
from hdpda.runtime.answer import DEFAULT_TIMEOUT, Answer, answer_within


@dataclass(frozen=True, kw_only=True)
class PlacedRule:
    rule: str
    line: int | None


@dataclass(frozen=True, kw_only=True)
class Info(Answer):
    """Class and size. The verdict is `yes` once the automaton has been read.

    >>> import hdpda
    >>> [rule.line for rule in hdpda.info(hdpda.load("examples/palindromes.pda")).conflict]
    [4, 6]
    """

    automaton_class: str | None = None  # finite, vpa or pda
    deterministic: bool | None = None
    size: int | None = None
    states: int | None = None
    symbols: int | None = None
    letters: int | None = None
    calls: int | None = None  # of a VPA
    returns: int | None = None
    initial: int | None = None
    final: int | None = None
    rules: int | None = None
    epsilon_rules: int | None = None
    conflict: tuple[PlacedRule, ...] | None = None  # two rules that make it nondeterministic
    conflict_top: str | None = None  # a top on which both fire; None for the empty stack


def info(
    automaton: Automaton, *, timeout: float | None = DEFAULT_TIMEOUT, max_memory: float | None = None
) -> Info:
    """The automaton's class and size, and two rules that make it nondeterministic.

    >>> import hdpda
    >>> facts = hdpda.info(hdpda.load("examples/height-parity.pda"))
    >>> facts.automaton_class, facts.size, facts.deterministic
    ('vpa', 5, False)
    """
    return answer_within(Info, partial(_info, automaton), timeout, max_memory)


def _info(automaton: Automaton) -> Info:
    vpa, conflict = as_vpa(automaton), first_conflict(automaton)
    kinds = None if vpa is None else vpa.kinds
    visible = uses_stack(automaton) or any(kind is not Kind.INTERNAL for kind in kinds or ())
    rules = () if conflict is None else sorted((conflict.first.rule, conflict.second.rule))
    placed = tuple(
        PlacedRule(
            rule=automaton.origin_of(i) or rule_text(automaton, automaton.rules[i]), line=automaton.line_of(i)
        )
        for i in rules
    )
    return Info(
        verdict="yes",
        method="rules",
        automaton_class="finite" if not visible else "pda" if kinds is None else "vpa",
        deterministic=conflict is None and len(automaton.initial) <= 1,
        size=automaton.size,
        states=len(automaton.states),
        symbols=len(automaton.symbols),
        letters=len(automaton.letters),
        calls=None if kinds is None else kinds.count(Kind.CALL),
        returns=None if kinds is None else kinds.count(Kind.RETURN),
        initial=len(automaton.initial),
        final=len(automaton.final),
        rules=len(automaton.rules),
        epsilon_rules=sum(rule.letter == EPSILON for rule in automaton.rules),
        conflict=placed or None,
        conflict_top=None if conflict is None else symbol_name(automaton, conflict.top),
    )
