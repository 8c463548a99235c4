"""Good-enough synthesis: meet a specification on every input on which it can be met at all.

A resolver for the specification's projection onto its inputs picks rules, and so outputs: it is a
controller. Conversely, a controller and a resolver for the specification resolve the projection. So only
a loss needs the specification to be history-deterministic. It is determinised as a last resort: when it is
not, and the inputs that defeat every resolver are not seen to defeat every controller.
"""

from dataclasses import dataclass, field, replace
from functools import partial

from hdpda.automata.constructions.determinize import determinize
from hdpda.automata.constructions.trim import trim
from hdpda.automata.errors import InternalError, TooLargeError
from hdpda.automata.games.determinized import ServingGame
from hdpda.automata.model import Automaton, Move, NamedWord
from hdpda.automata.strategies.controllers import Controller, controller_of
from hdpda.automata.strategies.pairs import as_specification, pairs_of, projection
from hdpda.automata.strategies.resolved import apply_resolver
from hdpda.automata.strategies.resolvers import Resolver, Situation
from hdpda.certificates.claims import LOSE, WIN
from hdpda.certificates.control.games import BOUNDED_PLAY, DETERMINIZED
from hdpda.certificates.control.synthesis import PROJECTION
from hdpda.certificates.documents import Document, certificate
from hdpda.certificates.games.strategies import Attack, strategy_to_json
from hdpda.certificates.kinds import confirm
from hdpda.engines.aids import AIDS
from hdpda.engines.games.solve import solve
from hdpda.questions.premises import establish
from hdpda.questions.resolver import find_resolver
from hdpda.runtime.answer import DEFAULT_TIMEOUT, Answer, answer_within, aside
from hdpda.runtime.progress import report

_POSITIONS = 20_000  # for playing out the inputs that defeat the projection


@dataclass(frozen=True, kw_only=True)
class SynthesisAnswer(Answer):
    """`win` with a controller, `lose` with inputs that no controller serves together, or `unknown`.

    >>> import hdpda
    >>> hdpda.synthesize(hdpda.load("examples/frugal-server.pda")).words
    (('open', 'close'), ('open', 'write', 'close'))
    """

    words: tuple[NamedWord, ...] | None = None  # of inputs; None if they are too long to print
    depth: int | None = None  # the longest of them
    controller: Controller | None = field(default=None, repr=False, compare=False)


def synthesize(
    specification: Automaton, *, timeout: float | None = DEFAULT_TIMEOUT, max_memory: float | None = None
) -> SynthesisAnswer:
    """A controller that answers each input at once, and meets the specification whenever any outputs do.

    The specification is a VPA over pairs `input/output`, in which the input decides the stack move.

    >>> import hdpda
    >>> hdpda.synthesize(hdpda.load("examples/server.pda")).verdict
    'win'
    """
    return answer_within(
        SynthesisAnswer, partial(_work, as_specification(specification)), timeout, max_memory
    )


def _work(specification: Automaton, method: str = PROJECTION) -> SynthesisAnswer:
    found = aside(lambda: find_resolver(projection(specification), timeout=0))
    evidence = partial(certificate, "synthesis", method=method, projection=found.certificate)
    if found.holds is None:
        return SynthesisAnswer(method=method, notes=found.notes)
    if found.resolver is not None:
        controller = _controller(specification, found.resolver)
        return SynthesisAnswer(verdict=WIN, method=method, controller=controller, certificate=evidence(WIN))
    words = found.words
    lost = partial(SynthesisAnswer, verdict=LOSE, words=words, depth=max(map(len, words)) if words else None)
    if method == PROJECTION and words and (played := _refutation(specification, words)) is not None:
        return lost(method=BOUNDED_PLAY, certificate=played)
    _, premise = establish(specification)
    if premise is not None:
        return lost(method=method, certificate=evidence(LOSE, premise=premise))
    if method == DETERMINIZED:
        raise InternalError("the determinised specification is not history-deterministic")
    report(
        SynthesisAnswer(
            method=method,
            notes=("the specification is not history-deterministic, so it must be determinised",),
        )
    )
    return _work(determinize(trim(specification)), DETERMINIZED)


def _refutation(specification: Automaton, words: tuple[NamedWord, ...]) -> Document | None:
    """A certificate that these inputs defeat every controller, if a short search shows that they do."""
    try:
        strategy = solve(ServingGame(specification, words), budget=_POSITIONS)
    except TooLargeError:
        return None
    if not isinstance(strategy, Attack):
        return None
    spelt = [list(word) for word in words]
    document = certificate("synthesis", LOSE, method=BOUNDED_PLAY, words=spelt, **strategy_to_json(strategy))
    confirm(specification, document, AIDS)
    return document


def _controller(specification: Automaton, resolver: Resolver) -> Controller:
    """Each move of the projection is the specification's on some pair, and that pair has the output."""
    inputs = [resolver.automaton.letter_index[pair.input] for pair in pairs_of(specification)]

    def pair(seen: Situation, chosen: Move) -> int:
        return next(
            letter
            for letter, moves in specification.moves(seen.state, seen.top).items()
            if inputs[letter] == seen.letter
            and any((move.target, move.write) == (chosen.target, chosen.write) for move in moves)
        )

    decisions = {
        seen._replace(letter=pair(seen, made.move)): made for seen, made in resolver.decisions.items()
    }
    return controller_of(apply_resolver(replace(resolver, automaton=specification, decisions=decisions)))
