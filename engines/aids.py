"""The searches that we lend to checkers."""

from hdpda.automata.errors import InternalError
from hdpda.automata.model import Automaton, Word
from hdpda.automata.runs.ropes import PRINTABLE_LENGTH, items, length
from hdpda.certificates.aids import Aids
from hdpda.certificates.documents import checking
from hdpda.certificates.kinds import replay
from hdpda.engines.games.solve import solve


def _word_only_in(smaller: Automaton, bigger: Automaton) -> Word | None:
    from hdpda.engines.inclusion.findings import outcome
    from hdpda.engines.inclusion.methods import Settings, inclusion

    with checking("the evidence"):
        finding = outcome(inclusion(smaller, bigger, Settings()))
    if finding.holds:
        return None
    if finding.word is None or length(finding.word) > PRINTABLE_LENGTH:
        raise InternalError("an inclusion of VPAs was neither proved nor refuted by a word")
    return tuple(items(finding.word))


AIDS = Aids(solve, _word_only_in, replay)
