"""From what a user asks to the problem that the encoder takes."""

from dataclasses import replace

from hdpda.automata.classes import uses_stack
from hdpda.automata.errors import InputError
from hdpda.automata.languages.dfa import Dfa
from hdpda.automata.model import Automaton
from hdpda.certificates.aids import Solve
from hdpda.certificates.documents import Document
from hdpda.certificates.languages.regular import regular_language
from hdpda.encoder.minimize.formula import ENCODINGS, Problem
from hdpda.encoder.minimize.space import CLASSES, Epsilon, Model, Shape
from hdpda.encoder.minimize.target import GeneralTarget, Target
from hdpda.formats.blocks.language import parse_language

# The formula that tracks a VPA determinises it. Beyond this size, words refute small shapes much sooner.
_LARGEST_TRACKED = 8


def model_of(name: str, epsilon: Epsilon) -> Model:
    if name not in CLASSES:
        raise InputError(f"--class is `{name}`; choose one of {', '.join(CLASSES)}")
    if epsilon != "any" and (type(epsilon) is not int or epsilon < 0):
        raise InputError(f"--epsilon is `{epsilon}`; give a number from 0 up, or any")
    model = Model(name, epsilon)
    if model.visibly and epsilon:
        raise InputError(f"a VPA has no ε-moves; leave out --epsilon with --class {name}")
    return model


def asked_shape(states: int | None, symbols: int | None) -> Shape | None:
    if states is None and symbols is None:
        return None
    if states is None or symbols is None:
        raise InputError("a shape needs both --states and --symbols")
    if states < 1 or symbols < 0:
        raise InputError(f"no automaton has the shape ({states},{symbols}); give at least (1,0)")
    return Shape(states, symbols)


def target_of(
    subject: Automaton | str, model: Model, solve: Solve, encoding: int = ENCODINGS[-1]
) -> Target | GeneralTarget:
    """A string is a block language."""
    if model.visibly:
        if isinstance(subject, str) or subject.kinds is None:
            raise InputError(
                f"--class {model.name} needs a VPA; declare its letters in `calls`, `returns` and `internals`"
            )
        dfa = _confirmed_dfa(subject, solve)
        if dfa is None and encoding > 1 and subject.size > _LARGEST_TRACKED:
            return GeneralTarget(replace(subject, hint=None), subject.kinds)
        return Target(dfa or subject, subject.kinds)
    if isinstance(subject, str):
        return GeneralTarget(parse_language(subject))
    dfa = _confirmed_dfa(subject, solve)
    return GeneralTarget(replace(subject, hint=None)) if dfa is None else Target(dfa, None)


def _confirmed_dfa(automaton: Automaton, solve: Solve) -> Dfa | None:
    if uses_stack(automaton) and automaton.hint is None:
        return None
    dfa, confirmed = regular_language(automaton, solve)
    return dfa if confirmed and dfa.letters == automaton.letters else None


def question_of(problem: Problem, asked: Shape | None) -> Document:
    """All that the formulas depend on, but for the language."""
    return {
        "class": problem.model.name,
        "epsilon": problem.model.epsilon,
        "shape": asked and asked._asdict(),
        "letters": list(problem.target.letters),
        "encoding": problem.encoding,
        "plain": problem.plain,
        "symmetry": problem.symmetry,
    }
