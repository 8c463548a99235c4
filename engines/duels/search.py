"""Let the forms of invariant take turns on one game, cheapest first."""

from collections.abc import Sequence
from pkgutil import resolve_name

from hdpda.automata.duels.duel import DuelGame
from hdpda.automata.duels.simulation import SimulationGame
from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import Automaton
from hdpda.certificates.documents import checking
from hdpda.certificates.duels.invariant import Invariant
from hdpda.engines.duels.finder import Finder, GameLost
from hdpda.solvers.sat import SolverGaveUp

# Each with its share of the effort. One that gets no turn is not imported.
FINDERS = {
    "tiles:TileFinder": 1.0,
    "counters.search:CounterFinder": 2.5,
    "rewritings:RewritingFinder": 2.0,
    "regular:RegularFinder": 0.5,
    "tiles:FreeTileFinder": 0.25,
}
CHEAPEST = tuple(FINDERS)[:1]
_FIRST_EFFORT = 20_000


class InvariantSearch(Finder):
    def __init__(self, game: DuelGame, names: Sequence[str] = tuple(FINDERS)) -> None:
        super().__init__(game)
        self.is_lost = False  # he wins the game
        self._finders: dict[str, Finder | None] = dict.fromkeys(names)

    def work(self, effort: float) -> Invariant | None:
        for name, started in list(self._finders.items()):
            finder: Finder = started or resolve_name(f"{__package__}.{name}")(self.game)
            self._finders[name] = finder
            try:
                if found := finder.work(effort * FINDERS[name]):
                    return found
                del self._finders[name]
            except TooLargeError:
                continue
            except GameLost:
                self.is_lost, self._finders = True, {}
                break
        if self._finders:
            raise TooLargeError
        return None


def checked_invariant(game: DuelGame, last_effort: float) -> Invariant | None:
    """One that its checker has accepted, if turns of up to this effort find one."""
    search, effort = InvariantSearch(game), min(_FIRST_EFFORT, last_effort)
    while effort <= last_effort:
        try:
            found = search.work(effort)
            if found is not None:
                with checking("an invariant"):
                    found.check(game)
            return found
        except TooLargeError:
            effort *= 4
        except SolverGaveUp:
            break
    return None


def simulation(smaller: Automaton, bigger: Automaton, last_effort: float) -> Invariant | None:
    return checked_invariant(SimulationGame(smaller, bigger), last_effort)
