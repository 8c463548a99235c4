"""Inclusion where it is decidable for all automata: in a finite automaton, between VPAs, and in a DPDA."""

import math
from collections.abc import Generator
from functools import partial

from hdpda.automata.classes import is_deterministic, uses_stack
from hdpda.automata.combinations.rejected import rejected_by
from hdpda.automata.constructions.reachable import reachable_in
from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.simulation import VisiblySimulation
from hdpda.automata.languages.inclusion import Product, nothing
from hdpda.automata.model import ANY, Automaton
from hdpda.automata.runs.long_runs import word_of
from hdpda.automata.runs.ropes import items, length
from hdpda.certificates.games.strategies import Defence, Strategy, strategy_to_json
from hdpda.certificates.games.winning import check_defence
from hdpda.certificates.languages.evidence import invariant_to_json, masks_to_json, rope_to_json, step_to_json
from hdpda.certificates.languages.inclusion import (
    check_accepting_run,
    check_empty,
    check_invariant,
    check_rejected,
)
from hdpda.certificates.languages.refutations import REPLAYED_IN_FULL
from hdpda.engines.inclusion.findings import (
    ANTICHAINS,
    SIMULATION,
    Finding,
    Inquiry,
    proved,
    refuted,
    replay,
    with_shortcut,
)
from hdpda.engines.inclusion.two_way import MOST_STATES, two_way

COMPLEMENT, REACHABILITY = "complement", "reachability"

_FIRST_TURN = 20_000  # work of the antichain search; each turn is `_GROWTH` times the last
_FIRST_PAUSE = 500  # on bit masks, where a unit of work gets further
_GROWTH = 4
_FAR_LARGER = 10  # times the rules
_SIMULATION_SHARE = 16  # gates that the simulation may build, for each unit of that work


def by_subsets(
    smaller: Automaton,
    bigger: Automaton,
    vpas: tuple[Automaton, Automaton] | None = None,
    effort: float = math.inf,
) -> Inquiry:
    """For the pairs that `Product` takes. Between `vpas` for the same languages, a simulation takes turns."""
    are_finite = not uses_stack(smaller) and not uses_stack(bigger)
    on_masks = are_finite and 0 < len(bigger.states) <= MOST_STATES
    steps = (two_way if on_masks else _antichains)(smaller, bigger)
    turn, work = _FIRST_TURN + 4 * len(smaller.rules), 0
    pause = _FIRST_PAUSE if on_masks else turn  # the caller has shortcuts to try
    # They trim both in search of a copy. If `bigger` is far larger, the simulation is the better bet.
    hurries = vpas is not None and not are_finite and _FAR_LARGER * len(smaller.rules) < len(bigger.rules)
    while True:
        try:
            while work < pause:
                work += next(steps)
            if not hurries:
                yield Finding(None, ANTICHAINS)
            hurries = False
            while work < turn:
                work += next(steps)
        except StopIteration as end:
            finding: Finding = end.value
            return finding
        if on_masks or (vpas is not None and is_deterministic(vpas[1])):
            vpas = None  # the search has a simulation of its own, or is one
        if vpas is not None:
            strategy = _simulation(*vpas, _SIMULATION_SHARE * turn)
            if isinstance(strategy, Defence):
                return proved(SIMULATION, "simulation", partial(strategy_to_json, strategy))
            if strategy is not None:
                vpas = None
        if _SIMULATION_SHARE * work >= effort:
            return Finding(None, ANTICHAINS)
        pause = turn = turn * _GROWTH


def emptiness(automaton: Automaton) -> Inquiry:
    """Inclusion in the automaton without states."""
    finding = yield from with_shortcut(
        by_subsets(automaton, nothing(automaton)), lambda: _by_masks(automaton)
    )
    return finding._replace(method=REACHABILITY)


def _by_masks(automaton: Automaton) -> Finding | None:
    """Far quicker on dense automata than a search that keeps a shortest word for each pair."""
    reachable = reachable_in(automaton)
    masks = {place: reachable.contexts((place, ANY)) for place, _ in reachable.level}
    if any(map(masks.get, automaton.final)):
        return None
    check_empty(automaton, reachable.context.keys, masks)
    return proved(REACHABILITY, "masks", partial(masks_to_json, reachable.context.keys, masks))


def in_deterministic(finite: Automaton, dpda: Automaton) -> Inquiry:
    finding = yield from emptiness(rejected_by(dpda, finite))
    if finding.word is None:
        return proved(COMPLEMENT, "complement", lambda: {"missing": finding.evidence()})
    if length(finding.word) <= REPLAYED_IN_FULL:
        replay(tuple(items(finding.word)), finite, dpda)
        return refuted(COMPLEMENT, finding.word, finite)
    return finding._replace(
        method=COMPLEMENT, write=lambda: {"refutation": "complement", "missing": finding.evidence()}
    )


def _antichains(smaller: Automaton, bigger: Automaton) -> Generator[int, None, Finding]:
    from hdpda.engines.inclusion.antichains import AntichainSearch, Escape

    product = Product(smaller, bigger)
    outcome = yield from AntichainSearch(product).steps()
    if not isinstance(outcome, Escape):
        check_invariant(product, outcome)
        return proved(ANTICHAINS, "invariant", partial(invariant_to_json, outcome))
    run, word = outcome.run, word_of(outcome.run)
    check_accepting_run(smaller, run)
    check_rejected(bigger, word)
    if length(word) <= REPLAYED_IN_FULL:
        replay(tuple(items(word)), smaller, bigger)
        return refuted(ANTICHAINS, word, smaller)
    return Finding(
        False, ANTICHAINS, word, write=lambda: {"refutation": "run", "run": rope_to_json(run, step_to_json)}
    )


def _simulation(smaller: Automaton, bigger: Automaton, budget: int) -> Strategy | None:
    from hdpda.engines.tokens.simulation import simulate

    game = VisiblySimulation(smaller, bigger)
    try:
        strategy = simulate(game, smaller, bigger, budget)
    except TooLargeError:
        return None
    if isinstance(strategy, Defence):
        check_defence(game, strategy)
    return strategy
