"""The checks of the evidence that a word of `smaller` is missing from `bigger`. Each returns the word."""

from contextlib import suppress

from hdpda.automata.combinations.alphabets import over_common_letters
from hdpda.automata.errors import TooLargeError
from hdpda.automata.languages.inclusion import nothing
from hdpda.automata.languages.long_words import accepts_long_word
from hdpda.automata.model import Automaton, Word
from hdpda.automata.runs.long_runs import word_of
from hdpda.automata.runs.membership import accepting_run
from hdpda.automata.runs.ropes import PRINTABLE_LENGTH, Rope, items, length, rope_of
from hdpda.certificates.documents import Document, require, typed
from hdpda.certificates.languages.comparisons import check_refutation
from hdpda.certificates.languages.evidence import rope_from_json, step_from_json
from hdpda.certificates.languages.inclusion import check_accepting_run, check_rejected
from hdpda.certificates.languages.proofs import determinizable, missing_words

REPLAYED_IN_FULL = 1_000  # letters; membership can take cubic time, so longer words are checked as ropes


def by_word(smaller: Automaton, bigger: Automaton, refutation: Document) -> Rope:
    first, second = over_common_letters(smaller, bigger)
    letter = first.letter_index.__getitem__
    if "rope" in refutation:
        word = rope_from_json(refutation["rope"], letter)
    else:
        word = rope_of(map(letter, typed(refutation["word"], list)))
    require(is_shown_to_separate(word, first, second), "word: it is not in the one language alone")
    return word


def by_run(smaller: Automaton, bigger: Automaton, refutation: Document) -> Rope:
    """An accepting run of any length, against an automaton whose runs can be followed all at once."""
    first, second = determinizable(smaller, bigger)
    run = rope_from_json(refutation["run"], step_from_json)
    check_accepting_run(first, run)
    check_rejected(second, word := word_of(run))
    return word


def by_complement(smaller: Automaton, bigger: Automaton, refutation: Document) -> Rope:
    missing = missing_words(smaller, bigger)
    return check_refutation(missing, nothing(missing), refutation["missing"])


def separates(word: Word, smaller: Automaton, bigger: Automaton) -> bool:
    """By exact membership."""
    return accepting_run(bigger, word) is None and accepting_run(smaller, word) is not None


def is_shown_to_separate(word: Rope, smaller: Automaton, bigger: Automaton) -> bool:
    """Likewise, for a candidate of any length. False also if it is too hard to tell."""
    if length(word) > REPLAYED_IN_FULL:
        with suppress(TooLargeError):
            return not accepts_long_word(bigger, word) and accepts_long_word(smaller, word)
    return length(word) <= PRINTABLE_LENGTH and separates(tuple(items(word)), smaller, bigger)
