"""Good-enough synthesis: meet a specification on every input on which it can be met at all.

A resolver for the specification's projection onto its inputs picks rules, and so outputs: it is a
controller. Conversely, a controller and a resolver for the specification resolve the projection. So only
a loss needs the specification to be history-deterministic. It is determinised as a last resort: when it is
not, and the inputs that defeat every resolver are not seen to defeat every controller.
"""

from dataclasses import dataclass, field, replace
from functools import partial

from hdpda.automata.constructions.determinize import determinize
from hdpda.automata.constructions.resolved import apply_resolver
from hdpda.automata.constructions.trim import trim
from hdpda.automata.controllers import Controller, controller_of
from hdpda.automata.errors import InputError, InternalError, TooLargeError
from hdpda.automata.games.determinized import ServingGame
from hdpda.automata.membership import accepts
from hdpda.automata.model import Automaton, Move, NamedWord
from hdpda.automata.pairs import as_specification, pairs_of, projection
from hdpda.automata.resolvers import Resolver, Situation
from hdpda.certificates.documents import Document, InvalidCertificate, certificate, reading, require, typed
from hdpda.certificates.games import check_attack
from hdpda.certificates.strategies import Attack, attack_from_json, strategy_to_json
from hdpda.questions.answer import DEFAULT_TIMEOUT, Answer, answer_within, aside
from hdpda.questions.check_answer import HD, NOT_HD
from hdpda.questions.games.answer import LOSE, WIN
from hdpda.questions.games.evidence import BOUNDED_PLAY, DETERMINIZED
from hdpda.questions.premises import establish, replay_check, replay_premise
from hdpda.questions.resolver import find_resolver
from hdpda.questions.verify import confirm
from hdpda.solvers.games.solve import solve
from hdpda.solvers.progress import report

PROJECTION = "projection"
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
    confirm(specification, document)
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


def replay(automaton: Automaton, document: Document) -> None:
    try:
        specification = as_specification(automaton)
    except InputError as error:
        raise InvalidCertificate(f"class: {error}") from error
    with reading():
        claim, method = document["claim"], document["method"]
        require(claim in (WIN, LOSE), "claim: it is `win` or `lose`")
        require(method in (PROJECTION, DETERMINIZED, BOUNDED_PLAY), "method: it is unknown")
        if method == BOUNDED_PLAY:
            _replay_refutation(specification, document)
            return
        if method == DETERMINIZED:
            specification = determinize(trim(specification))
        if claim == LOSE:
            replay_premise(specification, document["premise"])
        replay_check(projection(specification), document["projection"], HD if claim == WIN else NOT_HD)


def _replay_refutation(specification: Automaton, document: Document) -> None:
    words = [tuple(typed(name, str) for name in typed(word, list)) for word in typed(document["words"], list)]
    inputs = projection(specification)
    require(document["claim"] == LOSE, "claim: inputs can only refute")
    require(words, "words: there are none")
    require(all(accepts(inputs, word) for word in words), "words: no outputs make one of them accepted")
    check_attack(ServingGame(specification, words), attack_from_json(document))
