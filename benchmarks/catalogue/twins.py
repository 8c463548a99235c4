"""Turn a deterministic VPA into a nondeterministic one whose verdict is known.

Each state q becomes a strong copy 2q and a weak copy 2q + 1, and so does each stack symbol. Every rule
is a copy of one of the original's, so every run follows the original's run, and accepts only if that does.
The strong copies have all rules among themselves, so staying in them is a resolver.
"""

from dataclasses import replace
from random import Random

from hdpda.automata.model import ANY, Automaton, Rule

_KEPT = 0.8  # the chance that a weak copy has a rule, or is final
_EXTRA = 0.35  # the chance of a second move


def with_twins(original: Automaton, rng: Random, *, nested: bool = False) -> Automaton:
    """An HD automaton for the same language. If `nested`, a call still pushes its source state."""
    rules: dict[Rule, None] = {}
    for source, letter, top, target, pop, push in original.rules:
        for weak_source in (0, 1):
            for weak_top in (0, 1) if top >= 0 else (0,):
                strong = not (weak_source or weak_top)
                choices = [(0, 0)] if strong else []
                chances = (_EXTRA,) if strong else (_KEPT, _EXTRA / 2)
                choices += [(rng.getrandbits(1), rng.getrandbits(1)) for c in chances if rng.random() < c]
                rng.shuffle(choices)  # the first move must not be the good one
                for weak_target, weak_push in choices:
                    pushed = tuple(2 * symbol + (weak_source if nested else weak_push) for symbol in push)
                    tested = 2 * top + weak_top if top >= 0 else top
                    copy = Rule(
                        2 * source + weak_source, letter, tested, 2 * target + weak_target, pop, pushed
                    )
                    rules[copy] = None
    weak_final = {2 * state + 1 for state in sorted(original.final) if rng.random() < _KEPT}
    return replace(
        original,
        states=_twin_names(original.states),
        symbols=_twin_names(original.symbols),
        initial=tuple(2 * state for state in original.initial),
        final=frozenset({2 * state for state in original.final} | weak_final),
        rules=tuple(rules),
        lines=(),
    )


def _twin_names(names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name + mark for name in names for mark in ("", "'"))


def damaged(original: Automaton, twinned: Automaton) -> Automaton:
    """Replace the copies of one far internal move by a choice that no resolver can make.

    The move led to a state with two internal letters. It now leads to two halves of that state, each of
    which lacks one of these letters and accepts after the other. No run on the word that leads there
    avoids the choice, since that word is shortest and so does not use the move earlier.
    """
    entry, exits = _farthest_fork(original)
    rules = [r for r in twinned.rules if (r.source // 2, r.letter) != (entry.source, entry.letter)]
    whole = [rule for rule in twinned.rules if rule.source == 2 * entry.target]
    for half, lacking in enumerate(exits, len(twinned.states)):
        rules += [entry._replace(source=2 * entry.source + weak, target=half) for weak in (0, 1)]
        rules += [rule._replace(source=half) for rule in whole if rule.letter != lacking.letter]
    name = original.states[entry.target]
    return replace(
        twinned,
        states=(*twinned.states, f"{name}.left", f"{name}.right"),
        final=twinned.final | {2 * rule.target for rule in exits},
        rules=tuple(rules),
    )


def _farthest_fork(original: Automaton) -> tuple[Rule, list[Rule]]:
    """The last internal rule into a state with two of them, breadth first along calls and internals."""
    onward: list[list[Rule]] = [[] for _ in original.states]
    for rule in original.rules:
        if rule.top == ANY and not rule.pop:
            onward[rule.source].append(rule)
    internal = [[rule for rule in rules if not rule.push] for rules in onward]
    queue, seen = list(original.initial), set(original.initial)
    for state in queue:
        for rule in onward[state]:
            if rule.target not in seen:
                seen.add(rule.target)
                queue.append(rule.target)
    entry = next(r for state in reversed(queue) for r in internal[state] if len(internal[r.target]) > 1)
    return entry, internal[entry.target][:2]


def shuffled(automaton: Automaton, rng: Random) -> Automaton:
    """Renumbered and renamed at random, so that neither order nor names give the strong copies away."""
    state = rng.sample(range(len(automaton.states)), len(automaton.states))
    symbol = rng.sample(range(len(automaton.symbols)), len(automaton.symbols))
    rules = [
        Rule(state[q], a, symbol[top] if top >= 0 else top, state[t], pop, tuple(symbol[x] for x in push))
        for q, a, top, t, pop, push in automaton.rules
    ]
    return replace(
        automaton,
        states=tuple(f"q{number}" for number in range(len(state))),
        symbols=tuple(f"X{number}" for number in range(len(symbol))),
        initial=tuple(state[q] for q in automaton.initial),
        final=frozenset(state[q] for q in automaton.final),
        rules=tuple(sorted(rules)),
    )
