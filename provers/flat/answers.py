"""Find a resolver for a flat automaton and prove it right, or else look for words that defeat them all."""

from hdpda.automata.errors import InputError, InternalError, TooLargeError
from hdpda.automata.games.letter_game import LetterGame
from hdpda.automata.languages.dfa import dfa_of_words
from hdpda.automata.model import Automaton, NamedWord
from hdpda.automata.runs.membership import accepts
from hdpda.certificates.claims import HD
from hdpda.certificates.documents import checking
from hdpda.certificates.flat.documents import document_of, replay
from hdpda.certificates.flat.obligations import Obligations, script
from hdpda.certificates.flat.outline import Outline
from hdpda.certificates.flat.runs import Runs
from hdpda.certificates.flat.shapes import Unbounded
from hdpda.certificates.games.strategies import Attack
from hdpda.engines.games.solve import solve
from hdpda.provers.answer import CheckAnswer
from hdpda.provers.flat.conditions import conditions, dilemma_text, legend, spelt
from hdpda.provers.flat.game import FlatGame
from hdpda.provers.flat.refutation import NoWords, Refutation
from hdpda.solvers.arithmetic import Arithmetic
from hdpda.solvers.sat import SolverGaveUp

METHOD = "flat"


def flat_obstacle(automaton: Automaton) -> str | None:
    """Why the method does not apply, or None if it does."""
    outline = _outline(automaton)
    return outline if isinstance(outline, str) else None


def check_flat(automaton: Automaton) -> CheckAnswer:
    """`hd` with a checked certificate, or `unknown`: then with `words` if no resolver serves them."""
    outline = _outline(automaton)
    if isinstance(outline, str):
        return CheckAnswer(method=METHOD, notes=(outline,))
    try:
        return _answer(_game(outline))
    except (TooLargeError, SolverGaveUp) as error:
        return CheckAnswer(method=METHOD, notes=(_too_large(error),))


def flat_smtlib(automaton: Automaton) -> str:
    """The claims about the resolver found, as one problem: unsatisfiable if `check_flat` says `hd`."""
    outline = _outline(automaton)
    if isinstance(outline, str):
        raise InputError(f"there is no formula to dump, since {outline}")
    try:
        game = _game(outline)
        won, resolver = game.solve()
        obligations = list(game.obligations.of(resolver))
    except TooLargeError as error:
        raise InputError(f"there is no formula to dump, since {_too_large(error)}") from error
    remarks = [
        "unsat: the resolver below is right for all words, so the automaton is history-deterministic.",
        "sat: this resolver fails, and nothing follows about others.",
        f"Expected: {'unsat' if won else 'sat, since no resolver was found'}.",
        "x, y and n count repeated blocks: in the stack, in the stack after a move, in the continuation.",
        *legend(automaton, resolver),
    ]
    return script(obligations, remarks)


def _outline(automaton: Automaton) -> Outline | str:
    """The outline, or why there is none."""
    names, doing = automaton.letters, "its rules can read"
    try:
        outline = Outline(automaton)
        if outline.words:
            names, doing = automaton.symbols, "its stack can hold"
            for state in outline.resting_states:
                outline.positions(state)
    except Unbounded as error:
        first, second = (spelt(names, loop) for loop in error.loops)
        return f"the automaton is not flat: {doing} `{first}` and `{second}` again and again, in any order"
    except TooLargeError as error:
        return _too_large(error)
    return outline


def _too_large(error: TooLargeError | SolverGaveUp) -> str:
    return f"the method for flat automata stopped at {error}"


def _game(outline: Outline) -> FlatGame:
    return FlatGame(Obligations(outline, Runs(outline.automaton)), Arithmetic())


def _answer(game: FlatGame) -> CheckAnswer:
    won, resolver = game.solve()
    if not won:
        return _without_resolver(game)
    document = document_of(game.automaton, resolver)
    with checking("the resolver for a flat automaton"):
        replay(game.automaton, document)
    return CheckAnswer(
        verdict=HD, method=METHOD, resolver_conditions=tuple(conditions(game, resolver)), certificate=document
    )


def _without_resolver(game: FlatGame) -> CheckAnswer:
    try:
        words = _confirmed_words(game, hasty=False)
        if words is None:
            raise InternalError("the words found for a flat automaton do not refute it")
    except NoWords as failure:
        try:
            words = _confirmed_words(game, hasty=True)
        except NoWords:
            words = None
        if words is None:
            return CheckAnswer(method=METHOD, notes=(_no_words(game.automaton, failure),))
    return CheckAnswer(method=METHOD, words=words, notes=("no resolver serves these words together",))


def _confirmed_words(game: FlatGame, hasty: bool) -> tuple[NamedWord, ...] | None:
    """The words of a search, unless the exact letter game finds a resolver for them."""
    automaton = game.automaton
    words = tuple(map(automaton.spell, Refutation(game, hasty).words()))
    if not all(accepts(automaton, word) for word in words):
        raise InternalError("a word found for a flat automaton is not accepted")
    strategy = solve(LetterGame(automaton, dfa_of_words(words, automaton.letters)))
    return words if isinstance(strategy, Attack) else None


def _no_words(automaton: Automaton, failure: NoWords) -> str:
    if failure.dilemma is None:
        return "found neither a resolver for all lengths nor a finite set of words that rules one out"
    return f"{dilemma_text(automaton, *failure.dilemma)}, but no finite set of words was found to show it"
