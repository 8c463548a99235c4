"""Whether an automaton belongs to the class and has the language, decided without the formula."""

from dataclasses import replace
from typing import NamedTuple

from hdpda.automata.classes import is_deterministic, kinds_allowing
from hdpda.automata.combinations.alphabets import relettered
from hdpda.automata.games.letter_game import LetterGame
from hdpda.automata.games.rules import Game
from hdpda.automata.games.simulation import FiniteSimulation, VisiblySimulation
from hdpda.automata.languages.dfa import Dfa, word_outside
from hdpda.automata.languages.windows import first_unconfirmed
from hdpda.automata.model import EPSILON, Automaton, Word
from hdpda.automata.runs.membership import accepting_run
from hdpda.automata.runs.ropes import PRINTABLE_LENGTH, items, length
from hdpda.certificates.aids import Aids
from hdpda.certificates.documents import Document, InvalidCertificate, require
from hdpda.certificates.games.strategies import Defence
from hdpda.certificates.games.winning import check_strategy
from hdpda.certificates.languages.comparisons import check_evidence
from hdpda.encoder.minimize.formula import Problem
from hdpda.encoder.minimize.space import Model
from hdpda.encoder.minimize.target import GeneralTarget, Target
from hdpda.formats.automata.pda import read_pda, write_pda

_WIDEST_WINDOW = 16


class Coverage(NamedTuple):
    """Whether all words of the language are served; None if that is known only up to `length`."""

    holds: bool | None
    missing: Word | None = None  # for a class without resolver
    length: int | None = None


def fault(problem: Problem, automaton: Automaton, aids: Aids, evidence: Document | None = None) -> str | None:
    """What keeps this from being an upper bound. Its letters are the target's."""
    breach = breach_of_class(problem, automaton)
    if breach is not None:
        return f"class: the automaton {breach}"
    if isinstance(problem.target, GeneralTarget):
        return _fault_of_evidence(problem.target, problem.model, automaton, evidence, aids)
    if not _stays_inside(problem.target, automaton, aids):
        return "language: the automaton accepts a word outside it"
    source = problem.target.source
    if isinstance(source, Automaton) and (not problem.model.resolved or is_deterministic(automaton)):
        serves: bool | None = (
            _word_only_in(source, automaton, aids) is None
        )  # without determinising the target
    else:
        serves = coverage(problem, automaton, aids, checked=True).holds
    return None if serves else "language: the automaton is not shown to serve all its words"


def from_text(problem: Problem, text: str) -> Automaton:
    automaton, target = read_pda(text), problem.target
    require(set(automaton.letters) <= set(target.letters), "automaton: it has other letters")
    return replace(relettered(automaton, target.letters), kinds=target.kinds)


def as_stored(problem: Problem, automaton: Automaton) -> Automaton:
    """With the numbers that its states, symbols and rules get in a certificate, which evidence cites."""
    return from_text(problem, write_pda(automaton))


def _fault_of_evidence(
    target: GeneralTarget, model: Model, automaton: Automaton, evidence: Document | None, aids: Aids
) -> str | None:
    from hdpda.certificates.sizes.evidence import check_upper_bound

    if evidence is None:
        return "language: the automaton comes without evidence"
    limited = with_limited_silence(automaton, model)
    try:
        check_upper_bound(target.source, automaton, limited, model.needs_a_resolver, evidence, aids)
    except InvalidCertificate as error:
        return str(error)
    return None


def coverage(problem: Problem, automaton: Automaton, aids: Aids, *, checked: bool = False) -> Coverage:
    """Exact for every class but `pda`. With `checked`, the winner's strategy is checked too."""
    target, model = problem.target, problem.model
    assert isinstance(target, Target)
    limited = with_limited_silence(automaton, model)
    if model.name == "vpa":
        missing = _word_only_in(target.inside.automaton, limited, aids)
        return Coverage(missing is None, missing)
    if model.name == "pda":
        known = _coverage_by_windows(target, limited)
        if known.holds is not None or not _resolver_wins(target, model, limited, aids, checked):
            return known
        return Coverage(True)
    return Coverage(_resolver_wins(target, model, limited, aids, checked))


def breach_of_class(problem: Problem, automaton: Automaton) -> str | None:
    kinds, rules = problem.target.kinds, automaton.rules
    if len(automaton.initial) != 1:
        return "needs exactly one initial state"
    if any(len(rule.push) + (not rule.pop) > 2 for rule in rules):
        return "has a rule that writes more than two symbols"
    if automaton.has_epsilon and not problem.model.epsilon:
        return "has ε-moves"
    if problem.model.deterministic and not is_deterministic(automaton):
        return "is not deterministic"
    if kinds is not None and any(kinds[rule.letter] not in kinds_allowing(rule) for rule in rules):
        return "does not obey the calls and returns"
    return None


def _stays_inside(target: Target, automaton: Automaton, aids: Aids) -> bool:
    source = target.source
    if isinstance(source, Dfa):
        return word_outside(automaton, source) is None
    return _word_only_in(automaton, source, aids) is None


def _word_only_in(smaller: Automaton, bigger: Automaton, aids: Aids) -> Word | None:
    """Of two VPAs."""
    evidence = aids.compare(smaller, bigger)
    require(evidence is not None, "language: an inclusion was neither proved nor refuted")
    word = check_evidence(smaller, bigger, evidence or {})
    require(word is None or length(word) <= PRINTABLE_LENGTH, "language: they differ on a very long word")
    return None if word is None else tuple(items(word))


def _resolver_wins(target: Target, model: Model, automaton: Automaton, aids: Aids, checked: bool) -> bool:
    game: Game
    if not isinstance(target.source, Dfa):
        game = VisiblySimulation(target.inside.automaton, automaton)
    elif model.trailing:
        game = FiniteSimulation(target.inside.automaton, automaton)
    else:
        game = LetterGame(automaton, target.source)
    strategy = aids.solve(game)
    if checked:
        check_strategy(game, strategy)
    return isinstance(strategy, Defence)


def _coverage_by_windows(target: Target, automaton: Automaton) -> Coverage:
    assert isinstance(target.source, Dfa)
    length = -1
    for window in range(1, _WIDEST_WINDOW + 1):
        doubt = first_unconfirmed(automaton, target.source, window)
        if doubt is None:
            return Coverage(True)
        length = max(length, doubt.confirmed_length)
        if doubt.word is None:
            break
        if accepting_run(automaton, doubt.word) is None:
            return Coverage(False, doubt.word)
    return Coverage(None, length=length)


def with_limited_silence(automaton: Automaton, model: Model) -> Automaton:
    """The runs that the model counts. A state also holds how many ε-moves came since the last letter."""
    if model.epsilon == "any" or not automaton.has_epsilon:
        return automaton
    width, counts = len(automaton.states), range(model.epsilon + 1)
    rules = tuple(
        rule._replace(
            source=count * width + rule.source,
            target=rule.target + ((count + 1) * width if rule.letter == EPSILON else 0),
        )
        for count in counts
        for rule in automaton.rules
        if rule.letter != EPSILON or count < model.epsilon
    )
    return replace(
        automaton,
        states=tuple(f"{count}.{name}" for count in counts for name in automaton.states),
        final=frozenset(count * width + state for count in counts for state in automaton.final),
        rules=rules,
        lines=(),
    )
