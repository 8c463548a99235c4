"""Decide an inclusion for all lengths, where the words of the smaller language are a few runs of letters.

A word is a sequence of runs of equal letters. A block language allows finitely many sequences of letters for
them; for a PDA, an inclusion in a finite automaton shows that it does. For each sequence, the run lengths
that a PDA accepts are a Parikh image, and Z3 finds no lengths that only the smaller language allows.
"""

import math
from collections.abc import Callable
from itertools import groupby, product

from hdpda.automata.blocks.language import BlockLanguage
from hdpda.automata.blocks.pumping import ROUTES, Target
from hdpda.automata.combinations.alphabets import relettered
from hdpda.automata.errors import InternalError, TooLargeError
from hdpda.automata.languages.dfa import Dfa, explore_dfa, word_outside
from hdpda.automata.model import Automaton, NamedWord
from hdpda.automata.runs.membership import accepts
from hdpda.automata.runs.ropes import items, length
from hdpda.certificates.documents import Document, InvalidCertificate, require
from hdpda.certificates.flat.outline import Position
from hdpda.certificates.flat.runs import Runs, word_variables
from hdpda.certificates.flat.shapes import Block
from hdpda.encoder.blocks import all_of, in_target, run_names
from hdpda.encoder.presburger.formulas import declarations, inside, smtlib
from hdpda.solvers.sat import SolverGaveUp
from hdpda.solvers.smt import Session, without_quantifiers

Language = Automaton | BlockLanguage

(_ITSELF,) = ROUTES["not-cfl"]
_ELIMINATION_STEPS = 3_000_000
_STEPS_PER_EFFORT = 20  # of Z3
_SEQUENCES, _RUNS = 48, 12  # of a PDA, at most
_LONGEST = 2_000  # letters of a word that is spelt out


def check_inclusion(smaller: Language, bigger: Language, proof: Document) -> None:
    """The proof is only its name: there is no search to leave out."""
    try:
        word = word_only_in(smaller, bigger)
    except TooLargeError as error:
        raise InvalidCertificate(f"language: comparing the blocks stopped at {error}") from error
    require(word is None, f"language: the two differ on {' '.join(word or ()) or 'ε'}")


def word_only_in(smaller: Language, bigger: Language, effort: float = math.inf) -> NamedWord | None:
    """None if there is none. Raises `TooLargeError` where the method does not apply, and `SolverGaveUp`."""
    letters = tuple(dict.fromkeys((*smaller.letters, *bigger.letters)))
    sequences = _run_letters(smaller if isinstance(smaller, BlockLanguage) else bigger)
    if isinstance(smaller, Automaton):
        allowed = len(sequences) + _SEQUENCES
        while (rope := word_outside(smaller, _words_of(smaller.letters, sequences))) is not None:
            _require_short(length(rope))
            word = smaller.spell(tuple(items(rope)))
            if not _contains(bigger, word):
                return word
            sequences.append(tuple(letter for letter, _ in groupby(word)))
            if len(sequences) > allowed or len(sequences[-1]) > _RUNS:
                raise TooLargeError("too many ways to alternate between letters")
    first, second = _member(smaller, letters, effort), _member(bigger, letters, effort)
    steps = 0 if effort == math.inf else int(_STEPS_PER_EFFORT * effort)
    for sequence in sequences:
        counts = _counts(sequence)
        positive = (f"(>= {count} 1)" for count in counts)
        session = Session(declarations(counts), steps)
        found, values = session.check(
            all_of([*positive, first(sequence), f"(not {second(sequence)})"]), counts
        )
        if found is None:
            raise SolverGaveUp
        if found:
            _require_short(sum(values.values()))
            word = sum(((a,) * values[count] for a, count in zip(sequence, counts, strict=True)), ())
            if not _contains(smaller, word) or _contains(bigger, word):
                raise InternalError(f"the word {word} fails its replay")
            return word
    return None


def _contains(language: Language, word: NamedWord) -> bool:
    return accepts(language, word) if isinstance(language, Automaton) else language.accepts(word)


def _require_short(letters: int) -> None:
    if letters > _LONGEST:
        raise TooLargeError(f"a word of more than {_LONGEST:,} letters")


def _run_letters(language: Language) -> list[NamedWord]:
    """Those that can be read off."""
    if isinstance(language, Automaton):
        return []
    options = ([(block.letter,), *[()] * block.may_be_empty] for block in language.blocks)
    return sorted({tuple(a for a, _ in groupby(sum(picked, ()))) for picked in product(*options)})


def _words_of(letters: NamedWord, sequences: list[NamedWord]) -> Dfa:
    """Its state is the letters of the runs so far."""
    begun = {sequence[:done] for sequence in sequences for done in range(len(sequence) + 1)}

    def step(runs: NamedWord | None, letter: int) -> NamedWord | None:
        if runs is None or runs[-1:] == (letters[letter],):
            return runs
        return (*runs, letters[letter]) if (*runs, letters[letter]) in begun else None

    return explore_dfa(letters, (), step, set(sequences).__contains__)


def _counts(sequence: NamedWord) -> list[str]:
    return word_variables((Block((0,), True),) * len(sequence))


def _member(language: Language, letters: NamedWord, effort: float) -> Callable[[NamedWord], str]:
    """For the letters of some runs, the condition on their `_counts`, if these are positive."""
    if isinstance(language, BlockLanguage):
        return lambda sequence: _in_blocks(language, sequence)
    runs = Runs(relettered(language, letters), effort)

    def accepted(sequence: NamedWord) -> str:
        shape = tuple(Block((letters.index(letter),), True) for letter in sequence)
        starts = (Position(state, ()) for state in language.initial)
        return smtlib(inside(cube for start in starts for cube in runs.accepts(start, shape)))

    return accepted


def _in_blocks(language: BlockLanguage, sequence: NamedWord) -> str:
    lengths = run_names(len(sequence))
    member = in_target(Target(language, _ITSELF), sequence)
    # Z3 gives up on a negated `exists` as soon as it hides a remainder, as in a^(2*n).
    member = without_quantifiers(declarations(lengths), member, _ELIMINATION_STEPS) or member
    bindings = " ".join(f"({name} {count})" for name, count in zip(lengths, _counts(sequence), strict=True))
    return f"(let ({bindings}) {member})" if sequence else member
