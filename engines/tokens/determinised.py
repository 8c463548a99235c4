"""The letter game as a rival, for automata whose determinisation is tiny.

Against one deterministic challenger, a frame is a set of her states, and not a matrix of pairs. That wins
where her good move depends on the depths of the stack, so that frames are many however they are kept.
"""

from contextlib import suppress

from hdpda.automata.errors import TooLargeError
from hdpda.automata.games.token_game import TokenGame
from hdpda.automata.model import Automaton
from hdpda.certificates.games.strategies import Strategy
from hdpda.engines.games.solve import solve
from hdpda.engines.tokens.solve import Outcome, solve_tokens

_FEW_MODES = 32  # pairs of a subset and a top
_GATES_PER_PAIR = 5  # of states; enough for a frame for each state, with all states in it


class _Won(Exception):
    def __init__(self, game: TokenGame, strategy: Strategy) -> None:
        self.game, self.strategy = game, strategy


def solve_either(vpa: Automaton) -> tuple[TokenGame, Outcome]:
    """The game that was solved first: the automaton's against itself, or against its determinisation."""
    is_tried = len(vpa.states) <= _FEW_MODES or not vpa.symbols
    entries = 0

    def rival(work: float) -> None:
        """One try, once the matrices have taken as many steps as determinising can."""
        nonlocal is_tried, entries
        if is_tried or work < _FEW_MODES * len(vpa.rules):
            return
        entries = entries or 1 + len({(rule.target, rule.push) for rule in vpa.rules if rule.push})
        if work >= _FEW_MODES * len(vpa.rules) * entries:
            is_tried = True
            with suppress(TooLargeError):
                raise _Won(*against_subsets(vpa))

    game = TokenGame(vpa, vpa)
    try:
        return game, solve_tokens(game, rival=rival)
    except _Won as won:
        return won.game, won.strategy


def against_subsets(vpa: Automaton) -> tuple[TokenGame, Strategy]:
    """Raises `TooLargeError` unless the subsets are few, and the game on them takes quadratic time."""
    from hdpda.automata.constructions.determinize import determinize

    game = TokenGame(vpa, determinize(vpa, most_modes=_FEW_MODES))
    return game, solve(game, budget=_GATES_PER_PAIR * (len(vpa.states) + _FEW_MODES) ** 2)
