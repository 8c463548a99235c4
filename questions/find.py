"""Find a shortest word that is accepted, that has two runs, or that another automaton rejects."""

import os
from dataclasses import dataclass
from functools import partial

from hdpda.automata.bits.minterms import sharing_minterms
from hdpda.automata.combinations.alphabets import relettered
from hdpda.automata.errors import InputError, InternalError
from hdpda.automata.model import Automaton, NamedWord, Word
from hdpda.automata.runs.membership import accepting_run
from hdpda.automata.runs.ropes import PRINTABLE_LENGTH, Rope, items
from hdpda.automata.runs.run_grammar import two_runs
from hdpda.certificates.documents import checking
from hdpda.certificates.languages.inclusion import check_two_runs
from hdpda.encoder.runs import LEGEND, WantedWord
from hdpda.engines.word_search import WordSearch
from hdpda.formats.automata.pda import rule_text
from hdpda.formats.formulas import dump_formula
from hdpda.formats.text import FilePath, check_writable
from hdpda.questions.arguments import check_length
from hdpda.runtime.answer import DEFAULT_TIMEOUT, Answer, answer_within
from hdpda.runtime.progress import report

FOUND, NONE = "found", "none"

_ENGINES = ("sat", "smt")


@dataclass(frozen=True, kw_only=True)
class AcceptingRun:
    start: str
    rules: tuple[str, ...]  # as `.pda` text, one for each move
    lines: tuple[int | None, ...]  # where each was read


@dataclass(frozen=True, kw_only=True)
class FindAnswer(Answer):
    """`found` with a shortest word, `none` up to the length asked for, or `unknown`.

    >>> import hdpda
    >>> answer = hdpda.find(hdpda.load("examples/palindromes.pda"), length=9, ambiguous=True)
    >>> answer.verdict, answer.length
    ('none', 9)
    """

    word: NamedWord | None = None
    length: int | None = None  # of the word; without one, the length up to which there is none
    runs: tuple[AcceptingRun, ...] | None = None  # with `ambiguous`: two, unless they are too long to print


def find(
    automaton: Automaton,
    *,
    length: int,
    ambiguous: bool = False,
    not_in: Automaton | None = None,
    engine: str = "sat",
    end_marker: bool = False,
    dump: FilePath | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
    max_memory: float | None = None,
) -> FindAnswer:
    """A shortest accepted word of at most `length` letters, for any number of ε-moves.

    With `ambiguous` it has two accepting runs, and `not_in` rejects it. The engine is `sat` or `smt`.
    `dump` names a file for the formula. An end marker changes neither words nor runs, so not the answer.

    >>> import hdpda
    >>> palindromes = hdpda.load("examples/palindromes.pda")
    >>> without_b = hdpda.parse("initial p\\nfinal p\\np a -> p\\np # -> p")
    >>> hdpda.find(palindromes, length=9, not_in=without_b).word
    ('b', 'b', '#')
    """
    check_length("--length", length)
    if engine not in _ENGINES:
        raise InputError(f"unknown engine `{engine}`; choose sat or smt")
    if dump is not None:
        if os.fspath(dump) == "-":
            raise InputError("--dump needs the name of a file, since the answer goes to standard output")
        check_writable(dump)
    job = partial(_find, automaton, length, 2 if ambiguous else 1, not_in, engine, dump)
    answer = answer_within(FindAnswer, job, timeout, max_memory)
    return answer.noting("an end marker changes neither words nor runs") if end_marker else answer


def _find(
    automaton: Automaton,
    longest: int,
    runs: int,
    not_in: Automaton | None,
    engine: str,
    dump: FilePath | None,
) -> FindAnswer:
    report(FindAnswer(method=engine))
    if not_in is not None:
        automaton, not_in = sharing_minterms(automaton, not_in)
        letters = tuple(dict.fromkeys((*automaton.letters, *not_in.letters)))
        automaton, not_in = relettered(automaton, letters), relettered(not_in, letters)
    wanted = partial(WantedWord, automaton, longest, runs=runs, not_in=not_in)
    if dump is not None:
        _write_formula(wanted(), engine, dump)
    search = WordSearch(wanted(), engine)
    while search.cleared < longest:
        word = search.try_next_length()
        if word is not None:
            return _replayed(word, automaton, runs, not_in, engine)
        known = FindAnswer(method=engine, length=search.cleared if search.cleared >= 0 else None)
        if search.gave_up:
            return known.noting("the solver gave up")
        report(known)
    search.confirm_cleared()
    return FindAnswer(verdict=NONE, method=engine, length=longest)


def _write_formula(wanted: WantedWord, engine: str, path: FilePath) -> None:
    """Before any solving, so that a question too hard for us can go to another solver."""
    goal = wanted.up_to(wanted.longest)
    dump_formula(path, wanted.formula, [wanted.claim(), LEGEND], [goal], engine)


def _replayed(
    word: Word, automaton: Automaton, runs: int, not_in: Automaton | None, engine: str
) -> FindAnswer:
    if accepting_run(automaton, word) is None or (
        not_in is not None and accepting_run(not_in, word) is not None
    ):
        raise InternalError(f"the word {automaton.spell(word)} fails its replay")
    found = partial(FindAnswer, verdict=FOUND, method=engine, word=automaton.spell(word), length=len(word))
    if runs == 1:
        return found()
    both = two_runs(automaton, word)
    with checking(f"the pair of runs on {automaton.spell(word)}"):
        check_two_runs(automaton, word, both)
    if (moves := max(run[0] for run in both) - 1) > PRINTABLE_LENGTH:
        return found().noting(f"both runs were checked, but one has {moves:,} moves, so neither is shown")
    return found(runs=tuple(_named(automaton, run) for run in both))


def _named(automaton: Automaton, run: Rope) -> AcceptingRun:
    start, *moves = (move for _, move in items(run))
    texts = {
        rule: automaton.origin_of(rule) or rule_text(automaton, automaton.rules[rule])
        for rule in {move.rule for move in moves}
    }
    return AcceptingRun(
        start=automaton.states[start.target],
        rules=tuple(texts[move.rule] for move in moves),
        lines=tuple(automaton.line_of(move.rule) for move in moves),
    )
