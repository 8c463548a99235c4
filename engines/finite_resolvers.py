"""Search for a resolver with few memory states, at growing depth."""

import math
from collections.abc import Iterator
from itertools import count

from hdpda.automata.classes import live_states
from hdpda.automata.errors import InternalError, TooLargeError
from hdpda.automata.languages.word_trees import LanguageTree
from hdpda.automata.model import BOTTOM, Automaton
from hdpda.automata.runs.ropes import EMPTY
from hdpda.automata.runs.stacks import Stacks
from hdpda.automata.runs.summaries import Edge, Summaries
from hdpda.automata.strategies.resolvers import Resolver, Situation
from hdpda.encoder.cnf import Cnf
from hdpda.encoder.finite_resolver import Candidate, FiniteResolver, options
from hdpda.formats.formulas import dump_formula
from hdpda.solvers.drat import check_refutation, refutation
from hdpda.solvers.sat import sat_solver, solver_of

_CALL = 5_000  # what a call costs at least, in clauses


def resolvers_by_depth(
    stacks: Stacks, end_marker: bool, memories: int, engine: str, dump: str | None, budget: float = math.inf
) -> Iterator[Resolver]:
    """One that is good to depth 0, one to depth 1, and so on. Ends at the first depth that has none.

    Raises `TooLargeError` once the formulas that it has solved have `budget` clauses in all.
    """
    encoding = FiniteResolver(stacks, LanguageTree(stacks), memories)
    solver = sat_solver(encoding.formula, solver_of(engine))
    for depth in count(end_marker):
        root, candidate = encoding.serves(depth), None
        while solver.solve([root]):
            if (budget := budget - len(encoding.formula.clauses) - _CALL) < 0:
                raise TooLargeError
            if (followed := encoding.follow(depth, solver.model())).serves:
                candidate = followed
                break
        if dump is not None:
            title = (
                f"hdpda resolver: satisfiable if {memories} memory states serve words up to length {depth}"
            )
            dump_formula(dump, encoding.formula, [title, *encoding.legend()], [root], engine)
        if candidate is None:
            _confirm_unsatisfiable(encoding.formula, root)
            return
        yield _completed(stacks.automaton, candidate, end_marker)


def _confirm_unsatisfiable(formula: Cnf, root: int) -> None:
    proof = refutation(formula, [root])
    if proof is None or not check_refutation(formula, proof, [root]):
        raise InternalError("the proof that no such resolver exists fails its check")


def _completed(automaton: Automaton, candidate: Candidate, end_marker: bool) -> Resolver:
    """Take the first live move in the situations that only longer words reach."""
    decisions = dict(candidate.decisions)
    live = live_states(automaton)

    def edges(control: tuple[int, int, int | None], top: int) -> Iterator[Edge]:
        memory, state, pending = control
        for letter in range(len(automaton.letters)) if pending is None else (pending,):
            seen = Situation(memory, BOTTOM, state, top, letter)
            fallback = (option for option in options(automaton, seen, 1) if option.move.target in live)
            if decision := decisions.get(seen) or next(fallback, None):
                decisions[seen] = decision
                after = (decision.memory, decision.move.target, None if decision.reads else letter)
                yield EMPTY, after, decision.move.write

    if candidate.initial is not None:
        Summaries(edges).of((0, candidate.initial, None), BOTTOM)
    return Resolver(
        automaton=automaton, initial=candidate.initial, decisions=decisions, end_marker=end_marker
    )
