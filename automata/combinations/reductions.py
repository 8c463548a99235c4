"""The two hardness reductions: from inclusion to history-determinism, and from that to synthesis."""

from hdpda.automata.builder import Builder, Table, distinct_names
from hdpda.automata.combinations.sums import add_copy
from hdpda.automata.model import Automaton, Kind


def inclusion_to_hd(smaller: Automaton, bigger: Automaton) -> Automaton:
    """For aligned automata: one that is HD exactly if `bigger` is HD and accepts all that `smaller` does.

    Its words are `pick stop`, and `pick go w` for w in either language. The side is chosen on `pick`, and
    only `bigger`'s can `stop`. So a resolver must choose that side, and there serve both languages.
    """
    builder = Builder(distinct_names((*smaller.letters, "pick", "stop", "go")))
    pick, stop, go = range(len(smaller.letters), len(builder.letter))
    start, stopped = builder.state("start"), builder.state("stopped")
    builder.initial, builder.final = [start], {stopped}
    for tag, automaton in (("A", smaller), ("B", bigger)):
        builder.rule(start, pick, builder.state(tag))
        for state in add_copy(builder, automaton, tag):
            builder.rule(builder.state(tag), go, state)
    builder.rule(builder.state("B"), stop, stopped)
    return builder.build(kinds=None if smaller.kinds is None else (*smaller.kinds, *[Kind.INTERNAL] * 3))


def hd_to_synthesis(vpa: Automaton) -> Automaton:
    """A deterministic VPA for the accepting runs, which has a good-enough controller exactly if `vpa` is HD.

    A rule reads its letter as the input, and its own number as the output. A choice between initial states
    becomes the answer to one more input, which comes first.
    """
    assert vpa.kinds is not None
    # A slash would end the input early. Names without one come first, and so stay as they are.
    order = sorted(range(len(vpa.letters)), key=lambda letter: "/" in vpa.letters[letter])
    *names, start = distinct_names([*(vpa.letters[a].replace("/", "|") or "''" for a in order), "start"])
    inputs = dict(zip(order, names, strict=True))
    builder = Builder(f"{inputs[rule.letter]}/t{number}" for number, rule in enumerate(vpa.rules, 1))
    builder.state, builder.symbol = Table(vpa.states), Table(vpa.symbols)
    builder.initial, builder.final = list(vpa.initial), set(vpa.final)
    builder.rules = {rule._replace(letter=index): None for index, rule in enumerate(vpa.rules)}
    kinds = [vpa.kinds[rule.letter] for rule in vpa.rules]
    if len(vpa.initial) > 1:
        builder.initial = [builder.state(distinct_names((*vpa.states, "start"))[-1])]
        for number, state in enumerate(vpa.initial, 1):
            builder.rule(builder.initial[0], builder.letter(f"{start}/i{number}"), state)
            kinds.append(Kind.INTERNAL)
    return builder.build(kinds=kinds, name=vpa.name)
