"""The conditions on a certificate of relations, pair by pair."""

from hdpda.automata.model import BOTTOM


def pairs_of(vpa, document, relation):
    pairs = set()
    for group, matrix in zip(relation["groups"], relation["matrices"], strict=True):
        states = [vpa.states.index(name) for name in document["groups"][group]]
        bits, stride = int(document["matrices"][matrix], 16), (len(states) + 7) // 8 * 8
        for row, hers in enumerate([*states, None]):
            pairs |= {(hers, his) for at, his in enumerate(states) if bits >> row * stride + at & 1}
    return pairs


def is_invariant(vpa, document):
    dead = {vpa.states.index(name) for name in document["dead"]}
    if dead & vpa.final or any(rule.source in dead and rule.target not in dead for rule in vpa.rules):
        return False
    held = [pairs_of(vpa, document, relation) for relation in document["relations"]]
    links = [
        {
            (vpa.symbols.index(hers), vpa.symbols.index(his), above)
            for hers, tops, above in relation["links"]
            for his in document["tops"][tops]
        }
        for relation in document["relations"]
    ]

    def moves(state, top, letter):
        found = () if state is None else vpa.moves(state, top).get(letter, ())
        return [(move.target, move.write) for move in found if move.target not in dead]

    def is_safe(below, here, hers, his):
        pair = hers[0], his[0]
        if len(his[1]) < 2:
            return pair in held[here if his[1] else below]
        return any(pair in held[above] for *tops, above in links[here] if tops == [hers[1][1], his[1][1]])

    stuck = [(None, (BOTTOM, symbol)) for symbol in range(max(1, len(vpa.symbols)))]
    levels = [(None, BOTTOM, BOTTOM, 0), *((below, *link) for below, own in enumerate(links) for link in own)]
    for below, her_top, his_top, here in levels:
        for hers, his in held[here]:
            if his in vpa.final and hers not in vpa.final:
                return False
            for letter in range(len(vpa.letters)):
                options, threats = moves(hers, her_top, letter) or stuck, moves(his, his_top, letter)
                if not any(all(is_safe(below, here, p, q) for q in threats) for p in options):
                    return False
    starts = set(vpa.initial) - dead
    return not starts or any(all((hers, his) in held[0] for his in starts) for hers in starts)
