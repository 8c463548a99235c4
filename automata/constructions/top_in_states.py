"""A VPA with the same runs, whose calls and internals test at most for the empty stack."""

from hdpda.automata.model import ANY, BOTTOM, Automaton, Rule


def symbols_tested(vpa: Automaton) -> list[int]:
    """Those that some call or internal asks for."""
    return sorted({rule.top for rule in vpa.rules if rule.top >= 0 and not rule.pop})


def with_top_in_states(vpa: Automaton) -> Automaton:
    """Each state has a *note* of the top, and each symbol a note of the one beneath it.

    Note k > 0 is the k-th tested symbol, and 0 anything else. With n notes, state or symbol x with note k is
    x * n + k. A configuration has one counterpart, and the two have the same moves in the same order.
    """
    note_of = {symbol: note for note, symbol in enumerate(symbols_tested(vpa), 1)}
    notes = len(note_of) + 1
    rules: list[Rule] = []
    for source, letter, top, target, pop, push in vpa.rules:
        if pop:
            rules += [
                Rule(source * notes + note_of.get(x, 0), letter, x * notes + k, target * notes + k, True, ())
                for x in (range(len(vpa.symbols)) if top == ANY else [top])
                for k in range(notes)
            ]
            continue
        for k in range(notes) if top == ANY else [note_of.get(top, 0)]:
            after = target * notes + (note_of.get(push[0], 0) if push else k)
            pushed = tuple(x * notes + k for x in push)
            rules.append(
                Rule(source * notes + k, letter, top if top == BOTTOM else ANY, after, False, pushed)
            )
    return Automaton(
        states=tuple(f"{name}/{k}" for name in vpa.states for k in range(notes)),
        letters=vpa.letters,
        symbols=tuple(f"{name}/{k}" for name in vpa.symbols for k in range(notes)),
        initial=tuple(state * notes for state in vpa.initial),
        final=frozenset(state * notes + k for state in vpa.final for k in range(notes)),
        rules=tuple(dict.fromkeys(rules)),
        kinds=vpa.kinds,
    )
