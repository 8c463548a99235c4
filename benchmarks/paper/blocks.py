"""Prove that an automaton accepts exactly a language in block notation, for all lengths."""

from hdpda.automata.errors import TooLargeError
from hdpda.automata.model import Automaton
from hdpda.benchmarks.paper.steps import Refuted, Undecided
from hdpda.certificates.languages.blocks import word_only_in
from hdpda.formats.blocks.language import parse_language
from hdpda.solvers.sat import SolverGaveUp


def expect_language(automaton: Automaton, text: str) -> None:
    language = parse_language(text)
    try:
        word = word_only_in(automaton, language)
        word = word_only_in(language, automaton) if word is None else word
    except TooLargeError as error:
        raise Undecided(f"comparing an automaton with its language stopped at {error}") from error
    except SolverGaveUp as error:
        raise Undecided("Z3 gave up on comparing an automaton with its language") from error
    if word is not None:
        raise Refuted(f"the automaton and `{text}` differ on {' '.join(word) or 'ε'}")
