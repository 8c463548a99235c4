"""The frames of a game that the resolver wins, as a certificate: in each, the pairs that he has not won."""

from hdpda.automata.builder import Table
from hdpda.automata.games.token_game import LiveMoves
from hdpda.certificates.documents import Document, certificate
from hdpda.engines.tokens.evidence import dead_states
from hdpda.engines.tokens.matrices.frames import Frame, Frames


def relations_certificate(token: LiveMoves, frames: Frames) -> Document:
    groups, vpa = frames.groups, frames.groups.vpa
    order, group_numbers, matrices = Table([frames.root]), Table(), Table()
    numbered: dict[object, list[int]] = {}
    tops = Table()

    def relation(frame: Frame) -> Document:
        region, links = frame.region, []
        for site, callees in zip(region.sites, frame.links, strict=True):
            columns, symbols = frames.columns(site), tuple(site.symbols)
            hopeless = frames.hopeless(site.callee)
            for link, callee in enumerate(callees):
                if callee is not hopeless and callee.won != hopeless.won:
                    his = symbols if columns == 1 else (symbols[link % columns],)
                    links.append((symbols[link // columns], tops(his), order(callee)))
        if region not in numbered:
            numbered[region] = [*map(group_numbers, region.slots)]
        return {
            "groups": numbered[region],
            "matrices": [matrices(shape.full ^ m) for shape, m in zip(region.shapes, frame.won, strict=True)],
            "links": [[vpa.symbols[hers], his, callee] for hers, his, callee in dict.fromkeys(links)],
        }

    relations = [relation(frame) for frame in order.keys]  # the table grows meanwhile
    return certificate(
        "relations",
        "hd",
        top_in_states=groups.token is not token,
        dead=dead_states(groups.token),
        groups=[[vpa.states[state] for state in groups.members[group]] for group in group_numbers.keys],
        matrices=[f"{matrix:x}" for matrix in matrices.keys],
        tops=[[vpa.symbols[symbol] for symbol in symbols] for symbols in tops.keys],
        relations=relations,
    )
