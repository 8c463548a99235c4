"""The searches that we lend to checkers."""

import math

from hdpda.automata.model import Automaton
from hdpda.certificates.aids import Aids
from hdpda.certificates.documents import Document
from hdpda.certificates.kinds import replay
from hdpda.engines.games.solve import solve


def _compare(smaller: Automaton, bigger: Automaton) -> Document | None:
    from hdpda.engines.inclusion.methods import settle

    finding = settle(smaller, bigger, math.inf)
    return None if finding.holds is None else finding.evidence()


AIDS = Aids(solve, _compare, replay)
