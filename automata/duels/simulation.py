"""The game that proves an inclusion: for each start of his she picks one of hers, and the duel begins."""

from collections.abc import Sequence

from hdpda.automata.builder import Builder
from hdpda.automata.combinations.sums import add_copy
from hdpda.automata.duels.duel import NO_LETTER, Challenge, Control, DuelGame, Step, duel
from hdpda.automata.duels.options import NOWHERE, Options
from hdpda.automata.model import Automaton


class SimulationGame(DuelGame):
    """It is played on the two automata side by side."""

    def __init__(self, smaller: Automaton, bigger: Automaton) -> None:
        builder = Builder((*smaller.letters, *bigger.letters))
        self._his, self._hers = add_copy(builder, smaller, "A"), add_copy(builder, bigger, "B")
        builder.initial = [*self._his, *self._hers]
        super().__init__(Options(builder.build()))

    def solo_round(self, control: Control, top: int, second_top: int) -> Sequence[Challenge]:
        return [
            [
                Step(duel(hers, False, his, False, NO_LETTER), (top,), (top,))
                for hers in self._hers or [NOWHERE]
            ]
            for his in self._his
        ]

    def solo_text(self, control: Control) -> str:
        return "at the start"
