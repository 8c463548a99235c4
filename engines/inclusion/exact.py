"""Inclusion where it is decidable for all automata: in a finite automaton, between VPAs, and in a DPDA."""

from dataclasses import replace

from hdpda.automata.combinations.rejected import rejected_by
from hdpda.automata.constructions.reachable import reachable_in
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.simulation import VisiblySimulation
from hdpda.automata.languages.inclusion import Invariant, Product
from hdpda.automata.model import ANY, Automaton
from hdpda.automata.runs.long_runs import word_of
from hdpda.automata.runs.ropes import items, length
from hdpda.certificates.games.strategies import Defence
from hdpda.certificates.games.winning import check_defence
from hdpda.certificates.languages.inclusion import (
    check_accepting_run,
    check_empty,
    check_invariant,
    check_rejected,
)
from hdpda.engines.games.solve import solve
from hdpda.engines.inclusion.antichains import AntichainSearch, Escape
from hdpda.engines.inclusion.findings import REPLAYED_IN_FULL, Finding, Inquiry, replay, with_shortcut

ANTICHAINS, REACHABILITY, SIMULATION = "antichains", "reachability", "simulation"

_FIRST_TURN = 20_000  # work of the antichain search; each turn is `_GROWTH` times the last
_GROWTH = 4
_SIMULATION_SHARE = 16  # gates that the simulation may build, for each unit of that work


def by_subsets(
    smaller: Automaton, bigger: Automaton, vpas: tuple[Automaton, Automaton] | None = None
) -> Inquiry:
    """For the pairs that `Product` takes. Between `vpas` for the same languages, a simulation takes turns."""
    product = Product(smaller, bigger)
    steps = AntichainSearch(product).steps()
    turn, work = _FIRST_TURN + 4 * len(smaller.rules), 0
    while True:
        try:
            while work < turn:
                work += next(steps)
        except StopIteration as end:
            return _checked(end.value, product, smaller, bigger)
        yield Finding(None, ANTICHAINS)
        if vpas is not None:
            simulates = _simulates(*vpas, _SIMULATION_SHARE * turn)
            if simulates:
                return Finding(True, SIMULATION)
            if simulates is not None:
                vpas = None
        turn *= _GROWTH


def emptiness(automaton: Automaton) -> Inquiry:
    """Inclusion in the automaton without states."""
    nothing = replace(automaton, states=(), symbols=(), initial=(), final=frozenset(), rules=(), lines=())
    finding = yield from with_shortcut(
        by_subsets(automaton, nothing), REACHABILITY, lambda: _is_empty(automaton)
    )
    return finding._replace(method=REACHABILITY)


def _is_empty(automaton: Automaton) -> bool:
    """On bit masks: far quicker on dense automata than a search that keeps a shortest word for each pair."""
    reachable = reachable_in(automaton)
    masks = {place: reachable.contexts((place, ANY)) for place, _ in reachable.level}
    if any(map(masks.get, automaton.final)):
        return False
    check_empty(automaton, reachable.context.keys, masks)
    return True


def in_deterministic(finite: Automaton, dpda: Automaton) -> Inquiry:
    finding = yield from emptiness(rejected_by(dpda, finite))
    if finding.word is not None and length(finding.word) <= REPLAYED_IN_FULL:
        replay(tuple(items(finding.word)), finite, dpda)
    return finding._replace(method="complement")


def _checked(outcome: Escape | Invariant, product: Product, smaller: Automaton, bigger: Automaton) -> Finding:
    if not isinstance(outcome, Escape):
        check_invariant(product, outcome)
        return Finding(True, ANTICHAINS)
    word = word_of(outcome.run)
    check_accepting_run(smaller, outcome.run)
    check_rejected(bigger, word)
    if length(word) <= REPLAYED_IN_FULL:
        replay(tuple(items(word)), smaller, bigger)
    return Finding(False, ANTICHAINS, word)


def _simulates(smaller: Automaton, bigger: Automaton, budget: int) -> bool | None:
    game = VisiblySimulation(smaller, bigger)
    try:
        strategy = solve(game, budget=budget)
    except TooLargeError:
        return None
    if isinstance(strategy, Defence):
        check_defence(game, strategy)
    return isinstance(strategy, Defence)
