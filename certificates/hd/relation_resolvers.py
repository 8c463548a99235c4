"""Check that a resolver follows checked relations, which is far cheaper than a game against it.

If a chain of links relates two configurations, hers accepts all that his does. So a resolver that keeps its
configuration related to itself, and each move related to all its siblings, never loses a word.
"""

from collections.abc import Mapping

from hdpda.automata.model import BOTTOM, Move
from hdpda.automata.strategies.resolvers import Resolver, Situation
from hdpda.certificates.documents import Document, require
from hdpda.certificates.hd.bit_relations import Relations

Meaning = tuple[int, int, int]  # of a symbol of its own stack: the relation below, the top, the relation here


def check_resolver(resolver: Resolver, document: Document, meanings: Mapping[int, Meaning]) -> None:
    """The document must have been replayed, and have the names of the resolver's automaton.

    Raises `InvalidCertificate`.
    """
    vpa, given = resolver.automaton, Relations(resolver.automaton, document)
    links: dict[tuple[int, int], list[tuple[set[int], int]]] = {}
    tops = [set(symbols) for symbols in given.tops]
    for index, relation in enumerate(given.all):
        for hers, his, above in relation.links:
            links.setdefault((index, hers), []).append((tops[his], above))

    def linked(relation: int, hers: int, his: int) -> list[int]:
        return [above for pushes, above in links.get((relation, hers), ()) if his in pushes]

    def is_safe(meaning: Meaning, hers: Move, his: Move) -> bool:
        below, _, here = meaning
        after = (
            linked(here, hers.write[1], his.write[1]) if hers.write[1:] else [here if hers.write else below]
        )
        return any(given.holds(relation, hers.target, his.target) for relation in after)

    starts = [state for state in vpa.initial if state not in given.dead]
    opens = resolver.initial in starts and all(given.holds(0, resolver.initial, his) for his in starts)
    require(opens and meanings[BOTTOM][1:] == (BOTTOM, 0), "start: the resolver's is not safe")
    assert resolver.initial is not None
    # Where it can be: its own top and the state. A symbol's exits resume under each top that it was put on.
    pending, seen = [(BOTTOM, resolver.initial)], set()
    beneath: dict[int, set[int]] = {}
    exits: dict[int, set[int]] = {}
    while pending:
        if (place := pending.pop()) in seen:
            continue
        seen.add(place)
        own, state = place
        meaning = meanings[own]
        for letter, moves in vpa.moves(state, meaning[1]).items():
            if not (live := [move for move in moves if move.target not in given.dead]):
                continue
            made = resolver.decisions.get(Situation(0, own, state, meaning[1], letter))
            require(made and made.reads and not made.memory and made.move in live, "move: it lacks one")
            assert made is not None
            move, write = made.move, made.memory_write
            require(len(write) == len(move.write) and write[:1] in ((), (own,)), "stack: it is out of step")
            require(all(is_safe(meaning, move, his) for his in live), "answer: a move is not safe")
            if len(write) == 2:
                below, top, here = meanings[write[1]]
                follows = (below, top) == (meaning[2], move.write[1]) and here in linked(below, top, top)
                require(follows and given.holds(here, move.target, move.target), "call: it takes no link")
                beneath.setdefault(write[1], set()).add(own)
                pending += [(own, target) for target in exits.get(write[1], ())]
            if write:
                pending.append((write[-1], move.target))
            elif move.target not in exits.setdefault(own, set()):
                exits[own].add(move.target)
                pending += [(caller, move.target) for caller in beneath[own]]
