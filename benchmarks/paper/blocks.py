"""Prove that an automaton accepts exactly a language in block notation, for all lengths.

A word is a sequence of runs of equal letters. The language allows finitely many sequences of letters for
them, and an inclusion in a finite automaton shows that the PDA allows no other. For each sequence, the run
lengths that the PDA accepts are a Parikh image, and Z3 finds no lengths on which the two differ.
"""

from itertools import groupby, product

from hdpda.automata.blocks.language import BlockLanguage
from hdpda.automata.blocks.pumping import ROUTES, Target
from hdpda.automata.builder import Builder
from hdpda.automata.combinations.alphabets import relettered
from hdpda.automata.errors import InternalError, TooLargeError
from hdpda.automata.model import Automaton, NamedWord
from hdpda.automata.runs.membership import accepts
from hdpda.benchmarks.paper.steps import Refuted, Undecided, expect, subset
from hdpda.certificates.flat.outline import Position
from hdpda.certificates.flat.runs import Runs, word_variables
from hdpda.certificates.flat.shapes import Block
from hdpda.encoder.blocks import all_of, in_target, run_names
from hdpda.encoder.presburger.formulas import declarations, inside, smtlib
from hdpda.formats.blocks.language import parse_language
from hdpda.solvers.smt import Session, without_quantifiers

(_ITSELF,) = ROUTES["not-cfl"]
_ELIMINATION_STEPS = 3_000_000


def expect_language(automaton: Automaton, text: str) -> None:
    language = parse_language(text)
    automaton = relettered(automaton, tuple(dict.fromkeys((*automaton.letters, *language.letters))))
    sequences = _run_letters(language)
    expect(subset(automaton, _words_of(sequences)), "yes", f"whether all accepted words look like `{text}`")
    runs = Runs(automaton)
    for letters in sequences:
        try:
            word = _difference(runs, language, letters)
        except TooLargeError as error:
            raise Undecided(f"comparing an automaton with its language stopped at {error}") from error
        if word is not None:
            if accepts(automaton, word) == language.accepts(word):
                raise InternalError(f"the word {word} fails its replay against `{text}`")
            raise Refuted(f"the automaton and `{text}` differ on {' '.join(word) or 'ε'}")


def _run_letters(language: BlockLanguage) -> list[NamedWord]:
    options = ([(block.letter,), *[()] * block.may_be_empty] for block in language.blocks)
    return sorted({tuple(a for a, _ in groupby(sum(picked, ()))) for picked in product(*options)})


def _words_of(sequences: list[NamedWord]) -> Automaton:
    """A DFA, whose state is the letters of the runs so far."""
    builder = Builder()
    builder.initial.append(builder.state(()))
    for letters in sequences:
        for done, letter in enumerate(letters):
            target = builder.state(letters[: done + 1])
            for source in (builder.state(letters[:done]), target):
                builder.rule(source, builder.letter(letter), target)
        builder.final.add(builder.state(letters))
    return builder.build()


def _difference(runs: Runs, language: BlockLanguage, letters: NamedWord) -> NamedWord | None:
    shape = tuple(Block((runs.automaton.letter_index[letter],), True) for letter in letters)
    counts, lengths = word_variables(shape), run_names(len(letters))
    cubes = (cube for state in runs.automaton.initial for cube in runs.accepts(Position(state, ()), shape))
    member = in_target(Target(language, _ITSELF), letters)
    # Z3 gives up on a negated `exists` as soon as it hides a remainder, as in a^(2*n).
    member = without_quantifiers(declarations(lengths), member, _ELIMINATION_STEPS) or member
    differ = f"(xor {smtlib(inside(cubes))} {member})"
    same = (f"(= {count} {length}) (>= {length} 1)" for count, length in zip(counts, lengths, strict=True))
    found, values = Session(declarations([*counts, *lengths])).check(all_of([*same, differ]), lengths)
    if found is None:
        raise Undecided("Z3 gave up on comparing an automaton with its language")
    return sum(((a,) * values[n] for a, n in zip(letters, lengths, strict=True)), ()) if found else None
