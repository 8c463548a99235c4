"""Prove `hd` once the moves that cannot lead to acceptance are left out. A parser has many of them."""

import math
from contextlib import suppress
from itertools import chain

from hdpda.automata.duels.dominance import OPENING, DominanceGame, Focus, is_choice, menu_at
from hdpda.automata.duels.options import END, Options
from hdpda.automata.duels.outlook import OutlookOptions
from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import BOTTOM, EPSILON
from hdpda.certificates.duels.documents import KIND, OUTLOOKS, Part, document_of
from hdpda.engines.duels.search import CHEAPEST, InvariantSearch
from hdpda.provers.answer import CheckAnswer
from hdpda.provers.interface import Prover
from hdpda.provers.task import Task

_HEAD_START, _FEW_RULES = 80_000, 50  # for plain proofs of small automata, which can be told in words
_BY_OUTLOOK = "take a move that can lead to acceptance; if there are several, the certificate says which"


class DominanceWithOutlook(Prover):
    def __init__(self, task: Task) -> None:
        super().__init__(task)
        self._searches: dict[str, InvariantSearch | None] = dict.fromkeys(OUTLOOKS)
        self._with_choices: list[str] = []

    def applies(self) -> bool:
        return any(rule.letter == EPSILON and rule.pop for rule in self.task.automaton.rules)

    def work(self, effort: float) -> CheckAnswer | None:
        if effort < _HEAD_START and len(self.task.automaton.rules) <= _FEW_RULES:
            raise TooLargeError
        for outlook, search in list(self._searches.items()):
            with suppress(TooLargeError):
                if search is None:
                    options = OutlookOptions(self.task.automaton, outlook == OUTLOOKS[1], 2 * effort)
                    if not options.drops_a_move:
                        return None
                    search = InvariantSearch(DominanceGame(options, Focus()), CHEAPEST)
                    self._searches[outlook] = search
                    self._with_choices += [outlook] * _has_a_choice(options)
                if found := search.work(effort / 2 if outlook in self._with_choices else math.inf):
                    document = document_of([Part(Focus(), found)], outlook=outlook)
                    return self.task.proved(KIND, document, resolver_conditions=(_BY_OUTLOOK,))
                del self._searches[outlook]
        if self._searches:
            raise TooLargeError
        return None


def _has_a_choice(options: Options) -> bool:
    """Without one, the game only walks through the modes."""
    modes = dict.fromkeys((rule.source, rule.top) for rule in options.automaton.rules)
    menus = (
        options.menu(*mode, letter) for mode in modes for letter in options.letters(*mode) if letter != END
    )
    return any(is_choice(options, menu) for menu in chain([menu_at(options, OPENING, BOTTOM)], menus))
