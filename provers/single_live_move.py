"""No reachable configuration has two moves on one letter that can both lead to acceptance."""

from hdpda.automata.games.runs import ForkGame
from hdpda.certificates.claims import HD
from hdpda.certificates.documents import certificate
from hdpda.certificates.games.strategies import Defence, strategy_to_json
from hdpda.engines.games.solve import solve
from hdpda.provers.answer import CheckAnswer
from hdpda.provers.interface import Prover


class SingleLiveMove(Prover):
    def work(self, effort: float) -> CheckAnswer | None:
        strategy = solve(ForkGame(self.task.automaton), budget=effort)
        if not isinstance(strategy, Defence):
            return None
        evidence = certificate("no-fork", HD, fork_game=strategy_to_json(strategy))
        advice = () if self.task.deterministic else ("take the one move that can still lead to acceptance",)
        return self.task.proved("single-live-move", evidence, resolver_conditions=advice)
